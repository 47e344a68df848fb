//! What `run`, `check`, `compile` and `trace` read: the files of a program, or wire requests.

use super::exit::{Exit, Failure, Status, show, warn};
use crate::definition;
use crate::pipeline::{Options, Program, Schema};
use crate::reference::stepping::start;
use crate::spec::{Arena, Cx, Node, Variant};
use crate::text::files;
use crate::wire::{Line, Lines, Reader};
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Files {
    /// Libraries, and last the program; - is standard input. All but `run` also take a file of wire requests
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// SQL that creates the tables
    #[arg(long, value_name = "FILE.sql")]
    schema: Option<PathBuf>,
    /// A SQLite database with the tables; it is opened read-only
    #[arg(long, value_name = "FILE")]
    db: Option<PathBuf>,
}

/// One thing to check, compile or trace.
pub(super) struct Subject<'s, 'a> {
    /// The program's file, or the request's line.
    pub(super) name: String,
    pub(super) is_one_of_several: bool,
    /// `None` for a file that has only definitions.
    pub(super) node: Option<Node<'a>>,
    pub(super) fuel: Option<u64>,
    pub(super) program: Option<&'s Program<'a>>,
    /// The rules to use on it.
    pub(super) calculus: &'a Variant,
    /// The front end's error, if neither it nor the calculus accepts the program.
    pub(super) fault: Option<Failure>,
}

impl<'a> Subject<'_, 'a> {
    pub(super) fn node(&self) -> Result<Node<'a>, Failure> {
        match (self.node, self.program) {
            (None, Some(program)) => Ok(program.term()?.into()),
            (node, _) => node.ok_or_else(|| Failure::Message("there is no program".into())),
        }
    }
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
    pub(super) fn texts(&self) -> Result<Vec<(PathBuf, String)>, String> {
        self.files.iter().map(|path| Ok((path.clone(), files::read_text(path)?))).collect()
    }

    /// Runs a command on the program, or on each request. The status is the worst of them.
    pub(super) fn each(
        &self,
        calculus: &Variant,
        mut command: impl for<'a> FnMut(&'a Arena, Subject<'_, 'a>) -> Exit,
    ) -> Exit {
        let texts = self.texts()?;
        match requests(&texts) {
            Some(text) => self.each_request(text, calculus, command),
            None => self.with_tables(|arena, options, _| {
                let options = Options { constants: definition::own_constants(calculus), ..options };
                self.program(arena, &texts, options, calculus, &mut command)
            }),
        }
    }

    fn each_request(
        &self,
        text: &str,
        calculus: &Variant,
        mut command: impl for<'a> FnMut(&'a Arena, Subject<'_, 'a>) -> Exit,
    ) -> Exit {
        self.each_line(text, |line, name, is_one_of_several| {
            let arena = Arena::new();
            let request =
                Reader::new(&arena).with_constants(calculus.constants()).subject(line, true)?;
            let (node, fuel) = (Some(request.node), Some(request.fuel));
            let subject = Subject {
                name,
                is_one_of_several,
                node,
                fuel,
                program: None,
                calculus,
                fault: None,
            };
            noting_dropped_answers(&arena, calculus, command(&arena, subject))
        })
    }

    /// Gives `command` each line of requests, its name, and whether it is one of several.
    pub(super) fn each_line(
        &self,
        text: &str,
        mut command: impl FnMut(&str, String, bool) -> Exit,
    ) -> Exit {
        let lines = Vec::from_iter(Lines::new(text.as_bytes()).flatten());
        let status = |line: &Line| {
            let name = format!("{}, line {}", self.name(), line.number);
            let text = line.text.as_deref().map_err(|why| Failure::Message(why.clone()));
            let exit = text.and_then(|text| command(text, name.clone(), lines.len() > 1));
            exit.unwrap_or_else(|failure| failure.at(&name).report())
        };
        Ok(lines.iter().map(status).fold(Status::Fine, Status::max))
    }

    /// The front end types by the paper. So a program is also read with no checks, for another
    /// calculus to type, or for a derivation to show where it fails.
    fn program<'a>(
        &self,
        arena: &'a Arena,
        texts: &[(PathBuf, String)],
        options: Options<'a>,
        calculus: &Variant,
        command: &mut impl for<'b> FnMut(&'b Arena, Subject<'_, 'b>) -> Exit,
    ) -> Exit {
        let checked = Program::from_texts(arena, texts, options);
        let is_the_papers = matches!(calculus.name(), "paper" | "pipeline");
        let literal = (!is_the_papers || checked.is_err())
            .then(|| {
                Program::from_texts(
                    arena,
                    texts,
                    Options { unchecked: true, open: true, ..options },
                )
                .ok()
            })
            .flatten();
        let is_accepted = |program: &Program| {
            let Ok(term) = program.term() else { return false };
            let calculus = definition::for_program(calculus, term);
            start(&Cx::new(arena, &calculus), term.into())
                .is_ok_and(|(ty, term)| ty.is_some() || term.is_some())
        };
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
        let node = term.map(Node::from);
        let subject = Subject {
            name: self.name(),
            is_one_of_several: false,
            node,
            fuel: None,
            program: Some(&program),
            calculus,
            fault,
        };
        noting_dropped_answers(arena, calculus, command(arena, subject))
    }
}

/// The text, if it is one file of wire requests.
pub(super) fn requests(texts: &[(PathBuf, String)]) -> Option<&str> {
    let [(path, text)] = texts else { return None };
    let is_json = path.extension().is_some_and(|end| end == "jsonl" || end == "json");
    (text.trim_start().starts_with('{') || (is_json && !text.trim().is_empty())).then_some(text)
}

fn noting_dropped_answers(arena: &Arena, calculus: &Variant, exit: Exit) -> Exit {
    if Cx::new(arena, calculus).dropped_answers() {
        warn("warning: a goal had more than 16 answers, and only the first 16 were followed");
    }
    exit
}
