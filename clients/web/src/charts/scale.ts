import { formatPrecise } from "../format/numbers";
import { DAY_MS, HOUR_MS, MINUTE_MS, fromWall, toWall } from "../format/zone";

export interface Tick {
  value: number;
  label: string;
}

export interface Scale {
  /** From 0 at the axis's start to 1 at its end. */
  share: (value: number) => number;
  ticks: Tick[];
}

const numberTick = (value: number): Tick => ({ value, label: formatPrecise(value) });

function multiples(step: number, min: number, max: number): number[] {
  const first = Math.ceil(min / step - 1e-9);
  const count = Math.floor(max / step + 1e-9) - first + 1;
  return Array.from({ length: count }, (_, index) => (first + index) * step);
}

/** Widens the range to round numbers. */
export function linearScale(min: number, max: number, maxTicks: number): Scale {
  const rough = (max - min || Math.abs(max) || 1) / maxTicks;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * ([1, 2, 5].find((factor) => factor * decade >= rough) ?? 10);
  const low = Math.floor(min / step) * step;
  const high = Math.max(Math.ceil(max / step) * step, low + step);
  return {
    share: (value) => (value - low) / (high - low),
    ticks: multiples(step, low, high).map(numberTick),
  };
}

/** For positive values. */
export function logScale(min: number, max: number, maxTicks: number): Scale {
  const [low, high] = [min / 1.2, max * 1.2];
  const powers = multiples(1, Math.floor(Math.log10(low)), Math.log10(high));
  const ticksAt = (factors: number[]) =>
    powers
      .flatMap((power) => factors.map((factor) => factor * 10 ** power))
      .filter((value) => value >= low && value <= high);
  const choices = [
    [1, 1.5, 2, 3, 5, 7],
    [1, 2, 5],
  ].map(ticksAt);
  return {
    share: (value) => Math.log(value / low) / Math.log(high / low),
    ticks: (choices.find((ticks) => ticks.length <= maxTicks) ?? ticksAt([1])).map(numberTick),
  };
}

const TIME_STEPS_MS = [
  ...[1, 5, 15, 30].map((seconds) => seconds * 1000),
  ...[1, 2, 5, 10, 15, 30].map((minutes) => minutes * MINUTE_MS),
  ...[1, 2, 3, 6, 12].map((hours) => hours * HOUR_MS),
  ...[1, 2, 7, 14, 28, 91, 364].map((days) => days * DAY_MS),
];
const A_MONDAY = Date.UTC(1970, 0, 5);

/** Has its ticks at round times of the plant's clock. */
export function timeScale(fromMs: number, toMs: number, maxTicks: number): Scale {
  const length = toMs - fromMs || 1;
  const step = TIME_STEPS_MS.find((ms) => ms * maxTicks >= length) ?? length;
  const ticks = multiples(step, toWall(fromMs) - A_MONDAY, toWall(toMs) - A_MONDAY).flatMap(
    (sinceMonday) => {
      const wall = A_MONDAY + sinceMonday;
      const value = fromWall(wall);
      if (value === undefined || value < fromMs || value > toMs) return [];
      const iso = new Date(wall).toISOString();
      const label =
        wall % DAY_MS === 0 ? iso.slice(0, 10) : iso.slice(11, step < MINUTE_MS ? 19 : 16);
      return [{ value, label }];
    },
  );
  return { share: (value) => (value - fromMs) / length, ticks };
}
