import type { GetPrognosisResponse, Health, Prognosis } from "@api/health_pb";
import { HealthMethod } from "@api/pm_program_pb";
import { useEffect, useRef } from "preact/hooks";
import { api } from "../../api/client";
import { useQuery } from "../../api/use_query";
import { type Series, XyChart } from "../../charts/xy_chart";
import { formatLifeLeft, formatMethod } from "../../format/health";
import {
  formatNumber,
  formatPrecise,
  formatRoughShare,
  formatShare,
  numberOr,
} from "../../format/numbers";
import { formatMinute } from "../../format/time";
import { link, useRoute } from "../../route";
import { Doubts, Empty, Loaded } from "../../ui/notices";
import { type Figure, Figures, Panel } from "../../ui/panel";
import { BullsEye } from "./bulls_eye";
import { Drivers, WearChart } from "./wear";

export const formatScore = (score: number): string => score.toFixed(1);

const hours = (value: number) => `${formatNumber(value)} h`;

function bestWaitHours({ bestWaitPeriods, periodHours }: Prognosis): number | undefined {
  return bestWaitPeriods === undefined ? undefined : Number(bestWaitPeriods) * periodHours;
}

function figuresOf(health: Health, { prognosis, fixedAgeHours }: GetPrognosisResponse): Figure[] {
  const { score, time, stale, ageHours, renewTime } = health;
  const present: Figure[] = [
    {
      label: "Score",
      value: numberOr(score, "none", formatScore),
      detail: time && `${stale ? "stale, from" : "at"} ${formatMinute(time)}`,
    },
    {
      label: "Productive age",
      value: numberOr(ageHours, "untracked", hours),
      detail: renewTime ? `since ${formatMinute(renewTime)}` : "at least; no renewal is known",
    },
  ];
  if (fixedAgeHours !== undefined) {
    present.push({ label: "PM at age", value: hours(fixedAgeHours), detail: "of productive time" });
  }
  if (!prognosis) return present;
  const { wearIndex, riskBeforeNextPm: next } = prognosis;
  if (wearIndex !== undefined) {
    present.push({
      label: "Wear",
      value: formatRoughShare(wearIndex),
      detail: "near 100% at failure",
    });
  }
  present.push(
    {
      label: "Productive life left",
      value: numberOr(
        prognosis.remainingLifeMedianHours,
        "beyond the model",
        (left) => `${formatPrecise(left)} h`,
      ),
      detail: formatLifeLeft(health) && `90% interval: ${formatLifeLeft(health)}`,
    },
    {
      label: "Chance of failure",
      value: formatShare(prognosis.failureProbability),
      detail: `in ${formatPrecise(prognosis.horizonHours)} productive hours`,
    },
  );
  if (next?.time) {
    present.push({
      label: "Chance of failure before the next PM",
      value: formatShare(next.failureProbability),
      detail: `${next.pmClass || "PM"}, due ${formatMinute(next.time)}`,
    });
  }
  return [
    ...present,
    {
      label: prognosis.leadTimeHours > 0 ? "Order the PM" : "Cheapest PM",
      value:
        prognosis.bestWaitPeriods === 1n
          ? "now"
          : numberOr(
              bestWaitHours(prognosis),
              "run to failure",
              (wait) => `in ${formatPrecise(wait)} h`,
            ),
      detail: `by model version ${prognosis.modelVersion}`,
    },
  ];
}

function BoundaryChart({ outlook: { ages, health } }: { outlook: GetPrognosisResponse }) {
  const along = (field: "score" | "boundary") =>
    ages.flatMap(({ ageHours: x, [field]: y }) => (y === undefined ? [] : [{ x, y }]));
  const series: Series[] = [
    { name: "Score, to the middle of its band", shape: "line", points: along("score") },
    { name: "Alarm boundary: a PM is due under it", shape: "limit", points: along("boundary") },
  ];
  if (health?.score !== undefined && health.ageHours !== undefined) {
    series.push({ name: "now", shape: "mark", points: [{ x: health.ageHours, y: health.score }] });
  }
  return (
    <XyChart
      label="Health against the alarm boundary"
      series={series}
      x={{ label: "Productive hours since renewal", include: [0] }}
      y={{ label: "Score", include: [0, 100] }}
    />
  );
}

function CostChart({ prognosis }: { prognosis: Prognosis }) {
  const points = prognosis.curve.map(({ waitHours, costPerHour }) => ({
    x: waitHours,
    y: costPerHour,
  }));
  const cheapest = points
    .toSorted((a, b) => a.y - b.y)
    .slice(0, prognosis.bestWaitPeriods === undefined ? 0 : 1);
  return (
    <XyChart
      label="Cost curve"
      series={[
        { name: "Expected cost of a PM after this wait", shape: "line", points },
        { name: "cheapest", shape: "mark", points: cheapest },
      ]}
      x={{ label: "Productive hours from now", include: [0] }}
      y={{ label: "Cost per productive hour" }}
    />
  );
}

function Outlook({ outlook }: { outlook: GetPrognosisResponse }) {
  const { health, prognosis, reason } = outlook;
  if (!health) return null;
  const byWear = health.method === HealthMethod.WEAR;
  const goesBy =
    byWear && outlook.fixedAgeHours !== undefined
      ? "the fixed age, for now: the wear model lacks the readings that it needs"
      : `${formatMethod(health.method)}: ${reason}`;
  return (
    <>
      <Doubts doubts={health.notes} />
      <Figures figures={figuresOf(health, outlook)} />
      {reason && <p class="muted">Its PM goes by {goesBy}.</p>}
      {prognosis && prognosis.drivers.length > 0 && <Drivers drivers={prognosis.drivers} />}
      {health.sensors.length > 0 && <BullsEye sensors={health.sensors} />}
      <div class="columns">
        <div>
          <h3>{byWear ? "Wear over this life" : "Health against the alarm boundary"}</h3>
          {byWear ? <WearChart outlook={outlook} /> : <BoundaryChart outlook={outlook} />}
        </div>
        <div>
          <h3>Cost curve</h3>
          {prognosis ? (
            <CostChart prognosis={prognosis} />
          ) : (
            <Empty>There is none without a prognosis.</Empty>
          )}
        </div>
      </div>
    </>
  );
}

export function HealthPanel({ entity, version }: { entity: string; version: number }) {
  const query = useQuery(
    (signal) => api.health.getPrognosis({ entity }, { signal }),
    [entity],
    version,
  );
  const frame = useRef<HTMLDivElement>(null);
  const named = useRoute().params.get("entity");
  const firstNamed = useRef(named);
  const loaded = !!query.data;
  // A click in the worklist would otherwise change nothing that is on the screen.
  useEffect(() => {
    if (loaded && named !== firstNamed.current) frame.current?.scrollIntoView({ block: "nearest" });
  }, [named, loaded]);
  return (
    <div ref={frame}>
      <Panel
        title={`Health of ${entity}`}
        actions={<a href={link("tool", { entity })}>Timeline</a>}
      >
        <Loaded query={query}>{(outlook) => <Outlook outlook={outlook} />}</Loaded>
      </Panel>
    </div>
  );
}
