import { useEffect, useRef, useState } from "preact/hooks";
import { Store, useStore } from "../store";
import { explain } from "./client";
import { probe, reconnections } from "./session";

const RETRY_MS = 3_000;

const tabHidden = new Store(document.hidden);
document.addEventListener("visibilitychange", () => tabHidden.set(document.hidden));

/**
 * Runs `follow`, which reads one stream from its start, and runs it anew if it fails. Gives the
 * error while it is failing. `subject` is as for `useQuery`.
 *
 * A browser has six connections to the daemon for all of its tabs. So a page holds one stream at
 * most, and a hidden tab holds none.
 */
export function useStream(
  follow: (signal: AbortSignal, onHeard: () => void) => Promise<void>,
  subject: unknown[],
): string | undefined {
  const key = JSON.stringify(subject);
  const hidden = useStore(tabHidden);
  const connection = useStore(reconnections);
  const [failure, setFailure] = useState<{ key: string; error: string }>();
  const [attempt, setAttempt] = useState(0);
  const retryTimer = useRef<number>();

  // biome-ignore lint/correctness/useExhaustiveDependencies: `key` stands for `follow`.
  useEffect(() => {
    if (hidden) return;
    const abort = new AbortController();
    follow(abort.signal, () => setFailure(undefined)).catch((error) => {
      if (abort.signal.aborted) return;
      setFailure({ key, error: explain(error) });
      probe();
      retryTimer.current = setTimeout(() => setAttempt(attempt + 1), RETRY_MS);
    });
    return () => {
      abort.abort();
      clearTimeout(retryTimer.current);
    };
  }, [key, hidden, connection, attempt]);

  return failure?.key === key ? failure.error : undefined;
}
