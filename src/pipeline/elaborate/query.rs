//! Queries, as constants of the object language. [`crate::pipeline::query`] gives their form.

use super::Elaborator;
use super::code::Core;
use super::scope::{Columns, Local};
use crate::builtins::{self, QUERY, ROW};
use crate::pipeline::ast::{Select, Term, Ty, Word};
use crate::pipeline::query;
use crate::spec::{CodeTerm, Constant, Type};
use crate::text::diagnostic::{Result, error, quoted};

impl<'a> Elaborator<'a> {
    pub(super) fn query(&mut self, select: &Select<'a>) -> Result<'a, (CodeTerm<'a>, Ty<'a>)> {
        let (name, span) = (select.table.text, select.table.span);
        let unknown = || error(span, format_args!("unknown table {}", quoted(name)));
        let schema = self.schema.ok_or_else(|| {
            unknown().help("give the tables with `--schema FILE.sql` or `--db FILE`")
        })?;
        let table = schema.table(name, span)?;
        let columns = Columns { table, used: Default::default(), spliced: Default::default() };
        self.scope.locals.push(Local::Columns(Box::new(columns)));
        let (mut arguments, mut types) = (Vec::new(), Vec::new());
        for (item, _) in select.items.iter().flatten() {
            let (code, t) = self.cell(item, "a query selects")?;
            arguments.push(code);
            types.push(t);
        }
        let condition =
            select.condition.map(|term| self.check(term, Type::BOOL, "condition")).transpose()?;
        arguments.push(condition.unwrap_or(&CodeTerm::OConst(&Constant::Bool(true))));
        let Some(Local::Columns(columns)) = self.scope.locals.pop() else {
            unreachable!("pushed above")
        };
        self.warn_of_hidden(&columns);
        self.compare_with_the_database(&columns, select)?;
        let Columns { table, used, .. } = *columns;
        let row_type =
            types.iter().rfold(self.arrow(Type::BOOL, ROW), |result, t| self.arrow(t, result));
        let (mut body, mut ty) =
            (self.spine(query::row(self.arena, select.items, row_type), &arguments), ROW);
        let columns: Vec<_> = used.keys().map(|index| &table.columns[*index]).collect();
        for column in columns.iter().rev() {
            body = self.arena.alloc(CodeTerm::OLam(self.shared_name(&column.name), body));
            ty = self.arrow(column.ty(self.arena), ty);
        }
        let names: Vec<_> = columns.iter().map(|column| column.name.as_str()).collect();
        Ok((
            *self.spine(
                query::from(self.arena, &table.name, &names, self.arrow(ty, QUERY)),
                &[body],
            ),
            QUERY,
        ))
    }

    /// Code for something that a row can hold.
    fn cell(&mut self, term: Term<'a>, what: &str) -> Result<'a, (Core<'a>, Ty<'a>)> {
        let (code, t) = self.synthesize(term, None)?;
        if !query::is_cell(t) {
            let message = format!(
                "type mismatch: {what} integers, booleans, strings and columns, found {}",
                quoted(t)
            );
            self.reject(|| error(term.span, message))?;
        }
        Ok((code, t))
    }

    pub(super) fn null_test(
        &mut self,
        test: Word<'a>,
        operand: Term<'a>,
    ) -> Result<'a, (CodeTerm<'a>, Ty<'a>)> {
        let (code, t) = self.cell(operand, &format!("`{}` tests", test.text))?;
        let k = self.arena.alloc(builtins::constant(
            self.arena,
            test.text,
            self.arrow(t, Type::BOOL),
            &[],
        ));
        Ok((*self.spine(k, &[code]), Type::BOOL))
    }
}
