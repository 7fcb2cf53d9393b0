//! A drum's modes as sound.

use std::f64::consts::TAU;

/// Samples a second, and the seconds of a sound.
pub const RATE: f64 = 32_000.0;
const DURATION: f64 = 2.0;
/// The lowest mode of any drum is given this pitch, in hertz, which small speakers still carry.
const PITCH: f64 = 196.0;
/// It fades by a factor `e` in so many seconds, and higher ones by the root of their pitch sooner.
const FADING: f64 = 0.45;
/// The seconds over which a sound starts and ends, so that neither clicks.
const RAMP: f64 = 0.004;
const LOUDEST: f64 = 0.6;

/// The samples for some `tones`, each an angular frequency and an amplitude, of a drum whose
/// `lowest` frequency is given.
pub fn samples(tones: &[[f64; 2]], lowest: f64) -> Vec<f32> {
    let mut sums = vec![0.0; (RATE * DURATION) as usize];
    for &[frequency, amplitude] in tones {
        let ratio = frequency / lowest;
        if (0.5..RATE / 2.0 / PITCH).contains(&ratio) {
            let (sin, cos) = (TAU * PITCH * ratio / RATE).sin_cos();
            let (decay, mut phasor) = ((-ratio.sqrt() / (FADING * RATE)).exp(), [amplitude, 0.0]);
            for sum in &mut sums {
                *sum += phasor[1];
                let [x, y] = phasor;
                phasor = [decay * (x * cos - y * sin), decay * (x * sin + y * cos)];
            }
        }
    }
    let peak = sums.iter().fold(f64::MIN_POSITIVE, |peak: f64, sum| sum.abs().max(peak));
    let shaped = |(k, sum): (usize, &f64)| {
        let time = k as f64 / RATE;
        (LOUDEST * sum / peak * (time.min(DURATION - time) / RAMP).min(1.0)) as f32
    };
    sums.iter().enumerate().map(shaped).collect()
}

#[cfg(test)]
#[test]
fn a_mode_sounds_at_its_ratio_to_the_lowest() {
    let second = &samples(&[[7.5, -3e-20], [1e9, 1.0]], 5.0)[..RATE as usize];
    let rises = second.windows(2).filter(|pair| pair[0] < 0.0 && pair[1] >= 0.0).count();
    assert_eq!(rises as f64, 1.5 * PITCH);
    let peak = second.iter().fold(0.0, |peak, sample| sample.abs().max(peak));
    assert!((0.5..=0.6).contains(&peak), "{peak}");
    assert!(samples(&[], 1.0).iter().all(|&sample| sample == 0.0));
}
