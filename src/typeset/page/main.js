// Fills each stepper's place when it is first open, and hands keys and pointing to the right one.

import { derivation } from "./derivation.js";
import { element, whenOpen } from "./dom.js";
import { placeOf, source } from "./source.js";
import { Stepper, columnsOf } from "./stepper.js";
import { readPage } from "./terms.js";

const thePage = readPage(document.getElementById("data")?.textContent ?? "");
const tip = document.body.appendChild(
  Object.assign(element("aside", "tip"), { hidden: true, role: "tooltip" }),
);
/** @type {Stepper[]} The last one that was opened or touched gets the keys. */
let steppers = [];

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
  if (shown.root === null) {
    box.append(element("p", "alert", `There is no run: ${shown.refused ?? "no rule compiles the program"}.`));
  } else {
    const stepper = new Stepper(thePage, shown, thePage.terms[shown.root]);
    const activate = () => (steppers = [...steppers.filter((other) => other !== stepper), stepper]);
    for (const event of ["pointerdown", "focusin"]) box.closest("details")?.addEventListener(event, activate);
    activate();
    box.append(stepper.element);
    stepper.go(stepper.opening);
  }
  const typing =
    shown.type === null ? "Derivation, as far as it goes" : `Derivation of the type ${shown.type}`;
  if (shown.goals.length > 0)
    box.append(section(typing, shown.open.derivation ?? false, () => [derivation(thePage, shown)]));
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

document.addEventListener("keydown", (event) => {
  tip.hidden = true;
  if (event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
  if (steppers.findLast((stepper) => stepper.element.closest("details")?.open)?.press(event.key))
    event.preventDefault();
});
window.addEventListener("resize", () => steppers.forEach((stepper) => stepper.show(stepper.position)));
