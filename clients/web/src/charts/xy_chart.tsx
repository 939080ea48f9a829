import { useState } from "preact/hooks";
import { formatPrecise } from "../format/numbers";

import { type Scale, linearScale, logScale } from "./scale";
import { useWidth } from "./use_width";

export interface Point {
  x: number;
  y: number;
  /** The ends of an error bar. */
  lower?: number;
  upper?: number;
}

export interface Series {
  name: string;
  points: Point[];
  /** A "limit" is a line with the area under it shaded. A "mark" is ringed, and named in place. */
  shape: "line" | "dots" | "line-dots" | "limit" | "mark";
}

export interface Axis {
  label: string;
  log?: boolean;
  /** Values that the axis must reach, such as 0. */
  include?: number[];
}

const HEIGHT = 280;
const MARGIN = { left: 66, right: 24, top: 22, bottom: 44 };
/** The stylesheet has this many pairs of a colour and a dash pattern. */
const SERIES_STYLES = 6;
/** How far a mark's name may reach to either side, in pixels. */
const MARK_REACH = 35;

function scaleFor(axis: Axis, values: number[], maxTicks: number): Scale {
  const all = [...values, ...(axis.include ?? [])];
  const min = all.reduce((a, b) => Math.min(a, b));
  const max = all.reduce((a, b) => Math.max(a, b));
  return (axis.log ? logScale : linearScale)(min, max, maxTicks);
}

function seriesClass({ shape }: Series, index: number): string {
  return `series ${shape} series-${index % SERIES_STYLES}`;
}

function Plot({
  series,
  toX,
  toY,
}: { series: Series; toX: (x: number) => number; toY: (y: number) => number }) {
  const { shape, points, name } = series;
  const path = points.map(({ x, y }) => `${toX(x).toFixed(1)},${toY(y).toFixed(1)}`).join(" ");
  const floor = (point?: Point) => `${toX(point?.x ?? 0)},${HEIGHT - MARGIN.bottom}`;
  const hasDots =
    shape === "dots" || shape === "line-dots" || shape === "mark" || points.length === 1;
  return (
    <>
      {shape === "limit" && (
        <polygon points={`${floor(points[0])} ${path} ${floor(points.at(-1))}`} />
      )}
      {shape !== "dots" && shape !== "mark" && <polyline points={path} />}
      {hasDots &&
        points.map(({ x, y, lower, upper }) => (
          <g key={`${x} ${y}`} transform={`translate(${toX(x)})`}>
            {lower !== undefined && upper !== undefined && <line y1={toY(lower)} y2={toY(upper)} />}
            <circle cy={toY(y)} r={shape === "mark" ? 6 : 3} />
            {shape === "mark" && (
              <text
                y={toY(y) - 11}
                text-anchor={toX(x) < MARGIN.left + MARK_REACH ? "start" : "middle"}
              >
                {name}
              </text>
            )}
          </g>
        ))}
    </>
  );
}

interface Props {
  label: string;
  x: Axis;
  y: Axis;
  series: Series[];
}

/** Lines and points, with a readout of the one nearest to the pointer. */
export function XyChart({ label, x, y, series: given }: Props) {
  const [frame, width] = useWidth<HTMLElement>();
  const [pointer, setPointer] = useState<{ x: number; y: number }>();
  const fits = (axis: Axis, value: number) => Number.isFinite(value) && (!axis.log || value > 0);
  const series = given
    .map((one) => ({ ...one, points: one.points.filter((p) => fits(x, p.x) && fits(y, p.y)) }))
    .filter(({ points }) => points.length > 0);
  const points = series.flatMap(({ name, points }) => points.map((point) => ({ ...point, name })));
  if (points.length === 0)
    return (
      <figure ref={frame} class="empty">
        Nothing to plot.
      </figure>
    );

  const [right, bottom] = [width - MARGIN.right, HEIGHT - MARGIN.bottom];
  const xScale = scaleFor(
    x,
    points.map((p) => p.x),
    Math.max(2, width / 75),
  );
  const yScale = scaleFor(
    y,
    points.flatMap((p) => [p.lower ?? p.y, p.upper ?? p.y]),
    6,
  );
  const toX = (value: number) => MARGIN.left + xScale.share(value) * (right - MARGIN.left);
  const toY = (value: number) => bottom - yScale.share(value) * (bottom - MARGIN.top);
  const distance = (p: Point) =>
    Math.hypot(toX(p.x) - (pointer?.x ?? 0), toY(p.y) - (pointer?.y ?? 0));
  const nearest = pointer && points.reduce((a, b) => (distance(b) < distance(a) ? b : a));

  return (
    <figure ref={frame} class="chart">
      <svg
        role="img"
        aria-label={label}
        width={width}
        height={HEIGHT}
        onPointerMove={({ clientX, clientY, currentTarget }) => {
          const { left, top } = currentTarget.getBoundingClientRect();
          setPointer({ x: clientX - left, y: clientY - top });
        }}
        onPointerLeave={() => setPointer(undefined)}
      >
        {xScale.ticks.map(({ value, label }) => (
          <g key={value} class="tick" transform={`translate(${toX(value)})`}>
            <line y1={MARGIN.top} y2={bottom} />
            <text y={bottom + 16} text-anchor="middle">
              {label}
            </text>
          </g>
        ))}
        {yScale.ticks.map(({ value, label }) => (
          <g key={value} class="tick" transform={`translate(0 ${toY(value)})`}>
            <line x1={MARGIN.left} x2={right} />
            <text x={MARGIN.left - 6} y={4} text-anchor="end">
              {label}
            </text>
          </g>
        ))}
        <text x={(MARGIN.left + right) / 2} y={HEIGHT - 8} text-anchor="middle">
          {x.label}
        </text>
        <text
          transform={`translate(12 ${(MARGIN.top + bottom) / 2}) rotate(-90)`}
          text-anchor="middle"
        >
          {y.label}
        </text>
        {series.map((one, index) => (
          <g key={one.name} class={seriesClass(one, index)}>
            <Plot series={one} toX={toX} toY={toY} />
          </g>
        ))}
        {nearest && <circle class="cursor" cx={toX(nearest.x)} cy={toY(nearest.y)} r={5} />}
      </svg>
      {nearest && (
        <p class="readout">
          {nearest.name}: <b>{formatPrecise(nearest.y)}</b> at {formatPrecise(nearest.x)}
        </p>
      )}
      <ul class="legend">
        {series.map(
          (one, index) =>
            one.shape !== "mark" && (
              <li key={one.name}>
                <svg aria-hidden="true" width="26" height="10" class={seriesClass(one, index)}>
                  {one.shape === "dots" ? (
                    <circle cx="13" cy="5" r="3" />
                  ) : (
                    <polyline points="0,5 26,5" />
                  )}
                </svg>
                {one.name}
              </li>
            ),
        )}
      </ul>
    </figure>
  );
}
