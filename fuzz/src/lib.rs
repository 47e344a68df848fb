//! What the targets share: checking a subject, and saving a finding where `cargo test` replays it.

// Rules use the paper's names: Γ, A, M.
#![allow(non_snake_case, mixed_script_confusables)]

pub mod planted;
#[path = "../../tests/common/properties.rs"]
pub mod properties;

use metagtlc::Program;
use metagtlc::generator::{self, Settings, Unstructured};
use metagtlc::laws::{Law, Laws, Options, Violation, check};
use metagtlc::spec::{Arena, Calculus, Cx, Node, Paper, Variant};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::PathBuf;
use std::sync::LazyLock;
use std::{env, fs, panic, process};

/// A calculus to fuzz in place of the paper's.
static CALCULUS: LazyLock<Option<Variant>> = LazyLock::new(|| {
    let name = env::var("METAGTLC_CALCULUS").ok()?;
    let calculus = planted::named(&name)
        .map_or_else(|| metagtlc::calculi::load(&name).map(|loaded| loaded.calculus), Ok);
    Some(calculus.unwrap_or_else(|error| {
        eprintln!("error: METAGTLC_CALCULUS: {error}");
        process::exit(2)
    }))
});

pub fn program(program: &Program, laws: Laws) {
    match &*CALCULUS {
        Some(calculus) => program.obeys(calculus, laws),
        None => program.obeys(&Paper, laws),
    }
    .unwrap_or_else(|violation| report(&violation))
}

pub fn cc_term(bytes: &[u8]) {
    let (arena, settings) = (Arena::new(), Settings::default());
    let (term, _) = generator::cc_term(&arena, &mut Unstructured::new(bytes), &settings);
    subject(term.into(), Law::CcTerms.into());
}

fn subject(subject: Node, laws: Laws) {
    match &*CALCULUS {
        Some(calculus) => subject_under(calculus, subject, laws),
        None => subject_under(&Paper, subject, laws),
    }
}

fn subject_under(calculus: &impl Calculus, subject: Node, laws: Laws) {
    let (arena, mut options) = (Arena::new(), Options::for_generated(laws, &Settings::default()));
    // libFuzzer runs on the main thread, whose stack is small.
    options.limits.depth = 2000;
    if let Some(breach) = check(&Cx::new(&arena, calculus), subject, &options).breaches.first() {
        report(&Violation::new(calculus, *breach, &options));
    }
}

fn report(violation: &Violation) {
    let (name, law) =
        (metagtlc::wire::Json(CALCULUS.as_ref().map_or("paper", Variant::name)), &violation.law);
    let line = format!("{{\"calculus\":{name},\"law\":\"{law}\",{}\n", &violation.request[1..]);
    eprintln!("\n{violation}");
    save(law, "jsonl", line.as_bytes());
    process::abort();
}

/// Checks a property of raw input. If it fails, the input is shrunk, printed and saved.
pub fn raw(bytes: &[u8], extension: &str, property: fn(&[u8])) {
    metagtlc::on_large_stack(|| {
        // libFuzzer's own hook would abort at the panic.
        let aborting = panic::take_hook();
        panic::set_hook(Box::new(|_| {}));
        let fails = |bytes: &[u8]| panic::catch_unwind(|| property(bytes)).is_err();
        let small = fails(bytes).then(|| shortest(bytes.into(), fails));
        panic::set_hook(aborting);
        if let Some(small) = small {
            eprintln!("\nVIOLATION on the input {:?}", String::from_utf8_lossy(&small));
            save("input", extension, &small);
            property(&small);
        }
    });
}

fn shortest(mut bytes: Vec<u8>, fails: impl Fn(&[u8]) -> bool) -> Vec<u8> {
    for length in [256, 64, 16, 8, 4, 3, 2, 1] {
        let mut start = 0;
        while start + length <= bytes.len() {
            let shorter = [&bytes[..start], &bytes[start + length..]].concat();
            if fails(&shorter) { bytes = shorter } else { start += 1 }
        }
    }
    bytes
}

fn save(stem: &str, extension: &str, contents: &[u8]) {
    let usual = || concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/regressions").into();
    let (folder, mut hasher) = (
        env::var_os("METAGTLC_REGRESSIONS").map_or_else(usual, PathBuf::from),
        DefaultHasher::new(),
    );
    contents.hash(&mut hasher);
    let path = folder.join(format!("{stem}-{:08x}.{extension}", hasher.finish() as u32));
    match fs::create_dir_all(&folder).and_then(|()| fs::write(&path, contents)) {
        Ok(()) => eprintln!("  saved    {}\n", path.display()),
        Err(error) => eprintln!("cannot save {}: {error}\n", path.display()),
    }
}
