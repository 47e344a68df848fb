// Writes pages with the built program, and opens them from disk in Chromium.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

/** @typedef {import("playwright-core").Page} Page */

export const METAGTLC = resolve(process.env.METAGTLC ?? "target/debug/metagtlc");
export const CAROL = ["--schema", "../../schema.sql", "alice.mg", "bob.mg", "carol.mg"];
const scratch = mkdtempSync(join(tmpdir(), "metagtlc-"));

const onPath = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, "chromium"));
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? onPath.find(existsSync) });
let pages = 0;

export async function finish() {
  await browser.close();
  rmSync(scratch, { recursive: true });
}

/** The path of a new rule file. @param {string} rules */
export function ruleFile(rules) {
  const file = join(scratch, `${pages++}.rules`);
  writeFileSync(file, rules);
  return file;
}

/**
 * Runs a command with `--html`.
 * @param {string[]} words
 * @param {{input?: string, cwd?: string}} how
 */
export function write([command, ...rest], how = {}) {
  const file = join(scratch, `${pages++}.html`);
  const ran = spawnSync(METAGTLC, [command, "--html", file, ...rest], {
    ...how,
    encoding: "utf8",
    maxBuffer: 2 ** 30,
  });
  assert.ok(existsSync(file), `no page was written: ${ran.error ?? ran.stderr}`);
  return { file, out: ran.stdout };
}

/**
 * Fails on any console error, on any request for anything else, and if the page scrolls sideways.
 * @param {string} file
 * @param {(page: Page) => Promise<unknown>} drive
 * @param {import("playwright-core").BrowserContextOptions} device
 */
export async function visit(file, drive, device = {}) {
  const page = await browser.newPage(device);
  const address = pathToFileURL(file).href;
  /** @type {string[]} */
  const faults = [];
  page.setDefaultTimeout(20_000);
  page.on(
    "console",
    (message) => ["error", "warning"].includes(message.type()) && faults.push(message.text()),
  );
  page.on("pageerror", (error) => faults.push(String(error.stack)));
  page.on("request", (request) => request.url() !== address && faults.push(`it loads ${request.url()}`));
  try {
    await page.goto(address);
    await drive(page);
    assert.ok(
      await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth),
      "it scrolls sideways",
    );
  } finally {
    await page.close();
    assert.deepEqual(faults, []);
  }
}
