import assert from "node:assert/strict";
import { WORKED_PERIOD, hoursAgo } from "./support/daemon.mjs";
import {
  MARKUP_REASON,
  button,
  cells,
  dashboardTests,
  downloadedLines,
  figure,
  gone,
  panel,
  rows,
  shows,
  submitDialog,
} from "./support/dashboard.mjs";

const stay = (page) => page.getByRole("status", { name: "Stay" });

/** Where an hour of the worked example is, in the timeline's first lane. */
async function pointAt(page, hour) {
  const box = await page.locator("canvas").boundingBox();
  return [box.x + (box.width * hour) / 12, box.y + 45];
}

async function openWorkedExample({ daemon, page, open }, entity) {
  daemon.loadWorkedExample();
  await open(`tool?entity=${entity}&${WORKED_PERIOD}`);
  await rows(page, "Reliability").first().waitFor();
  await page.locator("canvas").waitFor();
}

dashboardTests("The tool page", (it) => {
  it("gives the worked example's metrics, with bounds and formulas", async ({ page, ...rest }) => {
    await openWorkedExample({ page, ...rest }, "ct1");
    assert.deepEqual(await cells(page, "Reliability", "MTBFu"), [
      "MTBFu",
      "2.63 h",
      "0.99 to 9.87",
      "uptime / failures in uptime",
      "5.25 h / 2",
    ]);
    await shows(figure(page, "Operational uptime"), "47.73%");
    await shows(rows(page, "State shares"), "2024-W10", "PRD 21%", "43.75");

    const [, ...metrics] = await downloadedLines(button(panel(page, "Metrics"), "Export CSV"));
    assert.equal(metrics.length, 26);
    for (const line of metrics) {
      const [, , , name, unit, value, , , , numerator, denominator] = line.split(",");
      const byFormula = ((unit === "%" ? 100 : 1) * numerator) / denominator;
      assert.ok(
        Math.abs(byFormula - value) < 1e-9,
        `the formula of ${name} does not give its value`,
      );
    }
  });

  it("says in words that a metric has no value", async ({ page, ...rest }) => {
    await openWorkedExample({ page, ...rest }, "CT1/A");
    const [, value, bounds] = await cells(page, "Reliability", "MTBFp");
    assert.deepEqual([value, bounds], ["no failures in productive time", "over 0.29"]);
  });

  it("shows why the tool was down, and zooms by dragging", async ({ page, ...rest }) => {
    await openWorkedExample({ page, ...rest }, "CT1");
    await page.mouse.click(...(await pointAt(page, 6.5)));
    await shows(stay(page), "5200", "05:45:00 to 2024-03-04 07:00:00 (1h 15m)", "Caused by A, B");

    await page.mouse.move(...(await pointAt(page, 2.51)));
    await page.mouse.down();
    await page.mouse.move(...(await pointAt(page, 4.51)), { steps: 3 });
    await page.mouse.up();
    await shows(panel(page, "Timeline").locator("header"), /02:3\d:\d\d to 2024-03-04 04:3/);
    assert.equal(await rows(page, "Downtime").count(), 2);
    await button(page, "Use as period").click();
    await shows(figure(page, "MTTR"), "0.33 h");
    assert.match(page.url(), /from=2024-03-04T02:3.*to=2024-03-04T04:3/);
  });

  it("walks and zooms the timeline by keyboard", async ({ page, ...rest }) => {
    await openWorkedExample({ page, ...rest }, "CT1");
    await page.locator("canvas").focus();
    for (const [key, expected] of [
      ["ArrowRight", /CT1 NST/],
      ["ArrowRight", /CT1 SBY/],
      ["ArrowRight", /Production test.*Caused by A/],
      ["ArrowDown", /CT1\/IPS1 SDT/],
    ]) {
      await page.keyboard.press(key);
      await shows(stay(page), expected);
    }
    await page.keyboard.press("+");
    await shows(panel(page, "Timeline").locator("header"), /00:41:\d\d to 2024-03-04 06:41/);
  });

  it("amends a stay to the microsecond, and revokes the amendment", async ({
    daemon,
    page,
    open,
  }) => {
    const period = { from: "2024-03-04T01:00:00.000250Z", to: "2024-03-04T02:00:00.000250Z" };
    await daemon.send([
      { entity: "T1", time: "2024-03-04T00:00:00Z", state: "PRD" },
      { entity: "T1", time: period.from, state: "5300" },
      { entity: "T1", time: period.to, state: "PRD" },
    ]);
    await open(`tool?entity=T1&${WORKED_PERIOD}`);
    await shows(figure(page, "MTBFu"), "11.00 h");
    await button(page, "2024-03-04 01:00:00").click();
    await button(page, "Amend…").click();
    await submitDialog(page, { "Why you amend it": "It was planned", "Your name": "Ada" });
    await shows(page.getByRole("alert"), "Change the state, the reason or both");
    await page.getByRole("dialog").getByRole("combobox").selectOption("4300");
    await submitDialog(page, { "Reason for the state": MARKUP_REASON });

    await shows(figure(page, "MTBFu"), "no failures");
    await shows(rows(page, "Downtime"), "Preventive maintenance", MARKUP_REASON);
    await shows(rows(page, "Amendments"), "5300", "4300", "Ada", "It was planned");
    const { records } = await daemon.call("HistoryService/ListAmendments", {});
    assert.deepEqual(records[0].amendment.period, period);

    await button(page, "Revoke…").click();
    await submitDialog(page, { Why: "It was not" });
    await shows(rows(page, "Amendments"), "Revoked by Ada");
    await shows(figure(page, "MTBFu"), "11.00 h");
  });

  it("shows, reads and exports times in the plant's zone", async ({ daemon, page, open }) => {
    await daemon.apply({ timezone: "Europe/Berlin" });
    await daemon.send([
      { entity: "T1", time: "2024-03-31T00:30:00Z", state: "5300", reason: "=1+1, twice" },
      { entity: "T1", time: "2024-03-31T01:30:00Z", state: "PRD" },
    ]);
    await open("tool?entity=T1");
    await button(page, "Other…").click();
    await submitDialog(page, { From: "2024-03-31T02:30", To: "2024-03-31T12:00" });
    await shows(page.getByRole("alert"), "The clocks of Europe/Berlin skip 2024-03-31 02:30");
    await submitDialog(page, { From: "2024-03-31T00:00" });
    await gone(page.getByRole("dialog"));
    assert.match(page.url(), /from=2024-03-30T23:00:00Z&to=2024-03-31T10:00:00Z/);
    await shows(rows(page, "Downtime"), "2024-03-31 01:30:00", "1h 00m");

    const lines = await downloadedLines(button(panel(page, "Timeline"), "Export CSV"));
    assert.equal(
      lines[1],
      `T1,2024-03-31T01:30:00+01:00,2024-03-31T03:30:00+02:00,1,UDT,5300,"Repair, equipment-related","'=1+1, twice",`,
    );
  });

  it("follows paging to the last stay", async ({ daemon, page, open }) => {
    const start = Date.parse("2024-03-04T00:00:00Z");
    const events = Array.from({ length: 10_500 }, (_, index) => ({
      entity: "T1",
      time: new Date(start + 1000 * index).toISOString(),
      state: index % 2 ? "SBY" : "PRD",
    }));
    await daemon.send(events.slice(0, 10_000));
    await daemon.send(events.slice(10_000));
    await open(`tool?entity=T1&${WORKED_PERIOD}`);
    const lines = await downloadedLines(button(panel(page, "Timeline"), "Export CSV"));
    assert.equal(lines.length, 1 + events.length);
  });

  it("warns of untracked modules, and takes in new events", async ({ daemon, page, open }) => {
    await daemon.apply({ tools: [{ name: "T1", modules: [{ name: "A" }, { name: "B" }] }] });
    await daemon.send([{ entity: "T1/A", time: hoursAgo(3), state: "PRD" }]);
    await open("tool?entity=T1&last=24h");
    await shows(page.locator(".notice.warning"), "untracked");
    await shows(rows(page, "Reliability"), "MCBFu", "no cycles");
    await shows(page.locator(".present"), "PRD");
    await daemon.send([{ entity: "T1/A", time: hoursAgo(1), state: "5300", reason: "Arcing" }]);
    await shows(rows(page, "Downtime"), "at least 1h 00m", "Caused by A (Arcing)");
  });

  it("says what is wrong with an address, and finds a tool by name", async ({
    daemon,
    page,
    open,
  }) => {
    daemon.loadWorkedExample();
    await open("tool?entity=CT1&from=yesterday");
    await shows(page.getByRole("alert"), "period in the address");
    await open(`tool?entity=CT9&${WORKED_PERIOD}`);
    await shows(page.getByRole("alert"), 'No entity is named "CT9"');
    await page.getByLabel("Entity").fill("ct1/a");
    await page.keyboard.press("Enter");
    await shows(figure(page, "MTBFu"), "5.75 h");
  });
});
