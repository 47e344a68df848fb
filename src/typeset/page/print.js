// Terms in the paper's notation, as the terminal prints them, with what is large folded away.

import { button, counted, element } from "./dom.js";

/**
 * @typedef {import("./terms.js").Term} Term
 *
 * @typedef {object} Folding
 * @property {boolean} terms
 * @property {boolean} coercions
 * @property {Map<Term | string, boolean>} chosen What the reader has opened or closed.
 *
 * @typedef {object} Mark
 * @property {number[]} path The child to take at each node, from the root.
 * @property {string} name
 *
 * @typedef {object} Doc A group breaks its spaces if it does not fit on its line.
 * @property {number} width
 * @property {Node} [node]
 * @property {Doc[]} [parts]
 * @property {boolean} [breaks]
 * @property {string} [mark]
 */

const [BINDER, ANNOTATION, NEGATION, COMPARISON, SUM, PRODUCT, MINUS, APPLICATION, POSTFIX, ATOM] =
  Array(10).keys();
/** @type {Map<string, number[]>} How tightly an operator binds, and then its operands. */
const INFIX = new Map([
  ["(<)", [COMPARISON, SUM, SUM]],
  ["(+)", [SUM, SUM, PRODUCT]],
  ["(-)", [SUM, SUM, PRODUCT]],
  ["(*)", [PRODUCT, PRODUCT, MINUS]],
]);
/** How many nodes show of a marked subterm, of one beside its path, and of one that is unfolded. */
const [MARKED, ASIDE, UNFOLDED] = [40, 9, 1500];
/** A subterm of so few nodes is never folded. */
const SMALL = 4;
const MOST_FRAMES = 20;
const LONGEST_COERCION = 10;
const DEEPEST = 400;
const RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";
/** @type {Doc} */
const SPACE = { width: 1 };

/** @param {Doc[]} parts @returns {Doc} */
function row(...parts) {
  return { parts, width: parts.reduce((sum, part) => sum + part.width, 0) };
}

/** @param {Doc} head @param {Doc} tail @returns {Doc} */
function hang(head, tail) {
  return { ...row(head, SPACE, tail), breaks: true };
}

/** @param {Node} node @returns {Doc} */
function piece(node) {
  return { node, width: node.textContent?.length ?? 0 };
}

/** @param {string} label @param {"sup" | "span"} tag */
function labelled(label, tag = "sup") {
  const made = element(tag, "label", label);
  made.dataset.label = label;
  made.tabIndex = 0;
  return piece(made);
}

/** @param {string} text */
function coercion(text) {
  const lowered = (/** @type {string} */ label) =>
    [...label].map((c) => "0123456789-"[RAISED.indexOf(c)]).join("");
  const parts = `⟨${text}⟩`.split(new RegExp(`([${RAISED}]+)`));
  return row(
    ...parts.map((part, at) => (at % 2 ? labelled(lowered(part)) : piece(element("span", "cast", part)))),
  );
}

class Printer {
  /**
   * @param {Folding} folding
   * @param {Mark | null} mark
   * @param {() => void} redraw
   */
  constructor(folding, mark, redraw) {
    this.folding = folding;
    this.mark = mark;
    this.redraw = redraw;
    this.depth = 0;
  }

  /** @param {string} text @param {Term | string} what @param {boolean} open @param {string} title */
  fold(text, what, open, title) {
    const choose = () => {
      this.folding.chosen.set(what, open);
      this.redraw();
    };
    return piece(button(text, open ? "fold" : "fold opened", choose, title));
  }

  /**
   * @param {number} level How tightly it must bind.
   * @param {Term} term
   * @param {number} room How many of its nodes may show.
   * @param {number} along How far down the marked path it is. Off the path, it is -1 or less.
   * @returns {Doc}
   */
  at(level, term, room, along) {
    if (this.mark && along === this.mark.path.length) {
      const doc = this.at(BINDER, term, this.folding.terms ? MARKED : UNFOLDED, -4);
      return { ...row(piece(new Text("⟦")), doc, piece(new Text("⟧"))), mark: this.mark.name };
    }
    const chosen = along < 0 && this.folding.chosen.get(term);
    if (chosen) room = Math.max(room, MARKED);
    if ((along < 0 && term.size > SMALL && room < SMALL) || this.depth > DEEPEST) {
      return this.fold(`⋯${term.size}`, term, true, `Unfold ${counted(term.size, "node")}`);
    }
    this.depth += 1;
    const [binds, doc] = this.form(term, room, along);
    this.depth -= 1;
    const whole = binds < level ? row(this.text(term, "("), doc, this.text(term, ")")) : doc;
    return chosen ? row(this.fold("▾", term, false, "Fold"), whole) : whole;
  }

  /** @param {Term} term @param {string} text */
  text(term, text) {
    return piece(element("span", term.code ? "code" : "meta", text));
  }

  /**
   * The room of each child, and how far along the marked path it is.
   * @param {Term} term @param {number} room @param {number} along
   * @returns {[number, number][]}
   */
  shares({ children }, room, along) {
    const aside = this.folding.terms ? ASIDE : UNFOLDED;
    return children.map((child, index) => {
      if (along >= 0) return [aside, this.mark?.path[along] === index ? along + 1 : -1];
      const other = children.reduce((sum, it) => sum + it.size, 0) - child.size;
      // The first levels of a marked subterm count up to -1, and show their coercions.
      return [room - 1 - Math.min(other, Math.max(room / 2, room - 1 - child.size)), Math.min(along + 1, -1)];
    });
  }

  /** @param {Term} term @param {number} room @param {number} along @returns {[number, Doc]} */
  form(term, room, along) {
    const shares = this.shares(term, room, along);
    const child = (/** @type {number} */ level, index = 0) =>
      this.at(level, term.children[index], ...shares[index]);
    const text = (/** @type {string} */ words) => this.text(term, words);
    const label = term.text ? [labelled(term.text)] : [];
    switch (term.form) {
      case "lam":
        return [BINDER, hang(text(`λ${term.text}.`), child(BINDER))];
      case "app": {
        const [binds, doc] = this.application(term, shares, child);
        return term.text ? [ATOM, row(text("("), doc, text(")"), ...label)] : [binds, doc];
      }
      case "quote":
        return [
          ATOM,
          row(piece(element("span", "code", "≺")), child(BINDER), piece(element("span", "code", "≻"))),
        ];
      case "ann":
        return [ANNOTATION, hang(child(ANNOTATION), text(`: ${term.text}`))];
      case "splice":
        return [POSTFIX, row(text("~"), ...label, child(ATOM))];
      case "cast": {
        const shows = !this.folding.coercions || along < -1 || term.text.length <= LONGEST_COERCION;
        const folded = !shows && !this.folding.chosen.get(term.text);
        return [
          POSTFIX,
          row(child(POSTFIX), folded ? this.fold("⟨⋯⟩", term.text, true, term.text) : coercion(term.text)),
        ];
      }
      case "blame":
        return [MINUS, row(piece(element("span", "blame", "blame ")), labelled(term.text, "span"))];
      case "declared": {
        /** @type {import("./terms.js").Layout} */
        const { closed, pieces } = JSON.parse(term.text);
        const docs = pieces.map((it) => {
          if (it.child !== undefined) return child(it.bare ? BINDER : ATOM, it.child);
          return it.label ? labelled(it.label) : text(it.text ?? "");
        });
        return [closed ? ATOM : BINDER, row(...docs)];
      }
      default:
        return [term.text.startsWith("-") ? MINUS : ATOM, text(term.text)];
    }
  }

  /**
   * @param {Term} term
   * @param {[number, number][]} shares
   * @param {(level: number, index: number) => Doc} child
   * @returns {[number, Doc]}
   */
  application(term, shares, child) {
    const [head] = term.children;
    const operator =
      term.code && head.form === "app" && head.children[0].form === "const" && head.children[0].text;
    const levels = operator && shares[0][1] !== this.mark?.path.length && INFIX.get(operator);
    if (levels) {
      const left = this.at(levels[1], head.children[1], ...this.shares(head, ...shares[0])[1]);
      return [levels[0], hang(left, row(this.text(term, `${operator[1]} `), child(levels[2], 1)))];
    }
    if (head.form === "const" && head.text === "(not)")
      return [NEGATION, row(this.text(term, "not "), child(NEGATION, 1))];
    return [APPLICATION, hang(child(APPLICATION, 0), child(POSTFIX, 1))];
  }

  /** The whole term, less the outer frames of a deep mark. @param {Term} root @param {number} room @param {number} level */
  whole(root, room, level) {
    const path = this.mark?.path ?? [];
    const opened = !this.folding.terms || this.folding.chosen.get("frames");
    const hidden = Math.max(0, path.length - (opened ? DEEPEST / 2 : MOST_FRAMES));
    const inner = path.slice(0, hidden).reduce((term, index) => term.children[index], root);
    const doc = this.at(level, inner, this.folding.terms ? room : UNFOLDED, this.mark ? hidden : -1);
    const frames = `⋯ inside ${counted(hidden, "frame")}:`;
    return hidden
      ? hang(opened ? piece(new Text(frames)) : this.fold(frames, "frames", true, "Unfold"), doc)
      : doc;
  }
}

/** @param {Doc} whole @param {HTMLElement} target @param {number} columns */
function layOut(whole, target, columns) {
  let column = 0;
  /** @param {Doc} doc @param {HTMLElement} parent @param {number} indent */
  const write = (doc, parent, indent) => {
    const into = doc.mark ? parent.appendChild(element("mark", doc.mark)) : parent;
    const broken = doc.breaks && column + doc.width > columns;
    const inner = broken ? Math.min(indent + 2, columns / 2) : indent;
    if (!doc.parts) {
      into.append(doc.node ?? " ");
      column += doc.width;
    }
    for (const [index, part] of (doc.parts ?? []).entries()) {
      // What is left of a broken group stays on its line if it fits there.
      if (part === SPACE && broken && column + 1 + (doc.parts?.[2].width ?? 0) > columns) {
        into.append(`\n${" ".repeat(inner)}`);
        column = inner;
      } else write(part, into, index === 2 ? inner : indent);
    }
  };
  write(whole, target, 0);
}

/**
 * Draws a term into an element, and again whenever part of it is unfolded.
 * @param {HTMLElement} target
 * @param {Term} term
 * @param {{folding: Folding, mark?: Mark, columns?: number, room?: number, asOperand?: boolean, redraw?: () => void}} how
 */
export function draw(target, term, how) {
  const redraw = how.redraw ?? (() => draw(target, term, how));
  const doc = new Printer(how.folding, how.mark ?? null, redraw).whole(
    term,
    how.room ?? 4 * MARKED,
    how.asOperand ? POSTFIX : BINDER,
  );
  const hadFocus = target.contains(document.activeElement);
  target.replaceChildren();
  layOut(doc, target, how.columns ?? Infinity);
  if (hadFocus) Object.assign(target, { tabIndex: -1 }).focus({ preventScroll: true });
  return target;
}
