// What the wear model shows of one entity: its wear over this life, and the sensors behind it.

import type { GetPrognosisResponse, WearDriver } from "@api/health_pb";
import { Bar } from "../../charts/bars";
import { XyChart } from "../../charts/xy_chart";
import { formatPrecise, formatRoughShare } from "../../format/numbers";
import { type Column, Table } from "../../ui/table";

const inOwnUnit = (
  heading: string,
  field: "value" | "smoothed" | "healthy" | "atFailure",
): Column<WearDriver> => ({
  heading,
  kind: "number",
  cell: (driver) => formatPrecise(driver[field]),
});

const COLUMNS: Column<WearDriver>[] = [
  { heading: "Sensor", cell: ({ sensor }) => sensor },
  { heading: "", cell: ({ share }) => <Bar share={Math.min(1, Math.max(0, share))} /> },
  { heading: "Adds to wear", kind: "number", cell: ({ share }) => formatRoughShare(share) },
  inOwnUnit("Last period", "value"),
  inOwnUnit("Smoothed", "smoothed"),
  inOwnUnit("Healthy", "healthy"),
  inOwnUnit("At failure", "atFailure"),
];

export function Drivers({ drivers }: { drivers: WearDriver[] }) {
  return (
    <>
      <h3>Sensors that drive the wear</h3>
      <Table label="Drivers" rows={drivers} columns={COLUMNS} firstRows={8} />
    </>
  );
}

export function WearChart({ outlook: { ages } }: { outlook: GetPrognosisResponse }) {
  const points = ages.flatMap(({ ageHours: x, wearIndex }) =>
    wearIndex === undefined ? [] : [{ x, y: 100 * wearIndex }],
  );
  return (
    <XyChart
      label="Wear over this life"
      series={[{ name: "Wear, which nears 100% at failure", shape: "line", points }]}
      x={{ label: "Productive hours since renewal", include: [0] }}
      y={{ label: "Wear (%)", include: [0, 100] }}
    />
  );
}
