//! From text to tokens, in every spelling that the paper, a keyboard or a PDF gives them.

use crate::builtins;
use crate::spec::{Arena, Constant, Integer, Label, Limit, Limits};
use crate::text::diagnostic::{Diagnostic, Result, error, quoted};
use crate::text::source::{File, Span, is_invisible};
use crate::wire::MAX_NESTING;

const MOST_TOKENS: usize = 2_000_000;
const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/// Each spelling with the one that the parser knows. A spelling comes before its prefixes.
#[rustfmt::skip]
pub(super) const SYMBOLS: &[(&str, &str)] = &[
    ("[|", "≺"), ("|]", "≻"), ("≺", "≺"), ("≻", "≻"), ("(", "("), (")", ")"),
    ("->", "→"), ("−>", "→"), ("→", "→"), ("⟶", "→"), ("~", "~"), ("∼", "~"), ("˜", "~"),
    ("λ", "λ"), ("𝜆", "λ"), ("\\", "λ"), ("⋆", "⋆"), ("★", "⋆"), ("?", "⋆"), ("*", "*"), ("∗", "*"),
    ("==", "="), ("=", "="), ("<>", "<>"), ("!=", "<>"), ("≠", "<>"),
    ("<=", "<="), ("≤", "<="), (">=", ">="), ("≥", ">="), ("<", "<"), (">", ">"),
    ("+", "+"), ("-", "-"), ("−", "-"), (".", "."), (":", ":"), (",", ","), (";", ";"),
];
/// The symbols of SQL that the language lacks.
const LACKING: &[(&str, &str, &str)] = &[
    (
        "/",
        "division with `/`",
        "to compare a quotient, multiply the other side; or divide in a view",
    ),
    ("%", "the remainder `%`", "compute it in a view"),
    (
        "||",
        "joining strings with `||`",
        "select both, or join them in a view; for a truth value, write `or`",
    ),
    ("&&", "`&&`", "write `and`"),
    ("[", "a name in square brackets", "put it between backticks: `first name`"),
];

const KEYWORDS: &[&str] = &["import", "let", "in", "if", "then", "else", "suc"];
const KEYWORDS_IN_ANY_CASE: &[&str] =
    &["select", "as", "from", "where", "and", "or", "not", "true", "false"];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind<'a> {
    /// A symbol or a keyword.
    Key(&'static str),
    Name(&'a str),
    Literal(&'a Constant<'a>),
    Label(Label),
    End,
}

#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub(super) kind: Kind<'a>,
    pub(super) span: Span<'a>,
}

pub(super) fn too_deep(span: Span) -> Diagnostic {
    error(span, format_args!("this is nested deeper than the limit of {MAX_NESTING} levels"))
        .not_done()
}

/// The tokens of a file, and then [`Kind::End`] just past the last.
pub(super) fn tokens<'a>(arena: &'a Arena, file: &'a File<'a>) -> Result<'a, Vec<Token<'a>>> {
    let (mut lexer, mut tokens) = (Lexer::at(arena, file, 0), Vec::new());
    let (mut depth, mut end) = (0_usize, 0);
    while let Some(first) = lexer.skip_blanks()? {
        let (kind, span) = (lexer.token(first)?, lexer.span());
        match kind {
            Kind::Key("(" | "≺") if depth == MAX_NESTING => return Err(too_deep(span)),
            Kind::Key("(" | "≺") => depth += 1,
            Kind::Key(")" | "≻") => depth = depth.saturating_sub(1),
            _ => {}
        }
        if tokens.len() == MOST_TOKENS {
            let message = format!("the file is longer than the limit of {MOST_TOKENS} tokens");
            return Err(error(span, message).not_done());
        }
        tokens.push(Token { kind, span });
        end = lexer.at;
    }
    tokens.push(Token { kind: Kind::End, span: Span::new(file, end..end) });
    Ok(tokens)
}

pub(super) struct Lexer<'a> {
    arena: &'a Arena,
    file: &'a File<'a>,
    start: usize,
    at: usize,
}

fn is_letter(c: char) -> bool {
    c == '_' || (c.is_alphabetic() && !matches!(c, 'λ' | '𝜆'))
}

impl<'a> Lexer<'a> {
    pub(super) fn at(arena: &'a Arena, file: &'a File<'a>, at: usize) -> Self {
        Lexer { arena, file, start: at, at }
    }

    fn rest(&self) -> &'a str {
        &self.file.text[self.at..]
    }

    pub(super) fn span(&self) -> Span<'a> {
        Span::new(self.file, self.start..self.at)
    }

    fn next(&mut self) -> Option<char> {
        self.rest().chars().next().inspect(|c| self.at += c.len_utf8())
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.rest().starts_with(text);
        self.at += if found { text.len() } else { 0 };
        found
    }

    fn take_while(&mut self, test: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let taken = &rest[..rest.find(|c| !test(c)).unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    /// The first character of the next token.
    pub(super) fn skip_blanks(&mut self) -> Result<'a, Option<char>> {
        loop {
            self.take_while(|c| c.is_whitespace() || is_invisible(c));
            self.start = self.at;
            if self.eat("--") {
                self.take_while(|c| c != '\n');
            } else if self.eat("/*") {
                let unclosed = || error(self.span(), "this comment is never closed with `*/`");
                self.at += self.rest().find("*/").ok_or_else(unclosed)? + 2;
            } else {
                return Ok(self.rest().chars().next());
            }
        }
    }

    pub(super) fn token(&mut self, first: char) -> Result<'a, Kind<'a>> {
        if let Some((_, symbol)) = SYMBOLS.iter().find(|(spelling, _)| self.eat(spelling)) {
            return Ok(Kind::Key(symbol));
        }
        match first {
            '0'..='9' => self.number(),
            '"' | '“' | '”' | '\'' | '‘' | '’' => {
                let text = self.quotation(first)?;
                Ok(Kind::Literal(self.arena.alloc(builtins::string(self.arena, &text))))
            }
            '`' => match &*self.quotation(first)? {
                "" => Err(error(self.span(), "a name cannot be empty")),
                name => Ok(Kind::Name(self.arena.text(name))),
            },
            _ if SUPERSCRIPTS.contains(first) => self.label(),
            _ if is_letter(first) => Ok(self.word()),
            _ if let Some((_, what, advice)) =
                LACKING.iter().find(|(symbol, ..)| self.eat(symbol)) =>
            {
                Err(error(self.span(), format_args!("{what} is not supported")).help(advice))
            }
            _ => {
                self.next();
                let (shown, code) = (quoted(first.escape_debug()), u32::from(first));
                let unexpected =
                    error(self.span(), format!("unexpected character {shown} (U+{code:04X})"));
                Err(match first {
                    '–' | '—' => unexpected
                        .help("this is a dash: write `-` to subtract, or `--` for a comment"),
                    '\0' | '\u{fffd}' => {
                        unexpected.help("the file is not text, or is damaged: save it as UTF-8")
                    }
                    _ => unexpected,
                })
            }
        }
    }

    fn word(&mut self) -> Kind<'a> {
        let word = self
            .take_while(|c| is_letter(c) || matches!(c, '0'..='9' | '\'' | '\u{300}'..='\u{36f}'));
        let any_case = || KEYWORDS_IN_ANY_CASE.iter().find(|key| key.eq_ignore_ascii_case(word));
        KEYWORDS
            .iter()
            .find(|key| **key == word)
            .or_else(any_case)
            .map_or(Kind::Name(word), |key| Kind::Key(key))
    }

    fn number(&mut self) -> Result<'a, Kind<'a>> {
        let (digits, bits) = (self.take_while(|c| c.is_ascii_digit()), Limits::default().bits);
        let make = match self.take_while(|c| is_letter(c) || c.is_ascii_digit() || c == '.') {
            "" => Constant::Int,
            "n" => Constant::Nat,
            _ => {
                let malformed =
                    error(self.span(), format!("{} is not a number", quoted(self.span().text())));
                return Err(
                    malformed.note("numbers are whole: `3` is an `Int`, and `3n` is a `Nat`")
                );
            }
        };
        // Each digit takes more than three bits.
        let number = Some(digits)
            .filter(|digits| digits.len() as u64 * 3 <= bits)
            .and_then(|digits| digits.parse().ok());
        match number.map(|n| Integer::new(self.arena, &n)).filter(|n| n.bits() <= bits) {
            Some(n) => Ok(Kind::Literal(self.arena.alloc(make(n)))),
            None => Err(error(self.span(), Limit::Bits(bits)).not_done()),
        }
    }

    fn label(&mut self) -> Result<'a, Kind<'a>> {
        let digit = |c| SUPERSCRIPTS.chars().position(|known| known == c);
        let mut digits = self.take_while(|c| digit(c).is_some()).chars().filter_map(digit);
        match digits.try_fold(0_i64, |n, digit| n.checked_mul(10)?.checked_add(digit as i64)) {
            Some(n @ 1..) => Ok(Kind::Label(Label(n))),
            _ => Err(error(self.span(), "a label is a number from 1 to 2^63 - 1")),
        }
    }

    /// Single quotation marks are doubled inside, as in SQL. The others take backslash escapes.
    fn quotation(&mut self, open: char) -> Result<'a, String> {
        let (closers, escapes) = match open {
            '"' => ("\"", true),
            '`' => ("`", true),
            '\'' => ("'", false),
            '‘' | '’' => ("’", false),
            _ => ("”", true),
        };
        self.next();
        let (opening, mut text) = (self.span(), String::new());
        loop {
            match self.next() {
                Some('\\') if escapes => text.push(self.escape()?),
                Some(c) if !closers.contains(c) || (!escapes && self.eat(closers)) => text.push(c),
                Some(_) => return Ok(text),
                None => {
                    let what = if open == '`' { "name" } else { "string" };
                    return Err(error(
                        opening,
                        format!("this {what} is never closed with {closers}"),
                    ));
                }
            }
        }
    }

    fn escape(&mut self) -> Result<'a, char> {
        let start = self.at - 1;
        let escaped = match self.next() {
            Some('n') => Some('\n'),
            Some('r') => Some('\r'),
            Some('t') => Some('\t'),
            Some('0') => Some('\0'),
            Some('u') if self.eat("{") => {
                let code = u32::from_str_radix(self.take_while(|c| c.is_ascii_hexdigit()), 16);
                code.ok().and_then(char::from_u32).filter(|_| self.eat("}"))
            }
            other => other.filter(|c| "\\\"'`“”".contains(*c)),
        };
        escaped.ok_or_else(|| {
            let span = Span::new(self.file, start..self.at);
            error(span, format!("unknown escape {}", quoted(span.text())))
                .help(r#"the escapes are \\ \" \n \r \t \0 and \u{…}; a string in '…' has none"#)
        })
    }
}
