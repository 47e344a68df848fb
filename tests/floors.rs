//! The folders of `src` stand on floors, and each imports only from those below it.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

/// From the ground up. `spec` and `generator` are other crates, and a facade only keeps released paths.
const FLOORS: &[&[&str]] = &[
    &["spec", "generator", "stack"],
    &["text", "law"],
    &["notation", "builtins"],
    &["wire"],
    &["machine"],
    &["definition"],
    &["semantics", "pipeline"],
    &["sampling"],
    &["laws"],
    &["campaign"],
    &["conform"],
    &["typeset"],
    &["cli", "program"],
    &["calculi", "reference", "lib", "main"],
];

fn floor_of(module: &str) -> Option<usize> {
    FLOORS.iter().position(|modules| modules.contains(&module))
}

struct Source {
    path: PathBuf,
    module: String,
    /// With no comments and no unit tests.
    code: String,
}

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in folder.read_dir().unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            files.extend(files_under(&path));
        } else if path.extension().is_some_and(|it| it == "rs") && !path.ends_with("tests.rs") {
            files.push(path);
        }
    }
    files
}

fn sources() -> Vec<Source> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut sources = Vec::new();
    for path in files_under(&root) {
        let text = std::fs::read_to_string(&path).unwrap();
        let before_tests = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        let lines = before_tests.lines().filter(|line| !line.trim_start().starts_with("//"));
        let top = path.strip_prefix(&root).unwrap().iter().next().unwrap();
        let module = top.to_str().unwrap().trim_end_matches(".rs").to_string();
        sources.push(Source { module, code: Vec::from_iter(lines).join("\n"), path });
    }
    sources
}

/// The top-level modules that some code names after `crate::`, also inside `crate::{…}`.
fn imports(code: &str) -> BTreeSet<&str> {
    let is_in_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut names = BTreeSet::new();
    for after in code.split("crate::").skip(1) {
        let paths = match after.strip_prefix('{') {
            Some(group) => group.split(';').next().unwrap(),
            None => after.split(|c| !is_in_word(c)).next().unwrap(),
        };
        names.extend(paths.split(|c| !is_in_word(c)).filter(|word| floor_of(word).is_some()));
    }
    names
}

#[test]
fn imports_are_found_in_paths_and_in_groups() {
    let found = imports("use crate::{wire, laws::Law};\nlet x = crate::cli::main(text);");
    assert_eq!(found, BTreeSet::from(["cli", "laws", "wire"]));
}

#[test]
fn a_folder_imports_only_from_the_floors_below_it() {
    let mut faults = Vec::new();
    for Source { path, module, code } in &sources() {
        let floor = floor_of(module).unwrap_or_else(|| panic!("give {module} a floor"));
        for import in imports(code) {
            if import != module && floor_of(import).unwrap() >= floor {
                faults.push(format!("{} imports {import}", path.display()));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn nothing_above_sampling_names_the_search() {
    for Source { path, module, code } in &sources() {
        if floor_of(module) > floor_of("sampling") {
            assert!(!code.contains("search::"), "{}", path.display());
        }
    }
}

#[test]
fn the_machine_calls_no_rule() {
    for Source { path, code, .. } in sources().iter().filter(|source| source.module == "machine") {
        assert!(!code.contains("Cx"), "{}", path.display());
    }
}
