import { EntityKind } from "@api/common_pb";
import type { EntityStatus } from "@api/history_pb";
import { useState } from "preact/hooks";
import { api } from "../../api/client";
import { foldName, isPart, toolOf } from "../../api/directory";
import { useStream } from "../../api/use_stream";

/** A tool, or an entity that is part of none. It is replaced, never changed, when it has news. */
export interface ToolStatus {
  status: EntityStatus;
  modules: EntityStatus[];
}

/** News comes in bursts, and the eye needs no more frames than this. */
const REDRAW_MS = 250;

function forget(tools: Map<string, ToolStatus>, gone: string[]): void {
  for (const name of gone) {
    tools.delete(foldName(name));
    const key = foldName(toolOf(name));
    const tool = tools.get(key);
    const modules = tool?.modules.filter(({ entity }) => foldName(entity) !== foldName(name)) ?? [];
    if (tool) tools.set(key, { ...tool, modules });
  }
}

function merge(tools: Map<string, ToolStatus>, statuses: EntityStatus[]): void {
  // News of a tool has all of its parts, so a module that is missing from it has been removed.
  for (const status of statuses) {
    if (!isPart(status.kind)) tools.set(foldName(status.entity), { status, modules: [] });
  }
  for (const status of statuses) {
    if (status.kind !== EntityKind.MODULE) continue;
    tools.delete(foldName(status.entity)); // It may have been undeclared until now.
    const key = foldName(toolOf(status.entity));
    const tool = tools.get(key);
    const others = tool?.modules.filter(({ entity }) => entity !== status.entity) ?? [];
    if (tool) tools.set(key, { ...tool, modules: [...others, status] });
  }
}

/** Every tool as it stands now. `tools` is undefined until the first snapshot is whole. */
export function useFab(): { tools?: ToolStatus[]; error?: string } {
  const [tools, setTools] = useState<ToolStatus[]>();
  const error = useStream(async (signal, onHeard) => {
    const known = new Map<string, ToolStatus>();
    let pending: EntityStatus[] = [];
    let timer: number | undefined;
    const redraw = () => {
      timer = undefined;
      if (!signal.aborted) setTools([...known.values()]);
    };
    for await (const news of api.history.watch({}, { signal })) {
      const { statuses, goneEntities, revision, snapshot } = news;
      forget(known, goneEntities);
      pending = pending.concat(statuses);
      if (revision === undefined) continue;
      onHeard();
      merge(known, pending);
      pending = [];
      timer ??= setTimeout(redraw, snapshot ? 0 : REDRAW_MS);
    }
  }, []);
  return { tools, error };
}
