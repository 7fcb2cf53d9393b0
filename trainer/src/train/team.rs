//! `--device auto`: the CPU's threads, and a GPU for whatever it finishes sooner.
//!
//! Training starts on the CPU at once. If it will be long, one thread does the sums of its next step on
//! both, and times them. From then on a thread hands its sums to the GPU, unless the queue there would
//! take longer than doing them itself. A card that fails under CUDA is tried again through wgpu.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use gfnet_network::bench::difference;
use gfnet_network::{Backend, Cpu, DeviceError, Jets, Matrix, Network};

use crate::cards::Card;

/// A step's sums cancel in part, so they agree less closely than a network's outputs do.
const AGREEMENT: f64 = 1e-2;
/// The first run also finds memory on the GPU, so it gets a second unless it is this much slower.
const HOPELESS: f64 = 20.0;
/// Jets of fewer samples times weights than this are sooner done than sent.
const WORTH_SENDING: usize = 50_000_000;

/// What a team needs of the machine, or of a test.
pub trait Surroundings: Sync {
    /// Milliseconds.
    fn now(&self) -> f64;

    fn is_worth_a_trial(&self) -> bool;

    /// The best card of each back end, in the order in which to try them.
    fn ways(&self) -> Vec<Card>;

    /// A GPU with its name and its kernels compiled, or why it is of no use.
    fn open(&self, card: Card) -> Result<(String, Box<dyn Backend + Send>), String>;

    fn report(&self, news: &str);
}

/// A GPU that has joined in.
struct Member {
    backend: Box<dyn Backend + Send>,
    /// How many more calls may join its queue.
    places: AtomicUsize,
}

pub struct Team<S> {
    surroundings: S,
    /// Whether the next sums may serve as a trial.
    is_due: AtomicBool,
    ways: OnceLock<Vec<Card>>,
    /// How many of the ways have been tried.
    tried: AtomicUsize,
    gpu: Mutex<Option<Arc<Member>>>,
}

type Work<'a, T> = &'a dyn Fn(&dyn Backend) -> Result<T, DeviceError>;

impl<S: Surroundings> Team<S> {
    pub fn new(surroundings: S) -> Self {
        let (ways, tried, gpu) = Default::default();
        Self { surroundings, is_due: AtomicBool::new(true), ways, tried, gpu }
    }

    fn gpu(&self) -> MutexGuard<'_, Option<Arc<Member>>> {
        self.gpu.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn next_way(&self) -> Option<Card> {
        let ways = self.ways.get_or_init(|| self.surroundings.ways());
        ways.get(self.tried.load(Ordering::Relaxed)).copied()
    }

    /// Reports a failure. If the card can be reached in another way, the next sums try that.
    fn give_up(&self, verdict: &str, cause: &str) {
        let next = self.next_way();
        let verdict = next.map_or(verdict.into(), |card| format!("{card} is tried next"));
        self.surroundings.report(&format!("{verdict}, since {cause}"));
        self.is_due.store(next.is_some(), Ordering::Relaxed);
    }

    fn share<T>(&self, work: Work<T>) -> Result<T, DeviceError> {
        let join = |gpu: &Arc<Member>| {
            let take = |free: usize| free.checked_sub(1);
            gpu.places.try_update(Ordering::Relaxed, Ordering::Relaxed, take).is_ok()
        };
        let gpu = self.gpu().clone();
        if let Some(gpu) = gpu.filter(join) {
            let found = work(&*gpu.backend);
            gpu.places.fetch_add(1, Ordering::Relaxed);
            match found {
                Ok(found) => return Ok(found),
                // Another thread may have met the same failure first.
                Err(_) if self.gpu().take_if(|own| Arc::ptr_eq(own, &gpu)).is_none() => {}
                Err(cause) => self.give_up("the CPU goes on alone", &cause.0),
            }
        }
        work(&Cpu)
    }

    /// The same for a step's sums, which may serve as the trial. Their `numbers` are compared.
    fn sums<T>(&self, work: Work<T>, numbers: fn(&T) -> Vec<f32>) -> Result<T, DeviceError> {
        const ALONE: &str = "the CPU alone";
        if !self.is_due.load(Ordering::Relaxed)
            || !self.surroundings.is_worth_a_trial()
            || !self.is_due.swap(false, Ordering::Relaxed)
        {
            return self.share(work);
        }
        let timed = |backend: &dyn Backend| {
            let start = self.surroundings.now();
            work(backend).map(|found| (found, self.surroundings.now() - start))
        };
        let (expected, on_cpu) = timed(&Cpu)?;
        let card = self.next_way().ok_or_else(|| "there is no GPU".to_owned());
        self.tried.fetch_add(1, Ordering::Relaxed);
        let trial = card.and_then(|card| self.surroundings.open(card)).and_then(|(name, gpu)| {
            let (found, mut on_gpu) = timed(&*gpu).map_err(|error| error.0)?;
            if on_gpu < HOPELESS * on_cpu {
                on_gpu = timed(&*gpu).map_err(|error| error.0)?.1;
            }
            if difference(&numbers(&found), &numbers(&expected)) > AGREEMENT {
                return Err(format!("{name} gets other results"));
            }
            Ok((name, gpu, on_gpu))
        });
        match trial {
            Ok((name, backend, on_gpu)) => {
                let places = AtomicUsize::new((on_cpu / on_gpu).min(1e3) as usize);
                let verdict = if on_gpu < on_cpu { "the GPU joins in" } else { ALONE };
                *self.gpu() = (on_gpu < on_cpu).then(|| Arc::new(Member { backend, places }));
                self.surroundings.report(&format!(
                    "{verdict}, since a step's sums took {on_cpu:.1} ms on a core and {on_gpu:.1} ms on {name}"
                ));
            }
            Err(cause) => self.give_up(ALONE, &cause),
        }
        Ok(expected)
    }
}

impl<S: Surroundings> Backend for Team<S> {
    fn jets(&self, network: &Network, inputs: &Jets) -> Result<Jets, DeviceError> {
        Cpu.jets(network, inputs)
    }

    fn normal_equations(
        &self,
        network: &Network,
        inputs: &Jets,
        seeds: &Jets,
        residuals: &[f32],
    ) -> Result<(Matrix, Vec<f32>), DeviceError> {
        self.sums(&|on| on.normal_equations(network, inputs, seeds, residuals), |found| {
            found.0.lower_triangle()
        })
    }

    fn gradient(
        &self,
        network: &Network,
        inputs: &Jets,
        seeds: &Jets,
    ) -> Result<Vec<f32>, DeviceError> {
        self.sums(&|on| on.gradient(network, inputs, seeds), Vec::clone)
    }

    fn steady_jets(&self, passes: &[(&Network, &Jets)]) -> Result<Vec<Jets>, DeviceError> {
        let size: usize = passes.iter().map(|(own, jets)| own.weights.len() * jets.samples()).sum();
        if size < WORTH_SENDING {
            Cpu.steady_jets(passes)
        } else {
            self.share(&|on| on.steady_jets(passes))
        }
    }

    fn total_gradient(
        &self,
        network: &Network,
        terms: &[(&Jets, &Jets)],
    ) -> Result<Vec<f64>, DeviceError> {
        self.sums(&|on| on.total_gradient(network, terms), |found| {
            found.iter().map(|&sum| sum as f32).collect()
        })
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;

    use gfnet_network::Activation;

    use super::*;

    /// The CPU's gradient times what `factor` gives for the number of its call.
    struct Fake(Arc<AtomicUsize>, Factor);
    type Factor = Arc<dyn Fn(usize) -> Option<f32> + Send + Sync>;

    impl Backend for Fake {
        fn jets(&self, network: &Network, inputs: &Jets) -> Result<Jets, DeviceError> {
            Cpu.jets(network, inputs)
        }

        fn normal_equations(
            &self,
            a: &Network,
            b: &Jets,
            c: &Jets,
            d: &[f32],
        ) -> Result<(Matrix, Vec<f32>), DeviceError> {
            Cpu.normal_equations(a, b, c, d)
        }

        fn gradient(&self, a: &Network, b: &Jets, c: &Jets) -> Result<Vec<f32>, DeviceError> {
            let factor = self.1(self.0.fetch_add(1, Ordering::Relaxed))
                .ok_or(DeviceError("it was lost".into()))?;
            Ok(Cpu.gradient(a, b, c)?.into_iter().map(|sum| factor * sum).collect())
        }
    }

    struct Script {
        /// What the clock will say, from the last on.
        times: Mutex<Vec<f64>>,
        calls: Arc<AtomicUsize>,
        factor: Factor,
        ways: Vec<Card>,
        said: Mutex<Vec<String>>,
    }

    impl Surroundings for Script {
        fn now(&self) -> f64 {
            self.times.lock().unwrap().pop().unwrap()
        }

        fn is_worth_a_trial(&self) -> bool {
            true
        }

        fn ways(&self) -> Vec<Card> {
            self.ways.clone()
        }

        fn open(&self, _: Card) -> Result<(String, Box<dyn Backend + Send>), String> {
            Ok(("Card".into(), Box::new(Fake(self.calls.clone(), self.factor.clone()))))
        }

        fn report(&self, news: &str) {
            self.said.lock().unwrap().push(news.into());
        }
    }

    /// The CPU takes 10 ms.
    fn team(
        on_gpu: f64,
        factor: impl Fn(usize) -> Option<f32> + Send + Sync + 'static,
    ) -> Team<Script> {
        let times = Mutex::new(vec![on_gpu, 0.0, 3.0 * on_gpu, 0.0, 10.0, 0.0]);
        Team::new(Script {
            times,
            calls: Arc::default(),
            factor: Arc::new(factor),
            ways: vec![Card::Wgpu(Some(0))],
            said: Mutex::default(),
        })
    }

    /// Returns how many calls the GPU has had, and what has been said.
    fn step(team: &Team<Script>, times: usize) -> (usize, String) {
        let ones = Jets { parts: vec![Matrix { rows: 1, columns: 1, data: vec![1.0] }] };
        for _ in 0..times {
            let found = team.gradient(&Network::zeros(vec![1, 1], Activation::Sin), &ones, &ones);
            assert_eq!(found.unwrap(), [1.0, 1.0]);
        }
        (
            team.surroundings.calls.load(Ordering::Relaxed),
            team.surroundings.said.lock().unwrap().join("\n"),
        )
    }

    #[test]
    fn a_gpu_is_used_only_if_it_is_quicker_and_right() {
        assert_eq!(step(&team(100.0, |_| Some(1.0)), 5).0, 1, "a hopeless one is timed once");
        let times =
            |gpu| format!("since a step's sums took 10.0 ms on a core and {gpu} ms on Card");
        assert_eq!(
            step(&team(2.0, |_| Some(1.0)), 5),
            (6, format!("the GPU joins in, {}", times("2.0")))
        );
        assert_eq!(
            step(&team(11.0, |_| Some(1.0)), 5),
            (2, format!("the CPU alone, {}", times("11.0")))
        );
        assert_eq!(
            step(&team(2.0, |_| Some(1.1)), 5),
            (2, "the CPU alone, since Card gets other results".into())
        );
    }

    #[test]
    fn the_cpu_goes_on_when_the_gpu_is_lost() {
        let (calls, said) = step(&team(2.0, |call| (call < 3).then_some(1.0)), 6);
        assert!(
            calls == 4 && said.ends_with("goes on alone, since it was lost"),
            "{calls}: {said}"
        );
    }

    #[test]
    fn a_card_that_fails_under_cuda_is_tried_through_wgpu() {
        // It fails in its trial, or after it has joined in.
        for (failing, first_trial) in
            [(0, vec![0.0, 10.0, 0.0]), (3, vec![2.0, 0.0, 6.0, 0.0, 10.0, 0.0])]
        {
            let mut team = team(2.0, move |call| (call != failing).then_some(1.0));
            team.surroundings.ways.insert(0, Card::Cuda(0));
            team.surroundings.times.get_mut().unwrap().extend(first_trial);
            let (calls, said) = step(&team, 8);
            let (_, after) = said.split_once("wgpu:0 is tried next, since it was lost\n").unwrap();
            assert!(after.starts_with("the GPU joins in") && calls > 8, "{calls}: {said}");
        }
    }

    #[test]
    fn a_core_does_its_own_sums_while_the_gpus_queue_is_full() {
        let gate = Arc::new(Barrier::new(2));
        let held = gate.clone();
        let team = team(6.0, move |call| {
            (0..2).filter(|_| call == 2).for_each(|_| _ = held.wait());
            Some(1.0)
        });
        step(&team, 1);
        std::thread::scope(|scope| {
            scope.spawn(|| step(&team, 1));
            gate.wait();
            let meanwhile = step(&team, 2).0;
            gate.wait();
            assert_eq!(meanwhile, 3);
        });
        assert_eq!(step(&team, 1).0, 4);
    }
}
