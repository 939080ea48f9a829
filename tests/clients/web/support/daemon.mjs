import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const EXAMPLES = fileURLToPath(new URL("../../../../examples", import.meta.url));

export function binary(name) {
  assert.ok(process.env.FABTRACK_BIN_DIR, "FABTRACK_BIN_DIR must name the folder of the binaries");
  return join(process.env.FABTRACK_BIN_DIR, name);
}

/** A real fabtrackd on loopback, with a scratch database. */
export class Daemon {
  #folder = mkdtempSync(join(tmpdir(), "fabtrack-web-"));
  #flags = ["--db", join(this.#folder, "fab.db"), "--listen", "127.0.0.1:0"];
  #process;
  #grpcAddress;
  /** The token of each role's caller, who is named "the-ROLE". */
  tokens = {};
  origin;

  /** With `roles`, the daemon needs tokens; the test's own calls then use that of "admin". */
  constructor({ banner, roles = [] } = {}) {
    if (banner) this.#flags.push("--banner", banner);
    if (roles.length === 0) return;
    const config = join(this.#folder, "fabtrackd.yaml");
    writeFileSync(config, `callers:\n${roles.map((role) => this.#makeCaller(role)).join("")}`);
    this.#flags.push("--config", config);
  }

  get grpcAddress() {
    return this.#grpcAddress;
  }

  #makeCaller(role) {
    const file = join(this.#folder, `${role}.token`);
    const entry = execFileSync(
      binary("fabtrackd"),
      ["token", `the-${role}`, "--roles", role, "--out", file],
      { stdio: "pipe" },
    );
    this.tokens[role] = readFileSync(file, "utf8").trim();
    return entry;
  }

  /** After `stop`, it starts on the same HTTP port. */
  start() {
    const http = this.origin ? new URL(this.origin).host : "127.0.0.1:0";
    this.#process = spawn(binary("fabtrackd"), [...this.#flags, "--http", http], {
      stdio: ["ignore", "ignore", "pipe"],
    });
    return new Promise((resolve, reject) => {
      let log = "";
      this.#process.on("error", reject);
      this.#process.on("exit", () => reject(new Error(`fabtrackd exited:\n${log}`)));
      this.#process.stderr.on("data", (text) => {
        log += text;
        this.#grpcAddress = /listening on (127\.0\.0\.1:\d+)\s/.exec(log)?.[1];
        if (!this.#grpcAddress) return;
        this.origin = /dashboard at (http:\/\/127\.0\.0\.1:\d+)/.exec(log)?.[1];
        resolve();
      });
    });
  }

  async stop() {
    if (this.#process?.kill()) await once(this.#process, "exit");
  }

  async remove() {
    await this.stop();
    rmSync(this.#folder, { recursive: true });
  }

  cli(...words) {
    const env = { ...process.env, FABTRACK_TOKEN: this.tokens.admin };
    execFileSync(binary("fabtrack"), ["--server", this.#grpcAddress, ...words], {
      env,
      stdio: "pipe",
    });
  }

  /** Calls a method such as "PlantService/GetPlant", and gives its response. */
  async call(method, request) {
    const response = await fetch(`${this.origin}/fabtrack.v1.${method}`, {
      method: "POST",
      headers: {
        "Content-Type": "application/json",
        ...(this.tokens.admin && { Authorization: `Bearer ${this.tokens.admin}` }),
      },
      body: JSON.stringify(request),
    });
    const body = await response.json();
    assert.ok(response.ok, body.message);
    return body;
  }

  apply(plant) {
    return this.call("PlantService/ApplyPlant", { plant });
  }

  async send(events, readings = []) {
    const { ack } = await this.call("IngestService/SendBatch", { batch: { events, readings } });
    assert.deepEqual(ack.refusals ?? [], []);
  }

  /** The worked example of SEMI E10: twelve hours of the cluster tool CT1. */
  loadWorkedExample() {
    this.cli("apply", join(EXAMPLES, "e10/plant.yaml"));
    this.cli("import", join(EXAMPLES, "e10/events.csv"));
  }
}

export const WORKED_PERIOD = "from=2024-03-04T00:00Z&to=2024-03-04T12:00Z";

export const hoursAgo = (hours) => new Date(Date.now() - hours * 3_600_000).toISOString();
