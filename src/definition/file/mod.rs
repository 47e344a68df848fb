//! Calculi that are read from rule files. `docs/rule-files.md` describes the notation.
//!
//! A file is cut into items, each rule is read into a tree by the grammar, and that is planned and
//! compiled for the interpreter. It joins a [`Variant`] as a rule in Rust does.

mod atoms;
mod changes;
mod columns;
mod compile;
mod declare;
mod entries;
mod extension;
mod form_warnings;
mod imports;
mod interpret;
mod items;
mod lemmas;
mod object_types;
mod pattern;
mod precedence;
mod questions;
mod syntax;
mod unknowns;
mod values;
mod vocabulary;
mod warnings;

pub(super) use changes::with_rule;
pub(crate) use extension::needs_generic_terms;
pub(super) use unknowns::left_implicit;
pub(crate) use vocabulary::declared_word;

use crate::law::Law;
use crate::notation::ascii;
use crate::spec::engine::JudgmentInfo;
use crate::spec::{Arena, Calculus, JUDGMENTS, Paper, Variant};
use crate::text::diagnostic::{Diagnostic, Result, error, quoted};
use crate::text::source::{File, Span};
use changes::Changes;
use items::Written;
use metagtlc_rules::read::{Line, lex};
use metagtlc_rules::{Lemma, Rule, Statement};
use std::collections::BTreeMap;

pub(crate) const CHANGES_NOTHING: &str = "changes nothing, so this is the paper's own calculus";

/// The rules of Figures 3 to 9 can be changed. The others say what the theorems mean.
pub(super) fn can_change(judgment: &JudgmentInfo) -> bool {
    judgment.place.starts_with("Figure") && judgment.place != "Figure 10"
}

/// The calculus of a file, under the file's name. `edit` sees each rule, and may change or drop it.
pub(super) fn calculus<'a>(
    arena: &'a Arena,
    file: &'a File<'a>,
    edit: &mut dyn FnMut(Rule) -> Option<Rule>,
    warnings: &mut Vec<Diagnostic<'a>>,
) -> Result<'a, Variant> {
    let items = imports::items(arena, file)?;
    let (vocabulary, forms) = declare::vocabulary(&items, warnings)?;
    let mut reader = Reader { changes: Changes::new(vocabulary), named: BTreeMap::new() };
    let mut calculus = Variant::new(file.name);
    let mut removed_laws = Vec::new();
    let mut rules = Vec::new();
    for &name in &items.removals {
        match name.text().parse::<Law>().ok().filter(|law| !law.is_guard()) {
            Some(law) => removed_laws.push(law),
            None if name.text() == super::STLC_CODE => {}
            None => calculus = calculus.without(reader.removal(name)?),
        }
    }
    let mut files = Vec::new();
    for written in &items.rules {
        if let Some(rule) = reader.rule(written, warnings)?.and_then(&mut *edit) {
            rules.push(rule);
            files.push(written.name.file);
        }
    }
    lemmas::check_names(&items.lemmas)?;
    let extension =
        extension::extension(&items, &reader.changes.vocabulary, &forms, &rules, removed_laws)?;
    let lemmas = extension.as_ref().map_or(&[][..], |extension| &extension.lemmas);
    for (lemma, written) in lemmas.iter().zip(&items.lemmas) {
        warnings.extend(warnings::idle_equations(written.name.file, lemma.statements(), &[]));
        warnings.extend(warnings::cut_short(written.name.file, lemma.statements()));
        warnings.extend(warnings::misnamed_lemma(written.name));
    }
    let stated = rules.iter().chain(&reader.changes.vocabulary.typings).flat_map(Rule::statements);
    object_types::confine(&forms, stated.chain(lemmas.iter().flat_map(Lemma::statements)));
    let is_generic = extension.as_ref().is_some_and(|extension| extension.is_generic);
    for (rule, file) in rules.iter().zip(files) {
        let added = reader.changes.add(rule, is_generic || extension::needs_generic_terms(rule));
        added.map_err(|problem| Diagnostic::of(file, problem))?;
    }
    extension::check_typed(&forms, &rules, warnings)?;
    warnings.extend(warnings::left_out(file, &reader.named));
    if !is_generic {
        reader.changes.keep_constants_out_of_code(|name| reader.named.contains_key(name));
    }
    let calculus = reader.changes.apply(calculus);
    if let Some(extension) = extension {
        return Ok(calculus.with_extension(std::sync::Arc::new(extension)));
    }
    if items.removals.is_empty()
        && calculus.constants().is_empty()
        && calculus.changed_trees().next().is_none()
    {
        warnings
            .push(Diagnostic::new(format_args!("{} {CHANGES_NOTHING}", file.name)).only_warning());
    }
    Ok(calculus)
}

pub(super) fn judgment_of(statement: &Statement) -> Option<&'static JudgmentInfo> {
    JUDGMENTS.iter().copied().find(|judgment| statement.is(judgment.name) && !statement.negated)
}

/// The paper's rule of a name, in either spelling.
fn of_the_paper(name: &str) -> Option<(&'static JudgmentInfo, &'static Rule)> {
    static RULES: std::sync::LazyLock<BTreeMap<String, &Rule>> = std::sync::LazyLock::new(|| {
        Paper.as_variant().trees().map(|(_, rule)| (ascii::name(rule.name), rule)).collect()
    });
    let rule = RULES.get(&ascii::name(name))?;
    Some((judgment_of(&rule.conclusion)?, rule))
}

/// What two names of one rule have in common. Only the paper's rules have a second spelling.
fn key(name: &str) -> &str {
    of_the_paper(name).map_or(name, |(_, rule)| rule.name)
}

struct Reader<'a> {
    changes: Changes,
    /// Where each rule is given or removed, by its [`key`].
    named: BTreeMap<&'a str, Span<'a>>,
}

impl<'a> Reader<'a> {
    fn name(&mut self, name: Span<'a>) -> Result<'a, ()> {
        match self.named.insert(key(name.text()), name) {
            None => Ok(()),
            Some(earlier) => Err(error(
                name,
                format_args!("the file names the rule {} twice", quoted(name.text())),
            )
            .mark(earlier, "it is also here")
            .help(
                "a rule with the name of one of the paper's takes its place, and needs no `remove`",
            )),
        }
    }

    fn removal(&mut self, name: Span<'a>) -> Result<'a, &'static str> {
        self.name(name)?;
        match of_the_paper(name.text()) {
            Some((judgment, rule)) if can_change(judgment) => Ok(rule.name),
            Some((judgment, _)) => Err(fixed(name, judgment)),
            None => {
                let unknown = error(name, format_args!("unknown rule {}", quoted(name.text())));
                Err(match warnings::nearest_rule(name.text()) {
                    Some(near) => unknown.help(format_args!("did you mean {}?", quoted(near))),
                    None => unknown.help("`metagtlc rules` lists the paper's rules"),
                })
            }
        }
    }

    fn rule(
        &mut self,
        written: &Written<'a>,
        warnings: &mut Vec<Diagnostic<'a>>,
    ) -> Result<'a, Option<Rule>> {
        self.name(written.name)?;
        let replaced = of_the_paper(written.name.text());
        if let Some((judgment, rule)) = replaced.filter(|(judgment, _)| !can_change(judgment)) {
            return if repeats(written, rule) {
                Ok(None)
            } else {
                Err(fixed(written.name, judgment))
            };
        }
        let file = written.name.file;
        let usual = replaced.map_or("frame", |(judgment, _)| judgment.name);
        let problem = |problem| Diagnostic::of(file, problem);
        // Of two judgments that look alike, the usual one is taken.
        let concluding = |it: &Statement| {
            judgment_of(it)
                .map(|of| u32::from(of.name != usual))
                .or(extension::is_open(it).then_some(1))
        };
        let conclusion = Line { span: written.conclusion.ends(), preference: &concluding };
        let premises = columns::statements(&written.premises, &self.changes.vocabulary)?;
        let premises =
            premises.iter().map(|line| Line { span: line.ends(), preference: &|_| Some(0) });
        let lines = Vec::from_iter([conclusion].into_iter().chain(premises));
        let mut premises =
            self.changes.vocabulary.source(file).statements(&lines).map_err(problem)?;
        let name = replaced
            .map_or_else(|| &*String::leak(written.name.text().into()), |(_, rule)| rule.name);
        let rule = Rule { name, conclusion: premises.remove(0), premises };
        match judgment_of(&rule.conclusion) {
            Some(judgment) if can_change(judgment) => {}
            Some(judgment) => return Err(fixed(written.conclusion, judgment)),
            None if extension::is_open(&rule.conclusion) => {}
            None => {
                return Err(error(
                    written.conclusion,
                    "this is a side condition, which no rule can conclude",
                ));
            }
        }

        if let Some(state) = &self.changes.vocabulary.state {
            state.check(&rule).map_err(problem)?;
        }

        warnings.extend(warnings::unguarded(file, &rule));
        warnings.extend(warnings::idle_equations(file, &rule.premises, &rule.conclusion.parts));
        warnings.extend(warnings::cut_short(file, rule.statements()));
        if let Some((judgment, papers)) = replaced.filter(|_| rule.conclusion.form.is_declared()) {
            warnings.push(warnings::replaces_unlike(written.name, papers, judgment));
        } else if replaced.is_none() {
            warnings.extend(warnings::misnamed(written.name, &rule));
            warnings.extend(warnings::beside_imported(written.name, self.named.values()));
        }
        Ok(Some(rule))
    }
}

/// Whether a rule that a file cannot change is as it is printed. Its forms need not be readable.
fn repeats(written: &Written, rule: &Rule) -> bool {
    let tokens = |line: &str| {
        Vec::from_iter(
            lex::tokens(&crate::spec::grammar::GRAMMAR, line)
                .into_iter()
                .map(|t| metagtlc_rules::tree::subscript(&t.text)),
        )
    };
    let mut printed: Vec<_> = rule.premises.iter().map(|line| tokens(&line.to_string())).collect();
    printed.sort();
    let are_printed = |premises: &[Span]| {
        let mut own: Vec<_> = premises.iter().map(|line| tokens(line.text())).collect();
        own.sort();
        own == printed
    };
    let at_tabs =
        Vec::from_iter(written.premises.iter().flat_map(|it| columns::columns_and_tabs(*it)));
    (are_printed(&written.premises) || are_printed(&at_tabs))
        && tokens(written.conclusion.text()) == tokens(&rule.conclusion.to_string())
}

fn fixed<'a>(span: Span<'a>, judgment: &JudgmentInfo) -> Diagnostic<'a> {
    let refusal = error(
        span,
        format_args!(
            "the rules of `{}` ({}) may be repeated but not changed",
            judgment.name, judgment.place
        ),
    )
    .note("a rule file changes Figures 3 to 9");
    match judgment.name {
        "delta" => {
            refusal.help("give a constant its meaning by a rule for `⟶`, such as `lift k ⟶ ≺k≻`")
        }
        _ => refusal,
    }
}
