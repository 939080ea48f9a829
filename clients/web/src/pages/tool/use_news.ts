import type { EntityStatus } from "@api/history_pb";
import { useState } from "preact/hooks";
import { api } from "../../api/client";
import { useStream } from "../../api/use_stream";

/** Each refresh reads whole histories, so a busy tool's news is gathered for this long. */
const GATHER_MS = 2_000;

/**
 * Follows some entities. `count` rises when what was read of them may have changed.
 * `onGone` is called when a correction takes one of them away or renames it.
 */
export function useNews(entities: string[], onGone: () => void) {
  const [count, setCount] = useState(0);
  const [statuses, setStatuses] = useState<Record<string, EntityStatus>>({});
  const refresh = () => setCount((before) => before + 1);
  const error = useStream(async (signal, onHeard) => {
    let timer: number | undefined;
    for await (const news of api.history.watch({ entities }, { signal })) {
      onHeard();
      const fresh = Object.fromEntries(news.statuses.map((status) => [status.entity, status]));
      setStatuses((before) => ({ ...before, ...fresh }));
      if (news.goneEntities.length > 0) onGone();
      if (news.changes.length + news.revised.length === 0) continue;
      timer ??= setTimeout(() => {
        timer = undefined;
        refresh();
      }, GATHER_MS);
    }
  }, entities);
  return { count, statuses, error, refresh };
}
