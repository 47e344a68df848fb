import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync, statSync } from "node:fs";
import { after, test } from "node:test";
import { CAROL, METAGTLC, finish, ruleFile, visit, write } from "./driver.js";

/** @typedef {import("playwright-core").Page} Page */

after(finish);

/** @param {Page} page @param {string} selector */
async function text(page, selector) {
  return (await page.locator(selector).first().textContent()) ?? "";
}

/** A term with no line breaks, and with the labels that the page raises by style. @param {string} term */
function flat(term) {
  return term
    .replace(/\s+/g, " ")
    .trim()
    .replace(/[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]/g, (c) => "0123456789-"["⁰¹²³⁴⁵⁶⁷⁸⁹⁻".indexOf(c)]);
}

/** @param {string} calculus @param {string[]} flags */
function verified(calculus, ...flags) {
  return write(["verify", "--calculus", calculus, "--seed", "1", "--samples", "300", ...flags]);
}

/** Opens a finding, unless it is open. @param {Page} page @param {string} heading */
async function open(page, heading) {
  const closed = page.locator(".finding:not([open]) > summary", { hasText: heading });
  if ((await closed.count()) > 0) await closed.first().click();
}

const PAIRS = ["--calculus", "examples/rules/pairs.rules"];

test("every step reads as the terminal prints it", async () => {
  const generate = ["generate", "--seed", "1", "--samples", "12", "--size", "40"];
  const requests = spawnSync(METAGTLC, generate, { encoding: "utf8" }).stdout.trim().split("\n");
  const runs = requests.map((input) => write(["trace", "--fuel", "60", "-"], { input }));
  let compared = 0;
  for (const { file, out } of [write(["trace", "examples/power.mg"]), ...runs]) {
    const steps = [...out.matchAll(/^\d+\. (.*)\n((?: .*\n)+)/gm)];
    await visit(file, async (page) => {
      for (const name of ["cast steps", "large subterms", "coercions"]) await page.getByLabel(name).uncheck();
      const seen = await page.evaluate((length) => {
        const texts = () => [".rule b", ".of-redex"].map((part) => document.querySelector(part).textContent);
        return Array.from({ length }, () => [texts(), document.querySelector(".next").click()][0]);
      }, steps.length);
      for (const [index, [, rule, term]] of steps.entries()) {
        assert.deepEqual(seen[index].map(flat), [rule, flat(term)]);
        compared += 1;
      }
    });
  }
  assert.ok(compared > 300);
});

test("keys step, and cast steps, subterms and coercions fold", async () => {
  await visit(write(["trace", "examples/power.mg"]).file, async (page) => {
    await page.getByLabel("cast steps").uncheck();
    await page.keyboard.press("ArrowRight");
    await page.keyboard.press("ArrowRight");
    await page.keyboard.press("ArrowLeft");
    assert.equal(await text(page, ".status"), "Step 2 of 202");
    assert.match(await text(page, ".rule"), /⟶/);
    for (const fold of [/⋯\d/, "⟨⋯⟩"]) {
      const before = await text(page, ".view");
      await page.locator(".view .fold", { hasText: fold }).first().click();
      assert.ok((await text(page, ".view")).length > before.length);
    }
    await page.getByLabel("cast steps").check();
    await page.keyboard.press("Home");
    const rules = [];
    while (!(await text(page, ".status")).startsWith("After")) {
      await page.keyboard.press("ArrowRight");
      rules.push(await text(page, ".steps .current"));
    }
    assert.ok(
      rules.length > 40 && rules.length < 60 && !rules.some((rule) => /seq|proj|id/.test(rule)),
      `${rules}`,
    );
    assert.match(await text(page, ".view"), /is a value/);
  });
});

test("blame leads back to its cast and its line, at any width and in either theme", async () => {
  const { file } = write(["trace", ...CAROL], { cwd: "examples/paper/2.3" });
  const phone = { viewport: { width: 375, height: 740 }, colorScheme: "dark" };
  for (const device of [{}, phone]) {
    const drive = async (/** @type {Page} */ page) => {
      await page.keyboard.press("End");
      await page.getByText("Go to the cast that failed").click();
      assert.equal(await text(page, ".rule b"), "code-proj-blame");
      assert.match(await text(page, "mark.contractum"), /^⟦blame \d+⟧$/);
      await page.locator("mark.redex .label").last().hover();
      assert.match(await text(page, ".tip"), /^carol.mg:9:19 this argument is cast/);
      assert.equal(await text(page, ".tip mark"), "scale");
      const weight = (/** @type {string} */ level) =>
        page
          .locator(`.view .${level}`)
          .first()
          .evaluate((token) => getComputedStyle(token).fontWeight);
      assert.notEqual(await weight("code"), await weight("meta"));
    };
    await visit(file, drive, device);
  }
});

test("a derivation folds, and shows where it fails", async () => {
  await visit(write(["trace", "examples/paper/3.1.mg"]).file, async (page) => {
    await page.getByText("Derivation of the type").click();
    await page.locator(".goal .goal").first().waitFor();
    await page.locator(".goal > summary .by").first().click();
    assert.ok(await page.locator(".goal .goal").first().isHidden());
  });
  await visit(write(["trace", "-"], { input: "λy. ((λx:Int. x) true)¹" }).file, async (page) => {
    assert.match(await text(page, ".fails.leaf"), /✗ Int ∼ Bool/);
  });
});

test("each branch can be taken", async () => {
  const input = "(λx:Int. λy:Int. x) ((λb:⋆. b) true) ((λb:⋆. b) false)";
  await visit(write(["trace", "--calculus", "argument-does-not-wait", "-"], { input }).file, async (page) => {
    assert.match(await text(page, ".ways"), /steps in 2 ways/);
    const ends = new Set();
    for (const index of [0, 1]) {
      await page.locator(".dot.blame").nth(index).dispatchEvent("click");
      ends.add(await text(page, ".of-end"));
    }
    assert.equal(ends.size, 2);
    await page.keyboard.press("Home");
    await page.locator(".ways button").nth(0).click();
    const first = await text(page, ".of-redex");
    await page.locator(".ways button").nth(1).click();
    assert.notEqual(await text(page, ".of-redex"), first);
  });
});

test("names and strings stay text", async () => {
  const nasty = "</script><!--<img src=x onerror=alert(1)>";
  const input = `(λ\`${nasty}\`:⋆. (\`${nasty}\` : Int)) "${nasty}" -- ${nasty}`;
  await visit(write(["trace", "-"], { input }).file, async (page) => {
    await page.getByLabel("large subterms").uncheck();
    await page.getByText("Source").click();
    await page.locator("h4").first().waitFor();
    assert.ok((await text(page, ".of-redex")).includes(`"${nasty}"`));
    assert.equal(await page.locator("img").count(), 0);
  });
});

test("a long, deep run makes a small page", async () => {
  const input = "sum n = if n = 0 then 0 else n + sum (n - 1)\nsum 1000";
  const { file } = write(["trace", "--hide-casts", "-"], { input });
  assert.ok(statSync(file).size < 3e6);
  await visit(file, async (page) => {
    await page.keyboard.press("End");
    assert.equal(await text(page, ".status"), "After 10,000 steps");
    await page.keyboard.press("ArrowLeft");
    await page
      .getByText(/inside [\d,]+ frames/)
      .first()
      .click();
    assert.ok((await page.locator("*").count()) < 20_000);
  });
});

test("a violation opens at the step that went wrong", async () => {
  const cases = [
    ["unchecked-code-proj", "preservation", /no longer has the type/],
    ["no-seq", "progress", /is stuck/],
    ["argument-does-not-wait", "determinism", /steps in 2 ways/],
  ];
  for (const [calculus, law, words] of cases) {
    await visit(verified(calculus).file, async (page) => {
      assert.match(await text(page, ".verdict"), /^FAILED/);
      await open(page, `VIOLATION of ${law}`);
      assert.match(await text(page, ".view"), words);
    });
  }
});

test("merged shards give the verdict, the charts and the rarest rule first", async () => {
  const input = ["1/2", "2/2"].map((shard) => verified("no-seq", "--json", "--shard", shard).out).join("");
  const { file, out } = write(["merge", "--json", "-"], { input });
  await visit(
    file,
    async (page) => {
      const counts = await page.locator(".chart").last().locator(".count").allTextContents();
      const expected = Object.values(JSON.parse(out).rules).sort((a, b) => a - b);
      assert.deepEqual(
        counts.map((count) => Number(count.replaceAll(",", ""))),
        expected,
      );
      await open(page, "VIOLATION");
      await page.getByText("← Back").click();
      assert.match(await text(page, ".status"), /^(Step|After)/);
    },
    { viewport: { width: 375, height: 740 } },
  );
  assert.match(readFileSync(verified("paper").file, "utf8"), /class="verdict passed/);
});

test("a disagreement opens where the two part", async () => {
  const broken = [METAGTLC, "serve", "--calculus", "proj-blames-context"];
  const { file } = write(["conform", "--seed", "1", "--samples", "100", "--polarity", "--", ...broken]);
  await visit(file, async (page) => {
    await open(page, "DISAGREEMENT: wrong-result");
    assert.deepEqual(
      (await page.locator("mark.differs").allTextContents())
        .slice(0, 2)
        .map((it) => it.replace(/\d+/, ""))
        .sort(),
      ["", "-"],
    );
    assert.equal(await text(page, ".rule b"), "proj-blame");
    assert.equal(await page.locator(".chart").count(), 4);
  });
});

test("a step of any calculus shows its redex, its rule filled in, and its frames", async () => {
  await visit(write(["trace", ...PAIRS, "-"], { input: "(0, snd (1, true))" }).file, async (page) => {
    assert.equal(await text(page, "mark.redex"), "⟦snd (1, true)⟧");
    assert.equal(await text(page, ".instance"), "value 1value truesnd (1, true) ⟶ true");
    assert.deepEqual(await page.locator(".frames li").allTextContents(), ["(0, □)"]);
  });
  await visit(write(["trace", "-"], { input: "(λx:Int. λy:Int. x) 1" }).file, async (page) => {
    await page.keyboard.press("ArrowRight");
    assert.match(await text(page, ".instance"), /\[x := 1\] = λy:Int. 1.*⟶ λy:Int. 1$/);
  });
});

test("a lone finding is open, and its replay command can be copied", async () => {
  const { file, out } = verified("unchecked-code-proj", "--laws", "preservation", "--json");
  const drive = async (/** @type {Page} */ page) => {
    await page.getByText("Copy the replay command").click();
    await page.getByText("Copied.").waitFor();
    assert.equal(
      await page.evaluate(() => navigator.clipboard.readText()),
      JSON.parse(out).violations[0].replay,
    );
    assert.equal(
      await text(page, ".chart:last-child > tbody > .changed:first-child th"),
      "code-proj-blame changed",
    );
  };
  await visit(file, drive, { permissions: ["clipboard-read", "clipboard-write"] });
});

test("Lemma 6.4 opens on the derivation that fails", async () => {
  const cases = [
    ["no-argument-cast", /^The compiled term does not have the type/],
    ["no-coerce-inj", /^The program does not compile/],
  ];
  for (const [calculus, title] of cases) {
    await visit(verified(calculus, "--laws", "cast-insertion").file, async (page) => {
      assert.match(await text(page, ".part"), title);
      assert.ok(await page.locator(".fails").last().isVisible());
    });
  }
});

test("a guarantee shows both programs", async () => {
  const { file } = verified("function-projection-blames", "--laws", "dynamic-guarantee");
  await visit(file, async (page) => {
    const views = await page.locator(".view").allTextContents();
    assert.deepEqual(
      views.map((view) => view.includes("blame")),
      [false, true],
    );
  });
  const rules = readFileSync(PAIRS[1], "utf8").replace(/^Γ ⊢ᵐ M : ⋆\n─+ ⊢ᵐ-fst⋆\n.*$/m, "");
  await visit(verified(ruleFile(rules), "--laws", "static-guarantee").file, async (page) => {
    assert.equal(await page.locator(".stepper").count(), 2);
    assert.match(await text(page, ".stepper:last-child .fails"), /fst/);
  });
});

test("the place of a label in a program of a calculus names it once", async () => {
  await visit(write(["trace", ...PAIRS, "-"], { input: "fst (1 : *)" }).file, async (page) => {
    await page.getByText("Go to the cast").click();
    assert.equal(
      await page
        .getByText(/this has the label \d+$/)
        .first()
        .isVisible(),
      true,
    );
    assert.equal(await page.getByText("(label").count(), 0);
  });
});

test("renaming shows both programs", async () => {
  await visit(verified("no-shadowing", "--laws", "renaming").file, async (page) => {
    assert.deepEqual(await page.locator("h3").allTextContents(), ["The program", "The renamed program"]);
  });
});

test("a lemma opens on its instance", async () => {
  const rules = ruleFile("A ∼ B    B ∼ C\n═══ transitive\nA ∼ C\n");
  await visit(verified(rules, "--laws", "transitive").file, async (page) => {
    assert.match(await text(page, ".part"), /^On this instance, A ∼ C fails✗ \S.* ∼ /);
  });
});

test("the cast that failed is the one that the run blames, and its line comes into view", async () => {
  // The second cast fails last, and the first one is blamed.
  const rules = `${readFileSync(PAIRS[1], "utf8")}
Mᵐ ::= … | both M N
Mᶜ ::= … | both M N

Γ ⊢ᵐ M : A    Γ ⊢ᵐ N : A
─── ⊢ᵐ-both
Γ ⊢ᵐ both M N : A

Γ ⊢ᵐ M : A ⇝ Mᶜ    Γ ⊢ᵐ N : A ⇝ Nᶜ
─── ⇝ᵐ-both
Γ ⊢ᵐ both M N : A ⇝ both Mᶜ Nᶜ

Γ ⊢ᶜ M : A    Γ ⊢ᶜ N : A
─── ⊢ᶜ-both
Γ ⊢ᶜ both M N : A

M ⟶ L
─── both-1
both M N ⟶ both L N

N ⟶ L
─── both-2
both (blame ℓ) N ⟶ both (blame ℓ) L

─── both-blame
both (blame ℓ₁) (blame ℓ₂) ⟶ blame ℓ₁
`;
  const input = "let x = ((λy:⋆. y) 0) in both\n(fst x)\n(snd x)";
  const drive = async (/** @type {Page} */ page) => {
    await page.getByText("Go to the cast that failed").click();
    assert.match(await text(page, ".origin b"), /:2:/);
    assert.ok(
      await page.locator(".origin mark").evaluate((it) => it.getBoundingClientRect().bottom <= innerHeight),
    );
  };
  const { file } = write(["trace", "--calculus", ruleFile(rules), "-"], { input });
  await visit(file, drive, { viewport: { width: 700, height: 300 } });
});

test("the stepper takes keys only while it has the focus, and keeps it", async () => {
  await visit(write(["trace", "examples/power.mg"]).file, async (page) => {
    for (const redraws of [".steps button:nth-child(3)", ".view .fold"]) {
      await page.locator(redraws).first().click();
      const before = await text(page, ".status");
      await page.keyboard.press("ArrowRight");
      assert.notEqual(await text(page, ".status"), before);
    }
    await page.locator("h1").click();
    await page.keyboard.press("End");
    assert.match(await text(page, ".status"), /^Step/);
  });
});

test("the stepper shows the state, and names bound variables", async () => {
  const references = ["--calculus", "examples/rules/references.rules"];
  await visit(write(["trace", ...references, "-"], { input: "set (new 1) 2" }).file, async (page) => {
    assert.equal(await text(page, ".store mark"), "∅, r1 ↦ cell Int 1");
    await page.locator(".last").click();
    assert.equal(await text(page, ".store"), "| ∅, r1 ↦ cell Int 2");
  });
  const polymorphism = ["--calculus", "examples/rules/polymorphism.rules"];
  const input = "(Λ X. Λ Y. λx:Code (X → Y). x) @ Int";
  await visit(write(["trace", ...polymorphism, "-"], { input }).file, async (page) => {
    assert.equal(flat(await text(page, ".of-redex")), "⟦(Λ X. (Λ X1. (λx:Code (X → X1). x))) @ Int⟧");
  });
});
