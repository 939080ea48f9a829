import { useMemo, useState } from "preact/hooks";
import type { Entity } from "../../api/directory";
import { isDown, styleOf } from "../../format/states";
import { formatDuration, formatSecond } from "../../format/time";
import { type Span, periodParams } from "../../period";
import { setParams } from "../../route";
import { Doubts, Empty } from "../../ui/notices";
import { Panel } from "../../ui/panel";
import { StateBadge, StateLegend } from "../../ui/state_badge";
import { Table } from "../../ui/table";
import { AmendDialog } from "./amend_dialog";
import { type History, type Stay, exportHistory, stayAt, whyOf } from "./history";
import { Timeline } from "./timeline";
import { confine, lengthOf, middleOf, pan, zoom } from "./zoom";

/** A stay that touches an edge of the period may go on beyond it. */
function formatLength({ span }: History, stay: Stay): string {
  const cut = stay.fromMs <= span.fromMs || stay.toMs >= span.toMs;
  return `${cut ? "at least " : ""}${formatDuration(lengthOf(stay))}`;
}

function StayDetails({ history, stay }: { history: History; stay: Stay }) {
  const { entity, state, code, substate, end, labels, pmClass } = stay.interval;
  const extras = [
    pmClass && `PM class ${pmClass}`,
    ...Object.entries(labels).map((label) => label.join("=")),
  ];
  return (
    <>
      <span>
        <b>{entity}</b> <StateBadge state={state} /> {code} {substate || styleOf(state).name}{" "}
        <span class="muted">
          {formatSecond(stay.fromMs)} to {formatSecond(end) || "now"} ({formatLength(history, stay)}
          )
        </span>
      </span>
      <span>{[whyOf(history, stay), ...extras].filter(Boolean).join(" · ")}</span>
    </>
  );
}

function Downtime(props: {
  history: History;
  stays: Stay[];
  selected?: Stay;
  onShow: (stay: Stay) => void;
}) {
  const { history, stays, selected, onShow } = props;
  return (
    <Table
      label="Downtime"
      rows={stays}
      firstRows={5}
      isCurrent={(stay) => stay === selected}
      columns={[
        {
          heading: "Down from",
          kind: "tight",
          cell: (stay) => (
            <button
              type="button"
              class="link"
              title="Show on the timeline"
              onClick={() => onShow(stay)}
            >
              {formatSecond(stay.fromMs)}
            </button>
          ),
        },
        { heading: "For", kind: "number", cell: (stay) => formatLength(history, stay) },
        {
          heading: "State",
          cell: ({ interval }) => (
            <>
              <StateBadge state={interval.state} /> {interval.substate}
            </>
          ),
        },
        { heading: "Why", cell: (stay) => whyOf(history, stay) },
      ]}
    />
  );
}

interface Props {
  entity: Entity;
  history: History;
  onAmended: () => void;
}

export function HistoryPanel({ entity, history, onAmended }: Props) {
  const { span, lanes } = history;
  const [zoomed, setZoomed] = useState<Span>();
  const [picked, setPicked] = useState<Stay>();
  const [hovered, setHovered] = useState<Stay>();
  const [amending, setAmending] = useState<{ stay?: Stay }>();

  const laneOf = (name: string) => lanes.find((lane) => lane.entity.name === name);
  // Each refresh makes new stays, so the chosen one is looked up again by its time.
  const selected = picked && stayAt(laneOf(picked.interval.entity), middleOf(picked));
  const described = hovered ?? selected;
  const view = useMemo(() => (zoomed ? confine(zoomed, span) : span), [zoomed, span]);
  const setView = (next: Span) =>
    setZoomed(lengthOf(next) < lengthOf(span) ? confine(next, span) : undefined);
  const downtime = (laneOf(entity.name)?.stays ?? [])
    .filter(
      (stay) => isDown(stay.interval.state) && stay.toMs > view.fromMs && stay.fromMs < view.toMs,
    )
    .reverse();
  const viewButton = (label: string, sign: string, next: Span, enabled: boolean) => (
    <button
      type="button"
      aria-label={label}
      title={label}
      disabled={!enabled}
      onClick={() => setView(next)}
    >
      {sign}
    </button>
  );

  const actions = (
    <>
      <span class="muted">
        {formatSecond(view.fromMs)} to {formatSecond(view.toMs)}
      </span>
      <fieldset class="segments" aria-label="Zoom">
        {viewButton("Earlier", "←", pan(view, -0.5), !!zoomed)}
        {viewButton("Zoom in", "+", zoom(view, 0.5, middleOf(selected ?? view)), true)}
        {viewButton("Zoom out", "−", zoom(view, 2, middleOf(view)), !!zoomed)}
        {viewButton("Later", "→", pan(view, 0.5), !!zoomed)}
        {viewButton("Show all", "All", span, !!zoomed)}
      </fieldset>
      <button type="button" disabled={!zoomed} onClick={() => setParams(periodParams(view))}>
        Use as period
      </button>
      <button type="button" onClick={() => setAmending({ stay: selected })}>
        Amend…
      </button>
      <button type="button" onClick={() => exportHistory(entity.name, history)}>
        Export CSV
      </button>
    </>
  );
  return (
    <Panel title="Timeline" actions={actions}>
      <Doubts doubts={history.warnings} />
      {lanes.every(({ stays }) => stays.length === 0) ? (
        <Empty>Nothing was tracked in this period.</Empty>
      ) : (
        <>
          <Timeline
            history={history}
            entity={entity.name}
            view={view}
            selected={selected}
            onView={setView}
            onSelect={setPicked}
            onHover={setHovered}
          />
          <StateLegend />
          <output class="stay" aria-label="Stay">
            {described ? (
              <StayDetails history={history} stay={described} />
            ) : (
              <span class="muted">
                Click a bar, or use the arrow keys, to see why; its culprits get a dashed outline.
                Drag across the timeline to zoom. Gaps are untracked time.
              </span>
            )}
          </output>
          {downtime.length > 0 && (
            <Downtime
              history={history}
              stays={downtime}
              selected={selected}
              onShow={(stay) => {
                setPicked(stay);
                setView(zoom(stay, 8, middleOf(stay)));
              }}
            />
          )}
        </>
      )}
      {amending && (
        <AmendDialog
          entity={(amending.stay && laneOf(amending.stay.interval.entity)?.entity) ?? entity}
          stay={amending.stay}
          view={view}
          onAmended={onAmended}
          onClose={() => setAmending(undefined)}
        />
      )}
    </Panel>
  );
}
