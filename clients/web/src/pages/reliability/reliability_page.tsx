import { api } from "../../api/client";
import { useDirectory } from "../../api/directory";
import { useQuery } from "../../api/use_query";
import { formatCount, formatNumber, formatShare, numberOr } from "../../format/numbers";
import { readPeriod } from "../../period";
import { setParams, useRoute } from "../../route";
import { EntityPicker } from "../../ui/entity_picker";
import { Doubts, Loaded, Problem } from "../../ui/notices";
import { Figures } from "../../ui/panel";
import { BAD_PERIOD, PeriodPicker } from "../../ui/period_picker";
import { Select } from "../../ui/select";
import { FailuresPanel } from "./failures_panel";
import { GrowthPanel } from "./growth_panel";
import { ParetoPanel } from "./pareto_panel";
import { type Selection, requestFor } from "./selection";

const hours = (value: number) => `${formatNumber(value)} h`;

/** Its warnings hold for the whole page, so the panels below do not repeat them. */
function Summary({ selection }: { selection: Selection }) {
  const query = useQuery(
    (signal) => api.reliability.summarizeDowntime(requestFor(selection), { signal }),
    [selection],
  );
  return (
    <Loaded query={query}>
      {({
        failures,
        supplierWaitHours,
        nonsupplierWaitHours,
        repairHours,
        otherHours,
        warnings,
      }) => {
        const { finished = 0n, open = 0n, meanHours, medianHours, p90Hours } = failures ?? {};
        const total = supplierWaitHours + nonsupplierWaitHours + repairHours + otherHours;
        const absent = finished + open > 0n ? "too few have ended" : "no failures";
        const part = (label: string, value: number) => ({
          label,
          value: hours(value),
          detail: total > 0 ? `${formatShare(value / total)} of ${hours(total)}` : undefined,
        });
        return (
          <>
            <Doubts doubts={warnings} />
            <Figures
              figures={[
                {
                  label: "Failures",
                  value: formatCount(finished + open),
                  detail: `${formatCount(open)} still open`,
                },
                {
                  label: "Mean duration",
                  value: numberOr(meanHours, absent, hours),
                  detail: "of those that have ended",
                },
                {
                  label: "Median duration",
                  value: numberOr(medianHours, absent, hours),
                  detail: numberOr(p90Hours, "", (value) => `90% within ${hours(value)}`),
                },
                part("In repair", repairHours),
                part("Waiting for the supplier", supplierWaitHours),
                part("Waiting for others", nonsupplierWaitHours),
              ]}
            />
          </>
        );
      }}
    </Loaded>
  );
}

export function ReliabilityPage() {
  const { params } = useRoute();
  const entities = useDirectory().data ?? [];
  const entity = params.get("entity") ?? "";
  const toolSet = entity ? "" : (params.get("set") ?? "");
  const equipmentOnly = params.has("equipment");
  const period = readPeriod(params, "13w");
  const selection = period && { entity, toolSet, period, equipmentOnly };
  const toolSets = [...new Set(entities.map((one) => one.toolSet))].filter(Boolean).sort();
  return (
    <>
      <div class="toolbar">
        <h1>Reliability of {entity || toolSet || "all tools"}</h1>
        <Select
          label="Tool set"
          value={toolSet}
          onChange={(set) => setParams({ set, entity: "" })}
          options={[
            { id: "", name: entity ? "Any" : "All" },
            ...toolSets.map((name) => ({ id: name, name })),
          ]}
        />
        <EntityPicker
          entities={entities}
          value={entity}
          onChange={(name) => setParams({ entity: name })}
        />
        <label class="inline">
          <input
            type="checkbox"
            checked={equipmentOnly}
            onChange={() => setParams({ equipment: equipmentOnly ? "" : "only" })}
          />
          Equipment-related only
        </label>
        <PeriodPicker period={period} />
      </div>
      {selection ? (
        <>
          <Summary selection={selection} />
          <div class="columns">
            <ParetoPanel selection={selection} />
            <GrowthPanel selection={selection} />
          </div>
          <FailuresPanel selection={selection} />
        </>
      ) : (
        <Problem error={BAD_PERIOD} />
      )}
    </>
  );
}
