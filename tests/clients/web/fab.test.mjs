import assert from "node:assert/strict";
import { hoursAgo } from "./support/daemon.mjs";
import {
  MARKUP_NAME,
  MARKUP_REASON,
  dashboardTests,
  gone,
  panel,
  shows,
} from "./support/dashboard.mjs";

const tile = (page, name) => page.locator(".tile").filter({ hasText: name });
const namesOnTiles = (page) => page.locator(".tile .head b").allTextContents();

async function sendThreeTools(daemon) {
  await daemon.apply({
    tools: [
      { name: "ETCH-10", tool_set: "Etch" },
      { name: "ETCH-9", tool_set: "Etch" },
      { name: "CVD-1", tool_set: "CVD" },
    ],
  });
  await daemon.send([
    { entity: "ETCH-10", time: hoursAgo(2.5), state: "5300", reason: "Vacuum leak" },
    { entity: "ETCH-9", time: hoursAgo(1), state: "PRD" },
    { entity: "CVD-1", time: hoursAgo(1), state: "PRD" },
  ]);
}

dashboardTests("The fab page", (it) => {
  it("says how to begin, and shows the first tool as it arrives", async ({
    daemon,
    page,
    open,
  }) => {
    await open("fab");
    await shows(page.getByRole("main"), "No tools yet");
    await daemon.send([{ entity: "NEW-1", time: hoursAgo(1), state: "ENG" }]);
    await shows(tile(panel(page, "No tool set"), "NEW-1"), "ENG", "Engineering");
  });

  it("gives the time in state by the daemon's clock, not the browser's", async ({
    daemon,
    page,
    open,
  }) => {
    await sendThreeTools(daemon);
    await page.addInitScript(() => {
      const { now } = Date;
      Date.now = () => now() - 86_400_000;
    });
    await open("fab");
    await shows(tile(page, "ETCH-10"), "UDT", "Repair, equipment-related", "2h 30m", "Vacuum leak");
    await shows(panel(page, "Etch").getByRole("heading"), "2 tools, 1 down");
    assert.deepEqual(await namesOnTiles(page), ["CVD-1", "ETCH-9", "ETCH-10"]);
  });

  it("follows a cluster tool, and names the module that takes it down", async ({
    daemon,
    page,
    open,
  }) => {
    daemon.loadWorkedExample();
    await open("fab");
    await shows(tile(page, "CT1").locator(".head"), "SBY");
    await daemon.send([{ entity: "CT1/C", time: hoursAgo(2), state: "5300", reason: "Arcing" }]);
    await shows(tile(page, "CT1"), "Standby", "Without C (Arcing)");
    await daemon.send([
      { entity: "CT1/Handler", time: hoursAgo(1), state: "5300", reason: "Wafer slip" },
    ]);
    await shows(tile(page, "CT1"), "Caused by Handler (Wafer slip)");
    await shows(tile(page, "CT1").locator(".head"), "UDT");
    assert.equal(await page.locator(".modules > span").count(), 5);
  });

  it("searches and filters, and keeps both in the URL", async ({ daemon, page, open }) => {
    await sendThreeTools(daemon);
    await open("fab");
    await page.getByLabel("Search").fill("vacuum");
    await gone(tile(page, "CVD-1"));
    assert.deepEqual(await namesOnTiles(page), ["ETCH-10"]);
    await page.getByRole("button", { name: "Productive" }).click();
    await shows(page.getByRole("main"), "No tool matches");
    await page.getByLabel("Search").fill("");
    await page.getByLabel("Tool set").selectOption("Etch");
    await page.reload();
    await shows(page.getByRole("main"), "1 of 3 tools");
    assert.deepEqual(await namesOnTiles(page), ["ETCH-9"]);
  });

  it("keeps markup in a name and a reason as text, through to the tool's page", async ({
    daemon,
    page,
    open,
  }) => {
    await daemon.send([
      { entity: MARKUP_NAME, time: hoursAgo(1), state: "5300", reason: MARKUP_REASON },
    ]);
    await open("fab");
    await shows(tile(page, MARKUP_NAME), MARKUP_REASON);
    await tile(page, MARKUP_NAME).click();
    await shows(panel(page, "Timeline"), MARKUP_REASON);
    assert.equal(await page.getByRole("heading", { level: 1 }).innerText(), MARKUP_NAME);
  });

  it("shows all of a snapshot that takes several responses", async ({ daemon, page, open }) => {
    const time = hoursAgo(1);
    await daemon.send(
      Array.from({ length: 1500 }, (_, index) => ({ entity: `T-${index}`, time, state: "SBY" })),
    );
    await open("fab");
    await shows(page.locator(".toolbar"), "1,500 of 1,500 tools");
  });
});
