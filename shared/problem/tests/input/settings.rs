use gfnet_problem::input::Settings;

use crate::assert_refused;

fn parse(text: &str) -> Settings {
    Settings::parse(text.as_bytes()).unwrap()
}

#[test]
fn values_are_read_by_type_whatever_their_spelling() {
    let settings = parse(
        "Method = 'Gated'\nBLOCKS = [4, 2.0]\nmax-steps = 2e4\ns = '0,02'\nwarm = true\nn = 1_000",
    );
    assert_eq!(settings.choice("method", &["gaussian", "gated"]), Ok(Some("gated")));
    assert_eq!(settings.counts("blocks"), Ok(Some(vec![4, 2])));
    assert_eq!(settings.count("max_steps"), Ok(Some(20_000)));
    assert_eq!(settings.count("n"), Ok(Some(1000)));
    assert_eq!(settings.number("s"), Ok(Some(0.02)));
    assert_eq!(settings.flag("warm"), Ok(Some(true)));
    assert_eq!(settings.number("absent"), Ok(None));
}

#[test]
fn a_wrong_value_or_key_is_refused_with_its_line() {
    let settings = parse("steps = -1\ntolerence = nan\nmethod = 'gausian'\nblocks = [\n4,\n2.5]");
    assert_refused(settings.count("steps"), "line 1|`steps`|whole number|not -1");
    assert_refused(settings.number("tolerence"), "line 2|finite");
    assert_refused(settings.choice("method", &["gated", "gaussian"]), "line 3|mean `gaussian`");
    assert_refused(settings.counts("blocks"), "line 6|not 2.5");
    assert_refused(settings.flag("steps"), "true or false");
    let known = ["steps", "method", "tolerance", "blocks"];
    assert_refused(settings.expect_only(&known), "line 2|`tolerence`|mean `tolerance`");
    assert_refused(Settings::parse(b"a = 1\nA = 2"), "line 2|already given on line 1");
}

#[test]
fn deep_nesting_is_refused() {
    for text in [format!("a = {}", "[".repeat(20_000)), format!("{}a = 1", "a.".repeat(20_000))] {
        assert_refused(Settings::parse(text.as_bytes()), "line 1");
    }
}
