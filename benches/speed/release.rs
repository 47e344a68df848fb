//! Beside an earlier release, which is built from the repository's history.

use crate::measure::{METAGTLC, SCRATCH, output, seconds};
use std::fs;

const COMMIT: &str = "b0a838f";

/// The folder of its source.
fn source() -> String {
    let folder = format!("{SCRATCH}/{COMMIT}");
    let archive = format!("{folder}.tar");
    fs::create_dir_all(&folder).unwrap();
    output("git", &["archive", "--output", &archive, COMMIT]);
    output("tar", &["-xf", &archive, "-C", &folder]);
    folder
}

fn build(folder: &str, target: &str, flags: &[&str]) {
    let manifest = format!("{folder}/Cargo.toml");
    let common = ["build", "--quiet", "--manifest-path", &manifest, "--target-dir", target];
    output("cargo", &[&common, flags].concat());
}

/// The path of its command.
pub fn command() -> String {
    let folder = source();
    build(&folder, &format!("{folder}/target"), &["--release"]);
    format!("{folder}/target/release/metagtlc")
}

pub fn million() {
    let commands = [command(), METAGTLC.into()];
    let time = |command: &String| seconds(|| output(command, &["verify", "--seed", "1"]));
    let [then, now] = commands.each_ref().map(time);
    println!("verify: {now:.1} s, and {then:.1} s at {COMMIT}: {:.2} times as long", now / then);
}

/// The README's first command builds this, from an empty target folder.
pub fn release_build() {
    let time = |folder: &str| {
        let target = format!("{SCRATCH}/fresh");
        fs::remove_dir_all(&target).ok();
        seconds(|| build(folder, &target, &["--release"]))
    };
    let [then, now] = [&source(), env!("CARGO_MANIFEST_DIR")].map(time);
    println!("{now:.0} s, and {then:.0} s at {COMMIT}: {:.2} times as long", now / then);
}

/// A debug build of an empty crate that depends on metagtlc, from an empty target folder.
pub fn cold_build() {
    let here = env!("CARGO_MANIFEST_DIR");
    let time = |source: &str, default_features: bool| {
        let folder = format!("{SCRATCH}/dependent");
        fs::remove_dir_all(&folder).ok();
        fs::create_dir_all(format!("{folder}/src")).unwrap();
        fs::write(format!("{folder}/src/lib.rs"), "").unwrap();
        fs::copy(format!("{source}/Cargo.lock"), format!("{folder}/Cargo.lock")).unwrap();
        let manifest = format!(
            "package = {{ name = 'dependent', edition = '2024' }}\nworkspace = {{}}\n\
             dependencies.metagtlc = {{ path = '{source}', default-features = {default_features} }}"
        );
        fs::write(format!("{folder}/Cargo.toml"), manifest).unwrap();
        output("cargo", &["fetch", "--quiet", "--manifest-path", &format!("{folder}/Cargo.toml")]);
        seconds(|| build(&folder, &format!("{folder}/target"), &[]))
    };
    let then = time(&source(), true);
    for (name, default_features) in [("default", true), ("no", false)] {
        let now = time(here, default_features);
        let ratio = now / then;
        println!(
            "{name} features: {now:.0} s, and {then:.0} s at {COMMIT}: {ratio:.2} times as long"
        );
    }
}
