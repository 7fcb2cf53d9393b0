//! Intervals that also carry what sampling might miss, and their arithmetic.

/// Magnitudes below this hide nothing worth finding.
pub(super) const NEGLIGIBLE: f64 = 1e-30;
/// The factor by which the argument of a function that is singular at zero may vary.
pub(super) const RATIO: f64 = 4.0;
/// The span allowed to an exponent.
pub(super) const GROWTH: f64 = 8.0;

#[derive(Clone, Copy)]
pub(super) struct Interval {
    pub low: f64,
    pub high: f64,
    /// It may have a feature that a few samples miss.
    pub rough: bool,
    pub jumps: bool,
    /// It may be NaN somewhere; the bounds are of its other values.
    pub undefined: bool,
}

/// What a formula can do on a closed box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Enclosure {
    /// No value is lower, to rounding; -∞ if no bound is known. NaN values are not counted.
    pub low: f64,
    /// No value is higher, likewise.
    pub high: f64,
    /// The formula is defined throughout, and about 6 × 6 samples cannot miss a feature of it.
    pub smooth: bool,
    /// A discontinuous operation is undecided in the box.
    pub may_jump: bool,
}

impl Interval {
    pub fn new(low: f64, high: f64) -> Self {
        Self { low, high, rough: false, jumps: false, undefined: false }
    }

    pub fn point(value: f64) -> Self {
        if value.is_nan() { Self::new(0.0, 0.0).over(&[value]) } else { Self::new(value, value) }
    }

    /// The same doubts over the hull of `values`. A NaN among them leaves nothing known.
    #[inline(always)]
    pub fn over(self, values: &[f64]) -> Self {
        if values.iter().any(|value| value.is_nan()) {
            return self.unbounded().undefined_if(true);
        }
        let (mut low, mut high) = (values[0], values[0]);
        for &value in &values[1..] {
            low = if value < low { value } else { low };
            high = if value > high { value } else { high };
        }
        Self { low, high, ..self }
    }

    pub fn unbounded(self) -> Self {
        Self { low: f64::NEG_INFINITY, high: f64::INFINITY, rough: true, ..self }
    }

    /// The same bounds, with the doubts of `other` too.
    pub fn and(self, other: Self) -> Self {
        self.rough_if(other.rough).jumps_if(other.jumps).undefined_if(other.undefined)
    }

    pub fn rough_if(self, rough: bool) -> Self {
        Self { rough: self.rough | rough, ..self }
    }

    pub fn jumps_if(self, jumps: bool) -> Self {
        Self { jumps: self.jumps | jumps, ..self.rough_if(jumps) }
    }

    pub fn undefined_if(self, undefined: bool) -> Self {
        Self { undefined: self.undefined | undefined, ..self.rough_if(undefined) }
    }

    /// Drops the doubts about a value that is constant after all, as a decided comparison is.
    pub fn settled(self) -> Self {
        if self.width() == 0.0 && !self.undefined { Self::new(self.low, self.high) } else { self }
    }

    /// Drops the doubts about the far tail of something that decays.
    pub fn calm_if_negligible(self) -> Self {
        let negligible = self.abs().high < NEGLIGIBLE;
        Self { rough: self.jumps || self.undefined || (self.rough && !negligible), ..self }
    }

    pub fn width(self) -> f64 {
        self.high - self.low
    }

    pub fn is_finite(self) -> bool {
        self.width().is_finite()
    }

    pub fn contains(self, value: f64) -> bool {
        self.low <= value && value <= self.high
    }

    /// Whether zero is too close, for the interval's size, to a function that is singular there.
    pub fn nears_zero(self) -> bool {
        let size = self.abs();
        size.low == 0.0 || size.high > RATIO * size.low
    }

    /// The image under a monotone function.
    pub fn map(self, f: impl Fn(f64) -> f64) -> Self {
        self.over(&[f(self.low), f(self.high)])
    }

    /// The image under a function that is monotone in each argument.
    pub fn corners(self, other: Self, f: impl Fn(f64, f64) -> f64) -> Self {
        let ([a, b], [c, d]) = ([self.low, self.high], [other.low, other.high]);
        self.and(other).over(&[f(a, c), f(a, d), f(b, c), f(b, d)])
    }

    /// The part inside a function's domain.
    pub fn within(self, low: f64, high: f64) -> Self {
        if self.high < low || self.low > high {
            return self.over(&[f64::NAN]);
        }
        self.map(|v| v.clamp(low, high)).undefined_if(self.low < low || self.high > high)
    }

    /// The magnitudes, with no new doubt about the kink.
    pub fn abs(self) -> Self {
        Self { low: self.low.max(-self.high).max(0.0), high: self.high.max(-self.low), ..self }
    }

    pub fn neg(self) -> Self {
        Self { low: -self.high, high: -self.low, ..self }
    }

    pub fn add(self, other: Self) -> Self {
        let cancels = (self.low + other.high).is_nan() || (self.high + other.low).is_nan();
        self.and(other).over(&[self.low + other.low, self.high + other.high]).undefined_if(cancels)
    }

    pub fn mul(self, other: Self) -> Self {
        let clash = |a: Self, b: Self| !a.is_finite() && b.contains(0.0);
        let product = self.corners(other, |a, b| if a == 0.0 || b == 0.0 { 0.0 } else { a * b });
        product.undefined_if(clash(self, other) || clash(other, self))
    }

    pub fn div(self, other: Self) -> Self {
        if other.contains(0.0) {
            return self.mul(other.recip()).undefined_if(self.contains(0.0));
        }
        let quotient = self.corners(other, |a, b| if b.is_infinite() { 0.0 } else { a / b });
        let clash = !self.is_finite() && !other.is_finite();
        let quotient = quotient.rough_if(other.nears_zero()).undefined_if(clash);
        if other.abs().low * NEGLIGIBLE > 1.0 { quotient.calm_if_negligible() } else { quotient }
    }

    pub fn recip(self) -> Self {
        match (self.low, self.high) {
            _ if !self.contains(0.0) => Self::point(1.0).div(self),
            (0.0, high) if high > 0.0 => self.over(&[high.recip(), f64::INFINITY]).rough_if(true),
            _ => self.unbounded(),
        }
    }

    /// The power with a fixed exponent.
    pub fn power(self, n: f64) -> Self {
        if n < 0.0 {
            let power = self.power(-n);
            return Self { rough: power.rough || self.nears_zero(), ..power.recip() };
        }
        let size = self.abs();
        let power = match n {
            2.0 => size.map(|v| v * v),
            _ if n % 2.0 == 0.0 => size.map(|v| v.powf(n)),
            _ if n.fract() == 0.0 => self.map(|v| v.powf(n)),
            _ => self.within(0.0, f64::INFINITY).map(|v| v.powf(n)).rough_if(self.nears_zero()),
        };
        // Towards its largest value vⁿ grows like exp(n Δv / v).
        power.rough_if(n * size.width() > GROWTH * size.high && power.abs().high >= NEGLIGIBLE)
    }
}
