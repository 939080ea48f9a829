import type { MeanInterval } from "@api/distribution_pb";
import type { Plan, PlanResult, ToolSetPlan, ToolSetPlan_Curve } from "@api/plan_pb";
import { type Series, XyChart } from "../../charts/xy_chart";
import { formatBounds, formatNumber, formatShare, numberOr } from "../../format/numbers";
import { Doubts, Empty, Problem } from "../../ui/notices";
import { Table } from "../../ui/table";

type Row = [label: string, cell: (plan: Plan) => string];

/** The curve soars as the queue nears overload, which would flatten the part that matters. */
const CURVE_CEILING = 3;

const simulated = (interval?: MeanInterval) =>
  interval ? `${formatNumber(interval.mean)} (${formatBounds(interval)})` : "";

function rowsOf({ current, optimal }: ToolSetPlan): Row[] {
  const today = current?.cycleTimeHours;
  const classes = (current?.pmClasses ?? []).flatMap(({ name }, index): Row[] => [
    [`${name}: every (h)`, ({ pmClasses }) => numberOr(pmClasses[index]?.cycleHours, "")],
    [`${name}: for (h)`, ({ pmClasses }) => numberOr(pmClasses[index]?.durationHours, "")],
    [`${name}: parts`, ({ pmClasses }) => numberOr(pmClasses[index]?.parts, "")],
  ]);
  const check: Row = [
    "Simulated on the formula's assumptions (h)",
    (plan) => simulated(plan.exponentialCheckHours),
  ];
  return [
    ["Cycle time, simulated (h)", (plan) => simulated(plan.calendarCheckHours)],
    ["Saved, simulated (%)", (plan) => simulated(plan.savedPct)],
    [
      "Cycle time by the formula (h)",
      ({ cycleTimeHours }) => numberOr(cycleTimeHours, "grows without end"),
    ],
    [
      "Saved by the formula",
      (plan) =>
        today && plan.cycleTimeHours && plan !== current
          ? formatShare(1 - plan.cycleTimeHours / today)
          : "",
    ],
    ...(optimal?.exponentialCheckHours ? [check] : []),
    ["Availability", ({ availability }) => formatShare(availability)],
    ["Loading", ({ loading }) => numberOr(loading, "never up", formatShare)],
    ...classes,
  ];
}

function headline(advised: Plan, current: Plan): string {
  if (advised.pmClasses.every(({ parts }, index) => parts === current.pmClasses[index]?.parts)) {
    return "Advised: keep today's plan. No split has shown a gain.";
  }
  const splits = advised.pmClasses.map(({ name, parts }) =>
    parts === 1 ? `${name} whole` : `${name} in ${parts} parts`,
  );
  const saving = advised.savedPct
    ? ` That saves ${formatShare(advised.savedPct.mean / 100)} of the cycle time in simulation.`
    : "";
  return `Advised: ${splits.join(", ")}.${saving}`;
}

function CurveChart({ curve, optimal }: { curve: ToolSetPlan_Curve; optimal: Plan }) {
  const best = optimal.cycleTimeHours ?? Number.NaN;
  const cycle = optimal.pmClasses.find(({ name }) => name === curve.name)?.cycleHours ?? Number.NaN;
  const points = curve.cycleHours.map((x, index) => ({
    x,
    y: curve.cycleTimeHours[index] ?? Number.NaN,
  }));
  const series: Series[] = [
    {
      name: "With the other classes at their best",
      shape: "line",
      points: points.filter(({ y }) => y <= CURVE_CEILING * best),
    },
    { name: "optimal", shape: "mark", points: [{ x: cycle, y: best }] },
  ];
  return (
    <XyChart
      label={`Cycle time against the cycle of ${curve.name}`}
      series={series}
      x={{ label: `Hours from one ${curve.name} to the next` }}
      y={{ label: "Cycle time by the formula (h)" }}
    />
  );
}

function ToolSetView({ toolSet }: { toolSet: ToolSetPlan }) {
  const { name, current, advised, optimal, wholeSplit } = toolSet;
  const plans = Object.entries({
    Today: current,
    Advised: advised,
    "Formula's optimum": optimal,
    "Formula's whole split": wholeSplit,
  });
  return (
    <>
      {name && <h3>{name}</h3>}
      <Problem error={toolSet.error} />
      {advised && current && (
        <p>
          <strong>{headline(advised, current)}</strong>
        </p>
      )}
      <Doubts doubts={[...toolSet.notes, ...toolSet.assumed]} />
      {current && (
        <Table
          label="Plans"
          rows={rowsOf(toolSet)}
          columns={[
            { heading: "Plan", cell: ([label]) => label },
            ...plans.flatMap(([heading, plan]) =>
              plan
                ? [{ heading, kind: "number" as const, cell: ([, cell]: Row) => cell(plan) }]
                : [],
            ),
          ]}
        />
      )}
      {optimal && (
        <>
          <p class="muted">
            The simulation has PMs by the calendar, in turn among the tools, and gives 95%
            intervals. The formula assumes exponential up times, and is then{" "}
            {toolSet.exact ? "exact" : "an approximation"}. The curves are the formula's.
          </p>
          <div class="columns narrow">
            {toolSet.curves.map((curve) => (
              <CurveChart key={curve.name} curve={curve} optimal={optimal} />
            ))}
          </div>
        </>
      )}
      {toolSet.measured.map((sentence) => (
        <p key={sentence} class="muted">
          {sentence}
        </p>
      ))}
    </>
  );
}

export function PlanView({ result: { toolSets } }: { result: PlanResult }) {
  if (toolSets.length === 0) return <Empty>There is no tool set to plan for.</Empty>;
  return (
    <>
      {toolSets.map((toolSet) => (
        <ToolSetView key={toolSet.name} toolSet={toolSet} />
      ))}
    </>
  );
}
