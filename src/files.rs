//! Text files, however they were saved.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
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
    let mut bytes = Vec::new();
    let read = open(path)?.take(MAX_LINE as u64 + 1).read_to_end(&mut bytes);
    read.map_err(|error| unreadable(path, &error))?;
    decode(&bytes).map_err(|cause| format!("cannot read {}: {cause}", path.display()))
}

pub(crate) fn decode(bytes: &[u8]) -> Result<String, String> {
    if bytes.len() > MAX_LINE {
        return Err(format!("it is larger than the limit of {} MiB", MAX_LINE >> 20));
    }
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err("it is UTF-32; save it as UTF-8".into());
    }
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess(bytes), 0));
    let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
    let text =
        text.ok_or_else(|| format!("it is not valid {}; save it as UTF-8", encoding.name()))?;
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

/// UTF-16 that is mostly ASCII has a NUL in every other byte.
fn guess(bytes: &[u8]) -> &'static Encoding {
    let nuls = |first| bytes.iter().skip(first).step_by(2).filter(|byte| **byte == 0).count();
    match (nuls(0), nuls(1)) {
        (even, odd) if bytes.len().is_multiple_of(2) && odd * 4 > bytes.len() && odd > even => {
            UTF_16LE
        }
        (even, odd) if bytes.len().is_multiple_of(2) && even * 4 > bytes.len() && even > odd => {
            UTF_16BE
        }
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}

/// What a message calls a file.
pub(crate) fn name(path: &Path) -> String {
    if path == Path::new("-") { "<stdin>".into() } else { path.display().to_string() }
}

/// A path that a file in `folder` gives. It is never standard input.
pub(crate) fn beside(folder: &str, path: &str) -> PathBuf {
    Path::new(if folder.is_empty() && path == "-" { "." } else { folder }).join(path)
}
