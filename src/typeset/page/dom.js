// Building the page. Text only ever enters it as text.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} classes
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, classes = "", ...children) {
  const made = document.createElement(tag);
  if (classes) made.className = classes;
  made.append(...children);
  return made;
}

/**
 * @param {string} text
 * @param {string} classes
 * @param {() => void} action
 * @param {string} title
 */
export function button(text, classes, action, title = "") {
  const made = element("button", classes, text);
  made.type = "button";
  made.addEventListener("click", action);
  if (title) made.title = title;
  return made;
}

/**
 * @param {string} text
 * @param {boolean} checked
 * @param {(checked: boolean) => void} action
 */
export function checkbox(text, checked, action) {
  const input = Object.assign(element("input"), { type: "checkbox", checked });
  input.addEventListener("change", () => action(input.checked));
  return element("label", "", input, text);
}

/**
 * Calls `fill` once, when a folded element is first open.
 * @param {HTMLDetailsElement} details
 * @param {() => void} fill
 */
export function whenOpen(details, fill) {
  if (details.open) fill();
  else details.addEventListener("toggle", fill, { once: true });
}

/**
 * @param {number} n
 * @param {string} noun
 */
export function counted(n, noun) {
  return `${n.toLocaleString("en")} ${noun}${n === 1 ? "" : "s"}`;
}
