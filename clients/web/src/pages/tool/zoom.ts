import type { Span } from "../../period";

const SHORTEST_VIEW_MS = 10_000;

export const lengthOf = ({ fromMs, toMs }: Span): number => toMs - fromMs;

export const middleOf = ({ fromMs, toMs }: Span): number => (fromMs + toMs) / 2;

/** The nearest view that lies within `whole`, and is not absurdly short. */
export function confine(view: Span, whole: Span): Span {
  const length = Math.min(Math.max(lengthOf(view), SHORTEST_VIEW_MS), lengthOf(whole));
  const fromMs = Math.min(Math.max(view.fromMs, whole.fromMs), whole.toMs - length);
  return { fromMs, toMs: fromMs + length };
}

/** Scales the view's length, and keeps `pivotMs` where it is. */
export function zoom(view: Span, factor: number, pivotMs: number): Span {
  return {
    fromMs: pivotMs - (pivotMs - view.fromMs) * factor,
    toMs: pivotMs + (view.toMs - pivotMs) * factor,
  };
}

/** Moves the view by a share of its length. */
export function pan(view: Span, share: number): Span {
  const shift = share * lengthOf(view);
  return { fromMs: view.fromMs + shift, toMs: view.toMs + shift };
}

/** Moves the view, if it must, so that some of `stay` is in it. */
export function reveal(view: Span, stay: Span): Span {
  if (stay.toMs > view.fromMs && stay.fromMs < view.toMs) return view;
  return pan(view, (middleOf(stay) - middleOf(view)) / lengthOf(view));
}
