//! `X ::= …` and `judgment FORM`: the sorts, forms and judgments that a file declares.

use super::form_warnings::with_space;
use super::items::Items;
use super::vocabulary::Vocabulary;
use super::{atoms, entries, precedence};
use crate::spec::grammar::*;
use crate::text::diagnostic::{Diagnostic, Result, error, quoted};
use crate::text::source::Span;
use metagtlc_rules::form::{Literals, STATEMENT};
use metagtlc_rules::read::declaration::{self, Declared};
use metagtlc_rules::read::lex;
use metagtlc_rules::search::MOST_PARTS;
use metagtlc_rules::{Form, Grammar, Origin, Role, Sort, SortInfo, forever};

const MOST_SORTS: usize = 32;
const MOST_FORMS: usize = 200;

/// A declared form, and where the file has it.
pub(super) type Forms<'a> = Vec<(&'static Form, Span<'a>)>;

pub(super) fn declare<'a>(items: &Items<'a>, vocabulary: &mut Vocabulary) -> Result<'a, Forms<'a>> {
    let grammar = vocabulary.grammar.to_mut();
    let all = items.productions.iter().flat_map(|it| &it.forms).map(|(form, _)| *form);
    let all = Vec::from_iter(all.chain(items.judgments.iter().map(|(form, _)| *form)));
    if let Some(&extra) = all.get(MOST_FORMS) {
        return Err(error(
            extra,
            format_args!("a file declares at most {MOST_FORMS} forms and judgments"),
        ));
    }
    let atoms = atoms::letters(items, grammar)?;
    all.iter().for_each(|form| declaration::add_symbols(grammar, form.text()));
    let mut sorts = Vec::new();
    for production in items.productions.iter().filter(|it| !it.extends) {
        sorts.push((new_sort(production.letters, grammar, |info| info)?, production.letters));
    }
    let mut drafts = atoms::occurrences(&atoms, grammar)?;
    let mut precedences = Vec::new();
    for production in &items.productions {
        let sort = extended_sort(production.letters, grammar)?;
        if atoms.iter().any(|(_, own)| *own == sort) {
            return Err(error(production.letters, "forms cannot be added to a state"));
        }
        for (span, clauses) in &production.forms {
            let mut span = *span;
            let mut clauses = &clauses[..];
            // In `turn M    left`, the word is a token if the rules use it as one.
            if let [word, later @ ..] = clauses
                && ["left", "right"].contains(&word.text())
                && items.concludes_with(word.text())
                && !read_form(grammar, span, sort, CC_TERM)?.form.is_infix_or_postfix()
            {
                (span, clauses) = (span.to(*word), later);
            }
            let Declared { mut form, parts } = read_form(grammar, span, sort, CC_TERM)?;
            let (binds, others): (Vec<Span>, Vec<Span>) =
                clauses.iter().partition(|it| it.text().starts_with("bind"));
            for bind in binds {
                let binder = binder(bind, &parts, &form, grammar);
                let binder = binder.map_err(|fault| with_missing_space(fault, span, grammar))?;
                if !form.binders.contains(&binder) {
                    form.binders.push(binder);
                }
            }
            if sort == ENV {
                form = entries::entry(form, span)?;
            }
            let index = add_draft(&mut drafts, form, span);
            precedences.extend(others.into_iter().map(|clause| (index, clause)));
        }
    }
    precedence::declare(grammar, &mut drafts, &precedences)?;
    for &(span, outputs) in &items.judgments {
        add_draft(&mut drafts, judgment(grammar, span, outputs)?, span);
    }
    let forms = Vec::from_iter(drafts.into_iter().map(|(form, span)| (grammar.add(form), span)));
    add_frames(grammar, &forms);
    vocabulary.state = atoms::operations(&atoms, grammar)?;
    sorts.iter().try_for_each(|(sort, letters)| has_finite_term(grammar, sort, *letters))?;
    let is_full =
        |(form, _): &&(&Form, _)| form.role == Role::Judgment && form.arity() == MOST_PARTS;
    if let Some((_, span)) = forms.iter().find(is_full).filter(|_| vocabulary.state.is_some()) {
        let message =
            format!("a judgment has at most {MOST_PARTS} parts, and the state may be one more");
        return Err(error(*span, message));
    }
    forms.iter().try_for_each(|(form, span)| has_one_reading(vocabulary, form, *span))?;
    Ok(forms)
}

/// Answers the index of the form, which may be there already.
fn add_draft<'a>(drafts: &mut Vec<(Form, Span<'a>)>, mut form: Form, span: Span<'a>) -> usize {
    let sort = form.sort();
    for (index, (other, _)) in
        drafts.iter_mut().enumerate().filter(|(_, (it, _))| it.name == form.name)
    {
        // Two files that are imported may each declare it.
        if other.signatures.contains(&form.signatures[0])
            && other.binders == form.binders
            && other.outputs == form.outputs
        {
            return index;
        }
        // As with `→`, one form may make both types and object types.
        if other.sort() != sort && other.sort().widest() == sort.widest() {
            other.signatures.insert(usize::from(sort.within.is_some()), form.signatures.remove(0));
            return index;
        }
    }
    drafts.push((form, span));
    drafts.len() - 1
}

pub(super) fn words<'a>(grammar: &Grammar, list: Span<'a>) -> Vec<(String, Span<'a>)> {
    let start = list.bytes().start;
    let tokens = lex::tokens(grammar, list.text()).into_iter().filter(|token| token.text != ",");
    tokens
        .map(|token| {
            (token.text, Span::new(list.file, start + token.at.start..start + token.at.end))
        })
        .collect()
}

/// Declares a sort and its letters. `finish` says what more it is.
pub(super) fn new_sort<'a>(
    letters: Span<'a>,
    grammar: &mut Grammar,
    finish: impl FnOnce(SortInfo) -> SortInfo,
) -> Result<'a, Sort> {
    let Some((first, _)) = words(grammar, letters).into_iter().next() else {
        return Err(error(letters, "expected a metavariable before `::=`"));
    };
    if grammar.sorts.iter().filter(|sort| sort.is_declared).count() == MOST_SORTS {
        return Err(error(letters, format_args!("a file declares at most {MOST_SORTS} sorts")));
    }
    let first = &*first.leak();
    let description = format!("of the sort of `{first}`").leak();
    let info = SortInfo::new(format!("‘{first}’").leak(), description, first);
    let sort: Sort = forever(finish(SortInfo { is_declared: true, ..info }));
    add_letters(letters, sort, grammar)?;
    grammar.add_sort(sort);
    Ok(sort)
}

pub(super) fn add_letters<'a>(list: Span<'a>, sort: Sort, grammar: &mut Grammar) -> Result<'a, ()> {
    for (letter, span) in words(grammar, list) {
        if !grammar.sorts_of(&letter).is_empty() {
            let text = span.text();
            let taken = error(span, format_args!("{} is a metavariable already", quoted(text)));
            return Err(match sort.literals {
                Literals::None => taken.help(format_args!(
                    "to add to its sort, write `{text} ::= … | FORM`; for a new sort, take another letter"
                )),
                _ => taken.help("take another letter, or a word such as `var`"),
            });
        } else if grammar.is_reserved(&letter)
            || !letter.chars().all(|c| c.is_alphabetic() && !"ᵒᵐᶜˢ".contains(c))
        {
            return Err(error(
                span,
                format_args!(
                    "{} cannot be a metavariable: that is a new word, made of letters",
                    quoted(span.text())
                ),
            ));
        }
        grammar.add_letter(letter.leak(), vec![sort]);
    }
    Ok(())
}

pub(super) fn extended_sort<'a>(letters: Span<'a>, grammar: &Grammar) -> Result<'a, Sort> {
    let (letter, span) =
        words(grammar, letters).into_iter().next().unwrap_or((String::new(), letters));
    let is_open = |sort: Sort| {
        [TYPE, OBJECT, COERCION, META, CODE, CC_TERM, CC_CODE, ENV].contains(&sort)
            || (sort.is_declared && sort.literals == Literals::None)
    };
    match grammar.sorts_of(&letter)[..] {
        [] => Err(error(
            span,
            format_args!("{} is no metavariable, so it has no sort to add to", quoted(span.text())),
        )
        .help("to declare a sort, leave out the `…`")),
        [sort] | [sort, _] | [sort, _, _] if is_open(sort) => Ok(sort),
        _ => Err(error(span, format_args!("forms cannot be added to {}", quoted(span.text())))
            .help("add them to one of A, T, c, Mᵐ, Mᵒ, Mᶜ, Mᵒᶜ and Γ, or to a sort of your own")),
    }
}

/// A bare `M` has the sort that is being extended, or else `usual`. A marked one is of the same language.
fn read_form<'a>(
    grammar: &Grammar,
    span: Span<'a>,
    sort: Sort,
    usual: Sort,
) -> Result<'a, Declared> {
    let choose = |sorts: &[Sort]| {
        let own = if [META, CODE, CC_TERM, CC_CODE].contains(&sort) { sort } else { usual };
        let order = match sorts.len() {
            4 => vec![own],
            _ if [META, CODE].contains(&own) || sort == &STATEMENT => vec![CODE, CC_TERM],
            _ => vec![CC_TERM, CC_CODE],
        };
        order.into_iter().find(|sort| sorts.contains(sort)).unwrap_or(sorts[0])
    };
    declaration::form(grammar, span.file.text, span.ends(), sort, choose)
        .map_err(|it| Diagnostic::of(span.file, it))
}

fn part<'a>((name, span): &(String, Span<'a>), parts: &[String]) -> Result<'a, usize> {
    match Vec::from_iter((0..parts.len()).filter(|n| parts[*n] == *name))[..] {
        [only] => Ok(only),
        [] => Err(error(*span, format_args!("{} is no part of the form", quoted(span.text())))
            .note(format_args!(
                "its parts are: {}",
                if parts.is_empty() { "none".into() } else { parts.join(", ") }
            ))),
        _ => Err(error(*span, format_args!("{} names two parts of the form", quoted(span.text())))),
    }
}

fn with_missing_space<'a>(fault: Diagnostic<'a>, form: Span, grammar: &Grammar) -> Diagnostic<'a> {
    let tokens = lex::tokens(grammar, form.text());
    match tokens.iter().find_map(|token| with_space(grammar, &token.text)) {
        Some(apart) => fault.help(format_args!("letters run together, so add a space: `{apart}`")),
        None => fault,
    }
}

/// `bind x in N`
fn binder<'a>(
    bind: Span<'a>,
    parts: &[String],
    form: &Form,
    grammar: &Grammar,
) -> Result<'a, (usize, usize)> {
    let words = words(grammar, bind);
    let [_, name, (within, _), scope] = &words[..] else {
        return Err(error(bind, "expected `bind x in N`"));
    };
    let sorts = &form.signatures[0][1..];
    let binder = part(name, parts)?;
    let inside = part(scope, parts)?;
    match (
        within == "∈",
        sorts[binder] == NAME || sorts[binder].is_variable,
        sorts[inside].literals == Literals::None,
    ) {
        (true, true, true) => Ok((binder, inside)),
        (false, ..) => Err(error(bind, "expected `bind x in N`")),
        (_, false, _) => Err(error(
            name.1,
            format_args!("{} is no variable, so it cannot be bound", quoted(name.1.text())),
        )),
        _ => Err(error(
            scope.1,
            format_args!("{} is no term, so nothing is bound in it", quoted(scope.1.text())),
        )),
    }
}

/// A bare `M` in a judgment may be a term of any sort.
fn judgment<'a>(grammar: &Grammar, span: Span<'a>, outputs: Option<Span<'a>>) -> Result<'a, Form> {
    let Declared { mut form, parts } = read_form(grammar, span, &STATEMENT, CC_TERM)?;
    for usual in [META, CC_CODE, CODE] {
        let sorts = read_form(grammar, span, &STATEMENT, usual)?.form.signatures.remove(0);
        form.signatures.extend((!form.signatures.contains(&sorts)).then_some(sorts));
    }
    if parts.is_empty() || form.template.len() == parts.len() {
        return Err(error(span, "a judgment needs a part, and a word or a symbol"));
    }
    let outputs = outputs.map(|list| words(grammar, list)).unwrap_or_default();
    form.outputs = outputs.iter().map(|word| part(word, &parts)).collect::<Result<_>>()?;
    form.outputs.sort_unstable();
    form.outputs.dedup();
    Ok(Form { level: 0, ..form })
}

/// Each form of MetaCC may have `□` for any part of its own sort.
fn add_frames(grammar: &mut Grammar, declared: &Forms) {
    for form in declared.iter().map(|(form, _)| *form).chain([GRAMMAR.form("Lam", CC_TERM)]) {
        for sorts @ [sort, _] in [[CC_TERM, FRAME], [CC_CODE, CODE_FRAME]] {
            let holes = form
                .parts_at(sort)
                .unwrap_or_default()
                .iter()
                .enumerate()
                .filter(|(_, own)| **own == sort);
            for (hole, _) in holes {
                grammar
                    .add(Form {
                        origin: Origin::Declared("□"), ..form.frame("‘□’", sorts, hole)
                    });
            }
        }
    }
}

fn has_finite_term<'a>(grammar: &Grammar, sort: Sort, letters: Span<'a>) -> Result<'a, ()> {
    let mut finite = grammar.sorts.clone();
    finite.retain(|sort| !sort.is_declared || sort.literals == Literals::Names);
    let is_built = |finite: &[Sort], form: &&&Form| {
        form.is_syntax()
            && !finite.contains(&form.sort())
            && form.signatures[0][1..].iter().all(|part| finite.contains(part))
    };
    while let Some(form) = grammar.forms.iter().find(|form| is_built(&finite, form)) {
        finite.push(form.sort());
    }
    let endless =
        || error(letters, format_args!("the sort of {} has no finite term", quoted(sort.letter)));
    finite
        .contains(&sort)
        .then_some(())
        .ok_or_else(|| endless().help("give it a form that has no part of this sort"))
}

fn has_one_reading<'a>(
    vocabulary: &Vocabulary,
    form: &'static Form,
    span: Span<'a>,
) -> Result<'a, ()> {
    match vocabulary.source(span.file).rival(span.ends(), form) {
        None => Ok(()),
        Some(other) => Err(error(span, "this form has two readings")
            .note(format_args!("with no such form, it is already read as {}", quoted(other)))
            .help("give it a word or a symbol of its own")),
    }
}
