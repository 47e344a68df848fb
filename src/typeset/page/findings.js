// What a report's page adds to the text of a finding.

import { element } from "./dom.js";

/** @param {HTMLElement} copier A button with a command. */
export async function copyReplay(copier) {
  const value = copier.dataset.replay ?? "";
  const said = Object.assign(element("span", "note", " Copied."), { role: "status" });
  copier.nextSibling?.remove();
  try {
    await navigator.clipboard.writeText(value);
    copier.after(said);
  } catch {
    const field = Object.assign(element("input"), { value, readOnly: true, ariaLabel: "Replay command" });
    said.replaceChildren(" The browser refused, so copy it from here: ", field);
    copier.after(said);
    field.select();
  }
}

/** Marks what lies between the start and the end that two results share. @param {Element} message */
export function markDifference(message) {
  const rows = /^(.*?^ {2}expected +)(.*?)(\n {2}actual +)(.*?)(\n {2}\S.*|\n?)(?![^])/msu;
  const found = rows.exec(message.textContent ?? "");
  if (!found) return;
  const [, before, expected, between, actual, after] = found;
  const [one, other] = [expected, actual].map((text) => text.match(/-?[A-Za-z\d_]+|[^]/gu) ?? []);
  const shortest = Math.min(one.length, other.length);
  let start = 0;
  while (start < shortest && one[start] === other[start]) start += 1;
  let end = 0;
  while (start + end < shortest && one.at(-1 - end) === other.at(-1 - end)) end += 1;
  const marked = (/** @type {string[]} */ tokens) => [
    tokens.slice(0, start).join(""),
    element("mark", "differs", tokens.slice(start, tokens.length - end).join("")),
    tokens.slice(tokens.length - end).join(""),
  ];
  if (expected !== actual) message.replaceChildren(before, ...marked(one), between, ...marked(other), after);
}
