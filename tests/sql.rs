//! Generated queries give the same rows on SQLite as evaluating their object terms directly.

use metagtlc::generator::{Settings, Unstructured, bytes};
use metagtlc::pipeline::{Options, Output, Program, Schema};
use metagtlc::spec::Arena;
use rusqlite::types::Value as Cell;
use std::rc::Rc;

const TABLE: &str = r#"CREATE TABLE "group" (x INT, "order" INT, "first name" TEXT, "true" BOOL);
    CREATE TABLE plain (x INT, "order" INT, "first name" TEXT, flag BOOL)"#;
const STRINGS: [&str; 10] = [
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
}

/// An object term: its text, with every parenthesis, and its meaning for the variables in scope.
struct Term(String, Meaning);
type Meaning = Rc<dyn Fn(&[Value]) -> Value>;

fn int(n: i64) -> Value {
    Value::Cell(Cell::Integer(n))
}

impl Value {
    fn cell(self) -> Cell {
        let Value::Cell(cell) = self else { unreachable!() };
        cell
    }

    fn int(self) -> i64 {
        let Cell::Integer(n) = self.cell() else { unreachable!() };
        n
    }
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
                    Rc::new(move |env| if test(env).int() == 1 { yes(env) } else { no(env) }),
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
                        Value::Cell(_) => unreachable!(),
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
            self.pick(&["<", "<=", ">", ">=", "=", "=", "<>", "and", "or", "not"])
        };
        let operand = match operator {
            "=" | "<>" => self.ty(0),
            "<" | "<=" | ">" | ">=" => self.pick(&[Type::Int, Type::Text]),
            _ => ty.clone(),
        };
        let [Term(l, left), Term(m, right)] = [0, 1].map(|_| self.term(&operand, depth));
        let text = match operator {
            "negate" => format!("(- {l})"),
            "not" => format!("(not {l})"),
            _ => format!("({l} {operator} {m})"),
        };
        Term(
            text,
            Rc::new(move |env| {
                let (m, n) = match (left(env).cell(), right(env).cell()) {
                    (Cell::Integer(m), Cell::Integer(n)) => (m, n),
                    (Cell::Text(m), Cell::Text(n)) => (m.cmp(&n) as i64, 0),
                    _ => unreachable!(),
                };
                let results = [
                    ("+", m + n),
                    ("-", m - n),
                    ("*", m.wrapping_mul(n)),
                    ("negate", -m),
                    ("and", m & n),
                    ("or", m | n),
                    ("not", 1 - m),
                ];
                let truths = [
                    ("<", m < n),
                    ("<=", m <= n),
                    (">", m > n),
                    (">=", m >= n),
                    ("=", m == n),
                    ("<>", m != n),
                ];
                int(results
                    .into_iter()
                    .chain(truths.map(|(name, b)| (name, b.into())))
                    .find(|(name, _)| *name == operator)
                    .unwrap()
                    .1)
            }),
        )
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

#[test]
fn sqlite_gives_the_rows_that_the_object_term_means() {
    let (arena, database) = (Arena::new(), rusqlite::Connection::open_in_memory().unwrap());
    let schema = Schema::parse(&arena, "schema", TABLE).unwrap();
    let rows: Vec<_> = (0..)
        .zip(STRINGS)
        .map(|(n, text)| {
            [
                Cell::Integer(n - 4),
                Cell::Integer(n * n % 7),
                Cell::Text(text.into()),
                Cell::Integer(n % 2),
            ]
        })
        .collect();
    database.execute_batch(TABLE).unwrap();
    for (row, table) in rows.iter().flat_map(|row| [(row, "\"group\""), (row, "plain")]) {
        database
            .execute(
                &format!("INSERT INTO {table} VALUES (?, ?, ?, ?)"),
                rusqlite::params_from_iter(row),
            )
            .unwrap();
    }
    let mut selected = 0;
    for index in 0..1500 {
        let (bytes, (table, flag)) = (
            bytes(1, index, &Settings::default()),
            [("group", "`true`"), ("plain", "flag")][index as usize % 2],
        );
        let scope = vec![
            ("x", Type::Int),
            ("order", Type::Int),
            ("`first name`", Type::Text),
            (flag, Type::Bool),
        ];
        let mut generator = Generator { bytes: Unstructured::new(&bytes), scope };
        let [first, second, condition] =
            [Type::Int, generator.ty(0), Type::Bool].map(|ty| generator.term(&ty, 4));
        let text = format!(
            "≺SELECT {} AS x, {} AS `select` FROM {table} WHERE {}≻",
            first.0, second.0, condition.0
        );

        let envs = rows
            .iter()
            .map(|row| row.clone().map(Value::Cell))
            .filter(|env| condition.1(env).int() == 1);
        let expected: Vec<_> =
            envs.map(|env| (first.1(&env).cell(), second.1(&env).cell())).collect();
        let output =
            Program::parse(&arena, "query", &text, Options::default().with_schema(&schema))
                .and_then(|program| program.run(100_000));
        let Ok(Output::Query(sql)) = output else { panic!("{text}\n{}", output.unwrap_err()) };
        let mut statement = database.prepare(&sql).unwrap();
        let actual: Vec<(Cell, Cell)> = statement
            .query_map([], |row| Ok((row.get("x")?, row.get("select")?)))
            .unwrap()
            .map(Result::unwrap)
            .collect();
        assert_eq!(actual, expected, "{text}\n{sql}");
        selected += actual.len();
    }
    assert!((4000..11_000).contains(&selected), "{selected} rows");
}
