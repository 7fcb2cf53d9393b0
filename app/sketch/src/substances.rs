//! Common materials, with typical values at room temperature.

/// A name, its `a`, and its `c` if it has one.
pub type Substance = [&'static str; 3];

/// Each list with its heading, which names the quantities and their source.
pub const SUBSTANCES: [(&str, &[Substance]); 2] = [
    ("Heat: a in W/(m K), c in J/(m³ K); ISO 10456", HEAT),
    ("Electrostatics: a is the relative permittivity; CRC Handbook", DIELECTRICS),
];

/// `c` is the density times the specific heat.
const HEAT: &[Substance] = &[
    ["copper", "380", "8900*380"],
    ["aluminium alloy", "160", "2800*880"],
    ["steel", "50", "7800*450"],
    ["concrete", "1.35", "2000*1000"],
    ["glass", "1", "2500*750"],
    ["water", "0.6", "1000*4190"],
    ["plasterboard", "0.25", "900*1000"],
    ["timber", "0.13", "500*1600"],
    ["polyurethane foam", "0.05", "70*1500"],
    ["still air", "0.025", "1.23*1008"],
];

const DIELECTRICS: &[Substance] = &[
    ["air", "1.0005", ""],
    ["PTFE", "2.1", ""],
    ["polyethylene", "2.3", ""],
    ["fused silica", "3.8", ""],
    ["pure water", "80.1", ""],
];
