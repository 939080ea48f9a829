import type { CrewLoad } from "@api/calendar_pb";
import { counted } from "../../format/numbers";

export const LOAD_LEGEND = {
  "at-work": "Technicians at work",
  needed: "Needed for PMs",
  short: "Short",
};

/** Up to so many technicians, a line parts each from the next. */
const MOST_LINES = 8;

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
  const short = needed.map((count, hour) => (count > (technicians[hour] ?? 0) ? count : 0));
  const most = Math.max(1, ...technicians, ...needed);
  const need = counted(sum(needed), "technician hour");
  const levels =
    most <= MOST_LINES ? Array.from({ length: most }, (_, index) => index + 1) : [most];
  return (
    <div class="crew-load">
      <div class="levels">
        <span>{counted(most, "technician")}</span>
        <span>0</span>
      </div>
      <svg viewBox={`0 ${-most} ${hours} ${most}`} preserveAspectRatio="none">
        <title>{`${crew} needs ${need} of ${sum(technicians)}`}</title>
        <polygon class="at-work" points={steps(technicians)} />
        <polygon class="short" points={steps(short)} />
        <polygon class="needed" points={steps(staffed)} />
        {[0, ...levels].map((level) => (
          <line key={level} x2={hours} y1={-level} y2={-level} />
        ))}
      </svg>
    </div>
  );
}
