//! Generated queries give the same rows on SQLite as evaluating their object terms directly, and
//! so does `--execute`.

mod common;

use metagtlc::generator::{Settings, Unstructured, bytes};
use metagtlc::pipeline::{Options, Output, Program, Schema};
use metagtlc::spec::Arena;
use rusqlite::types::Value as Cell;
use std::rc::Rc;

const TABLE: &str = r#"CREATE TABLE "group" (x INT, "order" INT, "first name" TEXT COLLATE NOCASE, "true" BOOL);
    CREATE TABLE plain (x INT, "order" INT, "first name" TEXT COLLATE RTRIM, flag BOOL)"#;
const STRINGS: [&str; 12] = [
    "A",
    "a ",
    "",
    "a",
    "it's",
    "back\\slash",
    "two\nlines\r\n",
    "'; DROP TABLE plain; --",
    "\"x\"",
    "nul\0nul",
    "é≺",
    "12",
];

#[derive(Clone, PartialEq)]
enum Type {
    Int,
    Bool,
    Text,
    Fun(Rc<Type>, Rc<Type>),
}

#[derive(Clone)]
enum Value {
    Cell(Cell),
    Function(Rc<dyn Fn(Value) -> Value>),
    /// What is computed from an integer past 64 bits.
    Overflow,
}

/// An object term: its text, with every parenthesis, and its meaning for the variables in scope.
struct Term(String, Meaning);
type Meaning = Rc<dyn Fn(&[Value]) -> Value>;

fn int(n: i64) -> Value {
    Value::Cell(Cell::Integer(n))
}

impl Value {
    fn cell(self) -> Option<Cell> {
        if let Value::Cell(cell) = self { Some(cell) } else { None }
    }
}

/// An operator on one or two operands, with SQL's nulls. `None` is an overflow.
fn operate(operator: &str, left: Value, right: impl Fn() -> Value) -> Option<Cell> {
    let (left, decisive) = (left.cell()?, Cell::Integer((operator == "or").into()));
    let is_connective = matches!(operator, "and" | "or");
    let is_unary = matches!(operator, "negate" | "not") || operator.starts_with("IS");
    let right = if is_unary || (is_connective && left == decisive) {
        left.clone()
    } else {
        right().cell()?
    };
    let (m, n) = match (left, right) {
        (cell, _) if operator.starts_with("IS") => {
            return Some(Cell::Integer(((cell == Cell::Null) == (operator == "IS NULL")).into()));
        }
        (_, right) if is_connective && right == decisive => return Some(right),
        (Cell::Integer(m), Cell::Integer(n)) => (m, n),
        (Cell::Text(m), Cell::Text(n)) => (m.cmp(&n) as i64, 0),
        _ => return Some(Cell::Null),
    };
    Some(Cell::Integer(match operator {
        "+" => m.checked_add(n)?,
        "-" => m.checked_sub(n)?,
        "*" => m.checked_mul(n)?,
        "negate" => m.checked_neg()?,
        "and" => m & n,
        "or" => m | n,
        "not" => 1 - m,
        "<" => (m < n).into(),
        "<=" => (m <= n).into(),
        ">" => (m > n).into(),
        ">=" => (m >= n).into(),
        "=" => (m == n).into(),
        _ => (m != n).into(),
    }))
}

impl Type {
    fn text(&self) -> String {
        match self {
            Type::Int => "Int".into(),
            Type::Bool => "Bool".into(),
            Type::Text => "String".into(),
            Type::Fun(s, t) => format!("({} -> {})", s.text(), t.text()),
        }
    }
}

struct Generator<'b> {
    bytes: Unstructured<'b>,
    scope: Vec<(&'static str, Type)>,
}

impl Generator<'_> {
    fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        self.bytes.choose(options).unwrap().clone()
    }

    fn ty(&mut self, depth: u32) -> Type {
        match self.pick(&[0, 0, 1, 2, 3]) {
            1 => Type::Bool,
            2 => Type::Text,
            3 if depth > 0 => Type::Fun(self.ty(depth - 1).into(), self.ty(depth - 1).into()),
            _ => Type::Int,
        }
    }

    fn term(&mut self, ty: &Type, depth: u32) -> Term {
        match (self.pick(&[0, 1, 2, 2, 2, 2, 3, 4]).min(4 * depth), ty) {
            (1, _) => {
                let [Term(l, test), Term(m, yes), Term(n, no)] =
                    [&Type::Bool, ty, ty].map(|ty| self.term(ty, depth - 1));
                Term(
                    format!("(if {l} then {m} else {n})"),
                    Rc::new(move |env| match test(env).cell() {
                        Some(Cell::Integer(1)) => yes(env),
                        Some(_) => no(env),
                        None => Value::Overflow,
                    }),
                )
            }
            (3, _) => {
                let s = self.ty(1);
                let (Term(l, function), Term(m, argument)) = (
                    self.term(&Type::Fun(s.clone().into(), ty.clone().into()), depth - 1),
                    self.term(&s, depth - 1),
                );
                Term(
                    format!("({l} {m})"),
                    Rc::new(move |env| match function(env) {
                        Value::Function(function) => function(argument(env)),
                        _ => Value::Overflow,
                    }),
                )
            }
            (4, _) => {
                let Term(text, meaning) = self.term(ty, depth - 1);
                Term(format!("(~(let c = ≺{text}≻ in c) : {})", ty.text()), meaning)
            }
            (_, Type::Fun(s, t)) => {
                let x = self.pick(&["x", "order", "y", "x_1"]);
                self.scope.push((x, Type::clone(s)));
                let Term(body, meaning) = self.term(t, depth.saturating_sub(1));
                self.scope.pop();
                Term(
                    format!("((λ{x}. {body}) : {})", ty.text()),
                    Rc::new(move |env| {
                        let (env, meaning) = (env.to_vec(), meaning.clone());
                        Value::Function(Rc::new(move |value| {
                            meaning(&[&env[..], &[value]].concat())
                        }))
                    }),
                )
            }
            (2, Type::Int | Type::Bool) => self.operation(ty, depth - 1),
            _ => self.leaf(ty),
        }
    }

    fn operation(&mut self, ty: &Type, depth: u32) -> Term {
        let operator = if *ty == Type::Int {
            self.pick(&["+", "-", "-", "*", "negate"])
        } else {
            self.pick(&[
                "<",
                "<=",
                ">",
                ">=",
                "=",
                "=",
                "<>",
                "and",
                "or",
                "not",
                "IS NULL",
                "IS NOT NULL",
            ])
        };
        let operand = match operator {
            "=" | "<>" | "IS NULL" | "IS NOT NULL" => self.ty(0),
            "<" | "<=" | ">" | ">=" => self.pick(&[Type::Int, Type::Text]),
            _ => ty.clone(),
        };
        let [Term(l, left), Term(m, right)] = [0, 1].map(|_| self.term(&operand, depth));
        let text = match operator {
            "negate" => format!("(- {l})"),
            "not" => format!("(not {l})"),
            "IS NULL" | "IS NOT NULL" => format!("({l} {operator})"),
            _ => format!("({l} {operator} {m})"),
        };
        let meaning = move |env: &[Value]| operate(operator, left(env), || right(env));
        Term(text, Rc::new(move |env| meaning(env).map_or(Value::Overflow, Value::Cell)))
    }

    fn leaf(&mut self, ty: &Type) -> Term {
        let visible = |index: &usize| {
            self.scope[*index].1 == *ty
                && self.scope[index + 1..].iter().all(|(x, _)| *x != self.scope[*index].0)
        };
        let variables: Vec<_> = (0..self.scope.len()).filter(visible).collect();
        if !variables.is_empty() && self.pick(&[true, true, false]) {
            let index = self.pick(&variables);
            return Term(self.scope[index].0.into(), Rc::new(move |env| env[index].clone()));
        }
        let (n, text) = (self.pick(&[-3, -1, 0, 1, 2, 5]), self.pick(&STRINGS));
        let (text, value) = match ty {
            Type::Int => (format!("({n})"), int(n)),
            Type::Bool => ((n > 0).to_string(), int((n > 0).into())),
            _ => (format!("{text:?}"), Value::Cell(Cell::Text(text.into()))),
        };
        Term(text, Rc::new(move |_| value.clone()))
    }
}

/// The rows of a table. Some of each column are null.
fn rows(integers: &[i64]) -> Vec<[Cell; 4]> {
    let row = |(n, text): (usize, &str)| {
        let integer = |place: usize| Cell::Integer(integers[place % integers.len()]);
        let mut row =
            [integer(n), integer(n * n), Cell::Text(text.into()), Cell::Integer(n as i64 % 2)];
        row.iter_mut().skip(n % 7).take(usize::from(n > 5)).for_each(|cell| *cell = Cell::Null);
        row
    };
    STRINGS.into_iter().enumerate().map(row).collect()
}

fn printed(cell: &Cell) -> String {
    match cell {
        Cell::Integer(n) => n.to_string(),
        Cell::Text(text) => text.clone(),
        _ => String::new(),
    }
}

#[test]
fn sqlite_and_execute_give_the_rows_that_the_object_term_means() {
    let (arena, folder) = (Arena::new(), tempfile::tempdir().unwrap());
    let database = rusqlite::Connection::open(folder.path().join("db")).unwrap();
    let schema = Schema::parse(&arena, "schema", TABLE).unwrap();
    let edges = [i64::MAX, -1, i64::MIN, 0, 1 << 31, 1, 1 << 53, 3_037_000_500];
    let tables =
        [("group", "`true`", rows(&edges)), ("plain", "flag", rows(&[-4, 2, 0, 1, 5, -1, 3]))];
    database.execute_batch(TABLE).unwrap();
    for (table, _, rows) in &tables {
        let mut insert =
            database.prepare(&format!("INSERT INTO `{table}` VALUES (?, ?, ?, ?)")).unwrap();
        rows.iter().for_each(|row| _ = insert.execute(rusqlite::params_from_iter(row)).unwrap());
    }

    let (mut selected, mut overflows) = (0, 0);
    for index in 0..1500 {
        let bytes = bytes(1, index, &Settings::default());
        let (table, flag, rows) = &tables[index as usize % 2];
        let scope = vec![
            ("x", Type::Int),
            ("order", Type::Int),
            ("`first name`", Type::Text),
            (*flag, Type::Bool),
        ];
        let mut generator = Generator { bytes: Unstructured::new(&bytes), scope };
        let [first, second, condition] =
            [Type::Int, generator.ty(0), Type::Bool].map(|ty| generator.term(&ty, 4));
        let text = format!(
            "≺SELECT {} AS x, {} AS `select` FROM {table} WHERE {}≻",
            first.0, second.0, condition.0
        );
        let row = |row: &[Cell; 4]| {
            let env = &row.clone().map(Value::Cell);
            match condition.1(env).cell() {
                Some(Cell::Integer(1)) => Some(first.1(env).cell().zip(second.1(env).cell())),
                verdict => verdict.is_none().then_some(None),
            }
        };
        let execute = || common::run_in(&folder, "run --db db --execute -", &text);
        let Some(expected) = rows.iter().filter_map(row).collect::<Option<Vec<_>>>() else {
            execute().says(2, "overflows 64 bits");
            overflows += 1;
            continue;
        };

        let program =
            Program::parse(&arena, "query", &text, Options::default().with_schema(&schema));
        let output = program.and_then(|program| program.run(100_000));
        let Ok(Output::Query(sql)) = output else { panic!("{text}\n{}", output.unwrap_err()) };
        let mut statement = database.prepare(&sql).unwrap();
        let actual =
            statement.query_map([], |row| Ok((row.get("x")?, row.get("select")?))).unwrap();
        assert_eq!(
            actual.map(Result::unwrap).collect::<Vec<(Cell, Cell)>>(),
            expected,
            "{text}\n{sql}"
        );
        if index % 7 == 0 {
            let lines: String =
                expected.iter().map(|(a, b)| format!("{}|{}\n", printed(a), printed(b))).collect();
            assert_eq!(execute().says(0, "").out, lines, "{text}");
        }
        selected += expected.len();
    }
    assert!(
        (4000..11_000).contains(&selected) && overflows > 50,
        "{selected} rows, {overflows} overflows"
    );
}
