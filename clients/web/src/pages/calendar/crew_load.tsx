import type { CrewLoad } from "@api/calendar_pb";
import { counted } from "../../format/numbers";

/** An outline with a step for each hour, as the points of a polygon. */
function steps(counts: number[]): string {
  const tops = counts.map((count, hour) => `${hour},${-count} ${hour + 1},${-count}`);
  return `0,0 ${tops.join(" ")} ${counts.length},0`;
}

const sum = (counts: number[]) => counts.reduce((total, count) => total + count, 0);

/** The technicians at work and those needed, over `hours` hours from the load's start. */
export function CrewLoadChart({ load, hours }: { load: CrewLoad; hours: number }) {
  const { crew, technicians, needed } = load;
  const staffed = needed.map((count, hour) => Math.min(count, technicians[hour] ?? 0));
  const most = Math.max(1, ...technicians, ...needed);
  const need = counted(sum(needed), "technician hour");
  return (
    <svg class="crew-load" viewBox={`0 ${-most} ${hours} ${most}`} preserveAspectRatio="none">
      <title>{`${crew} needs ${need} of ${sum(technicians)}`}</title>
      <polygon class="at-work" points={steps(technicians)} />
      <polygon class="short" points={steps(needed)} />
      <polygon class="needed" points={steps(staffed)} />
    </svg>
  );
}
