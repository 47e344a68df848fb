//! Text files, however they were saved.

use crate::text::diagnostic::Diagnostic;
use crate::text::encoding;
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::io::Read;
use std::path::{Path, PathBuf};

/// The most bytes of a line, or of a source file.
pub(crate) const MAX_LINE: usize = 16 << 20;

/// A file, or standard input for `-`.
pub(crate) fn open(path: &Path) -> Result<Box<dyn Read + Send>, String> {
    if path == Path::new("-") {
        return Ok(Box::new(std::io::stdin()));
    }
    Ok(Box::new(std::fs::File::open(path).map_err(|error| unreadable(path, &error))?))
}

pub(crate) fn unreadable(path: &Path, error: &std::io::Error) -> String {
    let cause = error.to_string();
    format!(
        "cannot read {}: {}",
        path.display(),
        cause.split(" (os error").next().unwrap_or(&cause)
    )
}

pub(crate) fn unwritable(path: &Path, error: &std::io::Error) -> String {
    unreadable(path, error).replacen("read", "write", 1)
}

/// The text of a file, with no byte-order mark, and `\n` for each line end.
pub(crate) fn read_text(path: &Path) -> Result<String, String> {
    text_of(path, &read_bytes(path, MAX_LINE)?)
}

pub(crate) fn read_bytes(path: &Path, most: usize) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    open(path)?
        .take(most as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| unreadable(path, &error))?;
    within(&bytes, most).map_err(|cause| format!("cannot read {}: {cause}", path.display()))?;
    Ok(bytes)
}

pub(crate) fn within(bytes: &[u8], most: usize) -> Result<(), String> {
    if bytes.len() > most { Err(too_large(most)) } else { Ok(()) }
}

pub(crate) fn too_large(most: usize) -> String {
    format!("it is larger than the limit of {} MiB", most >> 20)
}

/// Decodes the bytes of a file. A guess that may be wrong is kept for [`doubts`].
pub(crate) fn text_of(path: &Path, bytes: &[u8]) -> Result<String, String> {
    let (text, doubt) = encoding::decode(bytes)
        .map_err(|cause| format!("cannot read {}: {cause}", path.display()))?;
    let doubt = doubt.map(|doubt| format!("{}, {doubt}; save it as UTF-8 to be sure", name(path)));
    DOUBTS.with_borrow_mut(|doubts| doubts.extend(doubt));
    Ok(text)
}

thread_local! {
    /// A program may read a file as it runs, where no warning can be handed back.
    static DOUBTS: RefCell<BTreeSet<String>> = const { RefCell::new(BTreeSet::new()) };
}

/// A warning for each file whose encoding this thread has had to guess since it last asked.
pub(crate) fn doubts() -> impl Iterator<Item = Diagnostic<'static>> {
    DOUBTS.take().into_iter().map(|doubt| Diagnostic::new(doubt).only_warning())
}

/// What a message calls a file.
pub(crate) fn name(path: &Path) -> String {
    if path == Path::new("-") {
        "<stdin>".into()
    } else {
        path.display().to_string().replace('\n', "\\u000a")
    }
}

/// What the paths in a file are relative to.
pub(crate) fn folder(path: &Path) -> String {
    path.parent().unwrap_or(path).to_string_lossy().into()
}

/// A path that a file in `folder` gives. It is never standard input.
pub(crate) fn beside(folder: &str, path: &str) -> PathBuf {
    Path::new(if folder.is_empty() && path == "-" { "." } else { folder }).join(path)
}
