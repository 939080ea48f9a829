import assert from "node:assert/strict";
import {
  button,
  cells,
  dashboardTests,
  downloadedLines,
  rows,
  shows,
} from "./support/dashboard.mjs";

const editor = (page) => page.getByLabel("Study in YAML");

async function edit(page, before, after) {
  const text = await editor(page).inputValue();
  assert.ok(text.includes(before), `the example lacks "${before}"`);
  await editor(page).fill(text.replace(before, after));
}

dashboardTests("The studies page", (it) => {
  it("plans PM cycles from the example, and finds the result again by its URL", async ({
    page,
    open,
  }) => {
    await open("studies");
    await button(page, "Start").click();
    await shows(rows(page, "Jobs"), "plan", "succeeded");
    await page.reload();
    await shows(page.getByRole("main"), "Advised: PM1 in ");
    const [, today, , optimum, wholeSplit] = await cells(
      page,
      "Plans",
      "Cycle time by the formula",
    );
    assert.deepEqual([today, optimum, wholeSplit], ["73.57", "42.22", "42.38"]);
    await shows(page.getByRole("img", { name: "Cycle time against the cycle of PM1" }), "optimal");
    const { plan } = JSON.parse((await downloadedLines(button(page, "Export JSON"))).join(""));
    assert.equal(plan.tool_sets[0].whole_split.pm_classes[0].parts, 4);
  });

  it("simulates an edited line, and compares its policies", async ({ page, open }) => {
    await open("studies?example=parallel-pair");
    await edit(page, "policies:", "replications: 5\npolicies:");
    await button(page, "Start").click();
    await shows(page.getByRole("main"), "Means of 5 runs");
    assert.equal(await rows(page, "Policies").count(), 4);
    assert.equal(await rows(page, 'Output against "age"').locator("svg").count(), 3);
  });

  it("asks for heartbeats, and takes none for news of the job", async ({ page, open }) => {
    const envelope = (flags, json) => {
      const head = Buffer.from([flags, 0, 0, 0, 0]);
      head.writeUInt32BE(json.length, 1);
      return Buffer.concat([head, Buffer.from(json)]);
    };
    const running = '{"job": {"id": "1", "state": "STATE_RUNNING"}}';
    const end = '{"error": {"code": "unavailable", "message": "the stream has ended"}}';
    await page.route("**/WatchJob", (route) =>
      route.fulfill({
        contentType: "application/connect+json",
        body: Buffer.concat([envelope(0, running), envelope(0, "{}"), envelope(2, end)]),
      }),
    );
    await open("studies");
    const [watch] = await Promise.all([
      page.waitForRequest("**/WatchJob"),
      button(page, "Start").click(),
    ]);
    assert.equal(watch.headers()["fabtrack-heartbeat-ms"], "15000");
    await shows(page.getByRole("main"), "the stream has ended", "Cancel job");
  });

  it("schedules the example's PMs, and shows each with its reason", async ({ page, open }) => {
    await open("studies?example=schedule");
    await button(page, "Start").click();
    await shows(page.getByRole("main"), "With each PM when due");
    assert.equal(await rows(page, "Tasks").count(), 6);
    await shows(page.getByRole("figure"), "ETCH1", "WET2");
  });

  it("sweeps an edited net", async ({ page, open }) => {
    await open("studies?example=queue");
    await edit(page, "load: 0.9", "load: 0.25");
    await button(page, "Start").click();
    // With no room to wait, the throughput is load / (1 + load).
    assert.equal((await cells(page, "Sweep", "K = 1"))[1], "0.2");
    assert.equal(
      await page.getByRole("img", { name: "Sweep of served" }).locator(".line-dots circle").count(),
      7,
    );
    await page.getByRole("combobox", { name: "Measure" }).selectOption("empty");
    await shows(rows(page, "Sweep").first(), "0.8");
    // K = 2 is chosen. Its queue is empty for 1 - load / (exp(-load) + load) of the time.
    await shows(rows(page, "Tokens in queue").first(), "75.7");
    assert.equal(await rows(page, "Tokens in queue").count(), 3);
  });

  it("cancels a running job", async ({ page, open }) => {
    await open("studies?example=parallel-pair");
    await edit(page, "horizon_minutes: 40000", "horizon_minutes: 4000000");
    await button(page, "Start").click();
    await shows(page.getByRole("status"), "running");
    await button(page, "Cancel job").click();
    await shows(page.getByRole("main"), "It was stopped before it had a result");
    await shows(rows(page, "Jobs"), "cancelled");
  });

  it("has examples that the daemon all takes", async ({ daemon, page, open }) => {
    daemon.loadWorkedExample();
    await open("studies");
    const picker = page.getByLabel("Example");
    await picker.waitFor();
    for (const name of await picker.locator("option").allTextContents()) {
      await picker.selectOption(name);
      const [response] = await Promise.all([
        page.waitForResponse(/CreateJob$/),
        button(page, "Start").click(),
      ]);
      const { job, message } = await response.json();
      assert.ok(job, `${name}: ${message}`);
      await daemon.call("JobService/CancelJob", { id: job.id });
    }
  });

  it("names the line or field at fault, and starts nothing", async ({ daemon, page, open }) => {
    await open("studies");
    for (const [before, after, problem] of [
      ["tools: 1", "tools: [1", /line \d/],
      ["work_hours: 30", "work: 30", 'pm_classes[1]: unknown key "work"'],
      [
        "service_hours: 3.75",
        "service_hours: long",
        'service_hours: expected a number, not "long"',
      ],
      ["service_hours: 3.75", "service_hours: -1", /service_hours: (?!expected a number)/],
    ]) {
      await edit(page, before, after);
      await button(page, "Start").click();
      await shows(page.getByRole("alert"), problem);
      await button(page, "Reset").click();
    }
    const { jobs = [] } = await daemon.call("JobService/ListJobs", {});
    assert.deepEqual(jobs, []);
  });
});
