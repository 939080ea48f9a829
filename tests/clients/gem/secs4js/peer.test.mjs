// fabtrack-gem against secs4js: the gateway as the host of a tool that is built on it, in both
// roles of HSMS, and the simulated tool under a host that is.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { test } from "node:test";
import { Daemon, binary } from "../../web/support/daemon.mjs";
import {
  A,
  BOOLEAN,
  HsmsActiveCommunicator,
  HsmsPassiveCommunicator,
  L,
  U2,
  U4,
} from "./library.mjs";
import { Secs4jsTool, scalar } from "./tool.mjs";

const LISTENING = /listening on 127\.0\.0\.1:(\d+)/;

/** Runs a program until the test ends. The result waits for a line of `output` that matches. */
function start(t, output, program, ...words) {
  const stdio = output === "stdout" ? ["ignore", "pipe", "inherit"] : ["ignore", "inherit", "pipe"];
  const child = spawn(binary(program), words, { stdio });
  t.after(() => child.kill("SIGKILL"));
  const lines = createInterface({ input: child[output] })[Symbol.asyncIterator]();
  return async (pattern) => {
    const seen = [];
    for (let line = await lines.next(); !line.done; line = await lines.next()) {
      const match = pattern.exec(line.value);
      if (match) return match;
      seen.push(line.value);
    }
    assert.fail(`${program} ended before it wrote ${pattern}:\n${seen.join("\n")}`);
  };
}

/** An active link tries again soon, since the program that it connects to may be starting. */
function newLink(t, Kind, where) {
  const link = new Kind({ ip: "127.0.0.1", deviceId: 0, isEquip: true, timeoutT5: 0.05, ...where });
  t.after(() => link.close());
  return link;
}

async function listeningTool(t) {
  const link = newLink(t, HsmsPassiveCommunicator, { port: 0 });
  const tool = new Secs4jsTool(link);
  await link.open();
  return { tool, address: `127.0.0.1:${link.server.address().port}` };
}

/** Starts a daemon and the gateway, and gives a watcher. `where` is a `connect` or a `listen`. */
async function startGateway(t, where) {
  const daemon = new Daemon();
  await daemon.start();
  await daemon.apply({ tools: [{ name: "T1" }] });
  const server = daemon.grpcAddress;
  const watched = start(t, "stdout", "fabtrack", "--server", server, "watch", "--format", "csv");

  const folder = mkdtempSync(join(tmpdir(), "fabtrack-secs4js-"));
  const config = join(folder, "gem.yaml");
  writeFileSync(
    config,
    `server: ${server}
spool: ${join(folder, "spool")}
tools:
  - name: T1
    ${where}
    clock: Clock
    states: [{event: 50, variable: ProcessState, values: {1: GEM IDLE, 4: GEM EXECUTING}}]
    alarms: [{ids: [3], state: "5000"}]
`,
  );
  start(t, "stdout", "fabtrack-gem", "--config", config);
  t.after(async () => {
    await daemon.remove();
    rmSync(folder, { recursive: true, force: true });
  });
  return watched;
}

async function checkTimeline(tool, watched) {
  await tool.ready;
  await watched(/,T1,.*,SBY,/);
  assert.equal(await tool.setState(4), 0);
  await watched(/,T1,.*,PRD,/);
  assert.equal(await tool.setAlarm(true), 0);
  await watched(/,T1,.*,UDT,.*Door open/);
  assert.equal(await tool.setAlarm(false), 0);
  await watched(/,T1,.*,PRD,/);
  assert.deepEqual(tool.errors, []);
}

test("the states and alarms of a passive tool reach a watcher", async (t) => {
  const { tool, address } = await listeningTool(t);
  const watched = await startGateway(t, `connect: ${address}`);
  await checkTimeline(tool, watched);
});

test("the states and alarms of an active tool reach a watcher", async (t) => {
  // Other tests use only 127.0.0.1, so holding the port there keeps it free at 127.0.0.2.
  const holder = createServer().listen(0, "127.0.0.1");
  t.after(() => holder.close());
  await once(holder, "listening");
  const { port } = holder.address();
  const watched = await startGateway(t, `listen: 127.0.0.2:${port}`);
  const link = newLink(t, HsmsActiveCommunicator, { ip: "127.0.0.2", port });
  const tool = new Secs4jsTool(link);
  await link.open();
  await checkTimeline(tool, watched);
});

test("discover lists what the tool has", async (t) => {
  const { address } = await listeningTool(t);
  const printed = start(t, "stdout", "fabtrack-gem", "discover", address);
  const wanted = new Set(["Clock", "ProcessStateChange", "Door open"]);
  while (wanted.size > 0) wanted.delete((await printed(new RegExp([...wanted].join("|"))))[0]);
});

test("the simulated tool reports to another host", async (t) => {
  const options = ["--listen", "127.0.0.1:0", "--wafer-time", "10ms"];
  const [, port] = await start(t, "stderr", "fabtrack-gem", "simulate", ...options)(LISTENING);
  const host = newLink(t, HsmsActiveCommunicator, { port: Number(port), isEquip: false });
  await host.open();
  await host.untilConnected();
  const ask = async (stream, func, body) => (await host.send(stream, func, true, body)).body;

  assert.equal(scalar((await ask(1, 13, L()))[0]), 0);
  assert.equal((await ask(1, 11, L(U2(30))))[0][1].value, "ChamberAPressure");
  assert.equal(scalar(await ask(2, 33, L(U4(0), L(L(A("R"), L(U4(30), U4(40))))))), 0);
  assert.equal(scalar(await ask(2, 35, L(U4(0), L(L(U4(200), L(A("R"))))))), 0);
  const reported = once(host, "message");
  assert.equal(scalar(await ask(2, 37, L(BOOLEAN(true), L(U4(200))))), 0);

  const [{ stream, func, body }] = await reported;
  assert.deepEqual([stream, func, scalar(body[1])], [6, 11, 200]);
  const [pressure, wafer] = body[2][0][1].value;
  assert.ok(Math.abs(scalar(pressure) - 40) <= 1);
  assert.match(wafer.value, /^W\d+$/);
});
