import assert from "node:assert/strict";
import { button, cells, dashboardTests, gone, shows } from "./support/dashboard.mjs";

const node = (name, role, revision) => ({ name, address: `fab-${name}:7410`, role, revision });

/** Has the test's single daemon pass for a node, and gives what it says of its cluster. */
async function pretendCluster(page) {
  const cluster = {
    name: "fab1",
    node: "a",
    quorum: true,
    leader: "a",
    revision: 120,
    etcdBytes: 2 ** 29,
    etcdQuotaBytes: 2 ** 31,
    nodes: [node("a", "ROLE_LEADER", 120), node("b", "ROLE_ABSENT", 95)],
  };
  await page.route("**/GetCluster", (route) => route.fulfill({ json: cluster }));
  return cluster;
}

dashboardTests("The cluster", (it) => {
  it("has no page on a single daemon", async ({ page, open }) => {
    await open("cluster");
    await shows(page.getByRole("main"), "not in a cluster");
    assert.equal(await page.getByRole("link", { name: "Cluster" }).count(), 0);
  });

  it("lists its nodes, and warns of an absent one until it is back", async ({ page, open }) => {
    const cluster = await pretendCluster(page);
    await open("fab");
    await shows(page.locator(".banner"), "Node b is absent.");
    await page.getByRole("link", { name: "Cluster" }).click();
    const [, , role, revision, lag] = await cells(page, "Nodes", "fab-b");
    assert.deepEqual([role, revision, lag], ["Absent", "95", "25"]);
    await shows(page.getByRole("main"), "25.0%", "of 2,048 MiB");
    cluster.nodes[1].role = "ROLE_FOLLOWER";
    await gone(page.locator(".banner"));
  });

  it("is read stale, under a banner, only while there is no quorum", async ({ page, open }) => {
    const cluster = await pretendCluster(page);
    const nextWatch = async () => (await page.waitForRequest("**/Watch")).headers();
    const [before] = await Promise.all([nextWatch(), open("fab")]);
    assert.equal(before["fabtrack-stale-read"], undefined);
    cluster.quorum = false;
    assert.equal((await nextWatch())["fabtrack-stale-read"], "true");
    await shows(page.getByRole("alert"), "No quorum", "may be out of date");
    cluster.quorum = true;
    await gone(page.getByRole("alert"));
  });

  it("stores a job once when its answer is lost and it is started again", async ({
    daemon,
    page,
    open,
  }) => {
    const loseAnswer = async (route) => {
      await route.fetch();
      await route.abort();
    };
    await page.route("**/CreateJob", loseAnswer, { times: 1 });
    await open("studies");
    await button(page, "Start").click();
    await shows(page.getByRole("alert"), "cannot be reached");
    await Promise.all([page.waitForResponse(/CreateJob$/), button(page, "Start").click()]);
    assert.equal((await daemon.call("JobService/ListJobs", {})).jobs.length, 1);
  });
});
