// The data of a page, and its terms.

/**
 * @typedef {object} Data
 * @property {string[]} texts
 * @property {number[][]} nodes
 * @property {Record<string, [string[], string]>} rules
 * @property {Case[]} cases
 *
 * @typedef {object} Case
 * @property {number | null} program None for an instance of a lemma.
 * @property {string | null} type
 * @property {number | null} root
 * @property {[number, number, number, number, string, number, string, number, Binding[], number | null][]} steps
 * @property {Record<number, string>} ends
 * @property {string | null} cause
 * @property {string | null} refused
 * @property {{step?: number, state?: number, derivation?: boolean} | null} open
 * @property {[(number | [number])[], number, boolean, number[]][]} goals
 * @property {number | null} typing
 * @property {{title: string, goal: number}[]} faults
 * @property {[string, string][]} files
 * @property {[string, number, number, number, number][]} places
 *
 * @typedef {[number, number | [number]]} Binding A metavariable, and its text or its term.
 *
 * @typedef {object} Term
 * @property {string} form
 * @property {boolean} code Whether it is of the object level.
 * @property {string} text
 * @property {Term[]} children
 * @property {number} size
 *
 * @typedef {object} Layout How a form that a rule file declares is written. It is the term's text.
 * @property {boolean} closed Whether it never needs parentheses.
 * @property {{text?: string, label?: string, child?: number, bare?: boolean}[]} pieces
 *
 * @typedef {Data & {terms: Term[]}} Page
 */

const FORMS = ["var", "const", "lam", "app", "quote", "ann", "splice", "cast", "blame", "declared"];

/**
 * @param {Omit<Term, "children" | "size">} like
 * @param {Term[]} children
 * @returns {Term}
 */
export function around({ form, code, text }, children) {
  return { form, code, text, children, size: children.reduce((sum, child) => sum + child.size, 1) };
}

/**
 * @param {string} json
 * @returns {Page}
 */
export function readPage(json) {
  /** @type {Page} */
  const page = { ...JSON.parse(json), terms: [] };
  for (const [kind, text, ...children] of page.nodes) {
    const like = { form: FORMS[kind >> 1], code: kind % 2 === 1, text: page.texts[text] };
    page.terms.push(
      around(
        like,
        children.map((child) => page.terms[child]),
      ),
    );
  }
  return page;
}
