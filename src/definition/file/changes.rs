//! The rules that a file adds, from their trees to a [`Variant`] that runs them.

use super::compile::compile;
use super::interpret::CompiledRule;
use super::unknowns::made_explicit;
use super::vocabulary::Vocabulary;
use super::{left_implicit, questions};
use crate::spec::engine::{AddedRules, RuleInfo, is_typing, paper_rules, types_constant_in_code};
use crate::spec::grammar::{LABEL, TYPE, with_code_marked};
use crate::spec::{Calculus, Paper, Variant};
use metagtlc_rules::plan::plan;
use metagtlc_rules::read::{Problem, Result, quoted};
use metagtlc_rules::search::MOST_SLOTS;
use metagtlc_rules::{Head, Role, Rule, Statement, Term};
use std::collections::BTreeMap;

type Rules = (Vec<RuleInfo>, Vec<Rule>, Vec<CompiledRule>);

pub(super) struct Changes {
    pub(super) vocabulary: Vocabulary,
    /// By their judgment.
    rules: BTreeMap<&'static str, Rules>,
    /// Those that run only on generic terms.
    generic: (Vec<RuleInfo>, Vec<Rule>),
}

/// The paper's calculus with one more rule, unless that cannot be run.
pub(in crate::definition) fn with_rule(name: &str, rule: &Rule) -> Option<Variant> {
    let mut changes = Changes::new(Vocabulary::of_the_paper());
    changes.add(rule, false).ok()?;
    Some(changes.apply(Variant::new(name)))
}

impl Changes {
    pub(super) fn new(vocabulary: Vocabulary) -> Self {
        Changes { vocabulary, rules: BTreeMap::new(), generic: Default::default() }
    }

    pub(super) fn add(&mut self, rule: &Rule, is_generic: bool) -> Result<()> {
        let guess = rule.premises.iter().find(|premise| premise.form.role == Role::Guess);
        if let Some(guess) = guess.filter(|_| !is_typing(&rule.conclusion)) {
            return Err(Problem::new(
                guess.span,
                "only a rule of Figure 6 can guess a type with `any`",
            ));
        }
        let planned = plan(&self.vocabulary.grammar, rule)
            .map_err(|term| nothing_binds(&term, &rule.conclusion))?;
        let is_new = super::extension::needs_generic_terms(rule);
        let rule = with_code_marked(if is_new { planned } else { made_explicit(planned) });
        let judgment = rule.conclusion.form.name;
        let wire_name =
            paper_rules().find(|own| own.name == rule.name).and_then(|own| own.wire_name);
        let names = Vec::from_iter(
            [rule.name].into_iter().chain(wire_name.filter(|_| judgment.ends_with("step"))),
        );

        let list = |terms: Vec<&Term>| {
            &*Vec::from_iter(terms.iter().map(|term| term.to_string())).join(", ").leak()
        };
        let premises =
            Vec::from_iter(rule.premises.iter().map(|premise| &*premise.to_string().leak())).leak();
        let inputs = rule.conclusion.inputs().collect();
        let answer = rule.conclusion.outputs().collect();
        let info = RuleInfo::new(&names, premises, list(inputs), list(answer));
        if is_generic {
            let states = self.vocabulary.state.as_ref().map_or(0, |_| 1 + rule.premises.len());
            if rule.width() + states > MOST_SLOTS {
                let message = format_args!(
                    "a rule has at most {MOST_SLOTS} metavariables and uses of functions"
                );
                return Err(Problem::new(rule.conclusion.span, message));
            }
            self.generic.0.push(info);
            self.generic.1.push(rule);
        } else {
            let (infos, trees, all) = self.rules.entry(judgment).or_default();
            all.push(compile(&rule, &self.vocabulary, names.len() > 1)?);
            infos.push(info);
            trees.push(rule);
        }
        Ok(())
    }

    /// The paper's rules for a constant in code say `k : T`. The compiled ones need not check that
    /// the type is an object type, so they are interpreted if some constant's is not.
    pub(super) fn keep_constants_out_of_code(&mut self, is_named: impl Fn(&str) -> bool) {
        if self.vocabulary.constants.iter().any(|k| !k.ty().is_object()) {
            for (_, rule) in Paper.as_variant().trees() {
                if types_constant_in_code(rule) && !is_named(rule.name) {
                    self.add(&left_implicit(rule.clone()), false).ok();
                }
            }
        }
    }

    pub(super) fn apply(self, mut calculus: Variant) -> Variant {
        for (judgment, (infos, trees, compiled)) in self.rules {
            if let Some(add) = questions::named(judgment).add {
                calculus = calculus.with(add(infos.leak(), trees.leak(), compiled));
            }
        }
        if let (infos, trees @ [_, ..]) = (self.generic.0.leak(), self.generic.1.leak()) {
            calculus = calculus.with(AddedRules::described(infos, trees));
        }
        calculus.with_constants(self.vocabulary.constants.leak())
    }
}

fn nothing_binds(term: &Term, conclusion: &Statement) -> Problem {
    if term.head == Head::Anything {
        let what =
            if term.sort == LABEL { "a label" } else { "a metavariable in the place of `_`" };
        return Problem::new(
            term.span,
            format_args!("this is built, not matched, so it needs {what}"),
        );
    }
    let unbound = Problem::new(term.span, format_args!("nothing binds {}", quoted(term)))
        .note("a metavariable gets its value from the inputs of the conclusion, from the answer of a premise, or from an equation");
    match term.sort.is_within(TYPE) && is_typing(conclusion) {
        true => unbound.help(format_args!("to let it be any type, add the premise `any {term}`")),
        false => unbound,
    }
}
