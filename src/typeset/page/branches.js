// The branches of a run as a graph. Only the terms where runs part, meet or end are drawn.

import { counted } from "./dom.js";
import { unzip } from "./runs.js";

/**
 * @typedef {import("./runs.js").State} State
 * @typedef {import("./runs.js").Step} Step
 */

const [COLUMN, ROW, MARGIN] = [130, 52, 26];
/** A graph with more columns is drawn only around the current term. */
const MOST_COLUMNS = 24;

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/** @param {State} state */
function isDrawn(state) {
  return !state.via || state.entries !== 1 || state.out.length !== 1 || state.end !== undefined;
}

/** @param {State} state */
function caption(state) {
  const { root } = state.end ? unzip(state.term) : { root: null };
  if (root?.form === "blame") return `blame ${root.text}`;
  if (root?.form === "const") return root.text.slice(0, 14);
  return state.end === "cut" ? "not followed" : (state.end ?? (state.via ? "" : "start"));
}

export class Branches {
  /** @param {State[]} states */
  constructor(states) {
    /** @type {Map<State, {column: number, row: number, chains: Step[][]}>} */
    this.places = new Map();
    /** @type {number[]} */
    const heights = [];
    for (const state of this.inOrder(states[0])) {
      const place = this.places.get(state);
      if (!place) continue;
      place.row = heights[place.column] ?? 0;
      heights[place.column] = place.row + 1;
      for (const chain of place.chains) {
        const next = this.places.get(chain[chain.length - 1].to);
        if (next && next.row < 0) next.column = Math.max(next.column, place.column + 1);
      }
    }
  }

  /** The drawn states, each before those that it leads to, unless there is a cycle. @param {State} start */
  inOrder(start) {
    /** @type {State[]} */
    const finished = [];
    for (const pending = [{ state: start, done: false }]; pending.length > 0;) {
      const [{ state, done }] = pending.splice(-1);
      if (done) finished.push(state);
      if (this.places.has(state)) continue;
      const chains = state.out.map((first) => {
        const chain = [first];
        for (let next = first.to; !isDrawn(next); next = next.out[0].to) chain.push(next.out[0]);
        return chain;
      });
      this.places.set(state, { column: 0, row: -1, chains });
      pending.push(
        { state, done: true },
        ...chains.map((chain) => ({ state: chain[chain.length - 1].to, done: false })),
      );
    }
    return finished.reverse();
  }

  /**
   * @param {Step[]} route
   * @param {number} position
   * @param {(target: Step | State) => void} go
   */
  draw(route, position, go) {
    const here = route[position]?.from ?? route[route.length - 1].to;
    const anchor = route.slice(0, position + 1).findLast((step) => isDrawn(step.from))?.from ?? here;
    const first = Math.max(0, (this.places.get(anchor)?.column ?? 0) - MOST_COLUMNS / 2);
    const shown = [...this.places].filter(
      ([, { column }]) => column >= first && column < first + MOST_COLUMNS,
    );
    const point = (/** @type {State} */ state) => {
      const { column, row } = this.places.get(state) ?? { column: 0, row: 0 };
      return [2 * MARGIN + (column - first) * COLUMN, MARGIN + row * ROW];
    };
    const taken = new Set(route);
    const arrows = shown.flatMap(([state, { chains }]) =>
      chains.map((chain, index) => {
        const end = chain[chain.length - 1].to;
        const [[x1, y1], [x2, y2]] = [point(state), point(end)];
        const parallel = chains.slice(0, index).filter((other) => other[other.length - 1].to === end).length;
        const sag = 44 * parallel + (y1 === y2 && x2 - x1 !== COLUMN ? 60 : 0);
        const [x, y] = [(x1 + x2) / 2, (y1 + y2) / 2 + sag / 2];
        const words = chain.length > 1 ? `${chain[0].rule} +${chain.length - 1}` : chain[0].rule;
        const classes = `arrow${taken.has(chain[0]) ? " taken" : ""}${chain.includes(route[position]) ? " current" : ""}`;
        const curve = shape("path", { d: `M${x1} ${y1}Q${x} ${y + sag / 2} ${x2} ${y2}` });
        const title = shape("title", {}, `${counted(chain.length, "step")}, the first by ${chain[0].rule}`);
        const arrow = shape("g", { class: classes }, curve, shape("text", { x, y: y - 5 }, words), title);
        arrow.addEventListener("click", () => go(chain[0]));
        return arrow;
      }),
    );
    const dots = shown.map(([state]) => {
      const [x, y] = point(state);
      const classes = `dot ${state.end ?? ""}${state === here ? " current" : ""}`;
      const dot = shape(
        "g",
        { class: classes },
        shape("circle", { cx: x, cy: y, r: 8 }),
        shape("text", { x, y: y + 23 }, caption(state)),
      );
      dot.addEventListener("click", () => go(state));
      return dot;
    });
    const [width, height] = [0, 1].map(
      (axis) => shown.reduce((most, [state]) => Math.max(most, point(state)[axis]), 0) + 2 * MARGIN,
    );
    return {
      picture: shape(
        "svg",
        { width, height, role: "img", "aria-label": "The branches of the run" },
        ...arrows,
        ...dots,
      ),
      at: point(anchor),
    };
  }
}
