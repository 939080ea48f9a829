const twoDecimals = new Intl.NumberFormat("en-US", {
  minimumFractionDigits: 2,
  maximumFractionDigits: 2,
});
const oneDecimalPercent = new Intl.NumberFormat("en-US", {
  style: "percent",
  minimumFractionDigits: 1,
  signDisplay: "negative",
});
const twoDigits = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 2 });
const fiveDigits = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 5 });
const whole = new Intl.NumberFormat("en-US", { maximumFractionDigits: 0 });

/** Anything smaller is the noise of floating point. */
const NOISE = 1e-9;

/** Two decimals, but more where a small value would look like zero. */
export function formatNumber(value: number): string {
  if (Math.abs(value) < NOISE) return twoDecimals.format(0);
  return (Math.abs(value) < 0.1 ? twoDigits : twoDecimals).format(value);
}

/** Five significant digits, for values whose scale is the user's. */
export function formatPrecise(value: number): string {
  if (value !== 0 && Math.abs(value) < 1e-5) return value.toExponential(2);
  return Math.abs(value) >= 1e5 ? whole.format(value) : fiveDigits.format(value);
}

export const formatCount = (value: number | bigint): string => whole.format(value);

/** A share from 0 to 1, as a percentage. */
export const formatShare = (share: number): string => `${formatNumber(100 * share)}%`;

/** As `formatShare` but to one decimal, for what a model only estimates. */
export const formatRoughShare = (share: number): string => oneDecimalPercent.format(share);

/** A confidence from 0 to 1, as in "90%". */
export const formatConfidence = (level: number): string => `${formatPrecise(100 * level)}%`;

/** The value, or the words that say why there is none. */
export function numberOr(value: number | undefined, absent: string, format = formatNumber): string {
  return value === undefined ? absent : format(value);
}

export function formatBounds({ lower, upper }: { lower?: number; upper?: number }): string {
  if (lower === undefined) return "";
  if (upper === undefined) return `over ${formatNumber(lower)}`;
  return `${formatNumber(lower)} to ${formatNumber(upper)}`;
}

/** "1 failure", "2 failures". */
export function counted(count: number | bigint, noun: string): string {
  return `${formatCount(count)} ${noun}${Number(count) === 1 ? "" : "s"}`;
}
