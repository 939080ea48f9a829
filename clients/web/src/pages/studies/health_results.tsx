// The results of jobs that the scheduler or the command line has started.

import type { BacktestResult, HealthModel } from "@api/health_pb";
import { HealthMethod } from "@api/pm_program_pb";
import { Bar } from "../../charts/bars";
import { formatMethod } from "../../format/health";
import { formatCount, formatPrecise, formatShare, numberOr } from "../../format/numbers";
import { Doubts } from "../../ui/notices";
import { Figures } from "../../ui/panel";
import { Table } from "../../ui/table";

export function ModelView({ model }: { model: HealthModel }) {
  return (
    <>
      <Doubts doubts={model.notes} />
      <Figures
        figures={[
          {
            label: "Model version",
            value: String(model.version),
            detail: model.usable ? "usable" : "not usable",
          },
          { label: "PMs go by", value: formatMethod(model.method) },
          { label: "Lives", value: formatCount(model.lives) },
          { label: "Failures", value: formatCount(model.failures) },
          {
            label: "Ageing factor",
            value: numberOr(model.ageing, "no chain", formatPrecise),
          },
        ]}
      />
      {model.reason && <p class="muted">Why: {model.reason}.</p>}
    </>
  );
}

export function BacktestView({ result }: { result: BacktestResult }) {
  const { policies, notes, choices, intervalCoverage } = result;
  const dearest = Math.max(...policies.map(({ costPerPeriod }) => costPerPeriod));
  return (
    <>
      <Doubts doubts={notes} />
      <Table
        label="Policies"
        rows={policies}
        columns={[
          { heading: "Policy", cell: ({ name }) => name.replaceAll("_", " ") },
          { heading: "", cell: ({ costPerPeriod }) => <Bar share={costPerPeriod / dearest} /> },
          {
            heading: "Cost per period",
            kind: "number",
            cell: ({ costPerPeriod }) => formatPrecise(costPerPeriod),
          },
          { heading: "Failures", kind: "number", cell: ({ failures }) => failures },
          { heading: "PMs", kind: "number", cell: ({ pms }) => pms },
        ]}
      />
      {choices.map(({ method, reason }, half) => {
        const from = half === 0 ? "first" : "second";
        const outcome =
          method === HealthMethod.UNSPECIFIED
            ? "there is no advice; costed as the fixed age"
            : `it chose ${formatMethod(method)}`;
        return (
          <p key={from} class="muted">
            From the {from} half {outcome}: {reason}.
          </p>
        );
      })}
      {intervalCoverage !== undefined && (
        <p class="muted">
          The wear model's 90% intervals held the true remaining life{" "}
          {formatShare(intervalCoverage)} of the time.
        </p>
      )}
    </>
  );
}
