import type { Estimate, Report } from "@api/metrics_pb";
import { downloadCsv } from "../../format/csv";
import { formatBounds, formatConfidence, formatCount, formatNumber } from "../../format/numbers";
import { formatExact } from "../../format/time";
import { Figures } from "../../ui/panel";
import { Table } from "../../ui/table";
import { METRICS, METRIC_GROUPS, type MetricDefinition, type Term } from "./metric_definitions";

const HEADLINES: MetricDefinition["field"][] = [
  "operationalUptimePct",
  "operationalUtilizationPct",
  "mtbfU",
  "mtbfP",
  "mttr",
  "mttpm",
];

const sumOf = ({ quantities }: Report, { fields }: Term) =>
  fields.reduce((sum, field) => sum + Number(quantities?.[field] ?? 0), 0);

function formatTerm(report: Report, term: Term): string {
  const sum = sumOf(report, term);
  return term.fields[0]?.endsWith("Hours") ? `${formatNumber(sum)} h` : formatCount(sum);
}

/** A host that sends no cycles would otherwise seem to have a tool that fails at every one. */
function lacksCycles(report: Report, { unit }: MetricDefinition): boolean {
  return unit === "cycles" && !report.quantities?.uptimeCycles;
}

function estimateOf(report: Report, metric: MetricDefinition): Partial<Estimate> {
  return lacksCycles(report, metric) ? {} : (report.metrics?.[metric.field] ?? {});
}

function formatValue(report: Report, metric: MetricDefinition): string {
  const { unit, denominator } = metric;
  const { value } = estimateOf(report, metric);
  if (value === undefined)
    return `no ${lacksCycles(report, metric) ? "cycles" : denominator.words}`;
  return `${formatNumber(value)}${unit === "%" ? "" : " "}${unit}`;
}

const boundsOf = (report: Report, metric: MetricDefinition) =>
  formatBounds(estimateOf(report, metric));

export function exportMetrics(report: Report, confidence: number): void {
  const { entity, period } = report;
  downloadCsv(`${entity}-metrics`, [
    [
      "entity",
      "from",
      "to",
      "metric",
      "unit",
      "value",
      "lower",
      "upper",
      "confidence",
      "numerator",
      "denominator",
    ],
    ...METRICS.map((metric) => {
      const { name, unit, numerator, denominator } = metric;
      const { value, lower, upper } = estimateOf(report, metric);
      return [
        entity,
        formatExact(period?.from),
        formatExact(period?.to),
        name,
        unit,
        value,
        lower,
        upper,
        lower === undefined ? undefined : confidence,
        sumOf(report, numerator),
        sumOf(report, denominator),
      ];
    }),
  ]);
}

export function Headlines({ report, confidence }: { report: Report; confidence: number }) {
  const figures = HEADLINES.flatMap((field) =>
    METRICS.filter((metric) => metric.field === field),
  ).map((metric) => {
    const bounds = boundsOf(report, metric);
    const twoSided = estimateOf(report, metric).upper !== undefined;
    return {
      label: metric.name,
      value: formatValue(report, metric),
      detail: bounds
        ? `${bounds} h (${formatConfidence(twoSided ? 2 * confidence - 1 : confidence)})`
        : `${formatTerm(report, metric.numerator)} / ${formatTerm(report, metric.denominator)}`,
    };
  });
  return <Figures figures={figures} />;
}

export function MetricTables({ report, confidence }: { report: Report; confidence: number }) {
  return (
    <div class="metrics">
      {Object.entries(METRIC_GROUPS).map(([group, metrics]) => (
        <Table
          key={group}
          label={group}
          rows={metrics}
          columns={[
            { heading: group, cell: ({ name }) => <b>{name}</b> },
            { heading: "Value", kind: "number", cell: (metric) => formatValue(report, metric) },
            {
              heading: group === "Reliability" ? "Bounds" : "",
              kind: "number",
              cell: (metric) => boundsOf(report, metric),
            },
            {
              heading: "Formula",
              cell: ({ numerator, denominator }) => (
                <span class="muted">
                  {numerator.words} / {denominator.words}
                </span>
              ),
            },
            {
              heading: "Worked out",
              kind: "number",
              cell: ({ numerator, denominator }) =>
                `${formatTerm(report, numerator)} / ${formatTerm(report, denominator)}`,
            },
          ]}
        />
      ))}
      <p class="muted">
        Each bound has {formatConfidence(confidence)} confidence, so the two together make an
        interval of {formatConfidence(2 * confidence - 1)}. They assume a constant failure rate:
        with exposure T and r failures, lower = 2T / χ²(c, 2r + 2) and upper = 2T / χ²(1 − c, 2r).
        Untracked time, {formatNumber(report.quantities?.untrackedHours ?? 0)} h here, is outside
        every ratio.
      </p>
    </div>
  );
}
