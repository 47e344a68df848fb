//! `mutants`.

use super::exit::{Exit, Status};
use super::options;
use super::terminal::{print, report, with_progress};
use crate::campaign::hunt::{Hunt, hunt, killer};
use crate::campaign::{Monitor, pool};
use crate::definition::{self, Mutant};
use crate::laws::Laws;
use crate::spec::Variant;
use crate::text::{count, excerpt, thousands};
use rayon::prelude::*;
use serde::Serialize;
use std::fmt;

#[derive(clap::Args)]
pub(super) struct Mutants {
    /// Hunt only these, which may be rule files [default: all]
    #[arg(value_name = "NAME", value_parser = options::calculus)]
    names: Vec<Variant>,
    /// How many programs each mutant must survive
    #[arg(long, value_name = "N", default_value_t = Hunt::default().samples, value_parser = options::number)]
    samples: u64,
    /// Decides the programs [default: random]
    #[arg(long, value_name = "S", value_parser = options::number)]
    seed: Option<u64>,
    /// Hunt the mutants that are made mechanically from each rule of Figures 3 to 9
    #[arg(long)]
    systematic: bool,
    /// Only list the mutants, each with what it changes
    #[arg(long, conflicts_with = "json")]
    list: bool,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Report {
    seed: u64,
    /// How many each mutant was given.
    samples: u64,
    mutants: Vec<Row>,
    equivalent: Vec<Equivalent>,
}

#[derive(Serialize)]
struct Row {
    name: String,
    description: String,
    killed: bool,
    law: Option<String>,
    samples: u64,
    #[serde(with = "crate::wire::exact")]
    program: serde_json::Value,
    text: Option<String>,
    request: Option<String>,
    /// The law that kills it when only `--laws paper` are checked.
    paper_law: Option<String>,
}

#[derive(Serialize)]
struct Equivalent {
    name: String,
    reason: String,
}

impl Row {
    fn of(Mutant { calculus, description }: &Mutant, how: Hunt) -> Row {
        let kill = hunt(calculus, &how);
        let paper = Hunt { laws: Laws::PAPER, ..how };
        let violation = kill.as_ref().map(|kill| &kill.violation);
        Row {
            name: calculus.name().into(),
            description: description.clone(),
            killed: kill.is_some(),
            law: violation.map(|violation| violation.law.clone()),
            samples: kill.as_ref().map_or(how.samples, |kill| kill.samples),
            program: violation.map(|violation| violation.program.clone()).unwrap_or_default(),
            text: violation
                .map(|violation| violation.text.split_whitespace().collect::<Vec<_>>().join(" ")),
            request: violation.map(|violation| violation.request.clone()),
            paper_law: killer(calculus, &paper).map(|claim| claim.name().into()),
        }
    }
}

impl Mutants {
    pub(super) fn run(self) -> Exit {
        let is_systematic =
            self.systematic || self.names.iter().any(|calculus| calculus.name().contains(':'));
        let (mut mutants, mut equivalent) = match is_systematic.then(definition::systematic) {
            Some(all) => (all.mutants, all.equivalent),
            None => (definition::mutants(), definition::equivalent_mutants()),
        };
        if !self.names.is_empty() {
            let described = |calculus: &Variant| {
                let known = mutants
                    .iter()
                    .chain(&equivalent)
                    .find(|known| known.calculus.name() == calculus.name());
                let own = || Mutant {
                    calculus: calculus.clone(),
                    description: "A calculus of your own.".into(),
                };
                match calculus.name() {
                    name @ ("paper" | "pipeline") => Err(format!("{name} is not a mutant")),
                    _ => Ok(known.cloned().unwrap_or_else(own)),
                }
            };
            mutants = self.names.iter().map(described).collect::<Result<_, _>>()?;
            equivalent.retain(|_| !is_systematic);
        }
        if self.list {
            let line =
                |mutant: &Mutant| format!("{:<37} {}", mutant.calculus.name(), mutant.description);
            return print(mutants.iter().map(line).collect::<Vec<_>>().join("\n"), Status::Fine);
        }
        let seed = self.seed.unwrap_or_else(options::random_seed);
        let (how, monitor, pool) =
            (Hunt { seed, samples: self.samples, laws: Laws::ALL }, Monitor::default(), pool(0)?);
        monitor.expect(mutants.len() as u64);
        let fates = mutants
            .par_iter()
            .with_max_len(1)
            .map(|mutant| Row::of(mutant, how))
            .inspect(|_| monitor.advance(1));
        let mutants: Vec<_> = with_progress(&monitor, || pool.install(|| fates.collect()));
        let status =
            if mutants.iter().all(|fate| fate.killed) { Status::Fine } else { Status::Finding };
        let reason = |mutant: Mutant| Equivalent {
            name: mutant.calculus.name().into(),
            reason: mutant.description,
        };
        report(
            &Report {
                seed,
                samples: self.samples,
                mutants,
                equivalent: equivalent.into_iter().map(reason).collect(),
            },
            self.json,
            status,
        )
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let width = self.mutants.iter().map(|fate| fate.name.len() + 1).fold(38, usize::max);
        writeln!(f, "  {:<width$}{:<20}{:>7}  program", "mutant", "killed by", "samples")?;
        for Row { name, law, samples, text, paper_law, .. } in &self.mutants {
            let (mark, law) =
                (if paper_law.is_none() { '*' } else { ' ' }, law.as_deref().unwrap_or("SURVIVED"));
            let text = excerpt(text.as_deref().unwrap_or_default(), 200);
            writeln!(f, "{mark} {name:<width$}{law:<20}{:>7}  {text}", thousands(*samples))?;
        }
        let missed = self.mutants.iter().filter(|fate| fate.paper_law.is_none()).count();
        let tried = count(self.samples, "sample");
        writeln!(
            f,
            "\n* The paper's laws alone miss {missed}: none was seen to fail within {tried}.\n"
        )?;
        writeln!(f, "Equivalent to the paper, and not hunted:")?;
        self.equivalent
            .iter()
            .try_for_each(|Equivalent { name, reason }| writeln!(f, "  {name}: {reason}"))?;
        let (all, seed) = (count(self.mutants.len() as u64, "mutant"), self.seed);
        let longest =
            count(self.mutants.iter().map(|fate| fate.samples).max().unwrap_or(0), "sample");
        match self.mutants.iter().filter(|fate| !fate.killed).count() {
            0 => write!(f, "\nPASSED: {all} killed, each within {longest} (seed {seed})"),
            alive => write!(f, "\nFAILED: {alive} of {all} survived {longest} (seed {seed})"),
        }
    }
}
