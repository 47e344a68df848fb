//! The rules of a calculus as Lean 4 relations, with a constructor for each rule.

use super::rule::Printed;
use crate::spec::grammar::GRAMMAR;
use crate::spec::{BaseType, Constant, JUDGMENTS, LEAN_PRELUDE, Type, Variant};
use metagtlc_rules::{Form, Head, Origin, Role, Rule, Sort, Statement, Term};
use std::collections::BTreeSet;

/// Lean makes these for every relation.
const TAKEN: [&str; 6] = ["rec", "recOn", "casesOn", "below", "brecOn", "noConfusion"];

/// The file, or why some rule cannot be in it.
pub(crate) fn rules_as_lean(calculus: &Variant) -> Result<String, String> {
    if let Some(rule) = crate::definition::first_generic_rule(calculus) {
        return Err(format!(
            "the rule {rule} cannot be exported: the file declares syntax or judgments, which Lean's side lacks"
        ));
    }
    crate::definition::refuse(calculus, "--lean")?;
    let rules = Vec::from_iter(calculus.trees().map(|(_, rule)| rule));
    let mut text = prelude(calculus);
    text += "\n/-! The rules that run, as `metagtlc rules --lean` prints them. -/\n\nnamespace MetaGTLC\n";
    for group in groups(&rules) {
        let relations = group.iter().map(|judgment| relation(judgment, &rules, &group));
        let relations = relations.collect::<Result<Vec<_>, _>>()?.join("\n");
        text += &if group.len() > 1 {
            format!("\nmutual\n{relations}end\n")
        } else {
            format!("\n{relations}")
        };
    }
    Ok(text + "\nend MetaGTLC")
}

/// A calculus that adds constants needs a syntax of its own.
fn prelude(calculus: &Variant) -> String {
    let (mut bases, mut constants, mut types) = (BTreeSet::new(), String::new(), String::new());
    for k in calculus.constants() {
        let Constant::Added(k) = k else { continue };
        constants += &format!("  | {}\n", added(k.name));
        types += &format!("  | .{} => some {}\n", added(k.name), written_type(k.ty, &mut bases));
    }
    let declared = calculus.trees().flat_map(|(_, rule)| rule.terms()).filter_map(Term::form);
    let declared = declared
        .filter(|form| matches!(form.origin, Origin::Word(_)) && form.sort().within.is_some());
    bases.extend(declared.map(|form| format!("  | {}\n", added(form.title()))));
    if constants.is_empty() && bases.is_empty() {
        return "import MetaGTLC.Variables\n".into();
    }
    let line = |line: &str| match line.trim() {
        "-- added base types" => bases.iter().cloned().collect(),
        "-- added constants" => constants.clone(),
        "-- types of added constants" => types.clone(),
        _ if line.starts_with("import ") => String::new(),
        _ => format!("{line}\n"),
    };
    LEAN_PRELUDE.iter().flat_map(|file| file.lines()).map(line).collect()
}

/// The constructor for a word that a calculus declares. The mark keeps it apart from the paper's.
fn added(word: &str) -> String {
    identifier(&format!("{word}'"))
}

fn written_type(ty: &Type, bases: &mut BTreeSet<String>) -> String {
    match ty {
        Type::Base(BaseType::Added(name)) => {
            bases.insert(format!("  | {}\n", added(name.text())));
            format!("(.ofBaseType .{})", added(name.text()))
        }
        Type::Base(base) => format!("(.ofBaseType .{base:?})"),
        Type::Fun(a, b) => format!("(.Fun {} {})", written_type(a, bases), written_type(b, bases)),
        Type::Code(t) => format!("(.Code {})", written_type(t, bases)),
        other => format!(".{other:?}"),
    }
}

/// The judgments that depend on each other, each group after those that it needs.
fn groups(rules: &[&Rule]) -> Vec<Vec<&'static Form>> {
    let all = Vec::from_iter(JUDGMENTS.iter().map(|judgment| GRAMMAR.statement(judgment.name)));
    let needs = Vec::from_iter(all.iter().map(|judgment| {
        let (mut reached, mut next) = (vec![*judgment], 0);
        while let Some(&form) = reached.get(next) {
            for premise in rules
                .iter()
                .filter(|rule| rule.conclusion.form == form)
                .flat_map(|rule| &rule.premises)
            {
                if premise.form.role == Role::Judgment && !reached.contains(&premise.form) {
                    reached.push(premise.form);
                } else if premise.is("replace") {
                    reached.push(GRAMMAR.statement("under_binder"));
                }
            }
            next += 1;
        }
        reached
    }));
    let mut groups: Vec<Vec<&Form>> = Vec::new();
    loop {
        let is_placed = |form: &&Form| groups.iter().flatten().any(|placed| placed == form);
        let group = |n: usize| {
            let is_mutual = |m: &usize| needs[n].contains(&all[*m]) && needs[*m].contains(&all[n]);
            Vec::from_iter((0..all.len()).filter(is_mutual).map(|m| all[m]))
        };
        let is_ready = |n: &usize| {
            !is_placed(&all[*n])
                && needs[*n].iter().all(|it| is_placed(it) || group(*n).contains(it))
        };
        match (0..all.len()).find(is_ready).map(group) {
            Some(next) => groups.push(next),
            None => return groups,
        }
    }
}

fn relation(judgment: &'static Form, rules: &[&Rule], group: &[&Form]) -> Result<String, String> {
    let sorts = (0..judgment.arity())
        .filter(|part| judgment.shows(*part))
        .map(|part| judgment.signatures[0][part + 1]);
    let place =
        JUDGMENTS.iter().find(|info| info.name == judgment.name).map_or("", |info| info.place);
    let signature = String::from_iter(sorts.map(|sort| format!("{} → ", sort.name)));
    let mut text = format!("/-- {place} -/\ninductive {} : {signature}Prop where\n", judgment.name);
    for rule in rules.iter().filter(|rule| rule.conclusion.form == judgment) {
        let denies_itself =
            rule.premises.iter().find(|premise| premise.negated && group.contains(&premise.form));
        let cause = if rule.is_opaque() {
            "part of it is plain Rust".into()
        } else if let Some(premise) = denies_itself {
            format!(
                "its premise `{premise}` denies a judgment that depends on this rule, which no inductive relation may"
            )
        } else if TAKEN.contains(&rule.name) || rule.name.contains(['«', '»']) {
            "Lean cannot give a constructor that name".into()
        } else {
            text += &constructor(&rule.simplified());
            continue;
        };
        return Err(format!("the rule {} cannot be exported to Lean: {cause}", rule.name));
    }
    Ok(text)
}

fn constructor(rule: &Rule) -> String {
    let mut writer = Writer { variables: Vec::new(), blanks: 0 };
    let lines = Vec::from_iter(
        rule.premises.iter().chain([&rule.conclusion]).map(|it| writer.statement(it)),
    );
    let mut sorts: Vec<Sort> = Vec::new();
    writer
        .variables
        .iter()
        .for_each(|(_, sort)| sorts.extend((!sorts.contains(sort)).then_some(sort)));
    let binder = |sort: &Sort| {
        let names = writer.variables.iter().filter(|(_, own)| own == sort).map(|(name, _)| &**name);
        format!(" {{{} : {}}}", Vec::from_iter(names).join(" "), sort.name)
    };
    let Printed { premises, conclusion, .. } = Printed::new(rule);
    let above = String::from_iter(premises.iter().map(|premise| format!("{premise}    ")));
    let printed = format!("{above}{}{conclusion}", if premises.is_empty() { "" } else { "⟹  " });
    let (name, binders) = (identifier(rule.name), String::from_iter(sorts.iter().map(binder)));
    format!("  -- {printed}\n  | {name}{binders} :\n      {}\n", lines.join(" →\n      "))
}

fn identifier(name: &str) -> String {
    let is_plain = name.starts_with(|c: char| c.is_ascii_uppercase()) || name.contains(['_', '\'']);
    let is_word = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || "_'".contains(c));
    // Any other word could be a keyword.
    if is_word && is_plain && !["Type", "Prop", "Sort"].contains(&name) {
        name.into()
    } else {
        format!("«{name}»")
    }
}

struct Writer {
    /// What the constructor quantifies.
    variables: Vec<(String, Sort)>,
    blanks: usize,
}

impl Writer {
    fn statement(&mut self, statement: &Statement) -> String {
        let (form, before) = (statement.form, self.variables.len());
        let text = match &statement.parts[..] {
            [left, right] if form.role == Role::Equation => {
                let sort = [left.sort, right.sort]
                    .into_iter()
                    .find(|sort| left.fits(sort) && right.fits(sort));
                let sort = sort.unwrap_or(left.sort.widest());
                format!("{} = {}", self.ascribed(left, sort), self.term(right, sort))
            }
            parts => {
                let fits = |sorts: &&Vec<Sort>| {
                    parts.iter().zip(&sorts[1..]).all(|(part, sort)| part.fits(sort))
                };
                let sorts = &form.signatures.iter().find(fits).unwrap_or(&form.signatures[0])[1..];
                let write = if form.signatures.len() > 1 { Self::ascribed } else { Self::term };
                let shown = (0..parts.len()).filter(|part| form.shows(*part));
                format!(
                    "{}{}",
                    if statement.is("replace") { "replace under_binder" } else { form.name },
                    String::from_iter(
                        shown.map(|n| format!(" {}", write(self, &parts[n], sorts[n])))
                    )
                )
            }
        };
        if !statement.negated {
            return text;
        }
        // What is denied is denied of whatever `_` could be.
        let blanks = self.variables.extract_if(before.., |(name, _)| name.starts_with('_'));
        let blanks =
            String::from_iter(blanks.map(|(name, sort)| format!("∃ {name} : {}, ", sort.name)));
        if blanks.is_empty() { format!("¬ {text}") } else { format!("(¬ {blanks}{text})") }
    }

    fn ascribed(&mut self, term: &Term, sort: Sort) -> String {
        let is_clear = term.variable().is_some() && term.sort == sort;
        if is_clear {
            self.term(term, sort)
        } else {
            format!("({} : {})", self.term(term, sort), sort.name)
        }
    }

    /// A term where a `sort` is needed.
    fn term(&mut self, term: &Term, sort: Sort) -> String {
        let signature =
            term.form().and_then(|form| form.signatures.iter().find(|sorts| sorts[0] == sort));
        let own = term.form().map_or(term.sort, Form::sort);
        let (name, sorts) = match (&term.head, signature) {
            (Head::Number(digits), _) => {
                return if digits.starts_with('-') {
                    format!("({digits})")
                } else {
                    digits.clone()
                };
            }
            (Head::Anything, _) => {
                self.blanks += 1;
                return self.variable(format!("_{}", self.blanks).replace('_', "_u"), sort);
            }
            (Head::Form(form), _) if let Role::Abbreviation(long) = &form.role => {
                return self.term(long, sort);
            }
            (Head::Form(form), Some(sorts)) => match form.role {
                Role::Function | Role::Plug(_) if form.name.starts_with(char::is_alphabetic) => {
                    (form.name.into(), sorts)
                }
                Role::Function | Role::Plug(_) => (identifier(form.name), sorts),
                _ if let Origin::Word(word) = form.origin => (format!(".{}", added(word)), sorts),
                _ => (format!(".{}", form.name), sorts),
            },
            _ if own != sort => return format!("(.of{} {})", own.name, self.term(term, own)),
            _ => {
                let marks = [("ᵒ", "o"), ("ᵐ", "m"), ("ᶜ", "c"), ("ˢ", "s"), ("′", "'")];
                let name = marks
                    .iter()
                    .fold(term.to_string(), |name, (mark, plain)| name.replace(mark, plain));
                return self.variable(name, sort);
            }
        };
        let parts = String::from_iter(
            term.parts
                .iter()
                .zip(&sorts[1..])
                .map(|(part, sort)| format!(" {}", self.term(part, sort))),
        );
        if parts.is_empty() { name } else { format!("({name}{parts})") }
    }

    fn variable(&mut self, name: String, sort: Sort) -> String {
        if self.variables.iter().all(|(known, _)| *known != name) {
            self.variables.push((name.clone(), sort));
        }
        name
    }
}
