// The terms of every run, rebuilt from the moves that the page holds.

import { around } from "./terms.js";

/**
 * @typedef {import("./terms.js").Term} Term
 *
 * @typedef {{parent: Term, index: number, outer: Frame | null}} Frame
 * @typedef {{focus: Term, frame: Frame | null}} Zipper A term, seen from one of its subterms.
 *
 * @typedef {object} State
 * @property {Zipper} term
 * @property {Step | null} via The step that first reached it.
 * @property {Step[]} out
 * @property {number} entries How many steps lead to it.
 * @property {string | undefined} end
 * @property {string} store The calculus's own state, if it has one and that is not empty.
 *
 * @typedef {object} Step
 * @property {State} from
 * @property {State} to
 * @property {string} rule
 * @property {Zipper} before
 * @property {Zipper} after
 * @property {string} kind
 * @property {boolean} losesType
 * @property {import("./terms.js").Binding[]} bindings
 */

/** @param {Zipper} zipper @returns {Zipper} */
function upwards({ focus, frame }) {
  if (!frame) return { focus, frame };
  const children = frame.parent.children.map((child, index) => (index === frame.index ? focus : child));
  return { focus: around(frame.parent, children), frame: frame.outer };
}

/** The whole term, and the path to the focus. @param {Zipper} zipper */
export function unzip(zipper) {
  const path = [];
  for (; zipper.frame; zipper = upwards(zipper)) path.push(zipper.frame.index);
  return { root: zipper.focus, path: path.reverse() };
}

/**
 * @param {import("./terms.js").Page} page
 * @param {import("./terms.js").Case} shown
 * @param {Term} root
 */
export function replay(page, shown, root) {
  /** @type {State[]} */
  const states = [
    { term: { focus: root, frame: null }, via: null, out: [], entries: 0, end: shown.ends[0], store: "" },
  ];
  const steps = shown.steps.map(([from, to, rule, up, down, contractum, kind, losesType, bindings, text]) => {
    let before = states[from].term;
    for (let level = 0; level < up; level++) before = upwards(before);
    for (const index of [...down].map(Number)) {
      before = {
        focus: before.focus.children[index],
        frame: { parent: before.focus, index, outer: before.frame },
      };
    }
    const after = { focus: page.terms[contractum], frame: before.frame };
    const store = text === null ? "" : page.texts[text];
    states[to] ??= { term: after, via: null, out: [], entries: 0, end: shown.ends[to], store };
    /** @type {Step} */
    const step = {
      from: states[from],
      to: states[to],
      rule: page.texts[rule],
      before,
      after,
      kind,
      losesType: losesType > 0,
      bindings,
    };
    step.from.out.push(step);
    step.to.entries += 1;
    if (to > 0) step.to.via ??= step;
    return step;
  });
  return { states, steps };
}

/** The steps from the start to a state. @param {State} state */
export function wayTo(state) {
  const steps = [];
  for (let step = state.via; step; step = step.from.via) steps.push(step);
  return steps.reverse();
}

/**
 * A route that goes on by first steps, until it ends or comes back to a term.
 * @param {Step[]} route
 * @param {State} start
 */
export function onwards(route, start) {
  const left = new Set(route.map((step) => step.from));
  for (
    let state = route.at(-1)?.to ?? start;
    state.out.length > 0 && !left.has(state);
    state = state.out[0].to
  ) {
    left.add(state);
    route.push(state.out[0]);
  }
  return route;
}
