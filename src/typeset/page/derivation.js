// A derivation as a tree that folds, with the conclusion first.

import { element, whenOpen } from "./dom.js";
import { draw } from "./print.js";

/** A small derivation starts unfolded. */
const MOST_UNFOLDED = 40;
/** The way to a failed premise unfolds this far at once. */
const DEEPEST_FAILURE = 100;

/**
 * @param {import("./terms.js").Page} page
 * @param {import("./terms.js").Case} shown
 * @param {number} index
 * @returns {HTMLElement}
 */
export function derivation(page, shown, index, depth = 0) {
  const [fragments, rule, holds, premises] = shown.goals[index];
  const folding = { terms: true, coercions: true, chosen: new Map() };
  const pieces = fragments.map((fragment) => {
    if (typeof fragment === "number") return page.texts[fragment];
    return draw(element("span"), page.terms[fragment[0]], { folding, room: 14 });
  });
  const line = [
    holds ? "" : "✗ ",
    element("span", "term", ...pieces),
    " ",
    element("span", "by", page.texts[rule]),
  ];
  const classes = holds ? "goal" : "goal fails";
  if (premises.length === 0) return element("div", `${classes} leaf`, ...line);
  const tree = element("details", classes, element("summary", "", ...line));
  tree.open = depth === 0 || shown.goals.length <= MOST_UNFOLDED || (!holds && depth % DEEPEST_FAILURE > 0);
  whenOpen(tree, () =>
    tree.append(...premises.map((premise) => derivation(page, shown, premise, depth + 1))),
  );
  return tree;
}
