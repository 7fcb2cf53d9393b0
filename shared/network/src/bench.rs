//! The table of `gfnet bench` and of the page: how fast each device does the work of solving and
//! training, and how well it agrees with the CPU.

use serde::{Deserialize, Serialize};

use crate::{Activation, Backend, Cpu, DeviceError, Jets, Matrix, Network, Pairings};

/// A piece of work is repeated for this many milliseconds, and its quickest time is kept.
const PATIENCE: f64 = 250.0;
const MOST_REPEATS: usize = 50;
/// A sound device differs from the CPU by a tenth of this, or less.
pub const AGREEMENT: f64 = 1e-4;
const HEADINGS: [&str; 4] = ["Values", "Jets", "JᵀJ", "Edit"];
const KEY: &str = "Milliseconds, with the way to the device and back. Values: 262,144 pairs through \
                   a network of 3 × 16. Jets: 65,536 pairs. JᵀJ: the normal equations of 2,048. \
                   Edit: a kept kernel of 2,000 × 1,000 times a vector. Difference: the largest \
                   from the CPU's results, relative in l2.";

/// What is timed.
#[allow(async_fn_in_trait, reason = "the page's futures are not Send")]
pub trait Arithmetic {
    /// A matrix that stays on the device.
    type Held;

    async fn paired(&self, pairings: &Pairings) -> Result<Vec<f32>, DeviceError>;

    /// As [`Backend::normal_equations`].
    async fn normal(
        &self,
        network: &Network,
        inputs: (&Jets, &Jets),
        residuals: &[f32],
    ) -> Result<(Matrix, Vec<f32>), DeviceError>;

    fn hold(&self, matrix: &Matrix) -> Result<Self::Held, DeviceError>;

    async fn product(&self, matrix: &Self::Held, vector: &[f32]) -> Result<Vec<f32>, DeviceError>;
}

impl Arithmetic for Cpu {
    type Held = Matrix;

    async fn paired(&self, pairings: &Pairings) -> Result<Vec<f32>, DeviceError> {
        Ok(Self::paired(pairings))
    }

    async fn normal(
        &self,
        network: &Network,
        (inputs, seeds): (&Jets, &Jets),
        residuals: &[f32],
    ) -> Result<(Matrix, Vec<f32>), DeviceError> {
        self.normal_equations(network, inputs, seeds, residuals)
    }

    fn hold(&self, matrix: &Matrix) -> Result<Matrix, DeviceError> {
        Ok(matrix.clone())
    }

    async fn product(&self, matrix: &Matrix, vector: &[f32]) -> Result<Vec<f32>, DeviceError> {
        let rows = faer::MatRef::from_row_major_slice(&matrix.data, matrix.rows, matrix.columns);
        Ok((rows * faer::ColRef::from_slice(vector)).iter().copied().collect())
    }
}

/// One device's line of the table.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Speeds {
    /// For values, jets, the normal equations and an edit.
    pub milliseconds: [f64; 4],
    pub difference: f64,
}

/// Relative, in l2. It is infinite if the lengths differ, or anything is not a number.
pub fn difference(found: &[f32], expected: &[f32]) -> f64 {
    let norm = |terms: &mut dyn Iterator<Item = f32>| terms.map(|t| f64::from(t).powi(2)).sum();
    let miss: f64 = norm(&mut found.iter().zip(expected).map(|(a, b)| a - b));
    let relative = (miss / norm(&mut expected.iter().copied()).max(f64::MIN_POSITIVE)).sqrt();
    if found.len() == expected.len() && !relative.is_nan() { relative } else { f64::INFINITY }
}

/// `now` gives milliseconds.
pub async fn measure(
    device: &impl Arithmetic,
    now: &dyn Fn() -> f64,
) -> Result<Speeds, DeviceError> {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut random = |rows: usize, columns: usize| Matrix {
        rows,
        columns,
        data: (0..rows * columns).map(|_| rng.f32() - 0.5).collect(),
    };
    let mut network = Network::zeros(vec![6, 16, 16, 16, 2], Activation::Sin);
    network.weights = random(1, network.weights.len()).data;
    let mut speeds = Speeds { milliseconds: [0.0; 4], difference: 0.0 };
    let mut note = |column: usize, (time, found): (f64, Vec<f32>), expected: Vec<f32>| {
        speeds.milliseconds[column] = time;
        speeds.difference = speeds.difference.max(difference(&found, &expected));
    };

    for (column, parts) in [(0, 1), (1, 4)] {
        let mut pairings = Pairings::default();
        pairings.push(&network, &vec![random(6, 4096 / parts); parts], &random(64, 6));
        let timed = quickest(now, async || device.paired(&pairings).await).await?;
        note(column, timed, Cpu::paired(&pairings));
    }

    let [inputs, seeds] = [6, 2].map(|rows| Jets { parts: vec![random(rows, 2048); 4] });
    let (jets, residuals) = ((&inputs, &seeds), random(1, 2048).data);
    let meaningful =
        |(normal, right): (Matrix, Vec<f32>)| [normal.lower_triangle(), right].concat();
    let (time, found) =
        quickest(now, async || device.normal(&network, jets, &residuals).await).await?;
    note(2, (time, meaningful(found)), meaningful(Cpu.normal(&network, jets, &residuals).await?));

    let (kernel, vector) = (random(2000, 1000), random(1, 1000).data);
    let held = device.hold(&kernel)?;
    let timed = quickest(now, async || device.product(&held, &vector).await).await?;
    note(3, timed, Cpu.product(&kernel, &vector).await?);
    Ok(speeds)
}

/// The first run compiles shaders, and is not timed.
async fn quickest<T>(
    now: &dyn Fn() -> f64,
    work: impl AsyncFn() -> Result<T, DeviceError>,
) -> Result<(f64, T), DeviceError> {
    let found = work().await?;
    let (first, mut least) = (now(), f64::MAX);
    for _ in 0..MOST_REPEATS {
        let start = now();
        work().await?;
        least = least.min(now() - start);
        if now() - first > PATIENCE {
            break;
        }
    }
    Ok((least, found))
}

/// In Markdown, with a line below it for each device that failed or disagrees.
pub fn table(devices: &[(String, Result<Speeds, String>)]) -> String {
    let mut text =
        format!("| Device | {} | Difference |\n|---|---|---|---|---|---|\n", HEADINGS.join(" | "));
    let mut remarks = String::new();
    for (name, speeds) in devices {
        match speeds {
            Ok(Speeds { milliseconds, difference }) => {
                let digits = |time: f64| usize::from(time < 100.0) + usize::from(time < 10.0);
                let times = milliseconds.map(|time| format!("{time:.*}", digits(time))).join(" | ");
                text += &format!("| {} | {times} | {difference:.0e} |\n", name.replace('|', "/"));
                if *difference > AGREEMENT {
                    remarks += &format!("{name} disagrees with the CPU, and should not be used.\n");
                }
            }
            Err(cause) => remarks += &format!("{name}: {cause}.\n"),
        }
    }
    format!("{text}\n{remarks}{KEY}\n")
}
