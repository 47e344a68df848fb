//! What `run`, `check`, `compile` and `trace` read: the files of a program, or wire requests.

use super::exit::{Exit, Failure, Status, show, warn};
use crate::definition::{self, dialect};
use crate::laws::failed_premise;
use crate::notation::{Subject, Written};
use crate::pipeline::{Options, Program, Schema, own};
use crate::semantics::stepping::start;
use crate::semantics::{Engine, Question, Semantics, Setting, with_engine};
use crate::spec::{Arena, Label, Limits, Variant};
use crate::text::diagnostic::Diagnostic;
use crate::text::files;
use crate::text::source::Place;
use crate::wire::{Line, Lines, Reader};
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Files {
    /// Libraries, and last the program; - is standard input. With a calculus, or but for `run`, also a file of wire requests
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// SQL that creates the tables
    #[arg(long, value_name = "FILE.sql")]
    schema: Option<PathBuf>,
    /// A SQLite database with the tables; it is opened read-only
    #[arg(long, value_name = "FILE")]
    db: Option<PathBuf>,
}

/// The steps of each `⟶*` in a rule, unless a request has fuel.
const FUEL: u64 = 10_000;

/// One thing to check, compile, run or trace.
pub(super) struct Input<'i, 'a> {
    /// The program's file, or the request's line.
    pub(super) name: String,
    pub(super) is_one_of_several: bool,
    /// `None` for a file that has only definitions.
    pub(super) subject: Option<Subject<'a>>,
    pub(super) fuel: Option<u64>,
    pub(super) program: Option<&'i Program<'a>>,
    /// Where each label comes from.
    pub(super) places: Vec<Place<'a>>,
    /// The front end's error, if neither it nor the calculus accepts the program.
    pub(super) fault: Option<Failure>,
}

/// What a command does with each input, on either engine.
pub(super) trait Command {
    fn run<'a, S: Semantics<'a>>(&mut self, s: &S, input: Input<'_, 'a>) -> Exit;
}

impl<'a> Input<'_, 'a> {
    /// Its context and its term.
    pub(super) fn terms<S: Semantics<'a>>(&self, s: &S) -> Result<(S::Term, S::Term), Failure> {
        self.program.map(Program::term).transpose()?;
        let terms = self.subject.as_ref().and_then(|subject| s.adopt_subject(subject));
        terms.ok_or_else(|| {
            Failure::Message(
                "this is an instance of a lemma, which only `verify --corpus` checks".into(),
            )
        })
    }

    /// Why it has no type.
    pub(super) fn untyped<S: Semantics<'a>>(
        &mut self,
        s: &S,
        env: S::Term,
        term: S::Term,
    ) -> Failure {
        self.fault.take().unwrap_or_else(|| {
            Failure::Finding(format!(
                "the term has no type: {}",
                failed_premise(s, Question::Type { env, term })
            ))
        })
    }

    pub(super) fn blame(&self, label: Label) -> Failure {
        let blame = Diagnostic::new(format_args!("the program ends in blame {label}")).blame();
        match self.places.iter().find(|place| place.label == label.positive()) {
            Some(place) => blame.mark(place.span, &place.what).into(),
            None => blame.into(),
        }
    }

    /// The MetaCC term from which it runs.
    pub(super) fn compiled<S: Semantics<'a>>(&mut self, s: &S) -> Result<S::Term, Failure> {
        self.fault.take().map_or(Ok(()), Err)?;
        let (env, term) = self.terms(s)?;
        let started = start(s, env, term)?.within(&Limits::default())?;
        match (started.ty, started.term) {
            (_, Some(term)) => Ok(term),
            (Some(_), None) => {
                let why = failed_premise(s, Question::Compile { env, program: term });
                Err(Failure::Finding(format!(
                    "no rule of this calculus compiles the program: {why}"
                )))
            }
            (None, None) => Err(self.untyped(s, env, term)),
        }
    }

    fn give_to(self, command: &mut impl Command, calculus: &Variant) -> Exit {
        with_engine!(calculus, |engine| {
            let memory = engine.memory();
            let session = engine
                .open(&memory, &Setting { fuel: self.fuel.unwrap_or(FUEL), ..Setting::default() });
            let exit = command.run(&session, self);
            if Semantics::dropped_answers(&session) {
                warn(
                    "warning: a goal had more than 16 answers, and only the first 16 were followed",
                );
            }
            exit
        })
    }
}

/// Whether a calculus types or compiles a program.
fn accepts(calculus: &Variant, program: &Program) -> bool {
    let Ok(term) = program.term() else { return false };
    with_engine!(&definition::for_program(calculus, term), |engine| {
        let memory = engine.memory();
        let s = engine.open(&memory, &Setting { fuel: FUEL, ..Setting::default() });
        start(&s, s.empty(), s.adopt(term)).is_ok_and(|it| it.ty.is_some() || it.term.is_some())
    })
}

impl Files {
    pub(super) fn name(&self) -> String {
        self.files.last().map_or(String::new(), |path| files::name(path))
    }

    /// Gives a command the options that name the tables, and the database.
    fn with_tables(
        &self,
        command: impl for<'a> FnOnce(&'a Arena, Options<'a>, Option<&'a Schema>) -> Exit,
    ) -> Exit {
        let arena = Arena::new();
        let database = self.db.as_deref().map(Schema::open).transpose()?;
        let schema = self.schema.as_deref().map(|path| Schema::read(&arena, path)).transpose()?;
        schema.iter().flat_map(Schema::warnings).for_each(warn);
        let options = Options {
            schema: schema.as_ref().or(database.as_ref()),
            database: schema.as_ref().and(database.as_ref()),
            ..Options::default()
        };
        let exit = command(&arena, options, database.as_ref());
        files::doubts().for_each(|doubt| show(&doubt));
        exit
    }

    /// Loads the program for a command, which also gets the database.
    pub(super) fn with_program(
        &self,
        Options { unchecked, limits, .. }: Options,
        command: impl for<'a> FnOnce(Program<'a>, Option<&Schema>) -> Exit,
    ) -> Exit {
        self.with_tables(|arena, tables, database| {
            let program =
                Program::load(arena, &self.files, Options { unchecked, limits, ..tables })?;
            program.warnings().iter().for_each(show);
            command(program, database)
        })
    }

    /// Standard input can be read only once.
    fn texts(&self) -> Result<Vec<(PathBuf, String)>, String> {
        self.files.iter().map(|path| Ok((path.clone(), files::read_text(path)?))).collect()
    }

    /// Runs a command on the program, or on each request. The status is the worst of them.
    pub(super) fn each(&self, calculus: &Variant, command: &mut impl Command) -> Exit {
        let texts = self.texts()?;
        match requests(&texts, calculus) {
            Some(text) => Ok(self.each_request(text, calculus, command)),
            None => self.with_tables(|arena, options, _| {
                let options = Options { constants: definition::own_constants(calculus), ..options };
                self.program(arena, &texts, options, calculus, command)
            }),
        }
    }

    fn each_request(&self, text: &str, calculus: &Variant, command: &mut impl Command) -> Status {
        let lines = Vec::from_iter(Lines::new(text.as_bytes()).flatten());
        let mut run = |line: &Line, name: String| {
            let arena = Arena::new();
            let text = line.text.as_deref().map_err(String::clone)?;
            let request =
                Reader::new(&arena).with_dialect(dialect(calculus)).subject(text, true)?;
            let input = Input {
                name,
                is_one_of_several: lines.len() > 1,
                subject: Some(request.subject),
                fuel: Some(request.fuel),
                program: None,
                places: Vec::new(),
                fault: None,
            };
            input.give_to(command, calculus)
        };
        let status = |line: &Line| {
            let name = format!("{}, line {}", self.name(), line.number);
            run(line, name.clone()).unwrap_or_else(|failure| failure.at(&name).report())
        };
        lines.iter().map(status).fold(Status::Fine, Status::max)
    }

    /// The front end types by the paper. So a program is also read with no checks, for another
    /// calculus to type, or for a derivation to show where it fails.
    fn program<'a>(
        &self,
        arena: &'a Arena,
        texts: &[(PathBuf, String)],
        options: Options<'a>,
        calculus: &Variant,
        command: &mut impl Command,
    ) -> Exit {
        let checked = Program::from_texts(arena, texts, options);
        let is_the_papers = matches!(calculus.name(), "paper" | "pipeline");
        let mut literal = None;
        if !is_the_papers || checked.is_err() {
            literal = Program::from_texts(
                arena,
                texts,
                Options { unchecked: true, open: true, ..options },
            )
            .ok();
        }
        if let [(path, text)] = texts
            && definition::is_generic(calculus)
        {
            let mut warnings = Vec::new();
            let scanner = own::Scanner::new(arena, &files::name(path), text);
            let tree = own::program(scanner, calculus, literal.as_ref(), &mut warnings)?;
            warnings.iter().for_each(show);
            if let Some(own::Tree { term, places }) = tree {
                let input = Input {
                    name: self.name(),
                    is_one_of_several: false,
                    subject: Some(Subject::Term { term: Written::Tree(term.into()), env: None }),
                    fuel: None,
                    program: None,
                    places,
                    fault: None,
                };
                return input.give_to(command, calculus);
            }
        }
        let is_accepted = |program: &Program| accepts(calculus, program);
        let (program, fault) = match (checked, literal) {
            (_, Some(literal)) if !is_the_papers && is_accepted(&literal) => (literal, None),
            (Ok(checked), _) => (checked, None),
            (Err(fault), Some(literal)) if literal.term().is_ok() && !is_accepted(&literal) => {
                // The front end's message holds only if the calculus types as the paper does.
                (literal, (!definition::changes_typing(calculus)).then(|| fault.into()))
            }
            (Err(fault), _) => return Err(fault.into()),
        };
        program.warnings().iter().filter(|_| fault.is_none()).for_each(show);
        let term = program.term().ok();
        let calculus =
            &term.map_or_else(|| calculus.clone(), |term| definition::for_program(calculus, term));
        let input = Input {
            name: self.name(),
            is_one_of_several: false,
            subject: term.map(Subject::closed),
            fuel: None,
            program: Some(&program),
            places: program.places(),
            fault,
        };
        input.give_to(command, calculus)
    }
}

/// The text, if it is one file of wire requests.
fn requests<'t>(texts: &'t [(PathBuf, String)], calculus: &Variant) -> Option<&'t str> {
    let [(path, text)] = texts else { return None };
    let is_json = path.extension().is_some_and(|end| end == "jsonl" || end == "json");
    // A form of a calculus may start with a brace too.
    let is_key =
        |rest: &str| !definition::is_generic(calculus) || rest.trim_start().starts_with('"');
    (text.trim_start().strip_prefix('{').is_some_and(is_key)
        || (is_json && !text.trim().is_empty()))
    .then_some(text)
}
