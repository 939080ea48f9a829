// The calendar's axis, in the days of the plant's clock.

import type { Span } from "../../charts/gantt_layout";
import { type Scale, timeScale } from "../../charts/scale";
import { formatDay } from "../../format/time";
import { DAY_MS, HOUR_MS, fromWall, toWall } from "../../format/zone";

const SATURDAY = 6;

/** The start of the day that is `days` after that of `ms`. */
export function dayStart(ms: number, days: number): number {
  const wall = (Math.floor(toWall(ms) / DAY_MS) + days) * DAY_MS;
  // Where daylight saving skips midnight, the day starts at one.
  return fromWall(wall) ?? fromWall(wall + HOUR_MS) ?? ms + days * DAY_MS;
}

/** Each Saturday with its Sunday, from the one that `from` may lie in. */
export function weekends({ from, to }: Span): Span[] {
  const spans: Span[] = [];
  const lastSaturday = SATURDAY - 7 - new Date(toWall(from)).getUTCDay();
  for (let day = lastSaturday; dayStart(from, day) < to; day += 7) {
    spans.push({ from: dayStart(from, day), to: dayStart(from, day + 2) });
  }
  return spans.filter((span) => span.to > from);
}

/** For a span that starts today. */
export function dayScale({ from, to }: Span, maxTicks: number): Scale {
  const { share, ticks } = timeScale(from, to, maxTicks);
  const later = ticks
    .filter(({ value }) => value > from && value < to)
    .map(({ value, label }) => ({
      value,
      label: value === dayStart(value, 0) ? formatDay(value) : label,
    }));
  return { share, ticks: [{ value: from, label: "Today" }, ...later] };
}
