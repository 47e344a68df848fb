//! Queries, as constants of the object language. [`crate::pipeline::query`] gives their form.

use super::Elaborator;
use super::scope::Local;
use crate::builtins::{QUERY, ROW};
use crate::diagnostic::{Result, error, quoted};
use crate::pipeline::ast::{Select, Ty};
use crate::pipeline::query;
use crate::spec::{CodeTerm, Constant, Type};

impl<'a> Elaborator<'a> {
    pub(super) fn query(&mut self, select: &Select<'a>) -> Result<'a, (CodeTerm<'a>, Ty<'a>)> {
        let (name, span) = (select.table.text, select.table.span);
        let unknown = || error(span, format_args!("unknown table {}", quoted(name)));
        let schema = self.schema.ok_or_else(|| {
            unknown().help("give the tables with `--schema FILE.sql` or `--db FILE`")
        })?;
        let table = schema.table(name).map_err(|cause| error(span, cause))?;
        let table = table.ok_or_else(|| unknown().suggest(name, schema.tables()))?;

        self.scope.locals.push(Local::Columns(table, Default::default()));
        let (mut arguments, mut types) = (Vec::new(), Vec::new());
        for (item, _) in select.items {
            let (code, t) = self.synthesize(item, None)?;
            if !query::is_cell(t) {
                self.reject(|| error(item.span, format_args!("type mismatch: a query selects integers, booleans and strings, found {}", quoted(t))))?;
            }
            arguments.push(code);
            types.push(t);
        }
        let condition =
            select.condition.map(|term| self.check(term, Type::BOOL, "condition")).transpose()?;
        arguments.push(condition.unwrap_or(&CodeTerm::OConst(&Constant::Bool(true))));
        let Some(Local::Columns(table, used)) = self.scope.locals.pop() else {
            unreachable!("pushed above")
        };

        let aliases: Vec<_> = select.items.iter().map(|item| item.1).collect();
        let row_type =
            types.iter().rfold(self.arrow(Type::BOOL, ROW), |result, t| self.arrow(t, result));
        let (mut body, mut ty) =
            (self.spine(query::row(self.arena, &aliases, row_type), &arguments), ROW);
        let columns: Vec<_> = used.iter().map(|index| &table.columns[*index]).collect();
        for column in columns.iter().rev() {
            body = self.arena.alloc(CodeTerm::OLam(self.shared_name(&column.name), body));
            ty = self.arrow(column.ty().map_err(|cause| error(span, cause))?, ty);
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
}
