//! Random rule files over a sort of three values, where plain enumeration decides every lemma.

use metagtlc::calculi;
use metagtlc::campaign::{Campaign, Source};
use metagtlc::generator::{Settings, Unstructured, bytes};
use metagtlc::laws::Laws;
use std::collections::BTreeSet;

const VALUES: [&str; 3] = ["red", "green", "blue"];
const VARIABLES: usize = 4;
/// A rule asks only about the judgments before its own.
const JUDGMENTS: [&str; 4] = ["one", "two", "three", "four"];
const LEMMAS: usize = 4;

#[derive(Clone, Copy)]
enum Part {
    Value(usize),
    Variable(usize),
}

#[derive(Clone, Copy)]
enum Relation {
    Judgment(usize),
    Equal,
    /// It holds of any second part, which it leaves unknown, as the type of `blame` is.
    Any,
}

#[derive(Clone, Copy)]
struct Statement {
    relation: Relation,
    input: Part,
    output: Part,
    negated: bool,
}

struct Rule {
    premises: Vec<Statement>,
    conclusion: Statement,
}

struct Lemma {
    premises: Vec<Statement>,
    alternatives: Vec<Statement>,
}

type Assignment = [usize; VARIABLES];
type Tables = Vec<BTreeSet<(usize, usize)>>;

impl Part {
    fn value(self, assignment: &Assignment) -> usize {
        match self {
            Part::Value(value) => value,
            Part::Variable(variable) => assignment[variable],
        }
    }

    fn text(self) -> String {
        match self {
            Part::Value(value) => VALUES[value].into(),
            Part::Variable(variable) => format!("g{}", variable + 1),
        }
    }
}

impl Statement {
    fn holds(&self, tables: &Tables, assignment: &Assignment) -> bool {
        let pair = (self.input.value(assignment), self.output.value(assignment));
        let is_derivable = match self.relation {
            Relation::Judgment(judgment) => tables[judgment].contains(&pair),
            Relation::Equal => pair.0 == pair.1,
            Relation::Any => true,
        };
        is_derivable != self.negated
    }

    fn text(&self) -> String {
        let (input, output) = (self.input.text(), self.output.text());
        match self.relation {
            Relation::Judgment(judgment) => {
                let denial = if self.negated { "¬ " } else { "" };
                format!("{denial}{input} {} {output}", JUDGMENTS[judgment])
            }
            Relation::Equal if self.negated => format!("{input} ≠ {output}"),
            Relation::Equal => format!("{input} = {output}"),
            Relation::Any => format!("∅ ⊢ᶜ (blame 1) : (Tag {output})"),
        }
    }
}

fn joined(statements: &[Statement], by: &str) -> String {
    Vec::from_iter(statements.iter().map(Statement::text)).join(by)
}

fn assignments() -> impl Iterator<Item = Assignment> {
    (0..3_usize.pow(VARIABLES as u32))
        .map(|n| std::array::from_fn(|at| n / 3_usize.pow(at as u32) % 3))
}

struct Writer<'b> {
    bytes: Unstructured<'b>,
    /// The variables so far of the rule or lemma at hand.
    bound: usize,
}

impl Writer<'_> {
    fn below(&mut self, n: usize) -> usize {
        self.bytes.choose_index(n).unwrap()
    }

    fn known(&mut self) -> Part {
        if self.bound == 0 || self.below(4) == 0 {
            Part::Value(self.below(VALUES.len()))
        } else {
            Part::Variable(self.below(self.bound))
        }
    }

    fn new_or_known(&mut self) -> Part {
        if self.bound == VARIABLES || self.below(4) == 0 {
            return self.known();
        }
        self.bound += 1;
        Part::Variable(self.bound - 1)
    }

    /// It binds nothing.
    fn test(&mut self, judgments: usize) -> Statement {
        let relation = match self.below(judgments + 1) {
            0 => Relation::Equal,
            judgment => Relation::Judgment(judgment - 1),
        };
        Statement {
            relation,
            input: self.known(),
            output: self.known(),
            negated: self.below(2) == 0,
        }
    }

    fn premise(&mut self, judgments: usize) -> Statement {
        let relation = match self.below(5) {
            0 | 1 if judgments > 0 => Relation::Judgment(self.below(judgments)),
            0..=2 => Relation::Any,
            _ => return self.test(judgments),
        };
        Statement { relation, input: self.known(), output: self.new_or_known(), negated: false }
    }

    fn rule(&mut self, judgment: usize) -> Rule {
        self.bound = 0;
        let input = self.new_or_known();
        let premises = Vec::from_iter((0..self.below(4)).map(|_| self.premise(judgment)));
        let relation = Relation::Judgment(judgment);
        Rule {
            premises,
            conclusion: Statement { relation, input, output: self.known(), negated: false },
        }
    }

    fn lemma(&mut self) -> Lemma {
        self.bound = 1;
        let relation = Relation::Judgment(self.below(JUDGMENTS.len()));
        let first = Statement {
            relation,
            input: Part::Variable(0),
            output: self.new_or_known(),
            negated: false,
        };
        let mut premises = vec![first];
        premises.extend((0..self.below(3)).map(|_| self.premise(JUDGMENTS.len())));
        let alternatives = (0..=self.below(3)).map(|_| self.test(JUDGMENTS.len())).collect();
        Lemma { premises, alternatives }
    }
}

/// A rule file, and whether each of its lemmas is false.
fn random_file(seed: u64) -> (String, Vec<bool>) {
    let bytes = bytes(seed, 0, &Settings::default());
    let mut writer = Writer { bytes: Unstructured::new(&bytes), bound: 0 };
    let mut text = format!("g ::= {}\nA ::= … | Tag g\n", VALUES.join(" | "));
    let mut tables = Tables::new();
    for (judgment, name) in JUDGMENTS.iter().enumerate() {
        text += &format!("\njudgment g {name} g′    gives g′\n\n");
        let mut table = BTreeSet::new();
        for number in 0..=writer.below(3) {
            let Rule { premises, conclusion } = writer.rule(judgment);
            text += &format!(
                "{}\n--- {name}-{number}\n{}\n\n",
                joined(&premises, "    "),
                conclusion.text()
            );
            for at in assignments().filter(|at| premises.iter().all(|it| it.holds(&tables, at))) {
                table.insert((conclusion.input.value(&at), conclusion.output.value(&at)));
            }
        }
        tables.push(table);
    }
    let mut are_false = Vec::new();
    for number in 0..LEMMAS {
        let Lemma { premises, alternatives } = writer.lemma();
        text += &format!(
            "{}\n=== l{number}\n{}\n\n",
            joined(&premises, "    "),
            joined(&alternatives, " ∨ ")
        );
        are_false.push(assignments().any(|at| {
            premises.iter().all(|it| it.holds(&tables, &at))
                && !alternatives.iter().any(|it| it.holds(&tables, &at))
        }));
    }
    (text, are_false)
}

#[test]
fn verify_refutes_exactly_the_lemmas_that_enumeration_does() {
    let files = std::env::var("ORACLE_FILES").map_or(20, |files| files.parse().unwrap());
    let mut refuted = 0;
    for seed in 0..files {
        let (text, are_false) = random_file(seed);
        let calculus =
            calculi::read("random.rules", &text).unwrap_or_else(|error| panic!("{error}")).calculus;
        let mut campaign = Campaign::new(Source::Random { samples: 60 });
        campaign.threads = 1;
        campaign.laws = Laws::from_iter([]);
        campaign.lemmas = (0..LEMMAS).map(|number| format!("l{number}")).collect();
        let report = campaign.run(&calculus).unwrap();
        assert!(report.undecided.is_empty(), "{text}{report}");
        for (lemma, is_false) in campaign.lemmas.iter().zip(are_false) {
            let is_refuted = report.violations.iter().any(|violation| violation.law == *lemma);
            assert_eq!(is_refuted, is_false, "{lemma} of seed {seed}:\n{text}{report}");
            refuted += u64::from(is_refuted);
        }
    }
    assert!((files / 2..files * 3).contains(&refuted), "{refuted} lemmas were false");
}
