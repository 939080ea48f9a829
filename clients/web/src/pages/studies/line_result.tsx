import type { MeanInterval } from "@api/distribution_pb";
import type { LineResult, LineResult_Candidate, LineResult_Outcome as Outcome } from "@api/line_pb";
import { DifferenceBar } from "../../charts/bars";
import { formatBounds, formatCount, formatNumber, numberOr } from "../../format/numbers";
import { type Column, Table } from "../../ui/table";

type Measure = (outcome: Outcome) => MeanInterval | undefined;

function meanColumn(heading: string, measure: Measure, factor = 1): Column<Outcome> {
  const cell = (outcome: Outcome) => {
    const interval = measure(outcome);
    if (!interval) return "none";
    const halfWidth = (interval.upper - interval.lower) / 2;
    return (
      <>
        {formatNumber(factor * interval.mean)}
        <div class="muted">± {formatNumber(factor * halfWidth)}</div>
      </>
    );
  };
  return { heading, kind: "number", cell };
}

const OUTCOME_COLUMNS: Column<Outcome>[] = [
  { heading: "Policy", kind: "tight", cell: ({ name }) => name },
  meanColumn("Output", (outcome) => outcome.output),
  meanColumn("Cycle time (min)", (outcome) => outcome.cycleTimeMinutes),
  meanColumn("WIP", (outcome) => outcome.wip),
  meanColumn("Up (%)", (outcome) => outcome.availability, 100),
  meanColumn("PMs", (outcome) => outcome.pms),
  meanColumn("Failures", (outcome) => outcome.failures),
  meanColumn("Turned away", (outcome) => outcome.turnedAway),
];

const CANDIDATE_COLUMNS: Column<LineResult_Candidate>[] = [
  {
    heading: "Earliest (min)",
    kind: "number",
    cell: ({ policy }) => numberOr(policy?.earliestMinutes, "never", formatCount),
  },
  {
    heading: "Latest (min)",
    kind: "number",
    cell: ({ policy }) => numberOr(policy?.latestMinutes, "none", formatCount),
  },
  { heading: "Most WIP", kind: "number", cell: ({ policy }) => policy?.maxWip.join(", ") },
  { heading: "Output", kind: "number", cell: ({ output }) => formatNumber(output) },
  {
    heading: "Cycle time (min)",
    kind: "number",
    cell: ({ cycleTimeMinutes }) => numberOr(cycleTimeMinutes, "no output"),
  },
];

function verdict({ lower, upper }: MeanInterval): string {
  if (lower > 0) return "higher";
  return upper < 0 ? "lower" : "no clear difference";
}

function Differences({
  title,
  outcomes,
  measure,
}: { title: string; outcomes: Outcome[]; measure: Measure }) {
  const rows = outcomes.flatMap((outcome) => {
    const interval = measure(outcome);
    return interval ? [{ name: outcome.name, interval }] : [];
  });
  if (rows.length === 0) return null;
  const reach = Math.max(...rows.flatMap(({ interval }) => [-interval.lower, interval.upper]));
  return (
    <>
      <h3>{title}</h3>
      <Table
        label={title}
        rows={rows}
        columns={[
          { heading: "Policy", kind: "tight", cell: ({ name }) => name },
          {
            heading: "",
            cell: ({ interval }) => <DifferenceBar interval={interval} reach={reach} />,
          },
          {
            heading: "Difference",
            kind: "number",
            cell: ({ interval }) => formatNumber(interval.mean),
          },
          { heading: "Interval", kind: "number", cell: ({ interval }) => formatBounds(interval) },
          { heading: "Verdict", kind: "tight", cell: ({ interval }) => verdict(interval) },
        ]}
      />
    </>
  );
}

export function LineView({
  result: { policies, replications, candidates, tiedCandidates },
}: { result: LineResult }) {
  const against = `against "${policies[0]?.name}"`;
  return (
    <>
      <Table label="Policies" rows={policies} columns={OUTCOME_COLUMNS} />
      <p class="muted">
        Means of {formatCount(replications)} runs, with 95% intervals. Output, WIP and turned away
        are in wafers.
      </p>
      <Differences
        title={`Output ${against}`}
        outcomes={policies}
        measure={(outcome) => outcome.outputDifference}
      />
      <Differences
        title={`Cycle time in minutes ${against}`}
        outcomes={policies}
        measure={(outcome) => outcome.cycleTimeDifferenceMinutes}
      />
      {candidates.length > 0 && (
        <>
          <h3>Candidates of the search, the winner first</h3>
          <Table label="Candidates" rows={candidates} columns={CANDIDATE_COLUMNS} firstRows={5} />
          <p class="muted">
            {tiedCandidates > 0 &&
              `The first ${formatCount(tiedCandidates)} tie on output, so cycle time ranks them. `}
            These figures flatter the best. The policy "search" above was run on fresh seeds.
          </p>
        </>
      )}
    </>
  );
}
