import type { EntityStatus } from "@api/history_pb";
import { api } from "../../api/client";
import { type Entity, findEntity, foldName, isPart, useDirectory } from "../../api/directory";
import { nowMs } from "../../api/session";
import { useQuery } from "../../api/use_query";
import { formatConfidence } from "../../format/numbers";
import { styleOf } from "../../format/states";
import { formatElapsed, formatMinute, toMs } from "../../format/time";
import { type PeriodChoice, readPeriod, requestPeriod } from "../../period";
import { chosen, linkHere, setParams, useRoute } from "../../route";
import { EntityPicker } from "../../ui/entity_picker";
import { Doubts, Empty, Loaded, Problem, ReadProblem } from "../../ui/notices";
import { Panel } from "../../ui/panel";
import { BAD_PERIOD, PeriodPicker } from "../../ui/period_picker";
import { Select } from "../../ui/select";
import { StateBadge } from "../../ui/state_badge";
import { useTicks } from "../../ui/use_ticks";
import { CorrectionsPanel } from "../audit/corrections_panel";
import { AmendmentsPanel } from "./amendments_panel";
import { familyOf, loadHistory } from "./history";
import { HistoryPanel } from "./history_panel";
import { KIND_NAMES } from "./kinds";
import { Headlines, MetricTables, exportMetrics } from "./metrics_panel";
import { SharesPanel } from "./shares_panel";
import { useNews } from "./use_news";

const level = (confidence: number) => ({
  id: String(confidence),
  name: formatConfidence(confidence),
});
const CONFIDENCES = [level(0.9), level(0.8), level(0.95), level(0.99)] as const;

function Present({
  status: { kind, toolSet, current, stateSince, lastHeard, retireTime },
}: { status: EntityStatus }) {
  const facts = [
    KIND_NAMES[kind],
    toolSet,
    lastHeard && `last heard ${formatMinute(lastHeard)}`,
    retireTime && `retired from ${formatMinute(retireTime)}`,
  ];
  return (
    <p class="present">
      Now <StateBadge state={current?.state} /> {current?.substate || styleOf(current?.state).name}
      {stateSince && ` for ${formatElapsed(nowMs() - toMs(stateSince))}`}
      <span class="muted">{facts.filter(Boolean).map((fact) => ` · ${fact}`)}</span>
    </p>
  );
}

function ToolView({
  entity,
  family,
  period,
  onGone,
}: { entity: Entity; family: Entity[]; period: PeriodChoice; onGone: () => void }) {
  const names = family.map(({ name }) => name);
  const confidenceId = chosen(CONFIDENCES, useRoute().params.get("confidence")).id;
  const confidence = Number(confidenceId);
  const news = useNews(names, onGone);
  const version = news.count + useTicks(60_000);
  const status = news.statuses[entity.name];

  const history = useQuery(
    (signal) => loadHistory(family, period, signal),
    [names, period],
    version,
  );
  const reports = useQuery(
    (signal) =>
      api.metrics.listReports(
        { entities: [entity.name], period: requestPeriod(period), confidence },
        { signal },
      ),
    [entity.name, period, confidence],
    version,
  );
  const report = reports.data?.reports[0];

  const metricActions = (
    <>
      <Select
        label="Confidence of each bound"
        value={confidenceId}
        onChange={(id) => setParams({ confidence: id })}
        options={CONFIDENCES.toSorted((a, b) => Number(a.id) - Number(b.id))}
      />
      <button
        type="button"
        disabled={!report}
        onClick={() => report && exportMetrics(report, confidence)}
      >
        Export CSV
      </button>
    </>
  );
  return (
    <>
      <ReadProblem error={news.error} />
      {status && <Present status={status} />}
      <Doubts doubts={[...(reports.data?.warnings ?? []), ...(report?.warnings ?? [])]} />
      {report && <Headlines report={report} confidence={confidence} />}
      <Loaded query={history}>
        {(data) => (
          <HistoryPanel
            key={JSON.stringify([names, period])}
            entity={entity}
            history={data}
            onAmended={news.refresh}
          />
        )}
      </Loaded>
      <SharesPanel entity={entity.name} period={period} version={version} />
      <Panel title="Metrics" actions={metricActions}>
        <Loaded query={reports}>
          {() => report && <MetricTables report={report} confidence={confidence} />}
        </Loaded>
      </Panel>
      <AmendmentsPanel entities={names} version={version} onRevoked={news.refresh} />
      <CorrectionsPanel entities={[entity.name]} version={version} />
    </>
  );
}

function ToolList({ entities }: { entities: Entity[] }) {
  if (entities.length === 0) return <Empty>No tools yet.</Empty>;
  return (
    <Panel title="Choose a tool">
      <ul class="names">
        {entities
          .filter(({ kind }) => !isPart(kind))
          .map(({ name }) => (
            <li key={name}>
              <a href={linkHere({ entity: name })}>{name}</a>
            </li>
          ))}
      </ul>
    </Panel>
  );
}

/** A name that is not in the directory may be an alias, which the daemon can resolve. */
function UnknownName({ name, retry }: { name: string; retry: () => void }) {
  const query = useQuery(
    (signal) => api.history.listStatuses({ entities: [name] }, { signal }),
    [name],
  );
  const known = query.data?.statuses[0]?.entity;
  if (!known || foldName(known) === foldName(name))
    return <Problem error={`No entity is named "${name}".`} retry={retry} />;
  return (
    <Empty>
      {name} now goes by the name <a href={linkHere({ entity: known })}>{known}</a>.
    </Empty>
  );
}

export function ToolPage() {
  const { params } = useRoute();
  const directory = useDirectory();
  const name = params.get("entity") ?? "";
  const entity = findEntity(directory.data ?? [], name);
  const period = readPeriod(params, "7d");
  return (
    <>
      <div class="toolbar">
        <h1>{entity?.name ?? (name || "Tool")}</h1>
        <EntityPicker
          entities={directory.data ?? []}
          value={name}
          onChange={(entity) => setParams({ entity })}
        />
        <PeriodPicker period={period} />
      </div>
      <Loaded query={directory}>
        {(entities) => {
          if (!name) return <ToolList entities={entities} />;
          if (!entity) return <UnknownName name={name} retry={directory.retry} />;
          if (!period) return <Problem error={BAD_PERIOD} />;
          return (
            <ToolView
              entity={entity}
              family={familyOf(entities, entity)}
              period={period}
              onGone={directory.retry}
            />
          );
        }}
      </Loaded>
    </>
  );
}
