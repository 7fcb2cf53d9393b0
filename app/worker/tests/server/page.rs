//! Plays the page's part.

use std::rc::Rc;

use gfnet_scene::engine::Painter;
use gfnet_scene::inputs::Inputs;
use gfnet_scene::protocol::{Findings, Job, Laws, Picture, Reading, Reply, Request, Table, Totals};
use gfnet_scene::quantity::Quantity;
use gfnet_scene::scene::{Backend, Origin};
use gfnet_worker::Server;

use crate::host::Fake;

pub struct Page {
    last: Option<Job>,
    pub host: Rc<Fake>,
    server: Server,
}

/// What one turn of the server sent, the latest of each kind last.
#[derive(Debug, Default)]
pub struct Heard {
    /// The values at the pixels.
    pub pictures: Vec<Vec<f32>>,
    /// What drew each.
    pub painters: Vec<Painter>,
    pub last: Option<Box<Picture>>,
    /// How often it told of its progress.
    pub reports: usize,
    pub readings: Vec<Reading>,
    pub done: Vec<(u32, Result<Vec<String>, String>)>,
    pub running: Option<Backend>,
    pub exported: String,
    /// Of devices.
    pub said: String,
    pub laws: Option<Laws>,
    pub totals: Option<Totals>,
    pub findings: Option<Findings>,
    pub others: Vec<Reply>,
}

impl Heard {
    pub fn u(&self) -> f64 {
        self.readings.last().unwrap().parts.unwrap().iter().sum()
    }

    pub fn outcome(&self) -> Result<String, String> {
        self.done[0].1.clone().map(|warnings| warnings.join(" "))
    }
}

/// A map of 41 × 41 pixels, whose middle one is under the probe on the square.
pub fn job(f: &str, g: &str) -> Job {
    Job {
        inputs: Inputs { texts: [f, g, "", "", ""].map(String::from), ..Inputs::default() },
        outline: None,
        probe: [0.0; 2],
        show: Quantity::Solution,
        other: None,
        engine: Default::default(),
        mode: 1,
        clock: Default::default(),
        camera: None,
        layers: Default::default(),
        cut: None,
        window: None,
        range: None,
        vertices: 200,
        backend: Some(Backend::Cpu),
        size: [41.0; 2],
        density: 1.0,
    }
}

impl Page {
    pub fn new(host: Fake) -> Self {
        let host = Rc::new(host);
        Self { server: Server::new(host.clone()), host, last: None }
    }

    pub fn on(model: &str, host: Fake) -> Self {
        let mut page = Self::new(host);
        let opened =
            page.open(std::fs::read(format!("../../trainer/models/{model}.gfnet")).unwrap());
        assert!(matches!(opened.others[..], [Reply::Opened(_)]), "{opened:?}");
        page
    }

    pub fn open(&mut self, bytes: Vec<u8>) -> Heard {
        self.host.requests.borrow_mut().push((Request::Open(Origin::File("m".into())), bytes));
        self.turn()
    }

    pub fn send(&mut self, request: Request) -> Heard {
        self.host.requests.borrow_mut().push((request, Vec::new()));
        self.turn()
    }

    /// The CSV of the last job.
    pub fn export(&mut self) -> String {
        let job = Box::new(self.last.clone().unwrap());
        self.send(Request::Export(Table::Csv, job)).exported
    }

    pub fn draw(&mut self, job: Job) -> Heard {
        self.last = Some(job.clone());
        self.send(Request::Draw(1, Box::new(job)))
    }

    pub fn turn(&mut self) -> Heard {
        pollster::block_on(self.server.turn());
        let mut heard = Heard::default();
        for (reply, bytes, floats) in self.host.replies.take() {
            match reply {
                Reply::Picture(picture) | Reply::Figure(picture) => {
                    heard.pictures.push(floats);
                    heard.painters.push(picture.painter);
                    heard.last = Some(picture);
                }
                Reply::Reading(reading) => heard.readings.push(reading),
                Reply::Done(number, outcome) => heard.done.push((number, outcome)),
                Reply::Found(findings) => heard.findings = Some(*findings),
                Reply::Laws(laws) => heard.laws = Some(laws),
                Reply::Began(_) => {}
                Reply::Totals(totals) => heard.totals = totals,
                Reply::Running(backend) => heard.running = Some(backend),
                Reply::Chose(text) | Reply::Benched(text) => heard.said = text,
                Reply::Exported(_) => heard.exported = String::from_utf8(bytes).unwrap(),
                Reply::Progress(fraction) => {
                    assert!((0.0..=1.0).contains(&fraction));
                    heard.reports += 1;
                }
                other => heard.others.push(other),
            }
        }
        heard
    }
}
