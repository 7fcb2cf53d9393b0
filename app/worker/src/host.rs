//! What the solver needs of the place where it runs: a Web Worker, or a test.

use std::pin::Pin;

use gfnet_network::bench::Speeds;
use gfnet_network::{Matrix, Pairings};
use gfnet_scene::protocol::{Reply, Request};

pub type Pending<'a, T> = Pin<Box<dyn Future<Output = T> + 'a>>;

/// A large buffer that follows a reply.
#[derive(Clone, Copy)]
pub enum Attachment<'a> {
    Bytes(&'a [u8]),
    Floats(&'a [f32]),
}

pub trait Host {
    /// Milliseconds.
    fn now(&self) -> f64;

    fn post(&self, reply: Reply, attachments: &[Attachment]);

    fn has_requests(&self) -> bool;

    /// Every request that has come, each with its attached bytes.
    fn take_requests(&self) -> Vec<(Request, Vec<u8>)>;

    /// The groups of rows that helpers have built for the model that was last begun. Their coming
    /// disturbs no job.
    fn take_rows(&self) -> Vec<Vec<u8>>;

    /// Lets every request that has been sent arrive.
    fn listen(&self) -> Pending<'_, ()>;

    /// Until a request comes, [`Self::wake`] is called, or these milliseconds have passed.
    fn sleep(&self, milliseconds: Option<i32>) -> Pending<'_, ()>;

    fn wake(&self);

    /// Runs work whenever the solver waits.
    fn spawn(&self, work: Pending<'static, ()>);

    /// A GPU, or why there is none.
    fn open_gpu(&self, accept_software: bool) -> Pending<'_, Result<Box<dyn Gpu>, String>>;
}

/// An open GPU. Each call ends, whatever befalls the device, and an error says what did.
pub trait Gpu {
    /// False from its first failure on.
    fn works(&self) -> bool;

    fn is_software(&self) -> bool;

    fn name(&self) -> String;

    fn paired<'a>(&'a self, pairings: &'a Pairings) -> Pending<'a, Result<Vec<f32>, String>>;

    fn bench(&self) -> Pending<'_, Result<Speeds, String>>;

    /// Copies a kernel's two matrices to the device.
    fn hold(&self, source: &Matrix, boundary: &Matrix) -> Result<Box<dyn Resident>, String>;
}

/// A kernel's two matrices on a GPU.
pub trait Resident {
    /// `source·f` and `boundary·g`.
    fn products<'a>(
        &'a self,
        f: &'a [f32],
        g: &'a [f32],
    ) -> Pending<'a, Result<[Vec<f32>; 2], String>>;
}
