// Pictures of each page, to look at: `node tests/browser/screenshots.js FOLDER`.
// The README's picture is the top of blame-laptop-light.png.

import { join } from "node:path";
import { CAROL, METAGTLC, finish, visit, write } from "./driver.js";

/** @typedef {import("playwright-core").Page} Page */

const openFirst = (/** @type {Page} */ page) =>
  page
    .locator(".finding")
    .first()
    .evaluate((finding) => finding.setAttribute("open", ""));
/** @type {[string, {file: string}, (page: Page) => Promise<unknown>][]} */
const SCENES = [
  [
    "blame",
    write(["trace", ...CAROL], { cwd: "examples/paper/2.3" }),
    (page) => page.getByText("Go to the cast").click(),
  ],
  [
    "power",
    write(["trace", "examples/power.mg"]),
    (page) => page.getByText("Derivation of the type").click(),
  ],
  [
    "branches",
    write(["trace", "--calculus", "argument-does-not-wait", "-"], {
      input: "(λx:Int. λy:Int. x) ((λb. b) true) ((λb. b) false)",
    }),
    (page) => page.locator(".label").first().hover(),
  ],
  [
    "verify",
    write(["verify", "--seed", "1", "--samples", "2000", "--calculus", "unchecked-code-proj"]),
    openFirst,
  ],
  [
    "conform",
    write(["conform", "--seed", "1", "--", METAGTLC, "serve", "--calculus", "capturing-substitution"]),
    openFirst,
  ],
];

for (const [name, { file }, arrange] of SCENES) {
  for (const [device, width] of Object.entries({ laptop: 1100, phone: 375 })) {
    for (const colorScheme of ["light", "dark"]) {
      const path = join(process.argv[2], `${name}-${device}-${colorScheme}.png`);
      const shoot = (/** @type {Page} */ page) => arrange(page).then(() => page.screenshot({ path }));
      await visit(file, shoot, { viewport: { width, height: device === "phone" ? 1300 : 900 }, colorScheme });
    }
  }
}
await finish();
