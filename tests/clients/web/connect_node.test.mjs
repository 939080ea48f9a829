// The API through Connect's own client for Node, with its default of binary messages and with JSON.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { createRequire } from "node:module";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { Daemon } from "./support/daemon.mjs";

const ROOT = new URL("../../../", import.meta.url);
const load = createRequire(new URL("clients/web/", ROOT));
const { createFileRegistry, fromBinary } = load("@bufbuild/protobuf");
const { FileDescriptorSetSchema, timestampFromDate } = load("@bufbuild/protobuf/wkt");
const { Code, createClient } = load("@connectrpc/connect");
const { createConnectTransport } = load("@connectrpc/connect-node");

const descriptors = execFileSync(
  fileURLToPath(new URL("clients/web/node_modules/.bin/buf", ROOT)),
  ["build", "proto", "--exclude-source-info", "--output", "-"],
  { cwd: ROOT },
);
const registry = createFileRegistry(fromBinary(FileDescriptorSetSchema, descriptors));

const time = timestampFromDate(new Date("2024-03-04T08:00:00Z"));
const batchOf = (entity, reason) => ({
  batch: { events: [{ entity, time, state: "UDT", reason }] },
});

for (const [encoding, options] of [
  ["binary messages", {}],
  ["JSON", { useBinaryFormat: false }],
]) {
  test(`A stock Connect client with ${encoding}`, async (suite) => {
    const daemon = new Daemon();
    suite.after(() => daemon.remove());
    await daemon.start();
    const transport = createConnectTransport({
      baseUrl: daemon.origin,
      httpVersion: "1.1",
      ...options,
    });
    const [ingest, history, admin] = ["Ingest", "History", "Admin"].map((name) =>
      createClient(registry.getService(`fabtrack.v1.${name}Service`), transport),
    );

    await suite.test("sends a batch and reads it back", async () => {
      const { ack } = await ingest.sendBatch(batchOf("Ätz1", "leak"));
      assert.deepEqual(ack.refusals, []);
      const { statuses } = await history.listStatuses({});
      assert.deepEqual(
        statuses.map(({ entity, current }) => [entity, current.reason]),
        [["Ätz1", "leak"]],
      );
    });

    await suite.test("makes 200 calls at once", async () => {
      const calls = Array.from({ length: 200 }, (_, i) => ingest.sendBatch(batchOf(`T${i}`, "")));
      const revisions = (await Promise.all(calls)).map(({ ack }) => ack.revision);
      assert.equal(new Set(revisions).size, 200);
    });

    await suite.test("gets the code and the message of an error", async () => {
      await assert.rejects(history.listIntervals({}), {
        code: Code.InvalidArgument,
        rawMessage: /name at least one/,
      });
      await assert.rejects(history.watch({ afterRevision: -1n })[Symbol.asyncIterator]().next(), {
        code: Code.InvalidArgument,
        rawMessage: /is negative/,
      });
    });

    await suite.test("watches a snapshot, heartbeats and news", async (one) => {
      const leave = new AbortController();
      one.after(() => leave.abort());
      const headers = { "Fabtrack-Heartbeat-Ms": "100" };
      const watch = history.watch({ entities: ["New"] }, { headers, signal: leave.signal });
      const messages = watch[Symbol.asyncIterator]();
      const first = async (wanted) => {
        const { value } = await messages.next();
        return wanted(value) ? value : first(wanted);
      };
      await first((news) => news.snapshot);
      assert.equal((await messages.next()).value.revision, undefined);
      await ingest.sendBatch(batchOf("New", "arc"));
      const { changes } = await first((news) => news.revision !== undefined);
      assert.equal(changes[0].reason, "arc");
    });

    await suite.test("reads a stream to its end", async () => {
      const pieces = [];
      for await (const piece of admin.backup({})) pieces.push(piece);
      const file = Buffer.concat(pieces.map(({ data }) => data));
      assert.equal(BigInt(file.length), pieces[0].totalBytes);
      assert.equal(file.toString("latin1", 0, 15), "SQLite format 3");
    });
  });
}
