//! Parameters and measured data, for formulas to use.

use std::path::Path;
use std::sync::Arc;

use gfnet_base::{Error, refuse};
use gfnet_data::{MAX_BYTES, Samples};
use gfnet_formula::{Name, Scope};

use crate::domain::Domain;
use crate::files;

/// Measured values: on a grid, at scattered points, or against time. Cloning them is cheap.
///
/// A grid stands for its bicubic spline. Scattered points and a series are interpolated linearly. NaN marks
/// a gap, which may lie only outside the domain.
#[derive(Clone, Debug, PartialEq)]
pub struct Data(Arc<Samples>);

impl Data {
    /// Reads a `.npy` grid, a table or a grey `.png`, as `gfnet solve --data` does. If a table has several
    /// columns of values, the one that is called `column` is meant.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Io`](crate::ErrorKind::Io), or those of [`Data::from_bytes`].
    pub fn load(path: impl AsRef<Path>, column: &str) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::from_bytes(&files::read(path, MAX_BYTES)?, column).map_err(files::within(path))
    }

    /// The same from a file's bytes.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Input`](crate::ErrorKind::Input) if they cannot be read.
    pub fn from_bytes(bytes: &[u8], column: &str) -> Result<Self, Error> {
        Samples::read(bytes, column).map(|samples| Self(samples.into()))
    }

    /// A row of `values` for each of the `ys`, with one for each of the `xs`.
    pub fn grid(xs: &[f64], ys: &[f64], values: Vec<f64>) -> Self {
        Self(Samples::Grid { axes: [xs.into(), ys.into()], values }.into())
    }

    /// Rows of so many `columns` from the least y up, on an even grid that spans the domain's bounding box.
    pub fn even_grid(columns: usize, values: Vec<f64>) -> Self {
        Self(Samples::Even { columns, values, are_pixels: false, bounds: None }.into())
    }

    /// Points with their values. If they are all the crossings of a grid, they count as one.
    pub fn scattered(samples: impl IntoIterator<Item = ([f64; 2], f64)>) -> Self {
        Self(Samples::Scattered(samples.into_iter().collect()).into())
    }

    /// Times with their values, in order. A time that comes twice is a jump.
    pub fn series(samples: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self(Samples::Series(samples.into_iter().collect()).into())
    }

    /// The same even grid or image, over the box between this least and this greatest corner.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Input`](crate::ErrorKind::Input) for an empty box, or data with coordinates of its own.
    pub fn spanning(self, [x0, y0]: [f64; 2], [x1, y1]: [f64; 2]) -> Result<Self, Error> {
        Ok(Self(Arc::unwrap_or_clone(self.0).spanning([x0, y0, x1, y1])?.into()))
    }
}

/// What the names in formulas stand for, as `--set` and `--data` give them.
///
/// ```
/// use gfnet_shared::{Conditions, Data, Definitions, Domain, Options, Outline, Problem};
///
/// let disc = Domain::new(Outline::circle([0.0, 0.0], 1.0), [])?;
/// let measured = Data::even_grid(4, vec![2.0; 16]);
/// let names = Definitions::default().number("k", 2.0)?.data("q", &measured, &disc)?;
/// let conditions = Conditions::new(0.0).defining(&names);
/// let problem = Problem::new(disc, "1", "0")?;
/// let solution = problem.solve("k q(x, y)", &conditions, &[[0.0, 0.0]], Options::default())?;
/// assert!(solution.u[0].is_some_and(|u| (u - 1.0).abs() < 1e-4));
/// # Ok::<(), gfnet_shared::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Definitions(pub(crate) Scope);

impl Definitions {
    /// Gives a parameter, such as `k` or `q_0`, a value. A later one overrides an earlier one.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Formula`](crate::ErrorKind::Formula) for a name that is no parameter's, or is some data's.
    pub fn number(mut self, name: &str, value: f64) -> Result<Self, Error> {
        let Some(letter) = Name::parse(name) else {
            refuse!(Formula, "`{name}` cannot name a parameter; use one such as k or q_0");
        };
        self.0.values.push((letter, value));
        self.without_clashes()
    }

    /// Lays data on a domain, as the function `name(x, y)`, or `name(t)` for a series. A later one overrides
    /// an earlier one.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Data`](crate::ErrorKind::Data) for a gap inside the domain, and
    /// [`ErrorKind::Input`](crate::ErrorKind::Input) for samples that make no function, or a name with
    /// another meaning. Where the data does not cover the domain, the solve that needs it says so.
    pub fn data(mut self, name: &str, data: &Data, domain: &Domain) -> Result<Self, Error> {
        self.0.measured.insert(0, data.0.on(&domain.region, name)?);
        self.without_clashes()
    }

    pub(crate) fn without_clashes(self) -> Result<Self, Error> {
        if let Some(name) = self.0.clash() {
            refuse!(Formula, "{name} names both a number and some data; rename one");
        }
        Ok(self)
    }
}
