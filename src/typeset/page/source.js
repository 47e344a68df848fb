// The way back from a label to its place in the source.

import { element } from "./dom.js";
import { draw } from "./print.js";

/**
 * @typedef {import("./terms.js").Page} Page
 * @typedef {import("./terms.js").Case} Case
 * @typedef {import("./terms.js").Term} Term
 */

/** How many characters show around a place, and of it. */
const [AROUND, LONGEST_PLACE] = [200, 500];

/** @param {string} label */
function unsigned(label) {
  return label.replace("-", "");
}

/** The labels of a term's own form. @param {Term} term @returns {string[]} */
function labelsOf({ form, text }) {
  if (form !== "declared") return ["app", "splice"].includes(form) ? [text] : [];
  /** @type {import("./terms.js").Layout} */
  const { pieces } = JSON.parse(text);
  return pieces.flatMap((it) => it.label ?? []);
}

/** The path to the subterm that has a label. @param {Term} program @param {string} label */
function pathTo(program, label) {
  /** @typedef {{term: Term, index: number, parent: Visit | null}} Visit */
  /** @type {Visit[]} */
  const pending = [{ term: program, index: 0, parent: null }];
  for (const visit of pending) {
    if (labelsOf(visit.term).map(unsigned).includes(unsigned(label))) {
      const path = [];
      for (let at = visit; at.parent; at = at.parent) path.push(at.index);
      return path.reverse();
    }
    pending.push(...visit.term.children.map((term, index) => ({ term, index, parent: visit })));
  }
  return null;
}

/**
 * Where a label comes from: its lines of a file, or else its part of the program.
 * @param {Page} page
 * @param {Case} shown
 * @param {string} label
 */
export function placeOf(page, shown, label) {
  const place =
    shown.places.find(([known]) => known === label) ??
    shown.places.find(([known]) => unsigned(known) === unsigned(label));
  if (!place) {
    const program = shown.program === null ? null : page.terms[shown.program];
    const path = program && pathTo(program, label);
    if (!path) return [element("p", "", `The label ${label} has no place in the program.`)];
    const folding = { terms: true, coercions: true, chosen: new Map() };
    const term = draw(element("pre", "term"), program, { folding, mark: { path, name: "place" } });
    return [element("p", "", element("b", "", `Label ${label}`), " is here in the program"), term];
  }
  const [, file, start, end, what] = place;
  const [name, text] = shown.files[file];
  const bytes = new TextEncoder().encode(text);
  const [before, marked, after] = [[0, start], [start, end], [end]].map((range) =>
    new TextDecoder().decode(bytes.subarray(...range)),
  );
  const lines = before.split("\n");
  const lead = lines[lines.length - 1];
  const named = page.texts[what].endsWith(`label ${label}`) ? "" : ` (label ${label})`;
  const words = ` ${page.texts[what]}${named}`
    .split("`")
    .map((part, at) => (at % 2 ? element("code", "", part) : part));
  const excerpt = marked.length > LONGEST_PLACE ? `${marked.slice(0, LONGEST_PLACE)}…` : marked;
  return [
    element("p", "", element("b", "", `${name}:${lines.length}:${[...lead].length + 1}`), ...words),
    element(
      "pre",
      "",
      lead.slice(-AROUND),
      element("mark", "place", excerpt),
      after.split("\n", 1)[0].slice(0, AROUND),
    ),
  ];
}

/** The text of the files, or else the program. @param {Page} page @param {Case} shown @param {number} columns */
export function source(page, shown, columns) {
  if (shown.program === null) return [];
  const folding = { terms: true, coercions: false, chosen: new Map() };
  const program = draw(element("pre", "term"), page.terms[shown.program], { folding, columns });
  const files = shown.files.flatMap(([name, text]) => [element("h4", "", name), element("pre", "", text)]);
  return files.length > 0 ? [...files, element("h4", "", "As a core program"), program] : [program];
}
