import type { Warning } from "@api/common_pb";
import type { ComponentChildren } from "preact";
import { session } from "../api/session";
import type { Query } from "../api/use_query";
import { counted } from "../format/numbers";
import { useStore } from "../store";

export function Empty({ children }: { children: ComponentChildren }) {
  return <p class="empty">{children}</p>;
}

export function Loading() {
  return <output class="empty loading">Loading…</output>;
}

export function Problem({ error, retry }: { error?: string; retry?: () => void }) {
  if (!error) return null;
  return (
    <p class="notice error" role="alert">
      <strong>Error</strong> <span>{error}</span>
      {retry && (
        <button type="button" onClick={retry}>
          Try again
        </button>
      )}
    </p>
  );
}

/** A failure to read. While the daemon is away, the banner says so once for the whole page. */
export function ReadProblem(props: { error?: string; retry?: () => void }) {
  return useStore(session).state === "offline" ? null : <Problem {...props} />;
}

const DOUBTS_AT_ONCE = 3;

/** Reasons to doubt a result, each shown once. */
export function Doubts({ doubts }: { doubts: (string | Warning)[] }) {
  const texts = new Set(doubts.map((doubt) => (typeof doubt === "string" ? doubt : doubt.message)));
  const notices = [...texts].map((text) => (
    <p class="notice warning" key={text}>
      <strong>Note</strong> <span>{text}</span>
    </p>
  ));
  const rest = notices.splice(DOUBTS_AT_ONCE);
  return (
    <>
      {notices}
      {rest.length > 0 && (
        <details class="more-doubts">
          <summary>{counted(rest.length, "more note")}</summary>
          {rest}
        </details>
      )}
    </>
  );
}

/** Shows a query's data, or else that it is loading or has failed. */
export function Loaded<T>(props: { query: Query<T>; children: (data: T) => ComponentChildren }) {
  const { data, error, retry } = props.query;
  const offline = useStore(session).state === "offline";
  if (data === undefined && offline) return <Empty>Waiting for the daemon.</Empty>;
  return (
    <>
      <ReadProblem error={error} retry={retry} />
      {data === undefined ? !error && <Loading /> : props.children(data)}
    </>
  );
}
