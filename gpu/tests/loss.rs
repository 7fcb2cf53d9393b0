//! In a process of its own, since it destroys the device.

use gfnet_gpu::Gpu;
use gfnet_network::{Activation, Backend, Jets, Network};

#[test]
fn a_lost_device_gives_errors_and_no_numbers() {
    let gpu = Gpu::wgpu().expect("a device, if only in software");
    let network = Network::zeros(vec![2, 4, 1], Activation::Sin);
    let (inputs, seeds) = (Jets::zeros(2, 3), Jets::zeros(1, 3));
    assert!(gpu.jets(&network, &inputs).is_ok());
    gpu.destroy();
    for error in [
        gpu.jets(&network, &inputs).unwrap_err(),
        gpu.gradient(&network, &inputs, &seeds).unwrap_err(),
        gpu.normal_equations(&network, &inputs, &seeds, &[0.0; 3]).unwrap_err(),
    ] {
        assert!(error.0.contains("--device cpu") && !error.0.contains('\n'), "{error}");
    }
}
