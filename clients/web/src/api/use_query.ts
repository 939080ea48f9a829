import { useEffect, useState } from "preact/hooks";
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
  const [attempt, setAttempt] = useState(0);
  const connection = useStore(reconnections);

  // biome-ignore lint/correctness/useExhaustiveDependencies: `key` stands for `load`.
  useEffect(() => {
    const abort = new AbortController();
    load(abort.signal).then(
      (data) => abort.signal.aborted || setAnswer({ key, data }),
      (error) => {
        if (abort.signal.aborted) return;
        setAnswer((old) => ({ ...(old.key === key && old), key, error: explain(error) }));
        probe();
      },
    );
    return () => abort.abort();
  }, [key, version, attempt, connection]);

  return { ...(answer.key === key && answer), retry: () => setAttempt(attempt + 1) };
}
