//! A host with no browser, whose clock, page and GPU do as a test says.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use gfnet_network::bench::Speeds;
use gfnet_network::{Cpu, Matrix, Network, Pairings};
use gfnet_scene::protocol::{Reply, Request};
use gfnet_worker::host::{Attachment, Gpu, Host, Pending, Resident};

/// With its attachment of bytes, and of floats.
type Sent = (Reply, Vec<u8>, Vec<f32>);

#[derive(Default)]
pub struct Fake {
    pub clock: Rc<Cell<f64>>,
    pub requests: RefCell<Vec<(Request, Vec<u8>)>>,
    pub rows: RefCell<Vec<Vec<u8>>>,
    pub replies: RefCell<Vec<Sent>>,
    /// A request that arrives at the first report of progress.
    pub interruption: RefCell<Option<Request>>,
    pub gpu: Option<FakeGpu>,
    /// A request that arrives while the GPU opens.
    pub disturbance: RefCell<Option<Request>>,
}

impl Host for Fake {
    /// Each look takes a while, so that long work pauses and reports.
    fn now(&self) -> f64 {
        self.clock.replace(self.clock.get() + 5.0)
    }

    fn post(&self, reply: Reply, attachments: &[Attachment]) {
        if let Reply::Progress(_) = reply {
            self.requests.borrow_mut().extend(self.interruption.take().map(|new| (new, vec![])));
        }
        let (mut bytes, mut floats) = (Vec::new(), Vec::new());
        for attachment in attachments {
            match *attachment {
                Attachment::Bytes(own) => bytes = own.to_vec(),
                Attachment::Floats(own) => floats = own.to_vec(),
            }
        }
        self.replies.borrow_mut().push((reply, bytes, floats));
    }

    fn has_requests(&self) -> bool {
        !self.requests.borrow().is_empty()
    }

    fn take_requests(&self) -> Vec<(Request, Vec<u8>)> {
        self.requests.take()
    }

    fn take_rows(&self) -> Vec<Vec<u8>> {
        self.rows.take()
    }

    fn listen(&self) -> Pending<'_, ()> {
        Box::pin(async {})
    }

    fn sleep(&self, _: Option<i32>) -> Pending<'_, ()> {
        Box::pin(async {})
    }

    fn wake(&self) {}

    fn spawn(&self, work: Pending<'static, ()>) {
        pollster::block_on(work);
    }

    fn open_gpu(&self, _: bool) -> Pending<'_, Result<Box<dyn Gpu>, String>> {
        self.requests.borrow_mut().extend(self.disturbance.take().map(|new| (new, vec![])));
        let gpu = self.gpu.clone().map(|gpu| Box::new(gpu) as _);
        Box::pin(async { gpu.ok_or("no adapter".into()) })
    }
}

/// The CPU's arithmetic, off by a `bias`, for so many read-backs.
#[derive(Clone)]
pub struct FakeGpu {
    pub calls_left: Rc<Cell<usize>>,
    pub bias: f32,
    /// How the CPU runs this kind of model.
    pub outputs: fn(&Network, &[Matrix]) -> Vec<Matrix>,
    /// The host's clock, and how far building and an edit move it, beyond what the CPU's work does.
    pub clock: Rc<Cell<f64>>,
    pub delays: [f64; 2],
}

impl FakeGpu {
    fn call(&self, delay: f64) -> Result<(), String> {
        self.clock.set(self.clock.get() + delay);
        self.calls_left.set(self.calls_left.get().saturating_sub(1));
        if self.works() { Ok(()) } else { Err("the device was lost".into()) }
    }
}

impl Gpu for FakeGpu {
    fn works(&self) -> bool {
        self.calls_left.get() > 0
    }

    fn is_software(&self) -> bool {
        false
    }

    fn name(&self) -> String {
        "Card".into()
    }

    fn paired<'a>(&'a self, pairings: &'a Pairings) -> Pending<'a, Result<Vec<f32>, String>> {
        Box::pin(async {
            self.call(self.delays[0])?;
            assert!(
                pairings.outputs().max(pairings.numbers.len()) <= 1 << 25,
                "no buffer holds it"
            );
            let outputs = Cpu::paired_by(pairings, self.outputs);
            Ok(outputs.into_iter().map(|output| output + self.bias).collect())
        })
    }

    fn bench(&self) -> Pending<'_, Result<Speeds, String>> {
        Box::pin(async { Ok(Speeds { milliseconds: [1.0; 4], difference: self.bias.into() }) })
    }

    fn hold(&self, source: &Matrix, boundary: &Matrix) -> Result<Box<dyn Resident>, String> {
        Ok(Box::new(Matrices(self.clone(), [source.clone(), boundary.clone()])))
    }
}

struct Matrices(FakeGpu, [Matrix; 2]);

impl Resident for Matrices {
    fn products<'a>(
        &'a self,
        f: &'a [f32],
        g: &'a [f32],
    ) -> Pending<'a, Result<[Vec<f32>; 2], String>> {
        let product = |matrix: &Matrix, vector: &[f32]| {
            let dot = |row| matrix.row(row).iter().zip(vector).map(|(a, b)| a * b).sum();
            (0..matrix.rows).map(dot).collect()
        };
        Box::pin(async move {
            self.0.call(self.0.delays[1]).map(|()| [product(&self.1[0], f), product(&self.1[1], g)])
        })
    }
}
