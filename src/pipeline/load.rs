//! The files of a program, each read once, after those that it imports.

use super::ast::{Item, Word};
use super::parse::{self, Taken};
use crate::spec::{Arena, Constant};
use crate::text::diagnostic::{Diagnostic, Result, error};
use crate::text::files;
use crate::text::source::File;
use std::path::{Path, PathBuf};

const MOST_FILES: usize = 1000;

pub(super) struct Module<'a> {
    pub(super) file: &'a File<'a>,
    pub(super) items: Vec<Item<'a>>,
    /// The earlier modules whose definitions it sees.
    pub(super) imports: Vec<usize>,
}

pub(super) struct Loader<'a> {
    arena: &'a Arena,
    pub(super) modules: Vec<Module<'a>>,
    pub(super) taken: Taken<'a>,
    /// Each file that has been opened, with its name, and its module once that is complete.
    opened: Vec<(PathBuf, String, Option<usize>)>,
}

impl<'a> Loader<'a> {
    pub(super) fn new(arena: &'a Arena, constants: &'static [Constant<'static>]) -> Self {
        Loader {
            arena,
            modules: Vec::new(),
            taken: Taken { constants, ..Taken::default() },
            opened: Vec::new(),
        }
    }

    /// Loads a file, which sees the modules `before` as if it imported them.
    pub(super) fn file(
        &mut self,
        path: &Path,
        text: Option<&str>,
        before: &[usize],
        import: Option<Word<'a>>,
    ) -> Result<'a, usize> {
        let failure = |message: String| match import {
            Some(import) => error(import.span, message),
            None => Diagnostic::new(message).not_done(),
        };
        let (identity, name) =
            (path.canonicalize().unwrap_or_else(|_| path.into()), files::name(path));
        if let Some(first) = self.opened.iter().position(|(known, ..)| *known == identity) {
            return self.opened[first].2.ok_or_else(|| {
                let unfinished =
                    self.opened[first..].iter().filter(|(.., module)| module.is_none());
                let cycle: Vec<_> = unfinished.map(|(_, name, _)| name.as_str()).collect();
                failure(format!("import cycle: {} imports {}", cycle.join(" imports "), cycle[0]))
            });
        } else if self.opened.len() == MOST_FILES {
            return Err(failure(format!(
                "a program has more than the limit of {MOST_FILES} files"
            ))
            .not_done());
        }
        let text =
            text.map_or_else(|| files::read_text(path), |text| Ok(text.into())).map_err(failure)?;
        let index = self.opened.len();
        self.opened.push((identity, name.clone(), None));
        let folder = path.parent().unwrap_or(Path::new("")).to_string_lossy();
        let module = self.text(&name, &text, Some(&folder), before)?;
        self.opened[index].2 = Some(module);
        Ok(module)
    }

    pub(super) fn text(
        &mut self,
        name: &str,
        text: &str,
        folder: Option<&str>,
        before: &[usize],
    ) -> Result<'a, usize> {
        let arena = self.arena;
        let folder = folder.map(|folder| arena.text(folder));
        let file = arena.alloc(File { name: arena.text(name), text: arena.text(text), folder });
        let (items, mut imports) = (parse::items(arena, file, &mut self.taken)?, before.to_vec());
        for item in &items {
            if let Item::Import(path) = *item {
                let folder = folder
                    .ok_or_else(|| error(path.span, "only a program in a file can import one"))?;
                imports.push(self.file(
                    &files::beside(folder, path.text),
                    None,
                    &[],
                    Some(path),
                )?);
            }
        }
        self.modules.push(Module { file, items, imports });
        Ok(self.modules.len() - 1)
    }
}
