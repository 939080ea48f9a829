import type { Health } from "@api/health_pb";
import { HealthMethod } from "@api/pm_program_pb";
import { formatPrecise, numberOr } from "./numbers";

const METHODS: Record<HealthMethod, string> = {
  [HealthMethod.UNSPECIFIED]: "PM intervals",
  [HealthMethod.FIXED_AGE]: "the fixed age",
  [HealthMethod.CHAIN]: "the chain",
  [HealthMethod.WEAR]: "the wear model",
};

/** What PMs go by, for use in a sentence. */
export const formatMethod = (method: HealthMethod): string => METHODS[method];

/** The 90% interval of the remaining life, or "" if there is none. */
export function formatLifeLeft(health: Health): string {
  const { remainingLifeLowHours: low, remainingLifeHighHours: high } = health;
  if (low === undefined) return "";
  return `${formatPrecise(low)} ${numberOr(high, "h or more", (end) => `to ${formatPrecise(end)} h`)}`;
}
