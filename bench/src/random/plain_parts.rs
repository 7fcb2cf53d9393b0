//! A random problem with materials, in plain coordinates, and its solution.
//!
//! Let `φ` vanish on every border, and let `a` be a smooth tensor times a constant `k` in each material. Then
//! `u = φ v / k` is continuous for any smooth `v`, and so is its flux, in which `k` cancels.

use std::fmt::Display;

use anyhow::Result;
use fastrand::Rng;
use gfnet_formula::Formula;
use gfnet_geometry::C;
use gfnet_solve::solver::{TIME, UNKNOWN};

use super::outlines::Shape;
use super::trial::Quantity;
use super::{between, of_any_size};

/// The rectangles reach from -1 to 1 in x, and from -0.7 to 0.7 in y.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Layout {
    Drawn,
    /// Some of its sides have a flux.
    Rectangle,
    Periodic,
    /// A rectangle that turns about its left side.
    Rod,
    /// A drawn outline that turns about an axis beside it.
    Ring,
}

/// A region in plain coordinates: its outline, and a formula that is negative inside it and zero on that.
pub struct Region {
    pub outline: Shape,
    pub level: String,
}

impl Region {
    fn disc([x, y]: [f64; 2], radius: f64) -> Self {
        Self {
            outline: Shape::Circle(C::new(x, y), radius),
            level: format!("((x - ({x}))^2 + (y - ({y}))^2 - {radius}^2)"),
        }
    }

    /// That between two parallel lines across the whole domain, which cross `x = 0` at these heights.
    fn layer([bottom, top]: [f64; 2], slope: f64) -> Self {
        let corners = [(-4.0, bottom), (4.0, bottom), (4.0, top), (-4.0, top)]
            .map(|(x, y)| C::new(x, y + slope * x));
        let level = format!("((y - ({slope}) x - ({bottom})) (y - ({slope}) x - ({top})))");
        Self { outline: Shape::Polygon(corners.into()), level }
    }

    fn all(layout: Layout, rng: &mut Rng) -> Vec<Self> {
        let slope = if matches!(layout, Layout::Periodic | Layout::Rod) {
            0.0
        } else {
            between(rng, -2.0, 2.0)
        };
        let x = if layout == Layout::Rod { -1.0 } else { between(rng, -0.8, 0.8) };
        let disc =
            Self::disc([x, between(rng, -0.5, 0.5)].map(short), short(of_any_size(rng, 0.05, 0.8)));
        let bottom = between(rng, -0.5, 0.3);
        let layer =
            Self::layer([bottom, bottom + of_any_size(rng, 0.01, 1.0)].map(short), short(slope));
        let kept = [rng.u32(0..3) > 0 && layout != Layout::Periodic, rng.u32(0..3) > 0];
        [disc, layer].into_iter().zip(kept).filter(|own| own.1).map(|own| own.0).collect()
    }
}

/// What holds in one material, in plain coordinates.
pub struct Medium {
    /// `xx`, `yy` and `xy`, which may hold `u`.
    pub a: [Formula; 3],
    pub r: f64,
    pub c: f64,
    pub u: Formula,
}

impl Medium {
    /// `a∇u`.
    pub fn conducted(&self) -> [Formula; 2] {
        let ([xx, yy, xy], [x, y]) = (
            self.a.each_ref().map(|a| a.substitute(&[(UNKNOWN, &self.u)])),
            [0, 1].map(|axis| self.u.derivative(axis)),
        );
        [xx.times(&x).plus(&xy.times(&y)), xy.times(&x).plus(&yy.times(&y))]
            .map(|part| part.simplified())
    }

    /// `radius` is the distance from any axis.
    pub fn source(&self, b: &[Formula; 2], is_wave: bool, radius: Option<&Formula>) -> Formula {
        let (Self { u, .. }, [x, y]) = (self, self.conducted());
        let rate = u.derivative_by(TIME);
        let inertia = if is_wave { rate.derivative_by(TIME) } else { rate };
        let local =
            inertia.times(&Formula::constant(self.c)).plus(&u.times(&Formula::constant(self.r)));
        let carried = b[0].times(&u.derivative(0)).plus(&b[1].times(&u.derivative(1)));
        let plane = local.plus(&carried).minus(&x.derivative(0)).minus(&y.derivative(1));
        radius.into_iter().fold(plane, |plane, radius| plane.minus(&x.over(radius))).simplified()
    }
}

/// A problem in plain coordinates.
pub struct Plain {
    pub regions: Vec<Region>,
    /// That outside the regions comes first.
    pub media: Vec<Medium>,
    pub b: [Formula; 2],
    pub is_anisotropic: bool,
    pub is_nonlinear: bool,
    pub has_fluxes: bool,
}

impl Plain {
    pub fn new(layout: Layout, quantity: Quantity, rng: &mut Rng) -> Result<Self> {
        use Layout::{Periodic, Rectangle, Rod};
        let (is_wave, mut regions) = (quantity == Quantity::Wave, Region::all(layout, rng));
        let is_nonlinear =
            quantity == Quantity::Nonlinear || quantity == Quantity::Heat && rng.u32(0..3) == 0;
        // With two regions, the source of a nonlinear problem would be too long a formula.
        regions.truncate(if is_nonlinear { 1 } else { 2 });
        // All that varies along x does so through this, which has the layout's symmetry.
        let along = match layout {
            Periodic => "sin(pi x + 1)",
            Rod => "(x + 1)^2/2",
            _ => "x",
        };
        let [k, l, p, q, m] =
            [4.0, 4.0, 0.7, 0.7, 3.0].map(|most| short(between(rng, -most, most)));
        let pace = if is_wave || quantity == Quantity::Heat { m } else { 0.0 };
        let levels = String::from_iter(regions.iter().map(|region| format!("{} * ", region.level)));
        let shape = format!("{levels}(0.3 + cos({k} {along} + ({l}) y + 1)) cos({pace} t + 0.2)");
        let law = match rng.u32(0..4) {
            1..=3 if is_nonlinear => ["1 + 0.3 u^2", "2 + sin(u)"][rng.usize(..2)].to_owned(),
            0 => format!("exp({p} {along} + ({q}) y)"),
            _ => "1".into(),
        };
        let is_anisotropic = rng.u32(0..3) == 0;
        let stretch = if is_anisotropic { short(of_any_size(rng, 0.1, 10.0)) } else { 1.0 };
        let shear = if is_anisotropic && layout != Rod {
            short(between(rng, -0.8, 0.8) * stretch.sqrt())
        } else {
            0.0
        };
        let contrast = if is_wave { 10.0 } else { [10.0, 1e4][rng.usize(..2)] };
        let mut factors =
            Vec::from_iter((0..=regions.len()).map(|_| short(of_any_size(rng, 1.0, contrast))));
        factors[rng.usize(..=regions.len())] = 1.0;
        let reaction =
            [0.0, 30.0, if quantity == Quantity::ValuesByElements { -30.0 } else { 3.0 }]
                [rng.usize(..3)];
        let medium = |factor: &f64| {
            let [xx, yy, xy] =
                [stretch, 1.0, shear].map(|entry| read(&format!("{entry} * {factor} * ({law})")));
            let (r, c) = (short(reaction * rng.f64()), short(of_any_size(rng, 0.3, 3.0)));
            Ok(Medium { a: [xx?, yy?, xy?], r, c, u: read(&format!("{shape}/{factor}"))? })
        };
        let media = factors.iter().map(medium).collect::<Result<_>>()?;
        let has_fluxes = matches!(layout, Rectangle | Rod | Periodic) && rng.u32(0..4) > 0;
        // A strong flow that enters through a side with a given flux would leave `u` barely determined.
        let peclet = if is_wave || rng.bool() {
            0.0
        } else {
            short(of_any_size(rng, 1.0, if has_fluxes { 5.0 } else { 1e3 }))
        };
        let way = match layout {
            Rod => ["0", "cos(x + 1)"],
            Periodic => ["1 - y^2", "0.2"],
            _ => ["0.5 - y", "x + 0.3"],
        };
        let [x, y] = way.map(|part| read(&format!("{peclet} * ({part})")));
        Ok(Self { regions, media, b: [x?, y?], is_anisotropic, is_nonlinear, has_fluxes })
    }

    pub fn piecewise<T: Display>(&self, of: impl Fn(&Medium) -> T) -> String {
        let over = |rest, (region, medium): (&Region, _)| {
            format!("if({} < 0, {}, {rest})", region.level, of(medium))
        };
        self.regions.iter().zip(&self.media[1..]).fold(of(&self.media[0]).to_string(), over)
    }
}

/// To three figures, which keeps the formulas within their limit.
pub fn short(value: f64) -> f64 {
    format!("{value:.2e}").parse().unwrap_or(value)
}

pub fn read(text: &str) -> Result<Formula> {
    Ok(Formula::parse(text)?.simplified())
}
