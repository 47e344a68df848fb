//! Digests the generator's source, so that reports from different generators can be told apart.

use std::path::Path;
use std::{fs, io};

/// FNV-1a over every file, in the order of their names, whatever their line ends.
fn digest(path: &Path, hash: u64) -> io::Result<u64> {
    if path.is_file() {
        let bytes = fs::read(path)?.into_iter().filter(|byte| *byte != b'\r');
        return Ok(
            bytes.fold(hash, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
        );
    }
    let mut paths =
        fs::read_dir(path)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.retain(|path| path.is_dir() || path.extension().is_some_and(|ending| ending == "rs"));
    paths.sort();
    paths.iter().try_fold(hash, |hash, path| digest(path, hash))
}

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=src");
    println!(
        "cargo::rustc-env=SOURCE_DIGEST={:016x}",
        digest("src".as_ref(), 0xcbf2_9ce4_8422_2325)?
    );
    Ok(())
}
