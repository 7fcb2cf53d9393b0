use std::f64::consts::TAU;

use crate::{assert_near, assert_warns, gfnet, u};

#[test]
fn on_the_disc_it_is_the_logarithm() {
    let answer = gfnet("green disc-poisson --source 0,0 --at -0.3,0.4 --at 0.6,0.8 --json").json();
    assert_near(u(&answer, 0), -0.5f64.ln() / TAU, 1e-5);
    assert_eq!(u(&answer, 1), 0.0);
}

#[test]
fn the_pole_and_points_outside_have_no_value() {
    let line = "green square-poisson --source -0.5,0 --at -0.5,0 --at 3,3";
    let answer = gfnet(&format!("{line} --json")).json();
    assert!(answer["points"][0]["u"].is_null() && answer["points"][1]["u"].is_null());
    assert_warns(&answer, "infinite");
    assert_warns(&answer, "outside");
    assert_eq!(gfnet(line).succeeded().out, "x     y  u\n-0.5  0  -\n3     3  -\n");
}

#[test]
fn a_source_must_be_in_the_domain() {
    gfnet("green square-poisson --source 2,0").refused("(2, 0) is outside|such as 0,0");
    let answer = gfnet("green square-poisson --source 1,0 --at 0,0 --json").json();
    assert_eq!(u(&answer, 0), 0.0);
    assert_warns(&answer, "on the boundary");
}
