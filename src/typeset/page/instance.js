// The derivation of one step: its rule, filled in, and the frames around it.

import { element } from "./dom.js";
import { draw } from "./print.js";
import { around } from "./terms.js";

/** How many nodes show of each term, and how many of the innermost frames. */
const [FILLED_ROOM, FRAMES_SHOWN] = [14, 8];

/**
 * @param {import("./terms.js").Term} term
 * @param {boolean} asOperand
 */
function brief(term, asOperand) {
  const folding = { terms: true, coercions: false, chosen: new Map() };
  return draw(element("span", "term"), term, { folding, room: FILLED_ROOM, asOperand });
}

/**
 * A statement of a rule, with the step's value in the place of each metavariable that has one.
 * @param {import("./terms.js").Page} page
 * @param {import("./runs.js").Step} step
 * @param {string} statement
 */
function filled(page, step, statement) {
  const values = new Map(step.bindings.map(([name, value]) => [page.texts[name], value]));
  // The odd pieces are words, with their subscripts and primes. A label may be raised.
  const pieces = statement.split(/((?:[A-Za-z]+|[α-κμ-ωℓˡ])[₀-₉0-9′″'ᶜᵒˢᵐ]*)/u);
  return pieces.map((word, at) => {
    const name = word.replace("ˡ", "ℓ");
    const value = values.get(name);
    if (value === undefined) return word;
    // Between brackets or separators, nothing needs parentheses.
    const opens = /(^|[(⟨≺[,.=⟶≠]ₒ?)\s*$/u.test(pieces.slice(0, at).join(""));
    const closes = /^\s*($|[)⟩≻\],=⟶≠]|:=)/u.test(pieces.slice(at + 1).join(""));
    const isBare = opens && closes;
    const made = element(name === word ? "span" : "sup", "filled");
    made.title = name;
    if (typeof value === "number") {
      const text = page.texts[value];
      const isAtom = /^(\S*|\([^()]*\))$/.test(text);
      made.append(isBare || isAtom ? text : `(${text})`);
    } else made.append(brief(page.terms[value[0]], !isBare));
    return made;
  });
}

/**
 * The rule of a step, with each statement as `write` has it.
 * @param {import("./terms.js").Page} page
 * @param {import("./runs.js").Step} step
 * @param {(statement: string) => (Node | string)[]} write
 */
export function inference(page, step, write = (statement) => [statement]) {
  const [premises, conclusion] = page.rules[step.rule];
  const above = element("div", "premises", ...premises.map((it) => element("span", "", ...write(it))));
  return element("div", "inference", above, element("div", "", ...write(conclusion)));
}

/** @param {import("./terms.js").Page} page @param {import("./runs.js").Step} step */
export function stepDerivation(page, step) {
  const frames = element("ol", "frames");
  let frame = step.before.frame;
  for (; frame && frames.children.length < FRAMES_SHOWN; frame = frame.outer) {
    const { parent, index } = frame;
    const hole = around({ form: "var", code: parent.children[index].code, text: "□" }, []);
    const children = parent.children.map((child, at) => (at === index ? hole : child));
    frames.append(element("li", "", brief(around(parent, children), false)));
  }
  if (frame) frames.append(element("li", "", "and more, further out"));
  const words = step.before.frame ? "in these frames, from the redex outwards:" : "with no frame around it";
  const instance = inference(page, step, (statement) => filled(page, step, statement));
  return [element("div", "instance", instance), element("p", "note", words), frames];
}
