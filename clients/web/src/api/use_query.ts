import { useEffect, useRef, useState } from "preact/hooks";
import { useStore } from "../store";
import { explain } from "./client";
import { probe, reconnections } from "./session";

/** With neither field set, it is loading. With both, a refresh failed and `data` is old. */
export interface Query<T> {
  data?: T;
  error?: string;
  retry: () => void;
}

/**
 * Calls that come while `work` runs make it run once more afterwards. Were it started over
 * instead, a long load would never end on a tool with frequent news.
 */
function oneAtATime(work: () => Promise<void>): () => void {
  let calls = 0;
  async function drain() {
    while (calls > 0) {
      const served = calls;
      await work();
      calls -= served;
    }
  }
  return () => {
    if (calls++ === 0) drain();
  };
}

/**
 * Loads data. `subject` holds the strings and numbers that say what is asked for: when it changes,
 * the old data goes at once, so that it is never shown under a new heading. When only `version`
 * changes, the old data stays until the new has come.
 */
export function useQuery<T>(
  load: (signal: AbortSignal) => Promise<T>,
  subject: unknown[],
  version: unknown = 0,
): Query<T> {
  const key = JSON.stringify(subject);
  const [answer, setAnswer] = useState<{ key: string; data?: T; error?: string }>({ key });
  const connection = useStore(reconnections);
  const latestLoad = useRef(load);
  latestLoad.current = load;
  const refresh = useRef<() => void>();

  // biome-ignore lint/correctness/useExhaustiveDependencies: a new version is the cue to refresh.
  useEffect(() => refresh.current?.(), [version]);

  // biome-ignore lint/correctness/useExhaustiveDependencies: so is a new connection.
  useEffect(() => {
    const abort = new AbortController();
    const { signal } = abort;
    refresh.current = oneAtATime(async () => {
      try {
        const data = signal.aborted ? undefined : await latestLoad.current(signal);
        if (!signal.aborted) setAnswer({ key, data });
      } catch (error) {
        if (signal.aborted) return;
        setAnswer((old) => ({ ...(old.key === key && old), key, error: explain(error) }));
        probe();
      }
    });
    refresh.current();
    return () => abort.abort();
  }, [key, connection]);

  return { ...(answer.key === key && answer), retry: () => refresh.current?.() };
}
