// The timeline is a canvas, since a quarter of a year has tens of thousands of stays.

import { BasicState } from "@api/common_pb";
import { shortName } from "../../api/directory";
import { timeScale } from "../../charts/scale";
import { isDown, styleOf } from "../../format/states";
import type { Span } from "../../period";
import type { Lane, Stay } from "./history";

/** The stylesheet gives the lanes' names the same heights. */
export const LANE_HEIGHT = 34;
export const AXIS_HEIGHT = 24;
const GAP = 4;
const FONT = "11px system-ui, sans-serif";

export interface Scene {
  lanes: Lane[];
  view: Span;
  width: number;
  selected?: Stay;
  culprits: Stay[];
}

/** Up states differ in height as well as in colour, so that narrow bars can be told apart. */
const HEIGHT_SHARE: Partial<Record<BasicState, number>> = {
  [BasicState.SBY]: 0.55,
  [BasicState.ENG]: 0.78,
};

/** The stripes that set UDT apart from SDT. */
function stripes(context: CanvasRenderingContext2D): CanvasPattern | string {
  const tile = new OffscreenCanvas(8, 8);
  const pen = tile.getContext("2d");
  if (pen) {
    pen.strokeStyle = "rgb(0 0 0 / 30%)";
    pen.lineWidth = 2;
    pen.stroke(new Path2D("M-2 2L2 -2M0 8L8 0M6 10L10 6"));
  }
  return context.createPattern(tile, "repeat") ?? "transparent";
}

/** From the fullest to the shortest. */
function captions({ interval }: Stay): string[] {
  const { id } = styleOf(interval.state);
  const why = interval.cause.map(shortName).join(", ") || interval.reason;
  return [[id, interval.substate, why], [id, why], [id]].map((words) =>
    words.filter(Boolean).join(" · "),
  );
}

export function drawTimeline(canvas: HTMLCanvasElement, scene: Scene): void {
  const { lanes, view, width } = scene;
  const height = AXIS_HEIGHT + lanes.length * LANE_HEIGHT;
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const context = canvas.getContext("2d");
  if (!context) return;
  context.scale(devicePixelRatio, devicePixelRatio);
  context.font = FONT;
  context.textBaseline = "middle";

  const styles = getComputedStyle(canvas);
  const colours = new Map<string, string>();
  const colour = (name: string) => {
    if (!colours.has(name)) colours.set(name, styles.getPropertyValue(`--${name}`));
    return colours.get(name) ?? "";
  };
  const scale = timeScale(view.fromMs, view.toMs, width / 90);
  const toX = (ms: number) => Math.round(Math.min(1, Math.max(0, scale.share(ms))) * width);
  const inView = ({ fromMs, toMs }: Stay) => toMs > view.fromMs && fromMs < view.toMs;
  const boxOf = (stay: Stay, lane: number): [number, number, number, number] => {
    const tall = (LANE_HEIGHT - 2 * GAP) * (HEIGHT_SHARE[stay.interval.state] ?? 1);
    const wide = Math.max(toX(stay.toMs) - toX(stay.fromMs), isDown(stay.interval.state) ? 1 : 0);
    return [toX(stay.fromMs), AXIS_HEIGHT + (lane + 1) * LANE_HEIGHT - GAP - tall, wide, tall];
  };

  for (const { value, label } of scale.ticks) {
    context.fillStyle = colour("rule");
    context.fillRect(toX(value), 4, 1, height);
    context.fillStyle = colour("muted");
    if (toX(value) + 4 + context.measureText(label).width < width)
      context.fillText(label, toX(value) + 4, 12);
  }

  const hatch = stripes(context);
  for (const [lane, { stays }] of lanes.entries()) {
    // Downtime goes on top, so that no failure is too short to be seen.
    const rank = ({ interval }: Stay) => (isDown(interval.state) ? interval.state : 0);
    for (const stay of stays.filter(inView).sort((a, b) => rank(a) - rank(b))) {
      const box = boxOf(stay, lane);
      const [x, y, wide, tall] = box;
      const id = styleOf(stay.interval.state).id.toLowerCase();
      context.fillStyle = colour(id);
      context.fillRect(...box);
      if (stay.interval.state === BasicState.UDT) {
        context.fillStyle = hatch;
        context.fillRect(...box);
      }
      if (wide < 28) continue;
      context.fillStyle = colour("surface");
      context.fillRect(x, y, 0.5, tall);
      context.fillStyle = colour(`on-${id}`);
      const caption = captions(stay).find((text) => context.measureText(text).width < wide - 6);
      context.fillText(caption ?? "", x + 4, y + tall / 2 + 1);
    }
  }

  context.strokeStyle = colour("text");
  context.lineWidth = 2;
  for (const stay of [...scene.culprits, ...(scene.selected ? [scene.selected] : [])].filter(
    inView,
  )) {
    const [x, y, wide, tall] = boxOf(
      stay,
      lanes.findIndex(({ entity }) => entity.name === stay.interval.entity),
    );
    context.setLineDash(stay === scene.selected ? [] : [4, 3]);
    context.strokeRect(x - 1, y - 1, wide + 2, tall + 2);
  }
}
