//! What the page does for modes, heat and waves: a time that suits the domain, hot spots, strikes.

use crate::Point;
use crate::aside::displace;
use crate::inputs::{Inputs, Slot, Study};
use crate::number::{plain, snap};
use crate::protocol::ModelInfo;
use crate::quantity::Quantity;
use crate::scene::Scene;

/// Heat runs for this share of the time that it takes to cross half the domain's width, and a wave
/// until it has run the next number of its sides.
const DIFFUSIONS: f64 = 0.3;
const CROSSINGS: f64 = 2.0;
/// The `k` of a bump `exp(-k d²)`, times the area: for a hot spot, and for a strike. Wider ones need
/// fewer modes, and so answer a click sooner.
const SHARPNESS: [f64; 2] = [100.0, 60.0];
/// A strike lifts the drum by about its speed times this share of its width, over that of sound.
const LIFT: f64 = 0.4;

/// To one significant digit.
pub fn round(value: f64) -> f64 {
    format!("{value:.0e}").parse().unwrap_or(value)
}

/// When heat or a wave ends, unless the user says.
pub fn usual_end(inputs: &Inputs, info: &ModelInfo) -> f64 {
    let (domain, a) = (&info.domain, info.diffusivity(inputs));
    round(match inputs.study() {
        Study::Wave => CROSSINGS * (domain.true_area() / a).sqrt(),
        _ => DIFFUSIONS * (domain.half_width() * domain.frame().scale).powi(2) / a,
    })
}

/// Whether a formula is blank or zero.
fn is_nothing(inputs: &Inputs, slot: Slot) -> bool {
    matches!(inputs.text(slot).trim(), "" | "0")
}

/// The sum of a formula and a term. A comparison outside all brackets would swallow the term, and so is bracketed.
pub fn plus(text: &str, term: &str) -> String {
    let mut depth = 0;
    let outside = text.chars().filter(|&c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        depth == 0
    });
    let compares =
        String::from_iter(outside).contains(['<', '>', '=', '≤', '≥', '≠', '\\', '?', '&', '|']);
    if compares { format!("({text}) + {term}") } else { format!("{text} + {term}") }
}

/// Whether a formula is just as [`disturb`] writes one, whatever its numbers.
fn is_a_bump(text: &str) -> bool {
    let bare = text.replace(|c: char| c.is_ascii_digit() || c == '.', "").replace(" - )", " + )");
    bare.replace("(x + )", "x").replace("(y + )", "y").trim_start() == "exp(- (x^ + y^))"
}

/// Adds a hot spot, or strikes the drum afresh, and starts the time. `peak` is the size of `u`. The error
/// says why there is no room for it.
pub fn disturb(scene: &mut Scene, info: &ModelInfo, at: Point, peak: f64) -> Result<(), String> {
    let (inputs, area) = (&mut scene.inputs, info.domain.true_area());
    let is_wave = inputs.study() == Study::Wave;
    let is_alone = [Slot::F, Slot::G].iter().all(|&slot| is_nothing(inputs, slot))
        && !inputs.conditions.iter().any(|text| text.contains('='));
    let (k, height) = (
        SHARPNESS[usize::from(is_wave)] / area,
        if is_alone || !peak.is_normal() { 1.0 } else { peak },
    );
    let (slot, factor) = match is_wave {
        true => (Slot::Velocity, round(height * (k * info.diffusivity(inputs)).sqrt() / LIFT)),
        false => (Slot::Initial, round(height)),
    };
    let from = |letter: char, along: f64| match snap(along, 10.0 * area.sqrt()) {
        0.0 => format!("{letter}^2"),
        along => {
            format!("({letter} {} {})^2", if along < 0.0 { '+' } else { '-' }, plain(along.abs()))
        }
    };
    let factor = if factor == 1.0 { String::new() } else { plain(factor) + " " };
    let sharpness = plain(format!("{k:.1e}").parse().unwrap_or(k));
    let bump = format!("{factor}exp(-{sharpness} ({} + {}))", from('x', at[0]), from('y', at[1]));
    let old = inputs.text(slot).trim();
    if is_nothing(inputs, slot) || is_wave && is_a_bump(old) {
        inputs.texts[slot as usize] = bump;
    } else if is_wave {
        displace(inputs, &mut scene.aside, slot, bump);
    } else {
        let sum = plus(old, &bump);
        if inputs.names().read(&sum).is_err() {
            return Err(
                "No hot spot can be added to u₀ as it stands. Mend it, or shorten it.".into()
            );
        }
        inputs.texts[slot as usize] = sum;
    }
    // Where motion is not wanted, this moment shows what was done. A strike has none at zero.
    let end = inputs.end.unwrap_or_else(|| usual_end(inputs, info));
    let soon =
        if is_wave { round((k * info.diffusivity(inputs)).sqrt().recip()).min(end) } else { 0.0 };
    (scene.moment, scene.play) = (Some(soon), true);
    Ok(())
}

/// Goes over to a study. Heat and waves start to run, and get a bump if nothing would move.
pub fn choose(scene: &mut Scene, study: Study, info: Option<&ModelInfo>) {
    if scene.inputs.study.replace(study) == Some(study) {
        return;
    }
    (scene.moment, scene.range) = (None, None);
    (scene.show, scene.play) = (Quantity::Solution, study.is_timed());
    let inputs = &scene.inputs;
    let slots = [Slot::F, Slot::G, Slot::Initial, Slot::Velocity];
    let is_still = slots.iter().all(|&slot| is_nothing(inputs, slot) || !inputs.uses(slot, false))
        && !inputs.conditions.iter().any(|text| text.contains('='))
        && inputs.sources.is_empty();
    if let Some(info) = info.filter(|_| study.is_timed() && is_still) {
        // An empty box has room.
        _ = disturb(scene, info, scene.probe.unwrap_or(info.home), 1.0);
    }
}
