//! What must build quickly, or download quickly, depends on no part of burn.

fn depends_on_burn(arguments: &str) -> bool {
    let mut cargo = std::process::Command::new(env!("CARGO"));
    let tree = cargo.args("tree --locked --edges normal,build --prefix none".split(' '));
    let tree = tree.args(arguments.split(' ')).output().unwrap();
    assert!(tree.status.success(), "{tree:?}");
    let names = String::from_utf8(tree.stdout).unwrap();
    names.lines().any(|name| ["burn", "cubecl", "wgpu"].iter().any(|own| name.starts_with(own)))
}

#[test]
fn only_the_gpu_builds_hold_burn() {
    assert!(depends_on_burn("-p gfnet"));
    assert!(!depends_on_burn("-p gfnet --no-default-features"));
    assert!(!depends_on_burn("-p gfnet-shared"));
    assert!(!depends_on_burn("-p gfnet-app --target wasm32-unknown-unknown"));
}
