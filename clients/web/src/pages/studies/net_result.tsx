import type {
  NetResult_Measure as Measure,
  NetResult,
  NetResult_Point as Point,
  NetResult_TokenDistribution_Share as Share,
  NetResult_TokenDistribution as TokenDistribution,
} from "@api/net_pb";
import { useState } from "preact/hooks";
import { Bar } from "../../charts/bars";
import { type Series, XyChart } from "../../charts/xy_chart";
import {
  counted,
  formatConfidence,
  formatCount,
  formatPrecise,
  formatShare,
  numberOr,
} from "../../format/numbers";
import { Doubts } from "../../ui/notices";
import { Select } from "../../ui/select";
import { type Column, Table } from "../../ui/table";

const formatValue = (measure?: Measure) => numberOr(measure?.value, "undefined", formatPrecise);

const formatInterval = ({ lower, upper }: Partial<Measure> = {}) =>
  lower === undefined || upper === undefined
    ? ""
    : `${formatPrecise(lower)} to ${formatPrecise(upper)}`;

/** The values of the axes from the `first` on, as in "capacity = 20". */
function settingOf(axes: string[], { values }: Point, first = 0): string {
  return axes
    .map((axis, index) => `${axis} = ${values[index]}`)
    .slice(first)
    .join(", ");
}

function Sweep({ result: { axes, points, measures, confidence } }: { result: NetResult }) {
  const [name, setName] = useState(measures[0]?.name ?? "");
  const measureAt = (point: Point) => point.measures.find((measure) => measure.name === name);
  const plot = (some: Point[]) =>
    some.map((point) => {
      const { value = Number.NaN, lower, upper } = measureAt(point) ?? {};
      return { x: point.values[0] ?? Number.NaN, y: value, lower, upper };
    });
  const series: Series[] = [...new Set(points.map((point) => settingOf(axes, point, 1)))].map(
    (setting) => ({
      name: setting || name,
      shape: "line-dots",
      points: plot(points.filter((point) => settingOf(axes, point, 1) === setting)),
    }),
  );
  series.push({
    name: "chosen",
    shape: "mark",
    points: plot(points.filter(({ chosen }) => chosen)),
  });
  return (
    <>
      <div class="controls">
        <Select
          label="Measure"
          value={name}
          onChange={setName}
          options={measures.map(({ name }) => ({ id: name, name }))}
        />
      </div>
      <XyChart
        label={`Sweep of ${name}`}
        series={series}
        x={{ label: axes[0] ?? "" }}
        y={{ label: name }}
      />
      <Table
        label="Sweep"
        rows={points}
        firstRows={8}
        isCurrent={({ chosen }) => chosen}
        columns={[
          {
            heading: "Configuration",
            cell: (point) => `${settingOf(axes, point)}${point.chosen ? " (chosen)" : ""}`,
          },
          {
            heading: name,
            kind: "number",
            cell: (point) => (point.error ? "no result" : formatValue(measureAt(point))),
          },
          {
            heading: confidence ? `${formatConfidence(confidence)} interval` : "",
            cell: (point) => point.error || formatInterval(measureAt(point)),
          },
        ]}
      />
    </>
  );
}

function measureColumns({ measures, confidence }: NetResult): Column<Measure>[] {
  const largest = Math.max(...measures.map(({ value = 0 }) => Math.abs(value)));
  const columns: Column<Measure>[] = [
    { heading: "Measure", cell: ({ name }) => name },
    { heading: "", cell: ({ value = 0 }) => <Bar share={Math.abs(value) / (largest || 1)} /> },
    { heading: "Value", kind: "number", cell: formatValue },
  ];
  if (confidence)
    columns.push({
      heading: `${formatConfidence(confidence)} interval`,
      kind: "number",
      cell: formatInterval,
    });
  if (measures.some(({ aggregationError }) => aggregationError !== undefined)) {
    columns.push({
      heading: "Error of aggregating",
      kind: "number",
      cell: ({ aggregationError }) => numberOr(aggregationError, "", formatShare),
    });
  }
  return columns;
}

const formatPercent = (share: number) => `${formatPrecise(100 * share)}%`;

function Tokens({ of, confidence }: { of: TokenDistribution; confidence: number }) {
  const { place, shares } = of;
  const largest = Math.max(...shares.map(({ probability }) => probability));
  const columns: Column<Share>[] = [
    { heading: "Tokens", kind: "number", cell: ({ tokens }) => formatCount(tokens) },
    { heading: "", cell: ({ probability }) => <Bar share={probability / largest} /> },
    { heading: "Time", kind: "number", cell: ({ probability }) => formatPercent(probability) },
  ];
  if (confidence)
    columns.push({
      heading: `${formatConfidence(confidence)} interval`,
      kind: "number",
      cell: ({ lower = 0, upper = 0 }) => `${formatPercent(lower)} to ${formatPercent(upper)}`,
    });
  return (
    <>
      <h3>The tokens in {place}</h3>
      <Table label={`Tokens in ${place}`} rows={shares} columns={columns} />
    </>
  );
}

export function NetView({ result }: { result: NetResult }) {
  const { axes, points, measures, residual, graphviz } = result;
  if (graphviz) return <pre>{graphviz}</pre>;
  const chosen = points.find((point) => point.chosen);
  return (
    <>
      <Doubts doubts={result.notes} />
      {points.length > 0 && <Sweep result={result} />}
      {chosen && <h3>The smallest near the best: {settingOf(axes, chosen)}</h3>}
      <Table label="Measures" rows={measures} columns={measureColumns(result)} />
      {result.distributions.map((each) => (
        <Tokens key={each.place} of={each} confidence={result.confidence} />
      ))}
      <p class="muted">
        {residual === undefined
          ? `Simulated over ${counted(result.firings, "firing")}.`
          : `Solved over ${counted(result.tangibleStates, "state")}, with a residual of ${formatPrecise(residual)}.`}
      </p>
    </>
  );
}
