import assert from "node:assert/strict";
import { hoursAgo } from "./support/daemon.mjs";
import {
  MARKUP_NAME,
  MARKUP_REASON,
  button,
  cells,
  dashboardTests,
  figure,
  gone,
  panel,
  rows,
  shows,
  submitDialog,
} from "./support/dashboard.mjs";

/** One tool whose weekly clean came due an hour ago. */
async function sendDuePm(daemon, entity) {
  await daemon.apply({
    timezone: "Asia/Taipei",
    tools: [{ name: entity, tool_set: "Etch" }],
    pm_programs: [
      { name: "etch", tool_set: "Etch", pm_classes: [{ name: "clean", calendar_time: "604800s" }] },
    ],
  });
  await daemon.send([{ entity, time: hoursAgo(7 * 24 + 1), state: "PRD" }]);
}

async function pin(daemon, method) {
  const { plant } = await daemon.call("PlantService/GetPlant", {});
  const program = plant.pm_programs.find(({ name }) => name === "SIM-ETCH-chambers");
  await daemon.apply({ pm_programs: [{ ...program, health: { ...program.health, method } }] });
}

const openPms = (page) => rows(page, "Open PMs");

dashboardTests("The maintenance page", (it) => {
  it("says so when there is nothing to do", async ({ page, open }) => {
    await open("maintenance");
    await shows(page.getByRole("main"), "No PM is due or upcoming", "No entity has readings");
  });

  it("accepts a PM by keyboard, and drops it once the history shows it", async ({
    daemon,
    page,
    open,
  }) => {
    await sendDuePm(daemon, "T1");
    await open("maintenance");
    await shows(openPms(page), "T1", "clean", "released");
    await button(page, "Accept clean of T1").focus();
    await page.keyboard.press("Enter");
    await page.getByRole("dialog").waitFor();
    await page.keyboard.press("Tab");
    await page.keyboard.type("Ada\n");
    await shows(openPms(page), "accepted", "Ada");

    await daemon.send([
      { entity: "T1", time: hoursAgo(0.2), state: "4300", pm_class: "clean" },
      { entity: "T1", time: hoursAgo(0.1), state: "PRD" },
    ]);
    await gone(openPms(page));
    await button(page, "Closed").click();
    await shows(rows(page, "Closed PMs"), "T1", "done");
  });

  it("defers a PM until a time in the plant's zone, but not into the past", async ({
    daemon,
    page,
    open,
  }) => {
    await sendDuePm(daemon, "T1");
    await open("maintenance");
    await button(page, "Defer clean of T1").click();
    await submitDialog(page, { Until: "2020-01-01T08:00", Why: "Hot lot", "Your name": "Ada" });
    await shows(page.getByRole("alert"), "until");
    const day = hoursAgo(-72).slice(0, 10);
    await submitDialog(page, { Until: `${day}T09:00` });
    await shows(openPms(page), "deferred", "Hot lot");
    const { recommendations } = await daemon.call("MaintenanceService/ListRecommendations", {});
    assert.equal(recommendations[0].deferred_until, `${day}T01:00:00Z`);
  });

  it("dismisses and reopens a PM, and keeps markup as text", async ({ daemon, page, open }) => {
    await sendDuePm(daemon, MARKUP_NAME);
    await open("maintenance");
    await button(page, `Dismiss clean of ${MARKUP_NAME}`).click();
    await submitDialog(page, { Why: MARKUP_REASON, "Your name": "Ada" });
    await shows(panel(page, "Worklist"), "No PM is due");
    await button(page, "Closed").click();
    await shows(rows(page, "Closed PMs"), MARKUP_NAME, "dismissed", MARKUP_REASON);
    await button(page, `Reopen clean of ${MARKUP_NAME}`).click();
    await submitDialog(page, { "Your name": "Ada" });
    await shows(panel(page, "Worklist"), "No closed PM");
  });

  it("puts each sensor in its ring, and draws no cost curve without a model", async ({
    daemon,
    page,
    open,
  }) => {
    const limits = [
      { sensor: "pressure", target: 40, half_width: 2 },
      { sensor: "flow", target: 10, half_width: 1 },
    ];
    await daemon.apply({
      tools: [{ name: "T1", tool_set: "Etch" }],
      pm_programs: [
        { name: "etch", tool_set: "Etch", health: { pm_cost: 1, breakdown_cost: 10, limits } },
      ],
    });
    await daemon.send(
      [{ entity: "T1", time: hoursAgo(5), state: "PRD" }],
      [{ entity: "T1", time: hoursAgo(1), sensors: { pressure: 42.5, flow: 9.5 } }],
    );
    await open("maintenance");
    assert.deepEqual((await cells(page, "Sensors", "pressure")).slice(2), [
      "42.5",
      "40 ± 2",
      "1.25",
      "dangerous",
    ]);
    assert.deepEqual((await cells(page, "Sensors", "flow")).slice(2), [
      "9.5",
      "10 ± 1",
      "-0.50",
      "safe",
    ]);
    const radii = await page
      .locator(".bulls-eye .sensor")
      .evaluateAll((dots) =>
        dots.map((dot) => Math.hypot(dot.cx.baseVal.value, dot.cy.baseVal.value)),
      );
    assert.ok(Math.abs(radii[0] / radii[1] - 1.25 / 0.5) < 1e-3);
    await shows(panel(page, "Health of T1"), "There is none without a prognosis");
  });

  it("charts a wearing chamber against its boundary, with the cost curve", async ({
    daemon,
    page,
    open,
  }) => {
    daemon.cli("demo-fab");
    daemon.cli("health", "fit", "SIM-ETCH-chambers");
    await pin(daemon, "HEALTH_METHOD_CHAIN");
    const { healths } = await daemon.call("HealthService/ListHealth", {});
    const outlooks = await Promise.all(
      healths.map(({ entity }) => daemon.call("HealthService/GetPrognosis", { entity })),
    );
    const { health } = outlooks.find(
      (each) => each.health.program === "SIM-ETCH-chambers" && each.prognosis?.best_wait_periods,
    );

    await open(`maintenance?entity=${health.entity}`);
    await shows(figure(page, "Score"), health.score.toFixed(1));
    await shows(page.getByRole("img", { name: "Cost curve" }), "cheapest");
    await page
      .getByRole("img", { name: "Health against the alarm boundary" })
      .locator(".limit polygon")
      .waitFor({ state: "attached" });
  });

  it("shows the wear model's remaining life and the sensors that drive it", async ({
    daemon,
    page,
    open,
  }) => {
    daemon.cli("demo-fab");
    daemon.cli("health", "fit", "SIM-ETCH-chambers");
    await pin(daemon, "HEALTH_METHOD_WEAR");
    const { healths } = await daemon.call("HealthService/ListHealth", {});
    const { entity } = healths.find(
      (health) => health.program === "SIM-ETCH-chambers" && health.remaining_life_high_hours,
    );
    const { prognosis } = await daemon.call("HealthService/GetPrognosis", { entity });

    await open(`maintenance?entity=${entity}`);
    await shows(figure(page, "Productive life left"), "90% interval");
    await shows(figure(page, "Wear"), /^Wear\d+\.\d%/);
    await shows(rows(page, "Drivers"), prognosis.drivers[0].sensor);
    await shows(panel(page, `Health of ${entity}`), "goes by the wear model: the program pins it");
    await page.getByRole("img", { name: "Wear over this life" }).waitFor();
  });
});
