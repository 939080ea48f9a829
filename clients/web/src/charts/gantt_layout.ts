// Where the parts of a Gantt chart go, in pixels from the start of its axis.

import type { Scale } from "./scale";

export interface Span {
  from: number;
  to: number;
}

export interface GanttTask extends Span {
  id: string;
  /** A few words that stand beside the bar. */
  caption: string;
  /** What a pointer or a screen reader is told. */
  label: string;
  /** When it may start. */
  window?: Span;
  /** A class of the style sheet, such as "planned". */
  look: string;
}

export interface PlacedTask {
  task: GanttTask;
  bar: Span;
  window?: Span;
  /** Joins the window to a bar that starts outside it. */
  tie?: Span;
  caption: Span;
  /** All that is drawn of the task. */
  extent: Span;
}

const MIN_BAR_WIDTH = 6;
const MAX_CAPTION_WIDTH = 240;
const GAP = 8;

let ruler: CanvasRenderingContext2D | null | undefined;

/** The width of a text in the chart's font, with a gap. */
export function roomFor(text: string): number {
  ruler ??= document.createElement("canvas").getContext("2d");
  if (!ruler) return MAX_CAPTION_WIDTH;
  ruler.font = "12.5px system-ui, sans-serif";
  // The page's digits are all as wide as a zero.
  return Math.ceil(ruler.measureText(text.replace(/\d/g, "0")).width) + GAP;
}

/** The part of `span` that is on an axis of that width. */
export function toPixels({ from, to }: Span, scale: Scale, width: number): Span {
  const pixel = (value: number) => width * Math.min(1, Math.max(0, scale.share(value)));
  return { from: pixel(from), to: pixel(to) };
}

/** After the bar, or before it if it does not fit there and there is more room. */
function captionSpan(text: string, bar: Span, width: number): Span {
  const room = Math.min(roomFor(text), MAX_CAPTION_WIDTH);
  return width - bar.to >= Math.min(room, bar.from)
    ? { from: bar.to, to: Math.min(width, bar.to + room) }
    : { from: Math.max(0, bar.from - room), to: bar.from };
}

function between(window: Span, start: number): Span | undefined {
  if (start < window.from) return { from: start, to: window.from };
  return start > window.to ? { from: window.to, to: start } : undefined;
}

function place(task: GanttTask, scale: Scale, width: number): PlacedTask {
  const exact = toPixels(task, scale, width);
  const from = Math.min(exact.from, width - MIN_BAR_WIDTH);
  const bar = { from, to: Math.max(exact.to, from + MIN_BAR_WIDTH) };
  const caption = captionSpan(task.caption, bar, width);
  const window =
    task.window && scale.share(task.window.to) >= 0 && scale.share(task.window.from) <= 1
      ? toPixels(task.window, scale, width)
      : undefined;
  const parts = [bar, caption, window ?? bar];
  const extent = {
    from: Math.min(...parts.map((part) => part.from)),
    to: Math.max(...parts.map((part) => part.to)),
  };
  return { task, bar, window, tie: window && between(window, bar.from), caption, extent };
}

/** Puts each task into the first lane in which its bar, caption and window touch no other's. */
export function lanesOf(tasks: GanttTask[], scale: Scale, width: number): PlacedTask[][] {
  const lanes: PlacedTask[][] = [];
  for (const task of tasks.toSorted((a, b) => a.from - b.from)) {
    const placed = place(task, scale, width);
    const free = lanes.find((lane) => (lane.at(-1)?.extent.to ?? 0) + GAP <= placed.extent.from);
    if (free) free.push(placed);
    else lanes.push([placed]);
  }
  return lanes;
}
