//! Reading the lemmas of a file.

use super::columns;
use super::items::WrittenLemma;
use super::vocabulary::Vocabulary;
use crate::law::Law;
use crate::text::diagnostic::{Diagnostic, Result, error};
use metagtlc_rules::form::EQUAL;
use metagtlc_rules::lemma::Planned;
use metagtlc_rules::read::{Line, Problem};
use metagtlc_rules::search::MOST_SLOTS;
use metagtlc_rules::{Lemma, Rule, Statement};

pub(super) fn lemma<'a>(written: &WrittenLemma<'a>, vocabulary: &Vocabulary) -> Result<'a, Lemma> {
    let file = written.name.file;
    let problem = |problem| Diagnostic::of(file, problem);
    let hypotheses = columns::statements(&written.premises, vocabulary)?;
    let conclusions = written.alternatives.iter().map(|it| columns::statements(it, vocabulary));
    let conclusions = conclusions.collect::<Result<Vec<_>>>()?;
    let spans = hypotheses.iter().chain(conclusions.iter().flatten());
    let lines =
        Vec::from_iter(spans.map(|line| Line { span: line.ends(), preference: &|_| Some(0) }));
    let mut statements = vocabulary.source(file).statements(&lines).map_err(problem)?.into_iter();
    let premises = statements.by_ref().take(hypotheses.len()).collect();
    let alternatives =
        conclusions.iter().map(|lines| statements.by_ref().take(lines.len()).collect()).collect();
    let lemma = Lemma { name: String::leak(written.name.text().into()), premises, alternatives };
    // It runs as rules that have its universal metavariables in their conclusions.
    let fits = |planned: &Planned| {
        let conclusion = Statement::new(&EQUAL, planned.universal.clone());
        let mut sides = planned.lemma.alternatives.iter().chain([&planned.lemma.premises]);
        sides.all(|side| {
            Rule { name: "", premises: side.clone(), conclusion: conclusion.clone() }.width()
                + vocabulary.state.as_ref().map_or(0, |_| 2 + lemma.statements().count())
                <= MOST_SLOTS
        })
    };
    match lemma.plan(&vocabulary.grammar) {
        Ok(planned) if fits(&planned) => Ok(lemma),
        Ok(_) => Err(error(
            written.name,
            format_args!("a lemma has at most {MOST_SLOTS} metavariables and uses of functions"),
        )),
        Err(blank) => Err(problem(Problem::new(
            blank.span,
            "this is built, not matched, so it needs a metavariable",
        ))),
    }
}

/// `--laws` takes these names, so each must mean one thing there.
pub(super) fn check_names<'a>(lemmas: &[WrittenLemma<'a>]) -> Result<'a, ()> {
    for (index, WrittenLemma { name, .. }) in lemmas.iter().enumerate() {
        let (text, law) = (name.text(), name.text().parse::<Law>().ok());
        if let Some(earlier) = lemmas[..index].iter().find(|it| it.name.text() == text) {
            return Err(error(*name, "the file names this lemma twice")
                .mark(earlier.name, "it is also here"));
        } else if ["safety", "paper", "all"].contains(&text)
            || text.contains(',')
            || law.is_some_and(|law| law.is_guard() || law.name() != text)
        {
            return Err(error(
                *name,
                "`--laws` gives this name another meaning, so a lemma cannot have it",
            ));
        }
    }
    Ok(())
}
