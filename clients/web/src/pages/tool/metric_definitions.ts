// The E10 metrics with their formulas, as docs/metrics.md gives them.

import type { Metrics, Quantities } from "@api/metrics_pb";

type FieldOf<Message> = Exclude<keyof Message, `$${string}`>;

/** A sum of quantities, and its name in a formula. */
export interface Term {
  words: string;
  fields: FieldOf<Quantities>[];
}

export interface MetricDefinition {
  field: FieldOf<Metrics>;
  name: string;
  unit: "h" | "cycles" | "%" | "per h";
  numerator: Term;
  denominator: Term;
}

const term = (words: string, ...fields: Term["fields"]): Term => ({ words, fields });

function metric(
  field: MetricDefinition["field"],
  name: string,
  unit: MetricDefinition["unit"],
  numerator: Term,
  denominator: Term,
): MetricDefinition {
  return { field, name, unit, numerator, denominator };
}

const uptime = term("uptime", "uptimeHours");
const productive = term("productive time", "productiveHours");
const total = term("total time", "totalHours");
const operations = term("operations time", "operationsHours");
const upCycles = term("cycles in uptime", "uptimeCycles");
const prdCycles = term("productive cycles", "productiveCycles");
const upFailures = term("failures in uptime", "uptimeFailures");
const upEFailures = term("equipment failures in uptime", "uptimeEquipmentFailures");
const prdFailures = term("failures in productive time", "productiveFailures");
const prdEFailures = term("equipment failures in productive time", "productiveEquipmentFailures");
const eOperations = term("equipment-dependent time", "equipmentDependentOperationsHours");
const sOperations = term("supplier-dependent time", "supplierDependentOperationsHours");
const eSdt = term("PM, consumables and setup", "equipmentDependentSdtHours");
const eUdt = term("equipment repair and consumables", "equipmentDependentUdtHours");
const sSdt = term("equipment SDT and supplier delay", "supplierDependentSdtHours");
const sUdt = term("equipment UDT and supplier delay", "supplierDependentUdtHours");
const upFailed = term("UDT of failures in uptime", "uptimeFailureHours");
const prdFailed = term("UDT of failures in productive time", "productiveFailureHours");
const pmTime = term("module PM time", "modulePmHours");
const repairTime = term(
  "module repair time",
  "moduleEquipmentRepairHours",
  "moduleNonequipmentRepairHours",
);
const repairs = term("repairs", "moduleEquipmentRepairs", "moduleNonequipmentRepairs");
const eRepairTime = term("module equipment repair time", "moduleEquipmentRepairHours");
const eRepairs = term("equipment repairs", "moduleEquipmentRepairs");
const downTime = term("module downtime", "moduleDownHours");
const downEvents = term("down events", "moduleContinuousDownEvents");
const impaired = term("time with any module in UDT", "impairmentHours");

export const METRIC_GROUPS: Record<string, MetricDefinition[]> = {
  Reliability: [
    metric("mtbfU", "MTBFu", "h", uptime, upFailures),
    metric("eMtbfU", "E-MTBFu", "h", uptime, upEFailures),
    metric("mtbfP", "MTBFp", "h", productive, prdFailures),
    metric("eMtbfP", "E-MTBFp", "h", productive, prdEFailures),
    metric("mcbfU", "MCBFu", "cycles", upCycles, upFailures),
    metric("eMcbfU", "E-MCBFu", "cycles", upCycles, upEFailures),
    metric("mcbfP", "MCBFp", "cycles", prdCycles, prdFailures),
    metric("eMcbfP", "E-MCBFp", "cycles", prdCycles, prdEFailures),
    metric("mfdU", "MFDu", "h", upFailed, upFailures),
    metric("mfdP", "MFDp", "h", prdFailed, prdFailures),
  ],
  Availability: [
    metric("totalUptimePct", "Total uptime", "%", uptime, total),
    metric("operationalUptimePct", "Operational uptime", "%", uptime, operations),
    metric("equipmentDependentUptimePct", "Equipment-dependent uptime", "%", uptime, eOperations),
    metric("equipmentDependentSdtPct", "Equipment-dependent SDT", "%", eSdt, eOperations),
    metric("equipmentDependentUdtPct", "Equipment-dependent UDT", "%", eUdt, eOperations),
    metric("supplierDependentUptimePct", "Supplier-dependent uptime", "%", uptime, sOperations),
    metric("supplierDependentSdtPct", "Supplier-dependent SDT", "%", sSdt, sOperations),
    metric("supplierDependentUdtPct", "Supplier-dependent UDT", "%", sUdt, sOperations),
  ],
  Maintainability: [
    metric("mttpm", "MTTPM", "h", pmTime, term("PMs", "modulePmEvents")),
    metric("mttr", "MTTR", "h", repairTime, repairs),
    metric("eMttr", "E-MTTR", "h", eRepairTime, eRepairs),
    metric("mtol", "MTOL", "h", downTime, downEvents),
    metric("tfr", "TFR", "per h", term("module failures", "moduleFailures"), total),
    metric("impairmentPct", "Impairment", "%", impaired, total),
  ],
  Utilization: [
    metric("totalUtilizationPct", "Total utilization", "%", productive, total),
    metric("operationalUtilizationPct", "Operational utilization", "%", productive, operations),
  ],
};

export const METRICS = Object.values(METRIC_GROUPS).flat();
