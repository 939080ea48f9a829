// The results of jobs that the scheduler or the command line has started.

import type { BacktestResult, HealthModel } from "@api/health_pb";
import { Bar } from "../../charts/bars";
import { formatCount, formatPrecise, numberOr } from "../../format/numbers";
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
          { label: "Lives", value: formatCount(model.lives) },
          { label: "Failures", value: formatCount(model.failures) },
          {
            label: "Ageing factor",
            value: numberOr(model.ageing, "too few failures", formatPrecise),
          },
        ]}
      />
    </>
  );
}

export function BacktestView({ result: { policies, notes } }: { result: BacktestResult }) {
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
    </>
  );
}
