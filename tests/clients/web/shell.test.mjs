import assert from "node:assert/strict";
import { WORKED_PERIOD, hoursAgo } from "./support/daemon.mjs";
import {
  MARKUP_REASON,
  button,
  dashboardTests,
  figure,
  gone,
  shows,
} from "./support/dashboard.mjs";

const heading = (page) => page.getByRole("heading", { level: 1 });

async function signIn(page, token) {
  await page.getByLabel("Token").fill(token);
  await page.keyboard.press("Enter");
}

/** A headless tab is never hidden, so the page is only told that it is. */
function setHidden(page, hidden) {
  return page.evaluate((value) => {
    Object.defineProperty(document, "hidden", { value, configurable: true });
    document.dispatchEvent(new Event("visibilitychange"));
  }, hidden);
}

dashboardTests("Every page", (it) => {
  it(
    "has the site's banner, and can be reached by keyboard",
    async ({ daemon, page, open }) => {
      daemon.loadWorkedExample();
      await open("fab");
      await shows(heading(page), "Fab");
      await page.keyboard.press("Tab");
      await shows(page.locator(":focus"), "Skip to the page");
      const titles = ["Fab", "Tool", "Reliability", "Maintenance", "Calendar", "Studies", "Audit"];
      for (const title of titles) {
        await page.keyboard.press("Tab");
        await page.keyboard.press("Enter");
        await shows(heading(page), title);
        await shows(page.getByRole("complementary"), MARKUP_REASON);
      }
      await open("nowhere");
      await shows(page.getByRole("main"), "There is no such page");
    },
    { banner: MARKUP_REASON },
  );

  it("carries the entity and period to the next, and Back returns", async ({
    daemon,
    page,
    open,
  }) => {
    daemon.loadWorkedExample();
    await open(`tool?entity=CT1/A&${WORKED_PERIOD}`);
    await page.getByRole("link", { name: "Reliability" }).click();
    await shows(heading(page), "Reliability of CT1/A");
    await shows(figure(page, "Mean duration"), "3.25 h");
    await page.goBack();
    await shows(figure(page, "MTBFu"), "5.75 h");
  });

  it(
    "asks for a token, keeps it for the tab, and forgets it on signing out",
    async ({ daemon, page, open }) => {
      daemon.loadWorkedExample();
      await open("fab");
      await signIn(page, "wrong");
      await shows(page.getByRole("alert"), "does not know this token");
      await signIn(page, daemon.tokens.ingest);
      await shows(page.getByRole("alert"), "role");
      await signIn(page, daemon.tokens.read);
      await shows(page.locator(".tile"), "CT1");

      await open("studies");
      await page.reload();
      await button(page, "Start").click();
      await shows(page.getByRole("alert"), "role");

      await button(page, "Sign out").click();
      await shows(heading(page), "Sign in");
      const stored = await page.evaluate(() =>
        JSON.stringify([sessionStorage, localStorage, location.href]),
      );
      assert.ok(!stored.includes(daemon.tokens.read));
    },
    { roles: ["admin", "read", "ingest"] },
  );

  it("says when the daemon is away, and catches up when it is back", async ({
    daemon,
    page,
    open,
  }) => {
    await daemon.send([{ entity: "T1", time: hoursAgo(2), state: "PRD" }]);
    await open("fab");
    await shows(page.locator(".tile"), "PRD");
    await daemon.stop();
    await shows(page.getByRole("alert"), "Disconnected");
    await shows(page.locator(".tile"), "PRD");

    await daemon.start();
    await daemon.send([{ entity: "T1", time: hoursAgo(1), state: "UDT" }]);
    await shows(page.locator(".tile"), "UDT");
    await gone(page.getByRole("alert"));
  });

  it("gives up its stream while the tab is hidden", async ({ daemon, page, open }) => {
    await daemon.send([{ entity: "T1", time: hoursAgo(2), state: "PRD" }]);
    await open("fab");
    await shows(page.locator(".tile"), "PRD");
    await Promise.all([
      page.waitForEvent("requestfailed", (request) => request.url().endsWith("/Watch")),
      setHidden(page, true),
    ]);
    await daemon.send([{ entity: "T1", time: hoursAgo(1), state: "UDT" }]);
    await setHidden(page, false);
    await shows(page.locator(".tile"), "UDT");
  });
});
