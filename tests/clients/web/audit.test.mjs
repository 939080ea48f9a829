import assert from "node:assert/strict";
import { hoursAgo } from "./support/daemon.mjs";
import {
  MARKUP_REASON,
  cells,
  dashboardTests,
  gone,
  panel,
  rows,
  shows,
} from "./support/dashboard.mjs";

const tile = (page, name) => page.locator(".tile").filter({ hasText: name });

function correct(daemon, method, request) {
  const signed = { ...request, author: "day shift", grounds: MARKUP_REASON };
  return daemon.call(`CorrectionService/${method}`, signed);
}

function sendTools(daemon, ...names) {
  return daemon.send(names.map((entity) => ({ entity, time: hoursAgo(5), state: "PRD" })));
}

dashboardTests("Corrections and warnings", (it) => {
  it("lists an import, and the retraction that withdrew it", async ({ daemon, page, open }) => {
    await open("audit");
    await shows(panel(page, "Imports"), "No file has been imported");
    daemon.loadWorkedExample();
    await page.reload();
    const [id] = await cells(page, "Imports", "events.csv");
    await shows(rows(page, "Imports"), "2024-03-04", "In force");

    await correct(daemon, "Retract", { selection: { import_id: id } });
    await page.reload();
    await shows(rows(page, "Imports"), "Retracted by correction");
    await shows(rows(page, "Corrections"), "CT1", "day shift", MARKUP_REASON, "In force");
    await open("tool?entity=CT1/A");
    await shows(rows(page, "Corrections"), MARKUP_REASON);
  });

  it("takes a tile off the fab when its tool is removed, renamed or retired", async ({
    daemon,
    page,
    open,
  }) => {
    await sendTools(daemon, "JUNK", "OLD", "WORN");
    await open("fab");
    await shows(tile(page, "JUNK"), "PRD");
    await correct(daemon, "RemoveEntity", { entity: "JUNK" });
    await correct(daemon, "RenameEntity", { entity: "OLD", new_name: "NEW" });
    await correct(daemon, "RetireEntity", { entity: "WORN", time: hoursAgo(1) });
    await shows(tile(page, "NEW"), "PRD");
    for (const name of ["JUNK", "OLD", "WORN"]) await gone(tile(page, name));
    await open("tool?entity=WORN");
    await shows(page.locator(".present"), "retired from");
  });

  it("leads from a tool's old name to its new one", async ({ daemon, page, open }) => {
    await sendTools(daemon, "OLD");
    await open("tool?entity=OLD");
    await shows(page.locator(".present"), "PRD");
    await correct(daemon, "RenameEntity", { entity: "OLD", new_name: "NEW" });
    await page.getByRole("link", { name: "NEW" }).click();
    await shows(rows(page, "Corrections"), "OLD", "NEW");
  });

  it("warns once of a silent tool and of downtime with no substate", async ({
    daemon,
    page,
    open,
  }) => {
    await daemon.send([
      { entity: "T1", time: hoursAgo(1000), state: "PRD" },
      { entity: "T1", time: hoursAgo(500), state: "UDT" },
      { entity: "T1", time: hoursAgo(480), state: "PRD" },
    ]);
    const note = (text) => page.locator(".notice.warning").filter({ hasText: text });
    await open("tool?entity=T1&last=7d");
    await shows(note("T1 has 168 h that are only assumed"), "heartbeats");
    await open("reliability?entity=T1&last=4w&exposure=uptime-cycles");
    await shows(note("no cycles tracked"), "T1");
    await shows(rows(page, "Failures"), "T1");
    await shows(note("no substate"), "20 h of UDT");
    assert.equal(await note("no substate").count(), 1);
  });
});
