import { type Timestamp, timestampFromMs } from "@bufbuild/protobuf/wkt";
import { fromWall, offsetText, toWall, zoneName } from "./zone";

export const toMs = (time: Timestamp): number => Number(time.seconds) * 1000 + time.nanos / 1e6;

export const toTimestamp = (ms: number): Timestamp => timestampFromMs(Math.floor(ms));

function wallIso(time: number | Timestamp): string {
  return new Date(toWall(typeof time === "number" ? time : toMs(time))).toISOString();
}

/** "2024-03-04 05:25", in the plant's zone; "" for no time. */
export function formatMinute(time: number | Timestamp | undefined): string {
  return formatSecond(time).slice(0, 16);
}

/** "Mon 4 Mar", in the plant's zone. */
export function formatDay(time: number | Timestamp): string {
  const [weekday, day, month] = new Date(wallIso(time)).toUTCString().split(/,? /);
  return `${weekday} ${Number(day)} ${month}`;
}

/** "Mon 2024-03-04 05:25", in the plant's zone; "" for no time. */
export function formatWeekdayMinute(time: Timestamp | undefined): string {
  return time ? `${formatDay(time).slice(0, 3)} ${formatMinute(time)}` : "";
}

/** "2024-03-04 05:25:05", in the plant's zone; "" for no time. */
export function formatSecond(time: number | Timestamp | undefined): string {
  return time === undefined ? "" : toInput(time).replace("T", " ");
}

/** RFC 3339 with the plant's offset, for files; "" for no time. */
export function formatExact(time: Timestamp | undefined): string {
  if (!time) return "";
  const micros = String(Math.floor(time.nanos / 1000)).padStart(6, "0");
  return `${toInput(time)}${time.nanos ? `.${micros}` : ""}${offsetText(toMs(time))}`;
}

/** The value of a datetime-local input. */
export function toInput(time: number | Timestamp): string {
  return wallIso(time).slice(0, 19);
}

/** Reads a datetime-local input. Throws if the plant's clock never shows that time. */
export function fromInput(text: string): number {
  const wall = Date.parse(`${text}Z`);
  if (Number.isNaN(wall)) throw new Error("Give both a date and a time.");
  const ms = fromWall(wall);
  if (ms === undefined)
    throw new Error(`The clocks of ${zoneName()} skip ${text.replace("T", " ")}.`);
  return ms;
}

/** The two largest units, as in "3d 04h" or "14m 55s". */
export function formatDuration(ms: number): string {
  const seconds = Math.max(0, Math.floor(ms / 1000));
  const [minutes, hours] = [Math.floor(seconds / 60), Math.floor(seconds / 3600)];
  const pad = (value: number) => String(value).padStart(2, "0");
  if (hours >= 24) return `${Math.floor(hours / 24)}d ${pad(hours % 24)}h`;
  if (hours > 0) return `${hours}h ${pad(minutes % 60)}m`;
  return minutes > 0 ? `${minutes}m ${pad(seconds % 60)}s` : `${seconds}s`;
}

/** As `formatDuration` but with no seconds, for figures that are redrawn only now and then. */
export function formatElapsed(ms: number): string {
  return ms < 60_000 ? "<1m" : formatDuration(ms).replace(/ \d+s$/, "");
}
