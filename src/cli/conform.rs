//! `conform`.

use super::exit::{Exit, Status, show, warn};
use super::terminal::{interruptible, report, with_progress};
use super::{options, save};
use crate::conform::{self, Source};
use crate::spec::{Arena, Variant};
use crate::text::{excerpt, files, shell_word};
use crate::typeset::page::conform_page;
use crate::wire::{Lines, Reader};
use clap::ValueEnum;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;

#[derive(clap::Args)]
pub(super) struct Conform {
    /// How many programs to try, from all sources together [default: 20000, 100000 with --deep, or no bound with --time]
    #[arg(long, value_name = "N", value_parser = options::number)]
    samples: Option<u64>,
    /// Run for this long, such as 90s, 10m or 8h
    #[arg(long, value_parser = options::duration)]
    time: Option<Duration>,
    /// Decides the random programs [default: random]
    #[arg(long, value_name = "S", value_parser = options::number)]
    seed: Option<u64>,
    /// Where the programs come from
    #[arg(long, value_enum, value_delimiter = ',', default_value = "suite,exhaustive,random")]
    source: Vec<Source>,
    /// Compare the signs of labels too
    #[arg(long)]
    polarity: bool,
    /// How long one reply may take
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = options::duration)]
    timeout: Duration,
    /// Also try programs past the default bounds on nesting, integers and labels
    #[arg(long)]
    deep: bool,
    /// Go through every sample, and report each distinct bug once
    #[arg(long)]
    keep_going: bool,
    /// The copies of the implementation that run at once
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=256))]
    threads: u16,
    /// Append each counterexample to this file, as wire requests
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// Try this file's requests first; with --samples 0, only those
    #[arg(long, value_name = "FILE")]
    corpus: Option<PathBuf>,
    /// More names for variables, one to a line: your compiler's reserved words and temporaries
    #[arg(long, value_name = "FILE")]
    names: Option<PathBuf>,
    #[command(flatten)]
    calculus: options::CalculusFlag,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    page: super::page::PageFlag,
    /// The implementation, and its arguments
    #[arg(required = true, trailing_var_arg = true)]
    command: Vec<OsString>,
}

impl Conform {
    pub(super) fn run(self) -> Exit {
        self.page.check()?;
        let default_samples = match self.time {
            Some(_) => 1 << 53,
            None if self.deep => 100_000,
            None => 20_000,
        };
        // A file that cannot be written is refused before the run, and one that is also the corpus is made.
        if let Some(path) = &self.save {
            save::check(path)?;
            if self.page.is_at(path) {
                return Err("--save and --html name the same file".to_owned().into());
            }
        }
        let corpus = match &self.corpus {
            Some(path) => requests(path, &self.calculus.calculus)?,
            None => Vec::new(),
        };
        let test = conform::Conform {
            samples: self.samples.unwrap_or(default_samples),
            seed: self.seed.unwrap_or_else(options::random_seed),
            sources: self.source.clone(),
            polarity: self.polarity,
            timeout: self.timeout,
            deep: self.deep,
            keep_going: self.keep_going,
            first_only: false,
            corpus,
            names: self.names.as_deref().map_or(Ok(Vec::new()), names)?,
            time: self.time,
            threads: self.threads.into(),
            calculus: self.calculus.calculus.clone(),
        };
        let monitor = interruptible(false);
        let mut found = with_progress(&monitor, || test.run_command(&self.command, &monitor))?;
        for disagreement in &mut found.disagreements {
            disagreement.replay = self.replay(&test, disagreement.sample);
        }
        let status = if found.passed() {
            Status::Fine
        } else if found.disagreements.is_empty() {
            Status::NotDone
        } else {
            Status::Finding
        };
        let status = report(&found, self.json, status);
        let saved = self.save.iter().try_for_each(|path| save::append(path, &found.disagreements));
        let page = self.page.write(|| conform_page(&found, &test.calculus, &self.command_line()));
        if let (Err(cause), Err(_)) = (&page, &saved) {
            warn(format_args!("error: {cause}"));
        }
        saved.and(page)?;
        status
    }

    /// The run that ends at this sample.
    fn replay(&self, test: &conform::Conform, sample: u64) -> String {
        let samples = sample.saturating_sub(test.corpus.len() as u64);
        let mut line = format!("metagtlc conform --seed {} --samples {samples}", test.seed);
        if self.source.len() < Source::value_variants().len() {
            let values = Vec::from_iter(self.source.iter().filter_map(Source::to_possible_value));
            let names = Vec::from_iter(values.iter().map(|value| value.get_name()));
            line += &format!(" --source {}", names.join(","));
        }
        for (flag, path) in [("--corpus", &self.corpus), ("--names", &self.names)] {
            if let Some(path) = path {
                line += &format!(" {flag} {}", shell_word(&path.to_string_lossy()));
            }
        }
        if test.calculus.name() != "paper" {
            line += &format!(" --calculus {}", shell_word(test.calculus.name()));
        }
        if self.timeout != conform::Conform::new(0).timeout {
            line += &format!(" --timeout {}", self.timeout.as_secs_f64());
        }
        if self.threads > 1 {
            line += &format!(" --threads {}", self.threads);
        }
        for (flag, is_set) in [
            (" --polarity", self.polarity),
            (" --deep", self.deep),
            (" --keep-going", self.keep_going),
        ] {
            if is_set {
                line += flag;
            }
        }
        format!("{line} -- {}", self.command_line())
    }

    fn command_line(&self) -> String {
        Vec::from_iter(self.command.iter().map(|word| shell_word(&word.to_string_lossy())))
            .join(" ")
    }
}

/// The names of a file, one to a line, without the space around them.
fn names(path: &Path) -> Result<Vec<String>, String> {
    let text = files::read_text(path)?;
    files::doubts().for_each(|doubt| show(&doubt));
    let mut names = Vec::new();
    for (number, line) in (1..).zip(text.lines()) {
        // Files that were joined have a byte-order mark each, and DOS ends one with Ctrl-Z.
        let name =
            line.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}' || c == '\u{1a}');
        if name.contains(|c: char| c.is_whitespace() || c.is_control() || c == ',' || c == ';') {
            let file = files::name(path);
            return Err(format!(
                "{file}, line {number}: {:?} is not one name; put each on a line of its own",
                excerpt(name, 60)
            ));
        } else if !name.is_empty() {
            names.push(name.to_owned());
        }
    }
    if names.is_empty() {
        return Err(format!("{} holds no name; put one on each line", files::name(path)));
    }
    Ok(names)
}

fn requests(path: &Path, calculus: &Variant) -> Result<Vec<String>, String> {
    let checked = Lines::new(files::open(path)?).map(|line| {
        let line = line.map_err(|error| files::unreadable(path, &error))?;
        let place = |cause| format!("{}, line {}: {cause}", files::name(path), line.number);
        let text = line.text.map_err(place)?;
        let arena = Arena::new();
        Reader::new(&arena)
            .with_dialect(crate::definition::dialect(calculus))
            .subject(&text, false)
            .map_err(place)?;
        Ok(text)
    });
    checked.collect()
}
