//! Substitution, free variables and α-equality of declared variables, against a plain version with de Bruijn
//! indices, on seeded random grammars.

mod common;

use common::{folder, run_in};
use serde_json::{Value, json};

const GRAMMARS: u64 = 12;
const CASES: usize = 150;
/// The letter of each sort, and that of the kind of variable that stands for it.
const SORTS: [&str; 2] = ["s", "t"];
const KINDS: [&str; 2] = ["p", "q"];
/// Both kinds have these names. Two are ones that a renamer would invent.
const NAMES: [&str; 4] = ["p", "q", "p1", "q1"];

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }
}

/// Its binders come before its other parts.
struct Form {
    sort: usize,
    /// The kind of each.
    binders: Vec<usize>,
    /// The sort of each, and the binders that bind in it.
    parts: Vec<(usize, Vec<usize>)>,
}

#[derive(Clone)]
enum Named {
    Variable { kind: usize, name: usize },
    Node { form: usize, binders: Vec<usize>, parts: Vec<Named> },
}

#[derive(Clone, PartialEq)]
enum Nameless {
    Free { kind: usize, name: usize },
    Bound(usize),
    Node { form: usize, parts: Vec<Nameless> },
}

struct Grammar(Vec<Form>);

impl Grammar {
    fn random(random: &mut Random) -> Grammar {
        let mut forms = Vec::new();
        for number in 0..6 {
            let binders = Vec::from_iter((0..random.below(3)).map(|_| random.below(2)));
            let mut parts =
                Vec::from_iter((0..=random.below(2)).map(|_| (random.below(2), Vec::new())));
            for binder in 0..binders.len() {
                let surely = random.below(parts.len());
                for (place, (_, scope)) in parts.iter_mut().enumerate() {
                    if place == surely || random.below(3) == 0 {
                        scope.push(binder);
                    }
                }
            }
            forms.push(Form { sort: number % 2, binders, parts });
        }
        Grammar(forms)
    }

    /// A form with a metavariable for each part. `mark` follows those of the subterms.
    fn pattern(&self, number: usize, mark: &str) -> String {
        let form = &self.0[number];
        let mut text = format!("form{}", char::from(b'A' + number as u8));
        for (place, kind) in form.binders.iter().enumerate() {
            text += &format!(" {}{place}", KINDS[*kind]);
        }
        for (place, (sort, _)) in form.parts.iter().enumerate() {
            text += &format!(" {}{place}{mark}", SORTS[*sort]);
        }
        text
    }

    fn text(&self) -> String {
        let mut text = String::from("variable p : s\nvariable q : t\ns ::=\nt ::=\n");
        let mut rules = String::new();
        for (number, form) in self.0.iter().enumerate() {
            text += &format!("{} ::= … | {}", SORTS[form.sort], self.pattern(number, ""));
            for (place, (sort, scope)) in form.parts.iter().enumerate() {
                let part = format!("{}{place}", SORTS[*sort]);
                for &binder in scope {
                    text += &format!("    bind {}{binder} in {part}", KINDS[form.binders[binder]]);
                }
                rules += &format!("{part} copies-{} {part}′\n", SORTS[*sort]);
            }
            text.push('\n');
            let (from, to) = (self.pattern(number, ""), self.pattern(number, "′"));
            rules += &format!("--- copy-{number}\n({from}) copies-{} ({to})\n\n", SORTS[form.sort]);
        }
        // Each kind can then occur in each sort.
        text += "s ::= … | wrap t\nt ::= … | wrap s\n";
        for (sort, kind) in SORTS.into_iter().zip(KINDS) {
            text += &format!("judgment {sort} copies-{sort} {sort}′    gives {sort}′\n");
            rules += &format!("--- copy-{kind}\n{kind} copies-{sort} {kind}\n\n");
            rules += &format!(
                "=== free-{kind}\n{kind} ∈ FV(s)\n\n=== not-free-{kind}\n{kind} ∉ FV(s)\n\n"
            );
            rules += &format!("s[{kind} := {sort}′] = s₁\n=== put-{kind}\ns₁ same s₂\n\n");
            rules += &format!("s[{kind} := {sort}′] = s₁\n=== not-put-{kind}\ns₁ differs s₂\n\n");
        }
        text += "judgment s same s′\n\n--- same\ns same s\n\n";
        text += "judgment s differs s′\n\ns ≠ s′\n--- differs\ns differs s′\n\n";
        text + &rules
            + "=== equal\ns same s′\n\n=== not-equal\ns differs s′\n\n=== copy\ns copies-s s′    s′ = s\n"
    }

    fn term(&self, sort: usize, depth: usize, random: &mut Random) -> Named {
        if depth == 0 || random.below(5) == 0 {
            return Named::Variable { kind: sort, name: random.below(NAMES.len()) };
        }
        let form = 2 * random.below(self.0.len() / 2) + sort;
        let binders = self.0[form].binders.iter().map(|_| random.below(NAMES.len())).collect();
        let parts = self.0[form].parts.iter().map(|(sort, _)| self.term(*sort, depth - 1, random));
        Named::Node { form, binders, parts: parts.collect() }
    }

    fn json(&self, term: &Named) -> Value {
        match term {
            Named::Variable { kind, name } => {
                json!([format!("var {}", KINDS[*kind]), NAMES[*name]])
            }
            Named::Node { form, binders, parts } => {
                let holes = " _".repeat(binders.len() + parts.len());
                let mut all = vec![json!(format!("form{}{holes}", char::from(b'A' + *form as u8)))];
                all.extend(binders.iter().map(|name| json!(NAMES[*name])));
                all.extend(parts.iter().map(|part| self.json(part)));
                all.into()
            }
        }
    }

    /// `scope` has the kind and the name of each binder around it, innermost last.
    fn nameless(&self, term: &Named, scope: &[(usize, usize)]) -> Nameless {
        match *term {
            Named::Variable { kind, name } => {
                match scope.iter().rev().position(|it| *it == (kind, name)) {
                    Some(index) => Nameless::Bound(index),
                    None => Nameless::Free { kind, name },
                }
            }
            Named::Node { form, ref binders, ref parts } => {
                let mut nameless = Vec::new();
                for (part, (_, own)) in parts.iter().zip(&self.0[form].parts) {
                    let own = own.iter().map(|it| (self.0[form].binders[*it], binders[*it]));
                    nameless.push(self.nameless(part, &[scope, &Vec::from_iter(own)].concat()));
                }
                Nameless::Node { form, parts: nameless }
            }
        }
    }
}

/// The value has no loose index, so none needs shifting.
fn substituted(term: &Nameless, variable: &Nameless, value: &Nameless) -> Nameless {
    match term {
        _ if term == variable => value.clone(),
        Nameless::Node { form, parts } => {
            let parts = parts.iter().map(|part| substituted(part, variable, value)).collect();
            Nameless::Node { form: *form, parts }
        }
        _ => term.clone(),
    }
}

/// With no care for scopes, so that the result is often right, and often captures.
fn grafted(term: &Named, variable: (usize, usize), value: &Named) -> Named {
    match term.clone() {
        Named::Variable { kind, name } if (kind, name) == variable => value.clone(),
        Named::Node { form, binders, parts } => {
            let parts = parts.iter().map(|part| grafted(part, variable, value)).collect();
            Named::Node { form, binders, parts }
        }
        other => other,
    }
}

/// With two names swapped everywhere, whether they are bound or free.
fn swapped(term: &Named, names: [usize; 2]) -> Named {
    let swap =
        |name: usize| names.iter().position(|it| *it == name).map_or(name, |it| names[1 - it]);
    match term.clone() {
        Named::Variable { kind, name } => Named::Variable { kind, name: swap(name) },
        Named::Node { form, binders, parts } => Named::Node {
            form,
            binders: binders.into_iter().map(swap).collect(),
            parts: parts.iter().map(|part| swapped(part, names)).collect(),
        },
    }
}

/// For one random term, an instance of each lemma that holds of it, or else of its denial.
fn requests(grammar: &Grammar, random: &mut Random) -> Vec<Value> {
    let term = grammar.term(0, 3, random);
    let kind = random.below(KINDS.len());
    let name = random.below(NAMES.len());
    let value = grammar.term(kind, 2, random);
    let names = [random.below(NAMES.len()), random.below(NAMES.len())];
    let renamed = swapped(&term, names);
    let result = grafted(if random.below(2) == 0 { &term } else { &renamed }, (kind, name), &value);

    let plain = |term: &Named| grammar.nameless(term, &[]);
    let variable = Nameless::Free { kind, name };
    let is_free = substituted(&plain(&term), &variable, &Nameless::Bound(0)) != plain(&term);
    let is_right = substituted(&plain(&term), &variable, &plain(&value)) == plain(&result);
    let request = |holds: bool, lemma: String, with: Value| json!({"lemma": if holds { lemma } else { format!("not-{lemma}") }, "with": with});
    let [s, value, result] = [&term, &value, &result].map(|term| grammar.json(term));
    let letter = KINDS[kind];
    let value_letter = format!("{}′", SORTS[kind]);
    vec![
        request(true, "copy".into(), json!({"s": s})),
        request(
            plain(&term) == plain(&renamed),
            "equal".into(),
            json!({"s": s, "s′": grammar.json(&renamed)}),
        ),
        request(is_free, format!("free-{letter}"), json!({"s": s, letter: NAMES[name]})),
        request(
            is_right,
            format!("put-{letter}"),
            json!({"s": s, letter: NAMES[name], value_letter: value, "s₂": result}),
        ),
    ]
}

#[test]
fn declared_variables_agree_with_de_bruijn_indices() {
    for seed in 0..GRAMMARS {
        let random = &mut Random(seed);
        let grammar = Grammar::random(random);
        let all = Vec::from_iter((0..CASES).flat_map(|_| requests(&grammar, random)));
        let corpus = String::from_iter(all.iter().map(|request| format!("{request}\n")));
        let files = folder(&[("random.rules", grammar.text())]);
        let ran = run_in(&files, "verify --corpus - --json --calculus random.rules", corpus);
        let report = ran.json();
        assert_eq!(report["violations"], json!([]), "seed {seed}:\n{}", grammar.text());
        for lemma in
            ["copy", "equal", "not-equal", "free-p", "not-free-q", "put-p", "not-put-p", "put-q"]
        {
            let sent = all.iter().filter(|request| request["lemma"] == lemma).count();
            assert!(sent > 0, "seed {seed} has no case of {lemma}");
            assert_eq!(report["laws"][lemma], sent, "seed {seed}, {lemma}");
        }
    }
}
