//! A trace, as text or as LaTeX, written step by step.

use super::latex;
use crate::semantics::stepping::Traced;
use crate::text::{count, hanging};
use std::fmt::Display;
use std::io::{Result, Write};

/// Terms are broken to this many columns.
pub(crate) const WIDTH: usize = 100;

pub(crate) struct TraceWriter<W> {
    out: W,
    as_latex: bool,
    hides_casts: bool,
    /// The steps that were hidden since the last line.
    hidden: u64,
}

impl<W: Write> TraceWriter<W> {
    pub(crate) fn new(mut out: W, as_latex: bool, hides_casts: bool) -> Result<Self> {
        if as_latex {
            writeln!(
                out,
                "{}\\raggedright\\parindent=0pt\\parskip=1ex",
                latex::preamble(latex::ARTICLE)
            )?;
        }
        Ok(TraceWriter { out, as_latex, hides_casts, hidden: 0 })
    }

    pub(crate) fn step(&mut self, step: &Traced) -> Result<()> {
        if self.hides_casts && step.others.is_empty() && step.only_moves_casts {
            self.hidden += 1;
            return Ok(());
        }
        let mut heading = format!("{}. {}", step.number, step.rule);
        if !step.others.is_empty() {
            heading += &format!(" (not followed: {})", step.others.join(", "));
        }
        self.term(&heading, step.term)
    }

    /// A line of words, and a term under it.
    pub(crate) fn term(&mut self, heading: &str, term: impl Display) -> Result<()> {
        self.line(heading)?;
        if !self.as_latex {
            return writeln!(self.out, "    {}", hanging(format_args!("{term:WIDTH$}"), 4));
        }
        // TeX breaks a formula only where it is told that it may, and reads lines of a bounded length.
        let formula = latex::math(&term.to_string()).replace("\\;", "\\;\\allowbreak\n");
        writeln!(self.out, "\\nopagebreak{{\\leftskip=2em ${formula}$\\par}}")
    }

    pub(crate) fn line(&mut self, words: &str) -> Result<()> {
        self.owe_nothing()?;
        match self.as_latex {
            true => writeln!(self.out, "${}$\\par", latex::math(words)),
            false => writeln!(self.out, "{words}"),
        }
    }

    fn owe_nothing(&mut self) -> Result<()> {
        match std::mem::take(&mut self.hidden) {
            0 => Ok(()),
            hidden => self.line(&format!("… {}", count(hidden, "cast step"))),
        }
    }

    pub(crate) fn flush(&mut self) -> Result<()> {
        self.owe_nothing().and_then(|()| self.out.flush())
    }

    pub(crate) fn finish(mut self) -> Result<()> {
        if self.as_latex {
            writeln!(self.out, "\\end{{document}}")?;
        }
        self.flush()
    }
}
