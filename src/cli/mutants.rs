//! `mutants`.

use super::exit::{Exit, Status, warn};
use super::options;
use super::terminal::{print, report, with_progress};
use crate::campaign::hunt::{Hunt, broken_by, hunt, hunt_apart_from, killer};
use crate::campaign::{Monitor, pool};
use crate::definition::{self, Mutant};
use crate::laws::Laws;
use crate::spec::Variant;
use crate::text::{count, thousands};
use rayon::prelude::*;
use serde::Serialize;
use std::fmt;

#[derive(clap::Args)]
pub(super) struct Mutants {
    /// Hunt only these, which without --calculus may be rule files [default: all]
    #[arg(value_name = "NAME")]
    names: Vec<String>,
    /// How many programs each mutant must survive
    #[arg(long, value_name = "N", default_value_t = Hunt::default().samples, value_parser = options::number)]
    samples: u64,
    /// Decides the programs [default: random]
    #[arg(long, value_name = "S", value_parser = options::number)]
    seed: Option<u64>,
    /// Hunt the mutants that are made mechanically from each rule of Figures 3 to 9
    #[arg(long)]
    systematic: bool,
    /// With --systematic: make them from the rules of this file
    #[arg(long, value_name = "FILE.rules", value_parser = options::calculus, requires = "systematic")]
    calculus: Option<Variant>,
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
    #[serde(skip)]
    is_of_a_file: bool,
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
    fn of(Mutant { calculus, description }: &Mutant, file: Option<&Variant>, how: Hunt) -> Row {
        let kill = match file {
            Some(file) => hunt_apart_from(file, calculus, &how),
            None => hunt(calculus, &how),
        };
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
                .map(|violation| Vec::from_iter(violation.text.lines().map(str::trim)).join(" ")),
            request: violation.map(|violation| violation.request.clone()),
            paper_law: kill
                .as_ref()
                .and_then(|_| killer(calculus, &paper))
                .map(|claim| claim.name().into()),
        }
    }
}

impl Mutants {
    pub(super) fn run(self) -> Exit {
        let is_systematic = self.systematic || self.names.iter().any(|name| name.contains(':'));
        let file = self.calculus.as_ref().filter(|calculus| calculus.name() != "paper");
        let made = match &self.calculus {
            Some(file) if definition::named(file.name()).is_none() => {
                Some(definition::systematic_of(file.name())?)
            }
            Some(other) if other.name() != "paper" => {
                return Err(format!("{} is no rule file", other.name()).into());
            }
            _ => is_systematic.then(definition::systematic),
        };
        let (mut mutants, mut equivalent) = match made {
            Some(all) => (all.mutants, all.equivalent),
            None => (definition::mutants(), definition::equivalent_mutants()),
        };
        if !self.names.is_empty() {
            let known = [&mutants[..], &equivalent[..]].concat();
            let chosen = self.names.iter().map(|name| named(name, &known, file));
            mutants = chosen.collect::<Result<_, _>>()?;
            equivalent.retain(|_| !is_systematic);
        }
        if self.list {
            let line =
                |mutant: &Mutant| format!("{:<37} {}", mutant.calculus.name(), mutant.description);
            return print(mutants.iter().map(line).collect::<Vec<_>>().join("\n"), Status::Fine);
        }
        let seed = self.seed.unwrap_or_else(options::random_seed);
        let mut how = Hunt { seed, samples: self.samples, laws: Laws::ALL };
        if let Some(file) = file {
            if mutants.is_empty() {
                return Err(format!("{} has no rule to mutate", file.name()).into());
            }
            for law in broken_by(file, &how)? {
                let name = file.name();
                warn(format_args!(
                    "warning: {name} itself violates {law}, so that law kills no mutant"
                ));
                how = how.without(law);
            }
        }
        let monitor = Monitor::default();
        let pool = pool(0)?;
        monitor.expect(mutants.len() as u64);
        let fates = mutants
            .par_iter()
            .with_max_len(1)
            .map(|mutant| Row::of(mutant, file, how))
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
                is_of_a_file: file.is_some(),
            },
            self.json,
            status,
        )
    }
}

/// One of the known mutants. Unless those are a file's, it may also be any other calculus.
fn named(name: &str, known: &[Mutant], file: Option<&Variant>) -> Result<Mutant, String> {
    let find = |name: &str| known.iter().find(|mutant| mutant.calculus.name() == name).cloned();
    if let Some(file) = file {
        let file = file.name();
        return find(name).ok_or_else(|| format!("{file} has no mutant {name}; --list names them"));
    }
    let Ok(calculus) = options::calculus(name);
    if matches!(calculus.name(), "paper" | "pipeline") {
        return Err(format!("{name} is not a mutant"));
    }
    let description = "A calculus of your own.".into();
    Ok(find(calculus.name()).unwrap_or(Mutant { calculus, description }))
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let width = self.mutants.iter().map(|fate| fate.name.len() + 1).fold(38, usize::max);
        writeln!(f, "  {:<width$}{:<20}{:>7}  program", "mutant", "killed by", "samples")?;
        for Row { name, law, samples, text, paper_law, .. } in &self.mutants {
            let mark = if paper_law.is_none() { '*' } else { ' ' };
            let law = law.as_deref().unwrap_or("SURVIVED");
            let text = text.as_deref().unwrap_or_default();
            writeln!(f, "{mark} {name:<width$}{law:<20}{:>7}  {text}", thousands(*samples))?;
        }
        let missed = self.mutants.iter().filter(|fate| fate.paper_law.is_none()).count();
        let tried = count(self.samples, "sample");
        writeln!(
            f,
            "\n* The paper's laws alone miss {missed}: none was seen to fail within {tried}."
        )?;
        let original = if self.is_of_a_file { "file" } else { "paper" };
        if !self.equivalent.is_empty() {
            writeln!(f, "\nEquivalent to the {original}, and not hunted:")?;
        }
        self.equivalent
            .iter()
            .try_for_each(|Equivalent { name, reason }| writeln!(f, "  {name}: {reason}"))?;
        let survivors = Vec::from_iter(self.mutants.iter().filter(|row| !row.killed));
        if self.is_of_a_file && !survivors.is_empty() {
            writeln!(
                f,
                "\nNo law tells these from the file. Is each the same calculus, or is a lemma missing?"
            )?;
            survivors
                .iter()
                .try_for_each(|row| writeln!(f, "  {}: {}", row.name, row.description))?;
        }
        let all = count(self.mutants.len() as u64, "mutant");
        let seed = self.seed;
        let longest =
            count(self.mutants.iter().map(|fate| fate.samples).max().unwrap_or(0), "sample");
        match survivors.len() {
            0 => write!(f, "\nPASSED: {all} killed, each within {longest} (seed {seed})"),
            alive => write!(f, "\nFAILED: {alive} of {all} survived {longest} (seed {seed})"),
        }
    }
}
