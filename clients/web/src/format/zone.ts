// The plant's wall clock. Instants are milliseconds since 1970; "wall" values are such numbers
// whose UTC fields read as the plant's clock does.

import { Store } from "../store";

export const MINUTE_MS = 60_000;
export const HOUR_MS = 60 * MINUTE_MS;
export const DAY_MS = 24 * HOUR_MS;

/** The plant's IANA time zone. */
export const plantZone = new Store("UTC");

function clockFor(timeZone: string): Intl.DateTimeFormat {
  try {
    return new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" });
  } catch {
    // The browser's zone data may be older than the daemon's. `zoneName` then says UTC.
    return clockFor("UTC");
  }
}

let clock = clockFor(plantZone.value);
plantZone.subscribe(() => {
  clock = clockFor(plantZone.value);
});

/** The zone that times are shown in. */
export const zoneName = (): string =>
  clock.resolvedOptions().timeZone === "UTC" ? "UTC" : plantZone.value;

/** As in "+08:00". */
export function offsetText(ms: number): string {
  return /GMT([+-]\d\d:\d\d)/.exec(clock.format(ms))?.[1] ?? "+00:00";
}

function offsetMs(ms: number): number {
  return -Date.parse(`1970-01-01T00:00${offsetText(ms)}`);
}

export const toWall = (ms: number): number => ms + offsetMs(ms);

/** The first instant at which the clock shows `wall`; undefined if daylight saving skips it. */
export function fromWall(wall: number): number | undefined {
  return [wall - DAY_MS, wall + DAY_MS]
    .map((near) => wall - offsetMs(near))
    .find((ms) => toWall(ms) === wall);
}
