//! Derivations as one LaTeX document. TeX bounds the width and the nesting of a box, so a large
//! derivation is cut into named pieces, with a page for each.

use super::derivation::{inference, judgment};
use super::latex;
use crate::semantics::{Derivation, Syntax};

/// The characters of one term, and of a piece's widest row; the rules that a piece stacks.
const LONGEST_TERM: usize = 200;
const WIDEST: usize = 700;
const TALLEST: usize = 9;

#[derive(Default)]
pub(crate) struct ProofTrees {
    /// Each derivation comes before its pieces.
    pages: Vec<String>,
    named: usize,
}

struct Piece {
    latex: String,
    width: usize,
    height: usize,
}

impl ProofTrees {
    pub(crate) fn add<'a>(&mut self, goal: &Derivation<'a, impl Syntax<'a>>) {
        let first = self.pages.len();
        let whole = self.piece(goal);
        self.pages.push(whole.latex);
        self.pages[first..].reverse();
    }

    fn piece<'a>(&mut self, goal: &Derivation<'a, impl Syntax<'a>>) -> Piece {
        let (rule, premises) = inference(goal);
        let text = judgment(goal, LONGEST_TERM);
        let width = text.chars().count();
        if rule.is_empty() {
            return Piece { latex: latex::math(&text), width, height: 0 };
        }
        let mut above = Vec::from_iter(premises.iter().map(|premise| self.piece(premise)));
        let row = |above: &[Piece]| above.iter().map(|piece| piece.width + 4).sum::<usize>();
        for index in 0..above.len() {
            let is_wide = row(&above) > WIDEST && above[index].width > WIDEST / above.len();
            if is_wide || above[index].height >= TALLEST {
                self.named += 1;
                let name = format!(r"\mathcal{{D}}_{{{}}}", self.named);
                self.pages.push(format!("{name} = {}", above[index].latex));
                above[index] = Piece { latex: name, width: 5, height: 0 };
            }
        }
        Piece {
            width: width.max(row(&above)) + rule.chars().count(),
            height: 1 + above.iter().map(|piece| piece.height).max().unwrap_or(0),
            latex: latex::rule(&rule, &Vec::from_iter(above.into_iter().map(|p| p.latex)), &text),
        }
    }

    /// `None` if there is nothing to set. Each page grows to fit.
    pub(crate) fn document(&self) -> Option<String> {
        let page =
            |tree| format!("\\hsize=200cm \\linewidth=\\hsize\n$\\displaystyle\n{tree}\n$\n");
        let one_of_several = |tree| format!("\\begin{{piece}}\n{}\\end{{piece}}\n", page(tree));
        Some(match &self.pages[..] {
            [] => return None,
            [tree] => latex::document("\\documentclass[border=1cm]{standalone}", &page(tree)),
            trees => latex::document(
                "\\documentclass[border=1cm,multi=piece]{standalone}",
                &String::from_iter(trees.iter().map(one_of_several)),
            ),
        })
    }
}
