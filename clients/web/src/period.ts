import { nowMs } from "./api/session";
import { toTimestamp } from "./format/time";
import { DAY_MS, HOUR_MS, fromWall } from "./format/zone";
import type { Params } from "./route";

/** A period as the URL gives it: one that follows the present, or a fixed one. */
export type PeriodChoice = { last: string } | { fromMs: number; toMs?: number };

/** The instants from `fromMs` up to `toMs`. */
export interface Span {
  fromMs: number;
  toMs: number;
}

const UNIT_MS: Record<string, number> = { h: HOUR_MS, d: DAY_MS, w: 7 * DAY_MS };

function lengthMs(last: string): number {
  const [, count, unit = ""] = /^([1-9]\d{0,3})([hdw])$/.exec(last) ?? [];
  return Number(count) * (UNIT_MS[unit] ?? Number.NaN);
}

/** A time with no offset is the plant's, where `Date.parse` would take it for the browser's. */
function parseTime(text: string): number {
  const [, date, time = "T00:00", offset] =
    /^(\d{4}-\d\d-\d\d)(T[\d:.]+)?(Z|[+ -]\d\d:\d\d)?$/.exec(text) ?? [];
  // A plus sign that was typed into a URL arrives as a space.
  const ms = Date.parse(`${date}${time}${offset?.replace(" ", "+") ?? "Z"}`);
  return offset || Number.isNaN(ms) ? ms : (fromWall(ms) ?? Number.NaN);
}

/** Undefined if the URL's period makes no sense. */
export function readPeriod(params: URLSearchParams, defaultLast: string): PeriodChoice | undefined {
  const [from, to] = [params.get("from"), params.get("to")];
  if (!from && !to) {
    const last = params.get("last") ?? defaultLast;
    return lengthMs(last) > 0 ? { last } : undefined;
  }
  const period = { fromMs: parseTime(from ?? ""), toMs: to ? parseTime(to) : undefined };
  return period.fromMs < (period.toMs ?? nowMs()) ? period : undefined;
}

export function periodParams(period: PeriodChoice): Params {
  if ("last" in period) return { last: period.last, from: undefined, to: undefined };
  const iso = (ms: number) => new Date(ms).toISOString().replace(".000", "");
  const to = period.toMs === undefined ? undefined : iso(period.toMs);
  return { last: undefined, from: iso(period.fromMs), to };
}

/** What the period comes to at this moment. */
export function spanOf(period: PeriodChoice): Span {
  const now = nowMs();
  if ("last" in period) return { fromMs: now - lengthMs(period.last), toMs: now };
  return { fromMs: period.fromMs, toMs: period.toMs ?? now };
}

/** The period for a request. One that runs until now has no end. */
export function requestPeriod(period: PeriodChoice) {
  const toMs = "last" in period ? undefined : period.toMs;
  return {
    from: toTimestamp(spanOf(period).fromMs),
    to: toMs === undefined ? undefined : toTimestamp(toMs),
  };
}
