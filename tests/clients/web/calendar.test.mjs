import assert from "node:assert/strict";
import { hoursAgo } from "./support/daemon.mjs";
import { MARKUP_NAME, button, dashboardTests, panel, shows } from "./support/dashboard.mjs";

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
    await shows(page.getByRole("figure"), "etch");
    assert.match(await page.locator(".crew-load title").textContent(), /needs 2 technician hours/);
  });

  it("pins a PM only after showing the cost", async ({ daemon, page, open }) => {
    await sendScheduledPm(daemon, "T1");
    await open("calendar");
    await bar(page).click();
    await page.getByLabel("Pin at").fill(hoursAgo(-60).slice(0, 16));
    await page.getByLabel("Your name").fill("days");
    await button(page, "Show the cost").click();
    await shows(panel(page, "clean of T1"), "Cost of timing", "(planned)");
    await button(page, "Pin").click();
    await shows(panel(page, "clean of T1"), "pinned by days");
    await button(page, "Unpin").click();
    await shows(panel(page, "clean of T1"), "(planned)");
  });
});
