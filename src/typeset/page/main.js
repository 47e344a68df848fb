// Fills each stepper's place when it is first open, and brings the text of each finding to life.

import { derivation } from "./derivation.js";
import { element, whenOpen } from "./dom.js";
import { copyReplay, markDifference } from "./findings.js";
import { placeOf, source } from "./source.js";
import { Stepper, columnsOf } from "./stepper.js";
import { readPage } from "./terms.js";

const thePage = readPage(document.getElementById("data")?.textContent ?? "");
const tip = document.body.appendChild(
  Object.assign(element("aside", "tip"), { hidden: true, role: "tooltip" }),
);
/** @type {Stepper[]} */
const steppers = [];

/** @param {string} title @param {boolean} open @param {() => Node[]} contents */
function section(title, open, contents) {
  const details = Object.assign(element("details", "part", element("summary", "", title)), { open });
  whenOpen(details, () => details.append(...contents()));
  return details;
}

/** @param {HTMLElement} box */
function fill(box) {
  const shown = thePage.cases[Number(box.dataset.case)];
  box.replaceChildren();
  for (const { title, goal } of shown.faults)
    box.append(section(title, true, () => [derivation(thePage, shown, goal)]));
  const { typing } = shown;
  const title =
    shown.type === null ? "Derivation, as far as it goes" : `Derivation of the type ${shown.type}`;
  const opensOnTyping = shown.faults.length === 0 && (shown.open?.derivation ?? false);
  const typed =
    typing === null ? [] : [section(title, opensOnTyping, () => [derivation(thePage, shown, typing)])];
  // What is wrong comes before the run.
  if (opensOnTyping) box.append(...typed);
  if (shown.root !== null) {
    const stepper = new Stepper(thePage, shown, thePage.terms[shown.root]);
    steppers.push(stepper);
    box.append(stepper.element);
    stepper.go(stepper.opening);
    if (box.closest(".alone")) stepper.element.focus({ preventScroll: true });
  } else if (shown.program !== null) {
    box.append(element("p", "alert", `There is no run: ${shown.refused ?? "no rule compiles the program"}.`));
  }
  if (!opensOnTyping) box.append(...typed);
  if (shown.program !== null)
    box.append(section("Source", false, () => source(thePage, shown, columnsOf(box))));
  for (const event of ["pointerover", "focusin"]) {
    box.addEventListener(event, ({ target }) => {
      const label = target instanceof HTMLElement ? target.dataset.label : undefined;
      tip.hidden = label === undefined;
      if (label !== undefined) tip.replaceChildren(...placeOf(thePage, shown, label));
    });
  }
  box.addEventListener("pointerleave", ({ pointerType }) => (tip.hidden ||= pointerType === "mouse"));
}

for (const box of document.querySelectorAll("div.stepper")) {
  const finding = box.closest("details");
  if (finding && box instanceof HTMLElement) whenOpen(finding, () => fill(box));
}

document.querySelectorAll(".compares").forEach(markDifference);
for (const copier of document.querySelectorAll("button")) {
  if (copier.dataset.replay) copier.addEventListener("click", () => copyReplay(copier));
}

document.addEventListener("keydown", () => (tip.hidden = true));
window.addEventListener("resize", () => steppers.forEach((stepper) => stepper.show(stepper.position)));
