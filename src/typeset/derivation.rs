//! A program's derivation in Figure 4.

use super::latex;
use crate::spec::engine::{Goal, Shown};
use crate::spec::figure4::meta_type;
use crate::spec::{Calculus, Cx, EMPTY, MetaTerm};
use crate::text::{abridged, excerpt};

/// A term or a context is cut short past this many nodes, or characters, in one judgment.
const LONGEST: usize = 200;
/// The text is indented no further than this.
const DEEPEST: usize = 40;

/// As an indented tree with the conclusion first, or as a LaTeX document.
pub(crate) fn derivation<'a, C: Calculus>(
    cx: &Cx<'a, C>,
    program: &'a MetaTerm<'a>,
    as_latex: bool,
) -> String {
    let goals = cx.explain(|cx| _ = meta_type(cx, EMPTY, program));
    let mut page = String::new();
    if as_latex {
        let trees: String = goals.iter().map(tree).collect();
        // The page grows to fit, since a derivation cannot be broken across lines.
        let body = format!("\\hsize=200cm \\linewidth=\\hsize\n$\\displaystyle\n{trees}\n$\n");
        return latex::document("\\documentclass[border=1cm]{standalone}", &body);
    }
    goals.iter().for_each(|goal| outline(goal, 0, &mut page));
    page.trim_end().to_owned()
}

fn outline(goal: &Goal, depth: usize, page: &mut String) {
    let (rule, indent) = (goal.derivation(), 2 * depth.min(DEEPEST));
    let name = rule.map_or(String::new(), |attempt| format!("    [{}]", attempt.rule.name));
    *page += &format!("{:indent$}{}{name}\n", "", judgment(goal));
    rule.iter()
        .flat_map(|attempt| &attempt.premises)
        .for_each(|premise| outline(premise, depth + 1, page));
}

fn tree(goal: &Goal) -> String {
    let Some(attempt) = goal.derivation() else { return latex::math(&judgment(goal)) };
    let premises: Vec<_> = attempt.premises.iter().map(|premise| tree(premise)).collect();
    latex::rule(attempt.rule.name, &premises, &judgment(goal))
}

fn judgment(goal: &Goal) -> String {
    goal.fill(|part| match *part {
        Shown::Node(node) => abridged(node, LONGEST),
        _ => excerpt(part, LONGEST),
    })
}
