//! Queries that are well typed, and may still give other rows than were meant.

use super::Elaborator;
use super::scope::{Columns, Local};
use crate::builtins::STRING;
use crate::pipeline::ast::{Select, Syntax, Term};
use crate::pipeline::schema::{Collation, own_type};
use crate::spec::Constant;
use crate::text::diagnostic::{Result, error, quoted, warning};
use crate::text::source::Span;

impl<'a> Elaborator<'a> {
    /// In SQL, `"name"` is a column.
    pub(super) fn warn_of_double_quotes(&mut self, k: &Constant, span: Span<'a>) {
        let Constant::Added(k) = k else { return };
        if span.text().starts_with(['"', '“', '”'])
            && self.tables().any(|table| table.column(k.name).is_some())
        {
            let both = warning(
                span,
                format_args!("{} is a string here, and also the name of a column", span.text()),
            );
            let (name, text) = (k.name, k.name.replace('\'', "''"));
            self.warnings.push(both.help(format_args!(
                "for the column write `{name}`, with the backticks; for the string write '{text}'"
            )));
        }
    }

    /// A query that never splices a meta variable, and uses a column of its name, may have meant to.
    pub(super) fn warn_of_hidden(&mut self, columns: &Columns<'a>) {
        for x in columns.used.values().filter(|x| !columns.spliced.contains(x.text)) {
            let is_it = |local: &Local| matches!(local, Local::Meta(y, _) if *y == x.text);
            if self.scope.locals.iter().any(is_it) || self.scope.globals.contains_key(x.text) {
                let name = x.span.text();
                let hides = warning(
                    x.span,
                    format_args!(
                        "the column {} hides the meta variable of that name",
                        quoted(name)
                    ),
                );
                self.warnings.push(hides.help(format_args!("for the variable, write `~{name}` if it is code, or `~(lift {name})` if it is a value")));
            }
        }
    }

    /// SQL would compare this operand by its column's collation.
    pub(super) fn warn_of_collation(&mut self, operand: Term<'a>) {
        let Syntax::Var(name) = operand.form else { return };
        let column = self.tables().find_map(|table| Some(&table.columns[table.column(name)?]));
        let column = column.filter(|column| own_type(&column.declared) == Some(STRING));
        if let Some(Collation::Other(collation)) = column.map(|column| &column.collation) {
            let message = format!(
                "strings are compared exactly, although {} has the collation {collation}",
                quoted(name)
            );
            let is_new = self
                .warnings
                .iter()
                .filter_map(|warning| warning.span())
                .all(|span| span.text() != operand.span.text());
            self.warnings.extend(is_new.then(|| warning(operand.span, message)));
        }
    }

    /// The database must have what the query uses of the schema. A schema may give a type to a
    /// column that has none of the language's, since each value is checked as it is read.
    pub(super) fn compare_with_the_database(
        &mut self,
        columns: &Columns<'a>,
        select: &Select<'a>,
    ) -> Result<'a, ()> {
        let Some(database) = self.database else { return Ok(()) };
        let (place, table) = (select.table.span, &columns.table);
        let differs = |what: String| {
            format!("the schema does not match the database {}: {what}", database.name())
        };
        let stored = database.table(&table.name, place).map_err(|fault| {
            fault
                .note(differs(format!("only the schema has the table {}", quoted(&table.name))))
                .not_done()
        })?;
        for (index, x) in &columns.used {
            let (own, name) = (&table.columns[*index], quoted(x.text));
            let is_text = |declared: &str| own_type(declared).map(|ty| ty == STRING);
            let what = match stored
                .columns
                .iter()
                .find(|column| column.name.eq_ignore_ascii_case(&own.name))
            {
                None => format!("its table {} has no column {name}", quoted(&table.name)),
                Some(other)
                    if is_text(&own.declared)
                        .zip(is_text(&other.declared))
                        .is_some_and(|(a, b)| a != b) =>
                {
                    format!(
                        "the column {name} is {} there, and {} in the schema",
                        other.declared, own.declared
                    )
                }
                Some(_) => continue,
            };
            return Err(error(x.span, differs(what)).not_done());
        }
        if select.items.iter().any(Option::is_none)
            && !stored.names().map(str::to_lowercase).eq(table.names().map(str::to_lowercase))
        {
            let names = stored.names().collect::<Vec<_>>().join(", ");
            self.warnings.push(warning(place, differs(format!("there, `*` stands for {names}"))));
        }
        Ok(())
    }
}
