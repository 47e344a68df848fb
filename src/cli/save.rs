//! `conform --save`: counterexamples are appended, and only to a file of wire requests.

use crate::conform::Disagreement;
use crate::text::files;
use crate::wire::field;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

/// Makes the file if there is none, and refuses one that holds something else.
pub(super) fn check(path: &Path) -> Result<(), String> {
    // To open a pipe now would hand its reader the end of the file.
    let is_stream = path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir());
    if is_stream { Ok(()) } else { append(path, &[]) }
}

/// Appends the counterexamples that the file does not hold yet, all of them or none.
pub(super) fn append(path: &Path, disagreements: &[Disagreement]) -> Result<(), String> {
    survive_the_size_limit();
    let append = || {
        let mut file = File::options().create(true).append(true).open(path)?;
        let mut stored = Vec::new();
        if file.metadata()?.is_file() {
            File::open(path)?.read_to_end(&mut stored)?;
        }
        let text = requests(&stored).map_err(io::Error::other)?;
        let lines = |found: &Disagreement| {
            String::from_iter(found.history.iter().chain([&found.request]).flat_map(|l| [l, "\n"]))
        };
        let new: String =
            disagreements.iter().map(lines).filter(|lines| !text.contains(lines)).collect();
        let is_cut = !new.is_empty() && !text.is_empty() && !text.ends_with('\n');
        let new = if is_cut { format!("\n{new}") } else { new };
        file.write_all(new.as_bytes()).inspect_err(|_| _ = file.set_len(stored.len() as u64))
    };
    append().map_err(|error| files::unwritable(path, &error))
}

/// Past `ulimit -f`, a write then fails and can be taken back, where a signal would end the program.
pub(super) fn survive_the_size_limit() {
    #[cfg(unix)]
    signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Default::default()).ok();
}

/// The text of a file in which each line is a request, under any calculus.
fn requests(stored: &[u8]) -> Result<String, String> {
    if stored.contains(&0) {
        return Err("it is not UTF-8, so nothing can be appended to it".into());
    }
    let text = String::from_utf8_lossy(stored).replace("\r\n", "\n").replace('\r', "\n");
    let is_request = |line: &str| {
        let has = |key| field(line, key).is_some_and(|term| term.starts_with('['));
        line.is_empty() || (line.starts_with('{') && (has("program") || has("term")))
    };
    match text.trim_start_matches('\u{feff}').lines().position(|line| !is_request(line.trim())) {
        Some(index) => Err(format!(
            "line {} is no wire request, and --save appends only to a file of those",
            index + 1
        )),
        None => Ok(text),
    }
}
