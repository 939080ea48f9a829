import { Warning_Kind } from "@api/common_pb";
import { type Analysis, Exposure, Trend_Verdict as Verdict } from "@api/reliability_pb";
import { allPages, api } from "../../api/client";
import { useQuery } from "../../api/use_query";
import { type Series, XyChart } from "../../charts/xy_chart";
import {
  counted,
  formatBounds,
  formatConfidence,
  formatCount,
  formatNumber,
  numberOr,
} from "../../format/numbers";
import { chosen, setParams, useRoute } from "../../route";
import { Doubts, Empty, Loaded } from "../../ui/notices";
import { Figures, Panel } from "../../ui/panel";
import { Select } from "../../ui/select";
import { type Selection, requestFor } from "./selection";

const EXPOSURES = [
  {
    id: "productive",
    name: "Productive time",
    exposure: Exposure.PRODUCTIVE_TIME,
    metric: "MTBFp",
    unit: "h",
  },
  { id: "uptime", name: "Uptime", exposure: Exposure.UPTIME, metric: "MTBFu", unit: "h" },
  {
    id: "productive-cycles",
    name: "Productive cycles",
    exposure: Exposure.PRODUCTIVE_CYCLES,
    metric: "MCBFp",
    unit: "cycles",
  },
  {
    id: "uptime-cycles",
    name: "Cycles in uptime",
    exposure: Exposure.UPTIME_CYCLES,
    metric: "MCBFu",
    unit: "cycles",
  },
] as const;

const VERDICTS: Record<Verdict, string> = {
  [Verdict.UNSPECIFIED]: "unknown",
  [Verdict.TOO_FEW_FAILURES]: "too few failures",
  [Verdict.NO_TREND]: "none shown",
  [Verdict.GROWTH]: "improving",
  [Verdict.DECAY]: "getting worse",
};

function duaneSeries({ duanePoints, growth, exposure, failures }: Analysis): Series[] {
  const points = duanePoints.map((point) => ({ x: point.exposure, y: point.cumulativeMtbf }));
  const observed: Series = { name: "At each failure", shape: "dots", points };
  const first = points.find(({ x }) => x > 0);
  if (!growth || !first) return [observed];
  // The model expects N (t / T)^b failures by t, so its line passes through (T, T / N).
  const fitted = (x: number) => ({
    x,
    y: (exposure / Number(failures)) * (x / exposure) ** growth.slope,
  });
  const name = `AMSAA model, slope ${formatNumber(growth.slope)}${growth.fits ? "" : " (a poor fit)"}`;
  return [observed, { name, shape: "line", points: [fitted(first.x), fitted(exposure)] }];
}

function Duane({ analysis, clock }: { analysis: Analysis; clock: (typeof EXPOSURES)[number] }) {
  const { constantMtbf, trend, growth, failures, exposure, confidence } = analysis;
  const { metric, unit } = clock;
  const inUnit = (value: number) => `${formatNumber(value)} ${unit}`;
  if (exposure === 0)
    return (
      <Empty>
        {analysis.entity} has no {clock.name.toLowerCase()} in this period.
      </Empty>
    );
  return (
    <>
      {analysis.duanePoints.length > 0 && (
        <XyChart
          label={`Duane plot of ${analysis.entity}`}
          series={duaneSeries(analysis)}
          x={{ label: `${clock.name} (${unit})`, log: true }}
          y={{ label: `Cumulative ${metric} (${unit})`, log: true }}
        />
      )}
      <p>{analysis.conclusion}</p>
      <Figures
        figures={[
          {
            label: "Trend",
            value: VERDICTS[trend?.verdict ?? Verdict.UNSPECIFIED],
            detail: numberOr(trend?.pValue, "", (p) => `p = ${formatNumber(p)}`),
          },
          {
            label: `${metric} (constant rate)`,
            value: numberOr(constantMtbf?.value, "no failures", inUnit),
            detail: formatBounds(constantMtbf ?? {}),
          },
          {
            label: `${metric} at the end (model)`,
            value: numberOr(growth?.mtbf, "too few failures", inUnit),
            detail: formatBounds({ lower: growth?.mtbfLower, upper: growth?.mtbfUpper }),
          },
        ]}
      />
      <p class="muted">
        {counted(failures, "failure")} in {inUnit(exposure)}. Each bound has{" "}
        {formatConfidence(confidence)} confidence.
      </p>
      <Doubts doubts={analysis.notes} />
    </>
  );
}

export function GrowthPanel({ selection }: { selection: Selection }) {
  const { params } = useRoute();
  const clock = chosen(EXPOSURES, params.get("exposure"));
  const query = useQuery(
    async (signal) => {
      const request = { ...requestFor(selection), exposure: clock.exposure };
      const pages = await allPages((pageToken) =>
        api.reliability.listAnalyses({ ...request, pageToken }, { signal }),
      );
      return {
        analyses: pages
          .flatMap((page) => page.analyses)
          .sort((a, b) => Number(b.failures - a.failures)),
        // The head of the page has all the others.
        warnings: pages
          .flatMap((page) => page.warnings)
          .filter(({ kind }) => kind === Warning_Kind.NO_CYCLES),
      };
    },
    [selection, clock.id],
  );
  const analyses = query.data?.analyses ?? [];
  const analysis = analyses.find(({ entity }) => entity === params.get("duane")) ?? analyses[0];
  const actions = (
    <>
      {analysis && analyses.length > 1 && (
        <Select
          label="Of"
          value={analysis.entity}
          onChange={(duane) => setParams({ duane })}
          options={analyses.map(({ entity, failures }) => ({
            id: entity,
            name: `${entity} (${formatCount(failures)})`,
          }))}
        />
      )}
      <Select
        label="Against"
        value={clock.id}
        options={EXPOSURES}
        onChange={(exposure) => setParams({ exposure })}
      />
    </>
  );
  return (
    <Panel title="Duane plot" actions={actions}>
      <Loaded query={query}>
        {({ warnings }) => (
          <>
            <Doubts doubts={warnings} />
            {analysis ? (
              <Duane analysis={analysis} clock={clock} />
            ) : (
              <Empty>No tools to analyse.</Empty>
            )}
          </>
        )}
      </Loaded>
    </Panel>
  );
}
