//! Commands that a new user might well type and that are easy to answer wrongly, and heat on the sketches.

use serde_json::Value;

use crate::Folder;

fn cases(text: &str) -> Vec<Value> {
    serde_json::from_str(text).unwrap()
}

fn numbers(list: &Value) -> Vec<f64> {
    list.as_array().unwrap().iter().map(|number| number.as_f64().unwrap()).collect()
}

fn words(list: &Value) -> impl Iterator<Item = &str> {
    list.as_array().unwrap().iter().map(|word| word.as_str().unwrap())
}

/// The answer to a command on a built-in `model` or on a `problem` file.
fn answer<'a>(case: &Value, command: &str, words: impl Iterator<Item = &'a str>) -> Value {
    let folder = Folder::new();
    folder.write("problem.toml", case["problem"].as_str().unwrap_or_default());
    let line = format!("{command} {} --json", case["model"].as_str().unwrap_or("problem.toml"));
    let output = folder.command(&line).args(words).output().unwrap();
    assert!(
        output.status.success(),
        "{}: {}",
        case["name"],
        String::from_utf8_lossy(&output.stderr)
    );
    serde_json::from_slice(&output.stdout).unwrap()
}

fn values(answer: &Value) -> Vec<f64> {
    answer["points"].as_array().unwrap().iter().map(|point| point["u"].as_f64().unwrap()).collect()
}

/// Relative, after `base` is taken from both.
fn error(found: &[f64], right: &[f64], base: f64) -> f64 {
    assert_eq!(found.len(), right.len());
    let miss =
        found.iter().zip(right).fold(0.0, |norm, (found, right)| (found - right).hypot(norm));
    miss / right.iter().fold(0.0, |norm, right| (right - base).hypot(norm))
}

#[test]
fn each_hard_case_is_right_with_an_estimate_that_holds() {
    check(include_str!("../problems/hard-cases.json"));
}

#[test]
fn so_is_each_real_part() {
    check(include_str!("../problems/parts.json"));
}

#[test]
fn so_are_extreme_coefficients_and_green_beside_its_source() {
    check(include_str!("../problems/extremes.json"));
}

fn check(file: &str) {
    for case in cases(file) {
        let answer = answer(&case, case["command"].as_str().unwrap(), words(&case["words"]));
        let ([base, doubt], within) = (
            ["base", "doubt"].map(|key| case[key].as_f64().unwrap_or(0.0)),
            case["within"].as_f64().unwrap(),
        );
        let errors = [
            case.get("u").map(|u| (error(&values(&answer), &numbers(u), base), &answer)),
            case.get("eigenvalues").map(|right| {
                (error(&numbers(&answer["eigenvalues"]), &numbers(right), 0.0), &answer)
            }),
            case["energy"].as_f64().map(|right| {
                (
                    error(&[answer["totals"]["energy"].as_f64().unwrap()], &[right], 0.0),
                    &answer["totals"],
                )
            }),
            case["flux"].as_object().map(|right| {
                let found = Vec::from_iter(
                    right.keys().map(|name| answer["totals"]["flux"][name].as_f64().unwrap()),
                );
                (
                    error(&found, &Vec::from_iter(right.values().filter_map(Value::as_f64)), 0.0),
                    &answer["totals"],
                )
            }),
        ];
        assert!(errors.iter().any(Option::is_some));
        for (error, found) in errors.into_iter().flatten() {
            // The right values have twelve digits, or eight after a base.
            let estimate = found["estimated_error"].as_f64().unwrap() + 1e-8 + doubt;
            assert!(
                error < within && error < 3.0 * estimate,
                "{}: {error:e}, {estimate:e}",
                case["name"]
            );
        }
    }
}

#[test]
fn heat_from_a_step_is_right_on_every_sketch_at_every_time() {
    let sketches = cases(include_str!("../problems/sketches.json"));
    for (sketch, heat) in sketches.iter().zip(cases(include_str!("../problems/heat.json"))) {
        for case in heat["cases"].as_array().unwrap() {
            let points = sketch["points"]
                .as_array()
                .unwrap()
                .iter()
                .map(|at| format!("--at={},{}", at[0], at[1]));
            let start = [
                format!("--initial={}", heat["initial"].as_str().unwrap()),
                format!("--time={}", case["time"]),
            ];
            let line = Vec::from_iter(
                points.chain(start).chain(words(&case["bc"]).map(|bc| format!("--bc={bc}"))),
            );
            let answer = answer(sketch, "heat", line.iter().map(String::as_str));
            let (error, doubt) = (
                error(&values(&answer), &numbers(&case["u"]), 0.0),
                case["doubt"].as_f64().unwrap_or(1e-6),
            );
            let estimate = answer["estimated_error"].as_f64().unwrap();
            let name = format!("{} at {}", sketch["name"], case["time"]);
            assert!(
                error < 1e-4 && error < 3.0 * estimate + doubt,
                "{name}: {error:e}, {estimate:e}"
            );
            assert_eq!(answer["warnings"].as_array().unwrap().len(), 0, "{name}");
        }
    }
}
