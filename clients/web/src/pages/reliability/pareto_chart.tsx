import type { Cause } from "@api/reliability_pb";
import { useWidth } from "../../charts/use_width";

const HEIGHT = 250;
const MARGIN = { left: 44, right: 8, top: 12, bottom: 48 };
const MAX_BARS = 20;
const LETTER_WIDTH = 7;

/** As much of a bar's name as fits in two lines under it. */
function wrap(name: string, width: number): string[] {
  const letters = Math.floor(width / LETTER_WIDTH);
  if (letters < 5) return [];
  const space = name.length > letters ? name.lastIndexOf(" ", letters) : -1;
  const lines = space > 0 ? [name.slice(0, space), name.slice(space + 1)] : [name];
  return lines.map((line) => (line.length > letters ? `${line.slice(0, letters - 1)}…` : line));
}

/** Bars and their running total on one axis of percent. The bars are numbered as the table's rows. */
export function ParetoChart({ causes }: { causes: Cause[] }) {
  const [frame, width] = useWidth<HTMLElement>();
  const shown = causes.slice(0, MAX_BARS);
  const slot = (width - MARGIN.left - MARGIN.right) / shown.length;
  const barWidth = Math.min(0.75 * slot, 80);
  const toX = (index: number) => MARGIN.left + (index + 0.5) * slot;
  const toY = (percent: number) =>
    MARGIN.top + (1 - percent / 100) * (HEIGHT - MARGIN.top - MARGIN.bottom);
  return (
    <figure ref={frame} class="chart">
      <svg role="img" aria-label="Pareto chart" width={width} height={HEIGHT}>
        {[0, 20, 40, 60, 80, 100].map((percent) => (
          <g key={percent} class="tick" transform={`translate(0 ${toY(percent)})`}>
            <line x1={MARGIN.left} x2={width - MARGIN.right} />
            <text x={MARGIN.left - 6} y={4} text-anchor="end">
              {percent}%
            </text>
          </g>
        ))}
        {shown.map(({ name, sharePct }, index) => (
          <g key={name} class="series series-0" transform={`translate(${toX(index)})`}>
            <rect
              x={-barWidth / 2}
              y={toY(sharePct)}
              width={barWidth}
              height={toY(0) - toY(sharePct)}
            >
              <title>{name}</title>
            </rect>
            {[String(index + 1), ...wrap(name || "none given", slot)].map((line, row) => (
              <text key={line} y={toY(0) + 14 * (row + 1)} text-anchor="middle">
                {line}
              </text>
            ))}
          </g>
        ))}
        <g class="series series-1">
          <polyline
            points={shown
              .map((cause, index) => `${toX(index)},${toY(cause.cumulativePct)}`)
              .join(" ")}
          />
          {shown.map(({ name, cumulativePct }, index) => (
            <circle key={name} cx={toX(index)} cy={toY(cumulativePct)} r={3} />
          ))}
        </g>
      </svg>
    </figure>
  );
}
