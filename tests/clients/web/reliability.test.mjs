import assert from "node:assert/strict";
import { WORKED_PERIOD } from "./support/daemon.mjs";
import {
  MARKUP_NAME,
  MARKUP_REASON,
  button,
  cells,
  dashboardTests,
  downloadedLines,
  figure,
  panel,
  rows,
  shows,
} from "./support/dashboard.mjs";

const MARCH = "from=2024-03-01&to=2024-04-01";
const hourOfMarch = (hour) => new Date(Date.UTC(2024, 2, 1, hour)).toISOString();

/** Six failures of an hour each, ever further apart. */
function improvingTool(entity) {
  const failures = [5, 20, 60, 140, 300, 600].flatMap((hour, index) => [
    { entity, time: hourOfMarch(hour), state: "5300", reason: index < 4 ? MARKUP_REASON : "@leak" },
    { entity, time: hourOfMarch(hour + 1), state: "PRD" },
  ]);
  return [{ entity, time: hourOfMarch(0), state: "PRD" }, ...failures];
}

dashboardTests("The reliability page", (it) => {
  it("lists the worked example's failures, and leads to their timeline", async ({
    daemon,
    page,
    open,
  }) => {
    daemon.loadWorkedExample();
    await open(`reliability?entity=CT1&${WORKED_PERIOD}`);
    await shows(figure(page, "Failures"), /Failures3/);
    await shows(figure(page, "Waiting for the supplier"), "2.25 h", "of 4.50 h");
    await shows(figure(page, "Trend"), "too few failures");
    assert.deepEqual(await cells(page, "Failures", "03:05:00"), [
      "2024-03-04 03:05:00",
      "CT1",
      "0.42",
      "production",
      "yes",
      "Handler",
      "",
    ]);
    await page.getByLabel("Group by").selectOption("Substate");
    await shows(rows(page, "Causes").first(), "supplier", "2.25");
    await page.getByLabel("Equipment-related only").check();
    await shows(figure(page, "Failures"), /Failures2/);
    await page.getByRole("link", { name: "2024-03-04 03:05:00" }).click();
    await shows(rows(page, "Downtime"), "Caused by Handler");
  });

  it("ranks causes, and keeps markup and formulas as text", async ({ daemon, page, open }) => {
    await daemon.send(improvingTool(MARKUP_NAME));
    await open(`reliability?${MARCH}`);
    assert.deepEqual(await cells(page, "Causes", MARKUP_REASON), [
      "1",
      MARKUP_REASON,
      "4",
      "4.00",
      "66.67",
      "66.67",
    ]);
    assert.equal(await page.getByRole("img", { name: "Pareto chart" }).locator("rect").count(), 2);
    await shows(rows(page, "Failures"), MARKUP_NAME, MARKUP_REASON);
    const lines = await downloadedLines(button(panel(page, "Failures"), "Export CSV"));
    assert.equal(lines.length, 7);
    assert.match(
      lines[1],
      /^"<img src=x alt=""name""> & Co",2024-03-26T00:00:00\+00:00,.*,'@leak$/,
    );
  });

  it("plots growth, with a point for each failure", async ({ daemon, page, open }) => {
    await daemon.send(improvingTool("T1"));
    await open(`reliability?${MARCH}`);
    await shows(figure(page, "Trend"), "improving");
    // March has 744 hours, of which 6 were down.
    await shows(figure(page, "MTBFp (constant rate)"), "123.00 h");
    const plot = page.getByRole("img", { name: "Duane plot of T1" });
    assert.equal(await plot.locator(".dots circle").count(), 6);
    await plot.locator(".dots circle").first().hover({ force: true });
    await shows(page.locator(".readout"), "At each failure: 5 at 5");
  });

  it("says so when nothing failed, and passes on the daemon's refusals", async ({
    daemon,
    page,
    open,
  }) => {
    daemon.loadWorkedExample();
    await open("reliability?last=7d");
    await shows(panel(page, "Pareto"), "No failures in this period");
    await shows(figure(page, "Mean duration"), "no failures");
    await open("reliability?entity=CT9");
    await shows(page.getByRole("alert"), "CT9");
  });
});
