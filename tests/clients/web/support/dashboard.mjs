import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, join } from "node:path";
import { test } from "node:test";
import { Daemon } from "./daemon.mjs";

const { chromium } = createRequire(new URL("../../../../clients/web/", import.meta.url))(
  "playwright-core",
);

const TIMEOUT_MS = 20_000;
const FLAGS = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--disable-quic",
  "--no-first-run",
];

/** An entity's name and a reason that would show if they were ever taken for HTML. */
export const MARKUP_NAME = '<img src=x alt="name"> & Co';
export const MARKUP_REASON = '<b id="reason">RF</b> & "match"';

function findChromium() {
  const paths = process.env.PATH.split(delimiter).flatMap((folder) =>
    ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)),
  );
  return paths.find(existsSync) ?? assert.fail("Chromium is not on PATH");
}

/** Whatever else a test checks, the page must stay on its origin, throw nothing and keep text as text. */
async function runGuarded(context, daemon, body) {
  const page = await context.newPage();
  try {
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.stack));
    page.on(
      "console",
      (message) => /Content Security Policy/.test(message.text()) && faults.push(message.text()),
    );
    page.on(
      "request",
      (request) => new URL(request.url()).origin !== daemon.origin && faults.push(request.url()),
    );
    await body({ daemon, page, open: (route) => page.goto(`${daemon.origin}/#/${route}`) });
    assert.deepEqual(faults, []);
    assert.equal(await page.locator('img[alt="name"], #reason').count(), 0);
  } finally {
    await page.close();
  }
}

/**
 * Runs the tests that `define` adds with `it(name, body, daemonOptions)`. They share a browser,
 * and each has a tab and a daemon of its own.
 */
export function dashboardTests(title, define) {
  const cases = [];
  define((name, body, options) => cases.push({ name, body, options }));
  test(title, async (suite) => {
    const browser = await chromium.launch({ executablePath: findChromium(), args: FLAGS });
    suite.after(() => browser.close());
    // The browser's zone is none that a test's plant has, so a time in the wrong one shows.
    const context = await browser.newContext({
      timezoneId: "America/Los_Angeles",
      viewport: { width: 1400, height: 1000 },
    });
    context.setDefaultTimeout(TIMEOUT_MS);
    for (const { name, body, options } of cases) {
      await suite.test(name, async (one) => {
        const daemon = new Daemon(options);
        one.after(() => daemon.remove());
        await daemon.start();
        await runGuarded(context, daemon, body);
      });
    }
  });
}

/** Waits until the element has all of the texts, and otherwise says what it has. */
export async function shows(locator, ...texts) {
  try {
    await texts
      .reduce((found, hasText) => found.filter({ hasText }), locator)
      .first()
      .waitFor();
  } catch {
    assert.fail(
      `${locator} lacks ${texts.join(" and ")}; it has ${JSON.stringify(await locator.allInnerTexts())}`,
    );
  }
}

export const gone = (locator) => locator.waitFor({ state: "detached" });

export const panel = (page, name) => page.getByRole("region", { name, exact: true });

export const button = (within, name) => within.getByRole("button", { name, exact: true });

export const rows = (page, table) =>
  page.getByRole("table", { name: table, exact: true }).locator("tbody tr");

/** The texts of the cells of the table's first row that has `text`. */
export async function cells(page, table, text) {
  const row = rows(page, table).filter({ hasText: text }).first();
  await row.waitFor();
  return row.locator("td").allInnerTexts();
}

/** The headline number with this label. */
export function figure(page, label) {
  return page.locator(".figures > div").filter({ has: page.getByText(label, { exact: true }) });
}

/** Fills in the open dialog's fields by their labels, and submits it. */
export async function submitDialog(page, fields) {
  const dialog = page.getByRole("dialog");
  for (const [label, text] of Object.entries(fields)) await dialog.getByLabel(label).fill(text);
  await dialog.locator("[type=submit]").click();
}

/** The lines of the file that a click on the button downloads. */
export async function downloadedLines(exportButton) {
  const [download] = await Promise.all([
    exportButton.page().waitForEvent("download"),
    exportButton.click(),
  ]);
  return readFileSync(await download.path(), "utf8")
    .trim()
    .split(/\r?\n/);
}
