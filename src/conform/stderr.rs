//! The part of standard error that says what went wrong.

use crate::text::excerpt;
use std::collections::VecDeque;

const SHOWN: usize = 14;
const ALARMS: [&str; 7] = ["error", "exception", "panic", "fatal", "assert", "overflow", "abort"];

/// The last lines, with the middle of each stack left out.
#[derive(Default)]
pub(super) struct Stderr {
    lines: VecDeque<String>,
    /// How many indented lines have just come. In most languages they are a stack.
    indented: usize,
    /// The last line that reads like the start of a crash.
    alarm: Option<String>,
}

impl Stderr {
    pub(super) fn push(&mut self, line: &str) {
        let line = excerpt(line.trim_end(), 200);
        if line.is_empty() {
            return;
        }
        self.indented = if line.starts_with([' ', '\t']) { self.indented + 1 } else { 0 };
        let lower = line.to_lowercase();
        // A frame that is not indented, as in Go, is a call.
        let is_frame = self.indented > 0
            || line.split(' ').next().is_some_and(|word| word.contains('(') && line.ends_with(')'));
        if !is_frame && ALARMS.iter().any(|alarm| lower.contains(alarm)) {
            self.alarm = Some(line.clone());
        }
        if self.indented > 5 {
            self.lines.remove(self.lines.len() - 2);
            let elided = self.lines.len() - 2;
            self.lines[elided] = "    …".into();
        }
        self.lines.push_back(line);
        self.lines.drain(..self.lines.len().saturating_sub(SHOWN));
    }

    /// The line that tells this crash from another.
    pub(super) fn headline(&self) -> &str {
        self.alarm.as_ref().or(self.lines.back()).map_or("", |line| line)
    }

    pub(super) fn text(&self) -> String {
        let above = self.alarm.iter().filter(|alarm| !self.lines.contains(alarm));
        let lines =
            above.flat_map(|alarm| [alarm, "…"]).chain(self.lines.iter().map(String::as_str));
        Vec::from_iter(lines).join("\n")
    }
}

#[cfg(test)]
mod tests {
    use super::Stderr;

    #[test]
    fn the_message_shows_above_or_below_any_stack() {
        let frames = |frame: &str| frame.repeat(500);
        let crashes = [
            format!("TypeError: no env\n{}Node.js v20", frames("    at run (m.js:1:1)\n")),
            format!("Traceback:\n{}TypeError: no env", frames("  File \"m.py\"\n    run()\n")),
            format!("TypeError: no env\n{}", frames("main.panicky(0x1)\n\t/m.go:7\n")),
        ];
        for crash in crashes {
            let mut stderr = Stderr::default();
            crash.lines().for_each(|line| stderr.push(line));
            assert_eq!(stderr.headline(), "TypeError: no env");
            assert!(stderr.text().contains("no env") && stderr.text().lines().count() <= 16);
        }
    }
}
