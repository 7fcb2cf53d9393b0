//! The tolerance of the steps in time, from one mesh to the next.

/// A step's jump overstates its error about this many times, even between its nodes.
const OVERSTATED: f64 = 30.0;
/// A wave's steps may jump by this many times the error that its mesh is expected to leave.
const OF_THE_MESH: f64 = 5.0;

pub(super) struct Pace {
    /// What the tolerance of the answer calls for.
    strict: f64,
    /// What a wave is allowed beyond that. A mesh carries waves that are too short for it at the wrong speed,
    /// and they ripple all over the domain. Steps that are no finer than the mesh damp them.
    loose: f64,
    is_wave: bool,
    /// Those of the last mesh.
    error_ratio: f64,
    field_error: Option<f64>,
}

impl Pace {
    pub fn new(tolerance: f64, is_wave: bool) -> Self {
        let strict = OVERSTATED * tolerance.clamp(1e-10, 1e-3);
        Self { strict, loose: 0.0, is_wave, error_ratio: f64::INFINITY, field_error: None }
    }

    pub fn tolerance(&self) -> f64 {
        self.strict.max(self.loose)
    }

    /// What all the steps together may take from a wave.
    pub fn drift(&self) -> f64 {
        (self.strict / OVERSTATED).max(self.loose)
    }

    /// The steps shorten with each mesh, and more so if the last one gained little.
    pub fn follow(&mut self, error_ratio: f64, field_error: f64) {
        self.strict /= if error_ratio > self.error_ratio / 2.0 { 10.0 } else { 3.0 };
        let (gain, most) =
            self.field_error.map_or((10.0, 0.03), |last| (last / field_error, self.loose / 1.5));
        self.loose = f64::from(self.is_wave) * most.min(OF_THE_MESH * field_error / gain);
        (self.error_ratio, self.field_error) = (error_ratio, Some(field_error));
    }
}
