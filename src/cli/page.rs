//! `--html`: a page takes the place of nothing but an earlier page, and does so whole.

use super::terminal::Stdout;
use crate::text::files;
use crate::typeset::page::is_page;
use same_file::Handle;
use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// As many links as Linux follows.
const MOST_LINKS: usize = 40;

#[derive(clap::Args)]
pub(super) struct PageFlag {
    /// Also write a page for a browser
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
}

enum Target {
    /// A device or a pipe, which holds nothing that could be lost.
    Stream,
    /// The file that standard output goes to.
    Stdout,
    /// The file at the end of any links, and a draft beside it.
    File(PathBuf, NamedTempFile),
}

impl PageFlag {
    pub(super) fn is_wanted(&self) -> bool {
        self.html.is_some()
    }

    /// Whether the page would go to this file, which exists.
    pub(super) fn is_at(&self, file: &Path) -> bool {
        let is_same = |page: &PathBuf| same_file::is_same_file(page, file).unwrap_or(false);
        file.is_file() && self.html.iter().filter(|page| page.is_file()).any(is_same)
    }

    /// Refuses, before any work, a file that cannot be written or that holds something else.
    pub(super) fn check(&self) -> Result<(), String> {
        self.html.iter().try_for_each(|path| target(path).map(drop))
    }

    pub(super) fn write(&self, page: impl FnOnce() -> String) -> Result<(), String> {
        let Some(path) = &self.html else { return Ok(()) };
        let page = page();
        super::save::survive_the_size_limit();
        let written = match target(path)? {
            Target::Stream => fs::write(path, page),
            Target::Stdout => {
                Stdout::exact().write_all(page.as_bytes()).and_then(|()| Stdout::exact().flush())
            }
            Target::File(file, mut draft) => draft
                .write_all(page.as_bytes())
                .and_then(|()| draft.as_file().sync_all())
                .and_then(|()| draft.persist(file).map(drop).map_err(Into::into)),
        };
        match written {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(files::unwritable(path, &error))
            }
            _ => Ok(()),
        }
    }
}

fn target(path: &Path) -> Result<Target, String> {
    let unwritable = |error| files::unwritable(path, &error);
    let old = match fs::metadata(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        Ok(found) if !found.is_file() && !found.is_dir() => return Ok(Target::Stream),
        found => Some(found.map_err(unwritable)?),
    };
    if old.is_some() {
        let file = File::options().read(true).append(true).open(path).map_err(unwritable)?;
        let mut start = Vec::new();
        (&file).take(1024).read_to_end(&mut start).map_err(unwritable)?;
        if Handle::from_file(file).is_ok_and(|file| Handle::stdout().is_ok_and(|out| out == file)) {
            return Ok(Target::Stdout);
        } else if !start.is_empty() && !is_page(&start) {
            return Err(format!(
                "--html would overwrite {}, which is not a page of ours; it takes the name of the page to write",
                files::name(path)
            ));
        }
    }
    let links = std::iter::successors(Some(path.to_owned()), |link| {
        Some(link.parent()?.join(fs::read_link(link).ok()?))
    });
    let file = links.take(MOST_LINKS).last().unwrap_or_default();
    // `Path` overlooks a final `/` or `/.`, and the system does not.
    let ends_in =
        |name: &OsStr| file.as_os_str().as_encoded_bytes().ends_with(name.as_encoded_bytes());
    if !file.file_name().is_some_and(ends_in) {
        return Err(format!(
            "--html takes the name of a file, and {} names a folder",
            files::name(path)
        ));
    }
    let draft = draft_beside(&file, old.as_ref()).map_err(unwritable)?;
    Ok(Target::File(file, draft))
}

/// A temporary file with the permissions that the page has, or that any new file would get.
fn draft_beside(file: &Path, old: Option<&fs::Metadata>) -> io::Result<NamedTempFile> {
    let folder = Path::new(".").join(file.parent().unwrap_or(file));
    let draft = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
    old.map_or(Ok(()), |old| draft.as_file().set_permissions(old.permissions()))?;
    Ok(draft)
}
