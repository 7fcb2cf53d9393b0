//! The devices that `--device` names.

use std::str::FromStr;
use std::time::Instant;

use gfnet_network::{Activation, Backend, Cpu, Jets, Network};

use super::progress::Progress;
use super::team::{Surroundings, Team};
use crate::cards::Card;
use crate::failure::Failure;

/// Opening a GPU and compiling its kernels takes up to a second or so, which must be a small part of
/// the seconds that are left.
const WORTH_A_TRIAL: f64 = 5.0;
/// The steps of the first so many milliseconds say little of the time that is left.
const FIRST_STEPS: f64 = 500.0;
/// With this in the environment a software adapter is timed too, as a stand-in for a slow card.
const TRY_SOFTWARE: &str = "GFNET_TRY_SOFTWARE";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Choice {
    Auto,
    Cpu,
    Card(Card),
}

impl FromStr for Choice {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim().to_lowercase();
        let (kind, index) = text
            .split_once(':')
            .map_or((&text[..], None), |(kind, index)| (kind, Some(index.parse())));
        match (kind, index.transpose()) {
            ("auto", Ok(None)) => Ok(Self::Auto),
            ("cpu", Ok(None)) => Ok(Self::Cpu),
            ("wgpu", Ok(index)) => Ok(Self::Card(Card::Wgpu(index))),
            ("cuda", Ok(index)) => Ok(Self::Card(Card::Cuda(index.unwrap_or(0)))),
            _ => {
                Err("choose auto, cpu, wgpu or cuda; a card's number may follow, as in cuda:1"
                    .into())
            }
        }
    }
}

pub struct Device<'a> {
    pub name: String,
    pub backend: Box<dyn Backend + 'a>,
    /// How many tasks it works on at once. Those of a GPU take turns on it, and do the rest of each
    /// step side by side on the CPU's cores.
    pub workers: usize,
}

/// A device that is named twice is opened once.
pub fn open<'a>(
    choices: &[Choice],
    threads: usize,
    progress: &'a Progress,
) -> Result<Vec<Device<'a>>, Failure> {
    let firsts = choices.iter().enumerate().filter(|&(k, choice)| !choices[..k].contains(choice));
    let cpu = format!("the CPU ({threads} thread{})", if threads == 1 { "" } else { "s" });
    let open = |(_, choice): (usize, &Choice)| {
        let (name, backend): (_, Box<dyn Backend>) = match *choice {
            Choice::Auto if cfg!(feature = "wgpu") => {
                let name =
                    format!("{cpu}; a GPU is tried if that will take over {WORTH_A_TRIAL} s");
                (name, Box::new(Team::new(Machine { progress, start: Instant::now() })))
            }
            Choice::Auto | Choice::Cpu => (cpu.clone(), Box::new(Cpu)),
            Choice::Card(card) => card.open().map(|own| (own.name, own.backend as _))?,
        };
        Ok(Device { name, backend, workers: threads })
    };
    firsts.map(open).collect()
}

struct Machine<'a> {
    progress: &'a Progress,
    start: Instant,
}

impl Surroundings for Machine<'_> {
    fn now(&self) -> f64 {
        1e3 * self.start.elapsed().as_secs_f64()
    }

    fn is_worth_a_trial(&self) -> bool {
        self.now() > FIRST_STEPS
            && self.progress.seconds_left().is_some_and(|left| left > WORTH_A_TRIAL)
    }

    fn ways(&self) -> Vec<Card> {
        let mut cards = Card::all();
        cards.dedup_by_key(|card| matches!(card, Card::Cuda(_)));
        cards
    }

    fn open(&self, card: Card) -> Result<(String, Box<dyn Backend + Send>), String> {
        let own = card.open().map_err(|failure| failure.to_string())?;
        if own.is_software && std::env::var_os(TRY_SOFTWARE).is_none() {
            return Err(format!("the only GPU is {}, which runs on the same cores", own.name));
        }
        // The kernels serve every shape, so the least will do to compile them.
        let (network, jets) = (Network::zeros(vec![1, 1], Activation::Sin), Jets::zeros(1, 1));
        let normal = own.backend.normal_equations(&network, &jets, &jets, &[0.0]);
        normal
            .and_then(|_| own.backend.gradient(&network, &jets, &jets))
            .map_err(|error| error.0)?;
        Ok((own.name, own.backend))
    }

    fn report(&self, news: &str) {
        self.progress.report("device", news);
    }
}
