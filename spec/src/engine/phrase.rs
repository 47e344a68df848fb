//! The source text of a rule as a tree, for whatever must know what a rule looks at.

/// `head(parts)`. A tuple has no head, and whatever is no call is a sequence under the head `…`.
#[derive(Clone, Debug, PartialEq)]
pub struct Phrase<'s> {
    /// The last name of a path, or one mark of punctuation.
    pub head: &'s str,
    /// What is between its brackets.
    pub parts: Vec<Phrase<'s>>,
}

impl<'s> Phrase<'s> {
    /// The phrases of a text, which has commas between them. Any text can be read.
    pub fn list(mut text: &'s str) -> Vec<Self> {
        list(&mut text)
    }

    /// It and every phrase in it, outermost first.
    pub fn all(&self) -> Vec<&Self> {
        std::iter::once(self).chain(self.parts.iter().flat_map(Phrase::all)).collect()
    }

    /// How deep its brackets nest.
    pub fn depth(&self) -> usize {
        self.parts.iter().map(|part| 1 + part.depth()).max().unwrap_or(0)
    }
}

fn list<'s>(text: &mut &'s str) -> Vec<Phrase<'s>> {
    let (mut phrases, mut items) = (Vec::new(), Vec::new());
    loop {
        let head = token(text);
        match head {
            "" | "," | ")" | "]" | "}" => {
                match items.len() {
                    0 | 1 => phrases.append(&mut items),
                    _ => phrases.push(Phrase { head: "…", parts: std::mem::take(&mut items) }),
                }
                if head != "," {
                    return phrases;
                }
            }
            "(" | "[" | "{" => items.push(Phrase { head: "", parts: list(text) }),
            "::" => _ = items.pop(),
            _ => {
                let is_name = head.starts_with(is_word) && !matches!(head, "for" | "let" | "if");
                let arguments = text.trim_start().strip_prefix('(').filter(|_| is_name);
                let parts = arguments.map_or(Vec::new(), |rest| {
                    *text = rest;
                    list(text)
                });
                items.push(Phrase { head, parts });
            }
        }
    }
}

fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

fn token<'s>(text: &mut &'s str) -> &'s str {
    let rest = text.trim_start();
    let length = match rest.find(|c| !is_word(c)) {
        Some(0) if rest.starts_with("::") => 2,
        Some(0) => rest.chars().next().map_or(0, char::len_utf8),
        end => end.unwrap_or(rest.len()),
    };
    *text = &rest[length..];
    &rest[..length]
}
