//! The speeds in docs/performance.md, as ratios measured in one run: `cargo bench --bench speed`.
//!
//! Name parts to run only those: `cargo bench --bench speed -- haskell machine`.

// Rules use the paper's names: Γ, A, M.
#![allow(non_snake_case, mixed_script_confusables)]

mod machine;
mod measure;
mod peers;
mod release;
mod rule_files;
mod scaling;

use metagtlc::on_large_stack;

const PARTS: [(&str, fn()); 13] = [
    ("haskell", peers::haskell),
    ("redex", peers::redex),
    ("machine", machine::machine),
    ("rule-files", rule_files::rule_files),
    ("generic", rule_files::generic),
    ("generator", scaling::generator),
    ("depth", scaling::depth),
    ("threads", scaling::threads),
    ("size", scaling::size),
    ("memory", scaling::memory),
    ("million", release::million),
    ("release-build", release::release_build),
    ("cold-build", release::cold_build),
];

fn main() {
    let wanted: Vec<_> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    for name in &wanted {
        assert!(
            PARTS.iter().any(|part| part.0 == name),
            "choose from {:?}",
            PARTS.map(|part| part.0)
        );
    }
    for (name, part) in PARTS {
        if wanted.is_empty() || wanted.iter().any(|wanted| wanted == name) {
            println!("== {name}");
            on_large_stack(part);
        }
    }
}
