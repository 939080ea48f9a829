import { type Recommendation, Recommendation_State as State } from "@api/maintenance_pb";
import { useState } from "preact/hooks";
import { PAGE_SIZE, allPages, api } from "../../api/client";
import { nowMs } from "../../api/session";
import { useQuery } from "../../api/use_query";
import { formatMinute, toMs } from "../../format/time";
import { linkHere, setParams, useRoute } from "../../route";
import { Doubts, Empty, Loaded, Loading, ReadProblem } from "../../ui/notices";
import { Panel } from "../../ui/panel";
import { type Column, Table } from "../../ui/table";
import { type Decision, DecisionDialog, VERBS } from "./decision_dialog";
import { isOpen, useWorklist } from "./use_worklist";

const stateName = (state: State) => (State[state] ?? "unknown").toLowerCase();

function Why({ pm: { reason, planner, grounds } }: { pm: Recommendation }) {
  // The daemon's own sentence often quotes the planner already.
  const quoted = reason.includes(planner) && reason.includes(grounds);
  return (
    <>
      {reason}
      {!quoted && <div class="muted">{[planner, grounds].filter(Boolean).join(": ")}</div>}
    </>
  );
}

function Deadline({ pm }: { pm: Recommendation }) {
  const overdue = isOpen(pm) && pm.latest && toMs(pm.latest) < nowMs();
  return (
    <>
      {formatMinute(pm.latest)}
      {overdue && <div class="overdue">overdue</div>}
    </>
  );
}

function Standing({ pm: { state, mayStart, doneTime } }: { pm: Recommendation }) {
  return (
    <>
      <span class={`pill ${stateName(state)}`}>{stateName(state)}</span>
      {state === State.ACCEPTED && <div class="muted">{mayStart ? "may start" : "not yet"}</div>}
      {doneTime && <div class="muted">{formatMinute(doneTime)}</div>}
    </>
  );
}

const COLUMNS: Column<Recommendation>[] = [
  {
    heading: "Entity",
    kind: "tight",
    cell: ({ entity }) => <a href={linkHere({ entity })}>{entity}</a>,
  },
  {
    heading: "PM",
    kind: "tight",
    cell: ({ pmClass, byHealth }) => (
      <>
        {pmClass}
        {byHealth && <div class="muted">by health</div>}
      </>
    ),
  },
  { heading: "State", kind: "tight", cell: (pm) => <Standing pm={pm} /> },
  { heading: "From", kind: "tight", cell: ({ earliest }) => formatMinute(earliest) },
  { heading: "Due by", kind: "tight", cell: (pm) => <Deadline pm={pm} /> },
  { heading: "Why", cell: (pm) => <Why pm={pm} /> },
];

interface Props {
  isSought: (pm: Recommendation) => boolean;
  version: number;
}

function OpenList({ isSought, version }: Props) {
  const { open, error } = useWorklist();
  const [decision, setDecision] = useState<Decision>();
  // The stream carries no warnings.
  const first = useQuery(
    (signal) => api.maintenance.listRecommendations({ pageSize: 1 }, { signal }),
    [],
    version,
  );
  const rows = open?.filter(isSought);
  const decide: Column<Recommendation> = {
    heading: "Decide",
    kind: "tight",
    cell: (pm) => (
      <span class="segments">
        {VERBS.map((verb) => (
          <button
            key={verb}
            type="button"
            aria-label={`${verb} ${pm.pmClass || "the PM"} of ${pm.entity}`}
            disabled={verb === "Accept" && pm.state === State.ACCEPTED}
            onClick={() => setDecision({ verb, pm })}
          >
            {verb}
          </button>
        ))}
      </span>
    ),
  };
  return (
    <>
      <ReadProblem error={error} />
      <Doubts doubts={first.data?.warnings ?? []} />
      {!rows && !error && <Loading />}
      {rows?.length === 0 && (
        <Empty>{open?.length ? "No open PM matches." : "No PM is due or upcoming."}</Empty>
      )}
      {!!rows?.length && (
        <Table
          label="Open PMs"
          rows={rows}
          columns={[...COLUMNS, decide]}
          rowKey={({ id }) => String(id)}
          firstRows={8}
        />
      )}
      {decision && <DecisionDialog {...decision} onClose={() => setDecision(undefined)} />}
    </>
  );
}

/** The list may be long, so it is read again only after a PM has been reopened here. */
function ClosedList({ isSought }: Props) {
  const [decision, setDecision] = useState<Decision>();
  const [reopenings, setReopenings] = useState(0);
  const query = useQuery(
    (signal) =>
      allPages((pageToken) =>
        api.maintenance.listRecommendations(
          { closed: true, pageSize: PAGE_SIZE, pageToken },
          { signal },
        ),
      ),
    [],
    reopenings,
  );
  const reopen: Column<Recommendation> = {
    heading: "Decide",
    kind: "tight",
    cell: (pm) =>
      pm.state === State.DISMISSED &&
      pm.planner && (
        <button
          type="button"
          aria-label={`Reopen ${pm.pmClass || "the PM"} of ${pm.entity}`}
          onClick={() => setDecision({ verb: "Reopen", pm })}
        >
          Reopen
        </button>
      ),
  };
  function closeDialog() {
    setDecision(undefined);
    setReopenings(reopenings + 1);
  }
  return (
    <>
      <Loaded query={query}>
        {(pages) => {
          const rows = pages.flatMap((page) => page.recommendations).filter(isSought);
          if (rows.length === 0) return <Empty>No closed PM to show.</Empty>;
          return (
            <Table label="Closed PMs" rows={rows} columns={[...COLUMNS, reopen]} firstRows={8} />
          );
        }}
      </Loaded>
      {decision && <DecisionDialog {...decision} onClose={closeDialog} />}
    </>
  );
}

export function Worklist(props: Props) {
  const closed = useRoute().params.get("list") === "closed";
  const tabs = (
    <fieldset class="segments" aria-label="Which PMs">
      <button type="button" aria-pressed={!closed} onClick={() => setParams({ list: "" })}>
        Open
      </button>
      <button type="button" aria-pressed={closed} onClick={() => setParams({ list: "closed" })}>
        Closed
      </button>
    </fieldset>
  );
  return (
    <Panel title="Worklist" actions={tabs}>
      {closed ? <ClosedList {...props} /> : <OpenList {...props} />}
    </Panel>
  );
}
