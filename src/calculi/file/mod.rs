//! Calculi that are read from rule files. `docs/rule-files.md` describes the notation.
//!
//! A file is cut into items, each line is read by the table of notation, and each rule is planned
//! into a program for the interpreter. That joins a [`Variant`] as a rule in Rust does.

mod asks;
mod declare;
mod goal;
mod interpret;
mod items;
pub(super) mod lex;
mod misread;
mod parse;
mod pattern;
mod plan;
mod read;
mod scope;
mod suspect;
mod term;
mod values;
mod vocabulary;

use crate::diagnostic::{Diagnostic, Result, error, quoted};
use crate::source::{File, Span};
use crate::spec::Variant;
use crate::spec::engine::{JudgmentInfo, RuleInfo, paper_rules};
use crate::typeset::{Rule, ascii};
use goal::Goal;
use interpret::Program;
use items::Written;
use std::collections::BTreeMap;
use vocabulary::Vocabulary;

pub(crate) const CHANGES_NOTHING: &str = "changes nothing, so this is the paper's own calculus";

/// The rules of Figures 3 to 9 can be changed. The others say what the theorems mean.
pub(super) fn can_change(judgment: &JudgmentInfo) -> bool {
    judgment.place.starts_with("Figure") && judgment.place != "Figure 10"
}

/// The calculus of a file, under the file's name.
pub(super) fn calculus<'a>(
    file: &'a File<'a>,
    warnings: &mut Vec<Diagnostic<'a>>,
) -> Result<'a, Variant> {
    let items = items::items(file)?;
    let vocabulary = declare::vocabulary(&items, warnings)?;
    let mut reader = Reader { vocabulary, named: BTreeMap::new(), rules: BTreeMap::new() };
    let mut calculus = Variant::new(file.name);
    for &name in &items.removals {
        calculus = calculus.without(reader.removal(name)?);
    }
    for written in &items.rules {
        reader.rule(written, warnings)?;
    }
    warnings.extend(suspect::left_out(file, &reader.named));
    reader.keep_constants_out_of_code();
    for (judgment, rules) in reader.rules {
        let (described, programs): (Vec<_>, _) = rules.into_iter().unzip();
        if let Some(add) = asks::named(judgment).add {
            calculus = calculus.with(add(described.leak(), programs));
        }
    }
    let calculus = calculus.with_constants(reader.vocabulary.constants.leak());
    let is_restated = |(_, rule)| crate::typeset::is_restated(&calculus, rule);
    if items.removals.is_empty()
        && calculus.constants().is_empty()
        && calculus.added_rules().all(is_restated)
    {
        warnings
            .push(Diagnostic::new(format_args!("{} {CHANGES_NOTHING}", file.name)).only_warning());
    }
    Ok(calculus)
}

/// The paper's rule of a name, in either spelling.
fn of_the_paper(name: &str) -> Option<&'static (&'static JudgmentInfo, Rule)> {
    static PLACES: std::sync::LazyLock<BTreeMap<String, usize>> = std::sync::LazyLock::new(|| {
        paper_rules().map(|rule| ascii::name(rule.name)).zip(0..).collect()
    });
    PLACES.get(&ascii::name(name)).map(|place| &Rule::of_the_paper()[*place])
}

struct Reader<'a> {
    vocabulary: Vocabulary,
    /// Where each rule is given or removed, by its name in ASCII.
    named: BTreeMap<String, Span<'a>>,
    /// The rules of each judgment.
    rules: BTreeMap<&'static str, Vec<(RuleInfo, Program)>>,
}

impl<'a> Reader<'a> {
    fn name(&mut self, name: Span<'a>) -> Result<'a, ()> {
        match self.named.insert(ascii::name(name.text()), name) {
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
                Err(match suspect::nearest_rule(name.text()) {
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
    ) -> Result<'a, ()> {
        self.name(written.name)?;
        let replaced = of_the_paper(written.name.text());
        if let Some((judgment, rule)) = replaced.filter(|(judgment, _)| !can_change(judgment)) {
            return if repeats(written, rule) {
                Ok(())
            } else {
                Err(fixed(written.name, judgment))
            };
        }
        let lines = read::rule(
            written,
            replaced.map_or("frame", |(judgment, _)| judgment.name),
            &self.vocabulary,
        )?;
        match Goal::of(&lines[0]).judgment() {
            Some(judgment) if can_change(judgment) => {}
            Some(judgment) => return Err(fixed(written.conclusion, judgment)),
            None => {
                return Err(error(
                    written.conclusion,
                    "this is a side condition, which no rule can conclude",
                ));
            }
        }
        let plan = plan::plan(&lines, &self.vocabulary)?;
        warnings.extend(suspect::unguarded(&lines));
        warnings.extend(suspect::misnamed(written.name).filter(|_| replaced.is_none()));

        let leak = |text: String| &*text.leak();
        let name = replaced.map_or_else(|| leak(written.name.text().into()), |(_, rule)| rule.name);
        let wire_name =
            paper_rules().find(|rule| rule.name == name).and_then(|rule| rule.wire_name);
        let names: Vec<_> = [name]
            .into_iter()
            .chain(wire_name.filter(|_| plan.judgment.ends_with("step")))
            .collect();
        let premises = Vec::from_iter(plan.premises.into_iter().map(leak)).leak();
        let described = RuleInfo::new(&names, premises, leak(plan.inputs), leak(plan.answer));
        let program = Program { is_redex: names.len() > 1, ..plan.program };
        self.rules.entry(plan.judgment).or_default().push((described, program));
        Ok(())
    }

    /// The paper's rules for a constant in code say `k : T`. The compiled ones need not check that
    /// the type is an object type, so they are run from their text if some constant's is not.
    fn keep_constants_out_of_code(&mut self) {
        static TEXT: std::sync::LazyLock<String> = std::sync::LazyLock::new(|| {
            let rules = ["⊢ᵒ-const", "⊢ᵒᶜ-const", "⇝ᵒ-const"].into_iter().filter_map(of_the_paper);
            rules.map(|(_, rule)| format!("{rule}\n\n")).collect()
        });
        if self.vocabulary.constants.iter().any(|k| !k.ty().is_object()) {
            let file = vocabulary::forever(File { name: "", text: &TEXT, folder: None });
            for written in items::items(file).unwrap_or_default().rules {
                // It fails only if the file has its own rule of that name.
                self.rule(&written, &mut Vec::new()).ok();
            }
        }
    }
}

fn repeats(written: &Written, rule: &Rule) -> bool {
    let tokens = |line: &str| Vec::from_iter(lex::tokens(line).into_iter().map(|token| token.text));
    let mut own: Vec<_> = written.premises.iter().map(|line| tokens(line.text())).collect();
    let mut printed: Vec<_> = rule.premises.iter().map(|line| tokens(line)).collect();
    own.sort();
    printed.sort();
    own == printed && tokens(written.conclusion.text()) == tokens(&rule.conclusion)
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
