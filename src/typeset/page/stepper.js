// One step at a time: the redex, the rule, and what the redex became.

import { Branches } from "./branches.js";
import { button, checkbox, counted, element } from "./dom.js";
import { inference, stepDerivation } from "./instance.js";
import { draw } from "./print.js";
import { onwards, replay, unzip, wayTo } from "./runs.js";
import { placeOf } from "./source.js";

/**
 * @typedef {import("./runs.js").State} State
 * @typedef {import("./runs.js").Step} Step
 */

/** The rows of the list on each side of the current one. */
const NEARBY = 6;
/** @type {Record<string, string>} */
const ENDS = {
  value: "The term is a value.",
  blame: "The run ends in blame.",
  stuck: "The term is stuck: it is no value, is not blame, and no rule applies.",
  timeout: "The fuel ran out.",
  cut: "This run was not followed further",
};

/** How many characters fit on a line of an element. @param {HTMLElement} box */
export function columnsOf(box) {
  const ruler = box.appendChild(element("span", "term", "m".repeat(10)));
  const columns = (10 * box.clientWidth) / ruler.getBoundingClientRect().width - 4;
  ruler.remove();
  return Math.max(Math.floor(columns) || 80, 20);
}

/** The line under a term that has the calculus's own state, if there is one. @param {State} state */
function storeOf({ store }, isChanged = false) {
  return store ? [element("p", "store", "| ", element(isChanged ? "mark" : "span", "term", store))] : [];
}

export class Stepper {
  /**
   * @param {import("./terms.js").Page} page
   * @param {import("./terms.js").Case} shown
   * @param {import("./terms.js").Term} root
   */
  constructor(page, shown, root) {
    this.page = page;
    this.shown = shown;
    const { states, steps } = replay(page, shown, root);
    this.start = states[0];
    this.branches = states.some((state) => state.out.length > 1) ? new Branches(states) : null;
    /** @type {Step[]} The run that is followed. */
    this.route = [];
    /** The step in view. One past the last, it is the end of the run. */
    this.position = 0;
    this.foldsCasts = steps.length > 30;
    this.folding = { terms: true, coercions: true, chosen: new Map() };
    this.slider = Object.assign(element("input"), { type: "range", min: "0", ariaLabel: "Step" });
    this.slider.addEventListener("input", () => this.show(this.slider.valueAsNumber));
    this.status = Object.assign(element("p", "status"), { role: "status" });
    this.list = element("nav", "steps");
    this.view = element("div", "view");
    this.graph = element("div", "graph");
    this.toFailure = button("Go to the cast that failed", "failure", () => {
      this.show(this.failure());
      this.view.querySelector(".origin")?.scrollIntoView({ block: "nearest" });
    });
    this.derivation = element("div");
    this.why = element("details", "why", element("summary", "", "Derivation of this step"), this.derivation);
    this.why.open = true;
    this.element = element(
      "div",
      "run",
      this.controls(),
      this.graph,
      element("div", "panes", element("div", "", this.view, this.why), this.list),
    );
    Object.assign(this.element, { tabIndex: 0, role: "group", ariaLabel: "Stepper" });
    this.element.addEventListener("keydown", (event) => {
      if (event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
      if (this.press(event.key)) event.preventDefault();
    });
    this.opening = steps[shown.open?.step ?? -1] ?? states[shown.open?.state ?? 0];
  }

  controls() {
    const toggle = (/** @type {(on: boolean) => void} */ set) => (/** @type {boolean} */ on) => {
      set(on);
      this.folding.chosen.clear();
      this.show(this.position);
    };
    const moves = element(
      "div",
      "moves",
      button("⇤", "first", () => this.show(0), "First (Home)"),
      button("← Back", "back", () => this.move(-1), "Left arrow"),
      button("Next →", "next", () => this.move(1), "Right arrow"),
      button("⇥", "last", () => this.show(Infinity), "Last (End)"),
      this.slider,
    );
    const options = element(
      "div",
      "options",
      "Fold",
      checkbox(
        "cast steps",
        this.foldsCasts,
        toggle((on) => (this.foldsCasts = on)),
      ),
      checkbox(
        "large subterms",
        true,
        toggle((on) => (this.folding.terms = on)),
      ),
      checkbox(
        "coercions",
        true,
        toggle((on) => (this.folding.coercions = on)),
      ),
      element(
        "span",
        "legend term",
        element("span", "meta", "metalanguage"),
        " ",
        element("span", "code", "≺code≻"),
      ),
    );
    return element("div", "controls", moves, options, element("div", "moves", this.status, this.toFailure));
  }

  /** @param {string} key */
  press(key) {
    if (key === "ArrowLeft" || key === "ArrowRight") this.move(key === "ArrowLeft" ? -1 : 1);
    else if (key === "Home" || key === "End") this.show(key === "Home" ? 0 : Infinity);
    else return false;
    return true;
  }

  /** @param {number} position */
  isFolded(position) {
    const step = this.route[position];
    return (
      this.foldsCasts && step?.kind === "cast" && step.from.out.length === 1 && position !== this.position
    );
  }

  /** @param {number} by */
  move(by) {
    let position = this.position + by;
    while (this.isFolded(position)) position += by;
    this.show(position);
  }

  /** Takes the run that goes through a step or a term. @param {Step | State} target */
  go(target) {
    const state = "from" in target ? target.from : target;
    const known = this.route.findIndex((step) => step.from === state);
    const lead = known < 0 ? wayTo(state) : this.route.slice(0, known);
    this.route = onwards("from" in target ? [...lead, target] : [...lead], this.start);
    this.show(lead.length);
  }

  /** The step that raised the blame in which the run ends, or -1. */
  failure() {
    const last = this.route.at(-1);
    if (last?.to.end !== "blame") return -1;
    // Several casts may fail, and a rule may change the label on its way out.
    const label = unzip(last.after).root.text;
    const blamed = this.route.findLastIndex(
      (step) => step.kind === "raise" && step.after.focus.text === label,
    );
    return blamed >= 0 ? blamed : this.route.findLastIndex((step) => step.kind === "raise");
  }

  /** @param {number} position */
  show(position) {
    const focused = document.activeElement;
    const hadFocus = this.element.contains(focused);
    const wasInList = this.list.contains(focused);
    this.redraw(position);
    if (!hadFocus || focused?.checkVisibility()) return;
    // What had the focus is gone, and the keys must still work.
    const row = wasInList && this.list.querySelector("button.current");
    (row instanceof HTMLElement ? row : this.element).focus({ preventScroll: true });
  }

  /** @param {number} position */
  redraw(position) {
    this.position = Math.max(0, Math.min(position, this.route.length));
    const step = this.route[this.position];
    Object.assign(this.slider, { max: String(this.route.length), value: String(this.position) });
    const all = counted(this.route.length, "step");
    this.status.textContent = step
      ? `Step ${(this.position + 1).toLocaleString("en")} of ${this.route.length.toLocaleString("en")}`
      : `After ${all}`;
    this.toFailure.hidden = this.failure() < 0;
    const columns = columnsOf(this.view);
    this.view.replaceChildren(...(step ? this.stepView(step, columns) : this.endView(columns)));
    this.why.hidden = !step;
    this.derivation.replaceChildren(...(step ? stepDerivation(this.page, step) : []));
    this.list.replaceChildren(...this.rows());
    if (this.branches) {
      const { picture, at } = this.branches.draw(this.route, this.position, (target) => this.go(target));
      this.graph.replaceChildren(picture);
      this.graph.scrollTo(at[0] - this.graph.clientWidth / 2, at[1] - this.graph.clientHeight / 2);
    }
  }

  /** @param {import("./runs.js").Zipper} zipper @param {number} columns @param {string} name The class of the mark. */
  term(zipper, columns, name = "") {
    const { root, path } = unzip(zipper);
    const how = { folding: this.folding, columns, redraw: () => this.show(this.position) };
    return draw(
      element("pre", `term of-${name || "end"}`),
      root,
      name ? { ...how, mark: { path, name } } : how,
    );
  }

  /** @param {Step} step @param {number} columns */
  stepView(step, columns) {
    const rule = element("div", "rule", inference(this.page, step), element("b", "", step.rule));
    const parts = [
      this.term(step.before, columns, "redex"),
      ...storeOf(step.from),
      rule,
      this.term(step.after, columns, "contractum"),
      ...storeOf(step.to, step.to.store !== step.from.store),
    ];
    if (step.losesType)
      parts.push(
        element("p", "alert", `After this step, the term no longer has the type ${this.shown.type}.`),
      );
    if (step.from.end && step.from.end !== "cut")
      parts.push(element("p", "alert", "The term is a value or blame, and yet it steps."));
    if (step.kind === "raise")
      parts.push(element("div", "origin", ...placeOf(this.page, this.shown, step.after.focus.text)));
    if (step.from.out.length > 1) {
      const choice = (/** @type {Step} */ way) =>
        button(way.rule, way === step ? "current" : "", () => this.go(way));
      parts.unshift(
        element(
          "p",
          "ways",
          `This term steps in ${step.from.out.length} ways: `,
          ...step.from.out.map(choice),
        ),
      );
    }
    return parts;
  }

  /** @param {number} columns */
  endView(columns) {
    const last = this.route.at(-1)?.to ?? this.start;
    const words =
      (last.end ? ENDS[last.end] : "The run comes back to an earlier term.") +
      (last.end === "cut" ? `: ${this.shown.cause}.` : "");
    const parts = [
      this.term(last.term, columns),
      ...storeOf(last),
      element("p", last.end === "stuck" ? "alert" : "", words),
    ];
    if (last.end === "blame")
      parts.push(element("div", "origin", ...placeOf(this.page, this.shown, unzip(last.term).root.text)));
    return parts;
  }

  /** The steps near this one, with each stretch of cast steps as one row. */
  rows() {
    /** @type {{first: number, last: number}[]} */
    const rows = [];
    for (let at = 0; at <= this.route.length; at++) {
      if (this.isFolded(at) && this.isFolded(at - 1)) rows[rows.length - 1].last = at;
      else rows.push({ first: at, last: at });
    }
    const here = rows.findIndex(({ first }) => first === this.position);
    const from = Math.max(0, Math.min(here - NEARBY, rows.length - 2 * NEARBY - 1));
    return rows.slice(from, from + 2 * NEARBY + 1).map(({ first, last }) => {
      if (this.isFolded(first))
        return button(counted(last - first + 1, "cast step"), "folded", () => this.show(first));
      const words = first < this.route.length ? `${first + 1}. ${this.route[first].rule}` : "the end";
      return button(words, first === this.position ? "current" : "", () => this.show(first));
    });
  }
}
