import type { EntityStatus } from "@api/history_pb";
import { useMemo } from "preact/hooks";
import { shortName } from "../../api/directory";
import { nowMs } from "../../api/session";
import { isDown, stateClass, styleOf } from "../../format/states";
import { formatMinute, formatSecond, toMs } from "../../format/time";
import { DAY_MS } from "../../format/zone";
import { link } from "../../route";
import type { ToolStatus } from "./use_fab";

export const isRetired = ({ retireTime }: EntityStatus): boolean =>
  !!retireTime && toMs(retireTime) <= nowMs();

function describeModule({ entity, current }: EntityStatus): string {
  return current?.reason ? `${shortName(entity)} (${current.reason})` : shortName(entity);
}

/** The modules that keep a tool down, or that it runs without; else the tool's own reason. */
export function causeOf({ status: { current }, modules }: ToolStatus): string {
  const culprits = modules.filter(({ entity }) => current?.cause.includes(entity));
  if (culprits.length > 0) return `Caused by ${culprits.map(describeModule).join(", ")}`;
  const down = modules.filter((module) => isDown(module.current?.state));
  if (down.length > 0) return `Without ${down.map(describeModule).join(", ")}`;
  return current?.reason ?? "";
}

function drawTile(tool: ToolStatus, elapsed: string) {
  const { entity, current, stateSince, lastHeard, retireTime } = tool.status;
  const style = styleOf(current?.state);
  const cause = causeOf(tool);
  const silent = lastHeard && nowMs() - toMs(lastHeard) > DAY_MS;
  const tooltip = [
    entity,
    stateSince && `${style.name} since ${formatSecond(stateSince)}`,
    cause,
    lastHeard ? `Last heard ${formatSecond(lastHeard)}` : "Never heard from",
    retireTime && `Retired from ${formatSecond(retireTime)}`,
  ];
  return (
    <a class="tile" href={link("tool", { entity })} title={tooltip.filter(Boolean).join("\n")}>
      <span class={`head ${stateClass(current?.state)}`}>
        <b>{entity}</b> <span>{style.id}</span>
      </span>
      <span class="line">
        <span>{current?.substate || style.name}</span> <b>{elapsed}</b>
      </span>
      <span class="cause">{cause || (silent && `Last heard ${formatMinute(lastHeard)}`)}</span>
      <span class="modules">
        {tool.modules
          .filter((module) => !isRetired(module))
          .map(({ entity, current }) => (
            <span
              key={entity}
              class={stateClass(current?.state)}
              title={`${entity}: ${styleOf(current?.state).name}`}
            >
              {`${shortName(entity)}\n${styleOf(current?.state).id}`}
            </span>
          ))}
      </span>
    </a>
  );
}

/** Memoized, so that news of one tool among a thousand redraws one tile. */
export function Tile({ tool, elapsed }: { tool: ToolStatus; elapsed: string }) {
  return useMemo(() => drawTile(tool, elapsed), [tool, elapsed]);
}
