import assert from "node:assert/strict";
import { hoursAgo } from "./support/daemon.mjs";
import { MARKUP_NAME, button, dashboardTests, gone, panel, shows } from "./support/dashboard.mjs";

/** One tool whose weekly clean is due in two days. */
async function sendScheduledPm(daemon, entity) {
  const clean = { name: "clean", calendar_time: "604800s", duration: "7200s", crew: "etch" };
  await daemon.apply({
    crews: [{ name: "etch", technicians: 1 }],
    pm_programs: [
      { name: "p", entities: [entity], release: "RELEASE_RULE_SCHEDULED", pm_classes: [clean] },
    ],
  });
  await daemon.send([{ entity, time: hoursAgo(5 * 24), state: "SBY" }]);
}

/** Two chambers, each with two PMs whose windows overlap though the PMs do not. */
async function sendChambers(daemon) {
  const every = (name, days) => ({
    name,
    calendar_time: `${days * 86400}s`,
    early: "172800s",
    grace: "172800s",
    duration: "7200s",
  });
  const entities = ["CT1/A", "CT1/B"];
  await daemon.apply({
    tools: [{ name: "CT1", modules: [{ name: "A" }, { name: "B" }] }],
    pm_programs: [{ name: "p", entities, pm_classes: [every("clean", 10), every("kit", 12)] }],
  });
  await daemon.send(entities.map((entity) => ({ entity, time: hoursAgo(8 * 24), state: "SBY" })));
}

const boxes = (locator) =>
  locator.evaluateAll((all) => all.map((one) => one.getBoundingClientRect().toJSON()));

const touch = (a, b) =>
  a.left <= b.right && b.left <= a.right && a.top <= b.bottom && b.top <= a.bottom;

const bar = (page) => page.getByRole("button", { name: /^clean of / });

dashboardTests("The calendar page", (it) => {
  it("says so when no PM lies ahead", async ({ page, open }) => {
    await open("calendar");
    await shows(page.getByRole("main"), "No PM falls in this time");
  });

  it("shows a PM by tool and by crew, with its reason", async ({ daemon, page, open }) => {
    await sendScheduledPm(daemon, MARKUP_NAME);
    await open("calendar");
    await shows(page.getByRole("figure"), MARKUP_NAME);
    await bar(page).click();
    await shows(panel(page, `clean of ${MARKUP_NAME}`), "Window:", "when due");
    await page.getByLabel("By", { exact: true }).selectOption("crew");
    await shows(page.getByRole("figure"), "etch", `${MARKUP_NAME} clean`, "Technicians at work");
    assert.deepEqual(await page.locator(".levels span").allInnerTexts(), ["1 technician", "0"]);
    assert.match(await page.locator(".crew-load title").textContent(), /needs 2 technician hours/);
  });

  it("gives each chamber a row, and each PM its name and window", async ({
    daemon,
    page,
    open,
  }) => {
    await sendChambers(daemon);
    await open("calendar");
    await shows(page.getByRole("figure"), "CT1/B");
    assert.deepEqual(await page.locator(".rows .row > span").allInnerTexts(), ["CT1/A", "CT1/B"]);
    assert.deepEqual(await page.locator(".caption").allInnerTexts(), [
      "clean",
      "kit",
      "clean",
      "kit",
    ]);
    const windows = await boxes(page.locator(".lane .window"));
    assert.equal(windows.length, 4);
    for (const one of windows) assert.equal(windows.filter((other) => touch(one, other)).length, 1);
  });

  it("names the weekdays, and cuts off no date", async ({ daemon, page, open }) => {
    await sendScheduledPm(daemon, "T1");
    await open("calendar");
    const last = new Date(hoursAgo(-7 * 24));
    const part = (options) => last.toLocaleDateString("en-US", { timeZone: "UTC", ...options });
    const dates = page.locator(".axis .lane > span");
    await shows(
      dates.last(),
      `${part({ weekday: "short" })} ${last.getUTCDate()} ${part({ month: "short" })}`,
    );
    const cut = await dates.evaluateAll(
      (all) => all.filter((one) => one.scrollWidth > one.offsetWidth).length,
    );
    assert.equal(cut, 0);
  });

  it("asks for the cost again after a change of the time", async ({ daemon, page, open }) => {
    await sendScheduledPm(daemon, "T1");
    await open("calendar");
    await bar(page).click();
    await button(page, "Show the cost").click();
    await button(page, "Pin").waitFor();
    await page.getByLabel("Pin at").fill(hoursAgo(-60).slice(0, 16));
    await gone(button(page, "Pin"));
    await button(page, "Close").click();
    await gone(panel(page, "clean of T1"));
  });

  it("pins a PM only after showing the cost, which needs no name", async ({
    daemon,
    page,
    open,
  }) => {
    await sendScheduledPm(daemon, "T1");
    await open("calendar");
    await bar(page).click();
    await page.getByLabel("Pin at").fill(hoursAgo(-60).slice(0, 16));
    await button(page, "Show the cost").click();
    await shows(panel(page, "clean of T1"), "Cost of timing", "(planned)");
    assert.equal(await page.locator("input[name=author]:invalid").count(), 1);
    await page.getByLabel("Your name").fill("days");
    await button(page, "Pin").click();
    await shows(panel(page, "clean of T1"), "pinned by days");
    await button(page, "Unpin").click();
    await shows(panel(page, "clean of T1"), "(planned)");
  });
});
