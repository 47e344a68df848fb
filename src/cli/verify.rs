//! `verify` and `merge`.

use super::exit::{Exit, Status, warn};
use super::options;
use super::terminal::{interruptible, report, with_progress};
use crate::campaign::{Campaign, Report, Shard, Source, merge};
use crate::definition;
use crate::definition::Extension;
use crate::generator::Settings;
use crate::laws::Laws;
use crate::sampling::rules_digest;
use crate::spec::{Paper, Variant};
use crate::text::count;
use crate::text::files;
use crate::typeset::page::verify_page;
use std::path::PathBuf;
use std::time::Duration;

#[derive(clap::Args)]
pub(super) struct Verify {
    /// How many programs to generate [default: 1000000, or with --time no bound]
    #[arg(long, value_name = "N", value_parser = options::number, conflicts_with_all = ["corpus", "exhaustive"])]
    samples: Option<u64>,
    /// Run for this long, such as 90s, 10m or 8h
    #[arg(long, value_name = "DURATION", value_parser = options::duration)]
    time: Option<Duration>,
    /// Decides the programs [default: random]
    #[arg(long, value_name = "S", value_parser = options::number)]
    seed: Option<u64>,
    /// Roughly how many nodes a program has
    #[arg(long, value_name = "N", default_value_t = Settings::default().size, value_parser = options::size, conflicts_with_all = ["corpus", "exhaustive"])]
    size: usize,
    /// The steps that a program may take [default: ten times the size, or what a request says]
    #[arg(long, value_name = "N", value_parser = options::number)]
    fuel: Option<u64>,
    /// [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(..=4096))]
    threads: Option<u16>,
    /// safety, paper, all, or names of laws and of a file's lemmas, with commas between them
    #[arg(long, default_value = "paper")]
    laws: String,
    /// Stop at the first violation, and shrink it
    #[arg(long)]
    fail_fast: bool,
    #[command(flatten)]
    rules: options::CalculusFlag,
    /// Check a file of wire requests, or standard input for -
    #[arg(long, value_name = "FILE", conflicts_with_all = ["exhaustive", "shard"])]
    corpus: Option<PathBuf>,
    /// Check every well-typed program of at most SIZE nodes
    #[arg(long, value_name = "SIZE")]
    exhaustive: Option<usize>,
    /// Check only part K of N, for `merge` to add up
    #[arg(long, value_name = "K/N")]
    shard: Option<Shard>,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    page: super::page::PageFlag,
}

impl Verify {
    /// What `--laws` names: laws, and the lemmas of a rule file.
    fn laws(&self) -> Result<(Laws, Vec<String>), String> {
        let own = Extension::of(&self.rules.calculus).map_or(&[][..], |it| &it.lemmas);
        let is_lemma =
            |name: &&str| name.parse::<Laws>().is_err() && own.iter().any(|it| it.name == *name);
        let (lemmas, laws): (Vec<_>, Vec<_>) =
            self.laws.split(',').map(str::trim).partition(is_lemma);
        let laws = if laws.is_empty() { Ok(Laws::from_iter([])) } else { laws.join(",").parse() };
        let names = String::from_iter(own.iter().map(|lemma| format!(", {}", lemma.name)));
        Ok((
            laws.map_err(|cause| format!("--laws: {cause}{names}"))?,
            lemmas.into_iter().map(String::from).collect(),
        ))
    }

    pub(super) fn run(self) -> Exit {
        self.page.check()?;
        let random = self.corpus.is_none() && self.exhaustive.is_none();
        let seed = match self.seed {
            None if random && self.shard.is_some() => {
                return Err("--shard needs --seed, so that the shards are parts of one run"
                    .to_owned()
                    .into());
            }
            None if random => options::random_seed(),
            seed => seed.unwrap_or(0),
        };
        let source = match (&self.corpus, self.exhaustive) {
            (Some(path), _) => Source::Corpus(path.clone()),
            (_, Some(size)) => Source::Exhaustive { size },
            _ if self.samples.is_none() && self.time.is_some() => Source::ENDLESS,
            _ => Source::Random { samples: self.samples.unwrap_or(1_000_000) },
        };
        let (laws, lemmas) = self.laws()?;
        let campaign = Campaign {
            seed,
            generator: Settings::default().with_size(self.size),
            laws,
            lemmas,
            fuel: self.fuel,
            threads: self.threads.unwrap_or(0).into(),
            shard: self.shard,
            time: self.time,
            fail_fast: self.fail_fast,
            ..Campaign::new(source)
        };
        let monitor = interruptible(true);
        let found = with_progress(&monitor, || match self.rules.calculus.name() {
            "paper" => campaign.run_monitored(&Paper, &monitor),
            _ => campaign.run_monitored(&self.rules.calculus, &monitor),
        })?;
        if let Some(path) = &self.corpus {
            let name = files::name(path);
            found.errors.iter().for_each(|error| warn(format_args!("error: {name}: {error}")));
            if let more @ 1.. = found.bad_lines - found.errors.len() as u64 {
                warn(format_args!("error: {name}: and {}", count(more, "more bad line")));
            }
            found
                .cut_off
                .iter()
                .for_each(|limit| warn(format_args!("error: {name}: {limit}, so it is cut off")));
        }
        let exit = conclude(&found, self.json);
        self.page.write(|| verify_page(&found, Some(&self.rules.calculus)))?;
        exit
    }
}

fn conclude(found: &Report, json: bool) -> Exit {
    if !found.checked_something() && found.violations.is_empty() {
        warn(
            "error: nothing was checked: no law applied to a well-typed program within the limits",
        );
    }
    let unless_finding = if found.passed() { Status::Fine } else { Status::NotDone };
    report(found, json, if found.violations.is_empty() { unless_finding } else { Status::Finding })
}

#[derive(clap::Args)]
pub(super) struct Merge {
    /// Files from `verify --shard K/N --json`; a file may hold several reports, one to a line
    #[arg(required = true, value_name = "REPORT")]
    reports: Vec<PathBuf>,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    page: super::page::PageFlag,
    /// The rules of the run, for the page's stepper [default: those that the reports name]
    #[arg(long, value_name = "NAME|FILE.rules", value_parser = options::calculus, requires = "html")]
    calculus: Option<Variant>,
}

impl Merge {
    pub(super) fn run(self) -> Exit {
        self.page.check()?;
        let mut parts = Vec::new();
        for path in &self.reports {
            let name = files::name(path);
            let text = files::read_text(path)?;
            let lines: Vec<_> =
                (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty()).collect();
            let several = lines.len() > 1 && lines.iter().all(|(_, line)| line.starts_with("{\""));
            let texts = match several {
                true => lines
                    .iter()
                    .map(|(number, line)| (format!("{name}, line {number},"), *line))
                    .collect(),
                false => vec![(name, text.trim_end_matches('\u{1a}'))],
            };
            for (name, text) in texts {
                let report = Report::read(text)
                    .map_err(|error| format!("{name} cannot be merged: {error}"))?;
                parts.push((name, report));
            }
        }
        let whole = merge(parts)?;
        let exit = conclude(&whole, self.json);
        self.page.write(|| verify_page(&whole, self.rules_of(&whole).as_ref()))?;
        exit
    }

    /// The calculus that made a report's violations, if it is still to be had.
    fn rules_of(&self, report: &Report) -> Option<Variant> {
        let name = report.violations.first().map(|_| &report.plan.calculus)?;
        let calculus =
            self.calculus.clone().or_else(|| Some(definition::load(name).ok()?.calculus));
        let is_the_same = |calculus: &Variant| {
            report.fingerprint.as_ref().is_none_or(|known| known.ends_with(&rules_digest(calculus)))
        };
        calculus.filter(is_the_same).or_else(|| {
            warn(format_args!("warning: the page has no stepper, since the rules of {name} are missing or have changed; give them with --calculus"));
            None
        })
    }
}
