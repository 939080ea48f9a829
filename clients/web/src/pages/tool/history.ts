import { EntityKind, type StateInterval, type Warning } from "@api/common_pb";
import { PAGE_SIZE, allPages, api } from "../../api/client";
import { type Entity, foldName, shortName, toolOf } from "../../api/directory";
import { nowMs } from "../../api/session";
import { downloadCsv } from "../../format/csv";
import { styleOf } from "../../format/states";
import { formatExact, toMs } from "../../format/time";
import { HOUR_MS } from "../../format/zone";
import { type PeriodChoice, type Span, requestPeriod, spanOf } from "../../period";

/** An interval with both of its ends as numbers. One that still lasts ends now. */
export interface Stay extends Span {
  interval: StateInterval;
}

/** One entity's stays, in order of time. */
export interface Lane {
  entity: Entity;
  stays: Stay[];
}

export interface History {
  span: Span;
  lanes: Lane[];
  warnings: Warning[];
}

/** The entity's tool, with its process sets and modules. */
export function familyOf(entities: Entity[], { name }: Entity): Entity[] {
  const tool = foldName(toolOf(name));
  return entities.filter((entity) => foldName(toolOf(entity.name)) === tool);
}

export const isDerived = ({ kind }: Entity): boolean =>
  kind === EntityKind.CLUSTER_TOOL || kind === EntityKind.PROCESS_SET;

export async function loadHistory(
  family: Entity[],
  choice: PeriodChoice,
  signal: AbortSignal,
): Promise<History> {
  const period = requestPeriod(choice);
  const request = { entities: family.map(({ name }) => name), period, pageSize: PAGE_SIZE };
  const pages = await allPages((pageToken) =>
    api.history.listIntervals({ ...request, pageToken }, { signal }),
  );
  const now = pages[0].now ? toMs(pages[0].now) : nowMs();
  const span = { fromMs: toMs(period.from), toMs: period.to ? spanOf(choice).toMs : now };
  const stays = pages
    .flatMap((page) => page.intervals)
    .map((interval) => ({
      interval,
      fromMs: interval.start ? toMs(interval.start) : span.fromMs,
      toMs: interval.end ? toMs(interval.end) : now,
    }));
  const lanes = family.map((entity) => ({
    entity,
    stays: stays.filter(({ interval }) => interval.entity === entity.name),
  }));
  return { span, lanes, warnings: pages.flatMap((page) => page.warnings) };
}

export function stayAt(lane: Lane | undefined, ms: number): Stay | undefined {
  return lane?.stays.find(({ fromMs, toMs }) => fromMs <= ms && ms < toMs);
}

/** The stays of the modules that kept an entity down during one of its own. */
export function culpritStays({ lanes }: History, stay: Stay): Stay[] {
  return lanes
    .filter(({ entity }) => stay.interval.cause.includes(entity.name))
    .flatMap(({ stays }) =>
      stays.filter(({ fromMs, toMs }) => fromMs < stay.toMs && toMs > stay.fromMs),
    );
}

/** Why an entity was in a state: its own reason, and its culprits with theirs. */
export function whyOf(history: History, stay: Stay): string {
  const culprits = culpritStays(history, stay);
  const causes = stay.interval.cause.map((name) => {
    const own = culprits.filter(({ interval }) => interval.entity === name && interval.reason);
    const reasons = [...new Set(own.map(({ interval }) => interval.reason))].join(", ");
    return reasons ? `${shortName(name)} (${reasons})` : shortName(name);
  });
  const blame = causes.length > 0 && `Caused by ${causes.join(", ")}`;
  return [stay.interval.reason, blame].filter(Boolean).join(". ");
}

export function exportHistory(name: string, { lanes }: History): void {
  const rows = lanes
    .flatMap(({ stays }) => stays)
    .map(({ interval, fromMs, toMs }) => [
      interval.entity,
      formatExact(interval.start),
      formatExact(interval.end),
      (toMs - fromMs) / HOUR_MS,
      styleOf(interval.state).id,
      interval.code,
      interval.substate,
      interval.reason,
      interval.cause.join(" "),
    ]);
  const headings = [
    "entity",
    "start",
    "end",
    "hours",
    "state",
    "code",
    "substate",
    "reason",
    "cause",
  ];
  downloadCsv(`${name}-history`, [headings, ...rows]);
}
