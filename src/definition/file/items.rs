//! The lines of a rule file, sorted into declarations and rules.

use super::columns::{clauses, columns};
use crate::text::diagnostic::{Result, error};
use crate::text::source::{File, Span};
use metagtlc_rules::read::lex::is_blank;

#[derive(Default)]
pub(super) struct Items<'a> {
    /// The paths, without their quotation marks.
    pub(super) imports: Vec<Span<'a>>,
    pub(super) bases: Vec<Span<'a>>,
    /// Each name with its type.
    pub(super) constants: Vec<(Span<'a>, Span<'a>)>,
    pub(super) removals: Vec<Span<'a>>,
    pub(super) rules: Vec<Written<'a>>,
    pub(super) productions: Vec<Production<'a>>,
    /// Each form with the list of its outputs.
    pub(super) judgments: Vec<(Span<'a>, Option<Span<'a>>)>,
    pub(super) lemmas: Vec<WrittenLemma<'a>>,
    pub(super) atoms: Vec<Atoms<'a>>,
    /// The lines of the productions, the judgments and the atoms.
    pub(super) syntax: Vec<Span<'a>>,
}

/// `X ::= FORM | FORM`
pub(super) struct Production<'a> {
    pub(super) letters: Span<'a>,
    /// Whether it has `…`.
    pub(super) extends: bool,
    /// Each form with its clauses.
    pub(super) forms: Vec<(Span<'a>, Vec<Span<'a>>)>,
}

/// `KEYWORD LETTERS`, and what follows a colon.
pub(super) struct Atoms<'a> {
    pub(super) keyword: Keyword,
    pub(super) line: Span<'a>,
    pub(super) letters: Span<'a>,
    pub(super) rest: Option<Span<'a>>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Keyword {
    Variable,
    Name,
    Number,
    State,
}

const KEYWORDS: [(&str, Keyword); 4] = [
    ("variable", Keyword::Variable),
    ("name", Keyword::Name),
    ("number", Keyword::Number),
    ("state", Keyword::State),
];

pub(super) struct WrittenLemma<'a> {
    pub(super) premises: Vec<Span<'a>>,
    pub(super) name: Span<'a>,
    pub(super) alternatives: Vec<Vec<Span<'a>>>,
}

/// A rule as it stands in the file.
pub(super) struct Written<'a> {
    pub(super) premises: Vec<Span<'a>>,
    pub(super) name: Span<'a>,
    pub(super) conclusion: Span<'a>,
}

const MOST_CONCLUSIONS: usize = 16;
pub(super) const MOST_RULES: usize = 2000;
pub(super) const MOST_LEMMAS: usize = 100;

/// Editors and word processors turn one dash into another.
fn is_dash(c: char) -> bool {
    matches!(c, '-' | '─' | '━' | '—' | '―' | '–' | '−')
}

/// What follows the line of a rule or of a lemma.
fn name_after_line(line: &str) -> Option<&str> {
    let name =
        line.trim_start_matches(|c| if is_double(line) { "═=".contains(c) } else { is_dash(c) });
    (line[..line.len() - name.len()].chars().count() >= 3).then_some(name)
}

fn in_quotes(text: &str) -> Option<&str> {
    text.strip_prefix(['"', '“'])?.strip_suffix(['"', '”']).filter(|path| !path.is_empty())
}

fn is_double(line: &str) -> bool {
    line.starts_with(['═', '='])
}

fn is_heading(line: &str) -> bool {
    let is_between = |mark| line.starts_with(mark) && line.ends_with(mark);
    is_between("==") || (is_between("--") && name_after_line(line).is_none())
}

fn starts_a_clause(text: &str) -> bool {
    let mut words = text.split(is_blank).filter(|word| !word.is_empty());
    match (words.next(), words.next()) {
        (Some("bind"), _) | (Some("tighter" | "looser"), Some("than")) => true,
        (Some("left" | "right"), None | Some("," | "bind" | "tighter" | "looser")) => true,
        (first, _) => first.is_some_and(|it| it.starts_with("left,") || it.starts_with("right,")),
    }
}

/// The pieces of a text between the marks that stand outside all brackets.
fn split<'t>(text: &'t str, marks: &[&str]) -> Vec<&'t str> {
    let mut pieces = Vec::new();
    let mut start = 0;
    let mut depth = 0;
    for (at, c) in text.char_indices() {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        let (before, rest) = text.split_at(at);
        // A bar may be part of a symbol, such as `|>`.
        let is_symbol =
            c == '|' && (rest[1..].starts_with(['|', '-', '>']) || before.ends_with(['|', '<']));
        if let Some(mark) =
            marks.iter().find(|mark| rest.starts_with(**mark) && depth <= 0 && !is_symbol)
        {
            pieces.push(&text[start..at]);
            start = at + mark.len();
        }
    }
    pieces.push(&text[start..]);
    pieces
}

fn without_comment(line: &str) -> &str {
    line.split('#').next().unwrap_or(line).trim_matches(is_blank)
}

/// Whether a file may have given a word a meaning of its own, which then wins inside its rules.
fn may_be_token(lines: &[&str], word: &str) -> bool {
    lines.iter().map(|line| without_comment(line)).any(|line| {
        let declares = line.contains("::=")
            || ["|", "base", "constant", "judgment"].iter().any(|start| line.starts_with(start));
        line.starts_with("import")
            || (declares && line.split(|c: char| !c.is_ascii_alphabetic()).any(|own| own == word))
    })
}

/// Whether the line of a rule or of a lemma comes before any blank line.
fn is_above_a_line(lines: &[&str]) -> bool {
    let mut paragraph = lines.iter().take_while(|line| !line.trim_matches(is_blank).is_empty());
    paragraph.by_ref().take(MOST_RULES).any(|line| name_after_line(without_comment(line)).is_some())
}

pub(super) fn items<'a>(file: &'a File<'a>) -> Result<'a, Items<'a>> {
    let mut items = Items::default();
    let mut lines = Vec::new();
    let mut in_production = false;
    let wholes = Vec::from_iter(file.text.split('\n'));
    let keywords = KEYWORDS.map(|(word, keyword)| (word, keyword, may_be_token(&wholes, word)));
    for (number, whole) in wholes.iter().enumerate() {
        let line = file.span(without_comment(whole));
        let (text, is_comment) = (line.text(), line.text().is_empty() && whole.contains('#'));
        if let Some(at) = text.find('\u{1b}') {
            let colour = error(
                file.span(&text[at..=at]),
                "this is a terminal's colour code, or another escape",
            );
            return Err(colour.help("save the file as plain text"));
        }
        let goes_on = in_production && text.starts_with('|') && !text.starts_with("|-");
        let is_syntax = goes_on || (text.contains("::=") && name_after_line(text).is_none());
        in_production = is_syntax || (in_production && text.is_empty());
        // What `rules --grammar` prints may be repeated.
        let is_repeated = (is_syntax || text.starts_with("judgment"))
            && crate::notation::grammar::is_of_the_papers_grammar(text);
        if is_syntax && !is_repeated {
            items.production(line, goes_on)?;
        }
        let first = text.split(is_blank).next().unwrap_or_default();
        let is_in_rule = || !lines.is_empty() || is_above_a_line(&wholes[number..]);
        let keyword = keywords.iter().find(|(word, _, is_token)| {
            *word == first && !is_syntax && !(*is_token && is_in_rule())
        });
        if let Some((word, keyword, _)) = keyword {
            items.atoms(line, *keyword, &text[word.len()..]);
        }
        let is_known = is_syntax || is_repeated || keyword.is_some() || is_heading(text);
        if text.is_empty() || is_known || items.declare(line)? {
            if !is_comment {
                items.inference(&std::mem::take(&mut lines))?;
            }
        } else {
            lines.push(line);
        }
    }
    items.inference(&lines)?;
    Ok(items)
}

impl<'a> Items<'a> {
    /// Whether some rule has a word in its conclusion.
    pub(super) fn concludes_with(&self, word: &str) -> bool {
        let has_it = |rule: &Written| {
            rule.conclusion.text().split(|c: char| !c.is_alphabetic()).any(|it| it == word)
        };
        self.rules.iter().any(has_it)
    }

    fn atoms(&mut self, line: Span<'a>, keyword: Keyword, text: &'a str) {
        let (letters, rest) = match text.split_once(':') {
            Some((letters, rest)) => (letters, Some(line.file.span(rest))),
            None => (text, None),
        };
        self.atoms.push(Atoms { keyword, line, letters: line.file.span(letters), rest });
        self.syntax.push(line);
    }

    /// Answers whether the line is a declaration.
    fn declare(&mut self, line: Span<'a>) -> Result<'a, bool> {
        let keyword = line.text().split(is_blank).next().unwrap_or_default();
        let rest = line.file.span(&line.text()[keyword.len()..]);
        match (keyword, rest.text().split_once(':')) {
            ("base" | "remove" | "judgment", _) if rest.text().is_empty() => {
                return Err(error(line, format_args!("`{keyword}` needs a name after it")));
            }
            ("import", _) if let Some(path) = in_quotes(rest.text()) => {
                self.imports.push(line.file.span(path))
            }
            ("base", _) => self.bases.push(rest),
            ("judgment", _) => {
                let words = rest.text().split(is_blank).skip(1);
                let gives =
                    words.filter(|word| *word == "gives").last().map(|word| line.file.span(word));
                self.judgments.push(match gives.filter(|it| it.bytes().end < rest.bytes().end) {
                    None => (rest, None),
                    Some(gives) => {
                        let text = line.file.text;
                        let gives = gives.bytes();
                        let outputs = line.file.span(&text[gives.end..rest.bytes().end]);
                        (line.file.span(&text[rest.bytes().start..gives.start]), Some(outputs))
                    }
                });
                self.syntax.push(line);
            }
            ("remove", _) => self.removals.push(rest),
            ("constant", Some((name, ty))) => {
                self.constants.push((line.file.span(name), line.file.span(ty)))
            }
            ("constant", None) => {
                return Err(
                    error(line, "a constant needs a type").help("write `constant NAME : TYPE`")
                );
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn production(&mut self, line: Span<'a>, goes_on: bool) -> Result<'a, ()> {
        let file = line.file;
        let text = line.text();
        let (letters, rest) = text
            .split_once("::=")
            .filter(|_| !goes_on)
            .unwrap_or((text, &text[usize::from(goes_on)..]));
        if !goes_on {
            self.productions.push(Production {
                letters: file.span(letters),
                extends: false,
                forms: Vec::new(),
            });
        }
        let Some(production) = self.productions.last_mut() else {
            return Err(
                error(line, "this continues a sort of the paper's").help("write `X ::= … | FORM`")
            );
        };
        let (forms, clauses) = clauses(file.span(rest), starts_a_clause);
        let forms = split(forms.text(), &["|"]);
        for form in forms.iter().map(|form| file.span(form)) {
            match form.text() {
                "…" | "..." => production.extends = true,
                "" if forms.len() == 1 && !goes_on => {}
                "" => return Err(error(line, "expected a form on each side of `|`")),
                _ => production.forms.push((form, Vec::new())),
            }
        }
        production.forms.last_mut().into_iter().for_each(|(_, own)| own.extend(&clauses));
        self.syntax.push(line);
        Ok(())
    }

    /// Takes the lines of a rule or of a lemma.
    fn inference(&mut self, lines: &[Span<'a>]) -> Result<'a, ()> {
        let Some(&first) = lines.first() else { return Ok(()) };
        let file = first.file;
        let found = lines
            .iter()
            .enumerate()
            .find_map(|(at, line)| Some((at, name_after_line(line.text())?)));
        let Some((at, name)) = found else {
            let word = first.text().split(is_blank).next().unwrap_or_default();
            if word == "import" {
                return Err(error(first, "expected `import \"FILE\"`, with no `#` in the path"));
            }
            return Err(error(first, "this is neither a declaration nor a rule")
                .suggest(word, ["base", "constant", "remove", "judgment", "import"].into_iter().chain(KEYWORDS.map(|(word, _)| word)))
                .note("a rule is its premises, a line `--- NAME` and a conclusion, with no blank line between them"));
        };
        let name = file.span(name);
        let is_lemma = is_double(lines[at].text());
        let (what, count, most) = match is_lemma {
            true => ("lemma", self.lemmas.len(), MOST_LEMMAS),
            false => ("rule", self.rules.len(), MOST_RULES),
        };
        let premises = Vec::from_iter(lines[..at].iter().flat_map(|line| columns(*line)));
        let (place, fault) = match lines[at + 1..] {
            _ if count == most => (lines[at], format!("a file has at most {most} {what}s")),
            _ if name.text().is_empty() => {
                (lines[at], format!("the {what} needs a name after its line"))
            }
            _ if name.text().contains(is_blank) => {
                (name, format!("the name of a {what} is one word"))
            }
            [] => (lines[at], format!("the {what} has no conclusion under its line")),
            ref below if is_lemma => {
                self.lemmas.push(WrittenLemma {
                    premises,
                    name,
                    alternatives: alternatives(below)?,
                });
                return Ok(());
            }
            [conclusion] => {
                self.rules.push(Written { premises, name, conclusion });
                return Ok(());
            }
            [_, more, ..] => {
                return Err(error(more, "a rule ends with its conclusion, which is one line")
                    .help("put a blank line before the next rule"));
            }
        };
        Err(error(place, fault))
    }
}

/// The statements under the line of a lemma, parted at each `∨`.
fn alternatives<'a>(lines: &[Span<'a>]) -> Result<'a, Vec<Vec<Span<'a>>>> {
    let mut all = vec![Vec::new()];
    for line in lines {
        if name_after_line(line.text()).is_some() {
            return Err(
                error(*line, "a lemma has one line").help("put a blank line before the next rule")
            );
        }
        for (index, piece) in split(line.text(), &["∨", "\\/"]).into_iter().enumerate() {
            all.extend((index > 0).then(Vec::new));
            all.last_mut().into_iter().for_each(|last| last.extend(columns(line.file.span(piece))));
        }
    }
    match all.iter().flatten().nth(MOST_CONCLUSIONS) {
        _ if all.iter().any(Vec::is_empty) => {
            Err(error(lines[0], "expected a statement on each side of `∨`"))
        }
        Some(&extra) => Err(error(
            extra,
            format_args!("a lemma concludes at most {MOST_CONCLUSIONS} statements"),
        )),
        None => Ok(all),
    }
}
