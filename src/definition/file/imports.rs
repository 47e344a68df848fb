//! `import "FILE"`: the items of a file, after those of the files that it imports.

use super::items::{self, Items, MOST_LEMMAS, MOST_RULES};
use super::{key, of_the_paper};
use crate::law::Law;
use crate::spec::Arena;
use crate::text::diagnostic::{Result, error};
use crate::text::source::{File, Span};
use crate::text::{files, normalized};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

const MOST_FILES: usize = 100;

struct Loader<'a> {
    arena: &'a Arena,
    items: Items<'a>,
    /// The files that are being read, outermost first.
    open: Vec<PathBuf>,
    done: BTreeSet<PathBuf>,
    /// The imported rules and lemmas that a later file has removed.
    dropped: BTreeSet<&'a str>,
}

pub(super) fn items<'a>(arena: &'a Arena, file: &'a File<'a>) -> Result<'a, Items<'a>> {
    let open = vec![identity(file.name.as_ref())];
    let mut loader = Loader {
        arena,
        items: Items::default(),
        open,
        done: BTreeSet::new(),
        dropped: BTreeSet::new(),
    };
    loader.read(file)?;
    Ok(loader.items)
}

/// What all the paths to one file have in common.
fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or(path.into())
}

impl<'a> Loader<'a> {
    fn read(&mut self, file: &'a File<'a>) -> Result<'a, ()> {
        let own = items::items(file)?;
        own.imports.iter().try_for_each(|path| self.import(*path))?;
        self.add(own)
    }

    fn import(&mut self, written: Span<'a>) -> Result<'a, ()> {
        let Some(folder) = written.file.folder else {
            return Err(error(written, "rules that come from no file cannot import one"));
        };
        let path = files::beside(folder, written.text());
        let identity = identity(&path);
        if self.open.contains(&identity) {
            return Err(error(written, "this import makes a cycle: the file is still being read"));
        } else if self.done.contains(&identity) {
            return Ok(());
        } else if self.open.len() + self.done.len() == MOST_FILES {
            return Err(error(written, format_args!("a calculus has at most {MOST_FILES} files")));
        }
        let text = files::read_text(&path).map_err(|cause| error(written, cause))?;
        let file = self.arena.alloc(File {
            name: self.arena.text(&files::name(&path)),
            text: self.arena.text(&normalized(&text)),
            folder: Some(self.arena.text(&files::folder(&path))),
        });
        self.open.push(identity);
        self.read(file)?;
        self.done.extend(self.open.pop());
        Ok(())
    }

    /// What a file names takes the place of what earlier files had under that name.
    fn add(&mut self, own: Items<'a>) -> Result<'a, ()> {
        let all = &mut self.items;
        let removed = BTreeSet::from_iter(own.removals.iter().map(|name| key(name.text())));
        let rules = BTreeSet::from_iter(own.rules.iter().map(|rule| key(rule.name.text())));
        let lemmas = BTreeSet::from_iter(own.lemmas.iter().map(|lemma| lemma.name.text()));
        let earlier = all.rules.iter().map(|it| it.name).chain(all.lemmas.iter().map(|it| it.name));
        self.dropped
            .extend(earlier.map(|name| key(name.text())).filter(|name| removed.contains(name)));
        let stays = |name: Span, replaced: &BTreeSet<&str>| {
            let name = key(name.text());
            !removed.contains(name) && !replaced.contains(name)
        };
        all.removals.retain(|name| stays(*name, &rules) && stays(*name, &lemmas));
        all.rules.retain(|rule| stays(rule.name, &rules));
        all.lemmas.retain(|lemma| stays(lemma.name, &lemmas));

        let is_built_in = |name: &str| of_the_paper(name).is_some() || name.parse::<Law>().is_ok();
        let remains = |name: &Span| is_built_in(name.text()) || !self.dropped.contains(name.text());
        all.removals.extend(own.removals.into_iter().filter(remains));
        all.rules.extend(own.rules);
        all.lemmas.extend(own.lemmas);
        all.bases.extend(own.bases);
        all.constants.extend(own.constants);
        all.productions.extend(own.productions);
        all.judgments.extend(own.judgments);
        all.atoms.extend(own.atoms);
        all.syntax.extend(own.syntax);
        if let Some(extra) = all.rules.get(MOST_RULES) {
            return Err(error(
                extra.name,
                format_args!("a calculus has at most {MOST_RULES} rules"),
            ));
        } else if let Some(extra) = all.lemmas.get(MOST_LEMMAS) {
            return Err(error(
                extra.name,
                format_args!("a calculus has at most {MOST_LEMMAS} lemmas"),
            ));
        }
        Ok(())
    }
}
