// Bars that sit in table cells, beside the numbers that they show.

import type { MeanInterval } from "@api/distribution_pb";

/** `share` is from 0 to 1. */
export function Bar({ share }: { share: number }) {
  return (
    <span class="bar" aria-hidden="true">
      <span style={{ width: `${100 * share}%` }} />
    </span>
  );
}

/** A mean and its interval, on an axis from -`reach` to `reach` with a line at zero. */
export function DifferenceBar({ interval, reach }: { interval: MeanInterval; reach: number }) {
  const at = (value: number) => `${50 + (47 * value) / (reach || 1)}%`;
  return (
    <svg class="difference series series-0" aria-hidden="true">
      <line class="zero" x1="50%" x2="50%" y1="0" y2="100%" />
      <line x1={at(interval.lower)} x2={at(interval.upper)} y1="50%" y2="50%" />
      <circle cx={at(interval.mean)} cy="50%" r="4" />
    </svg>
  );
}
