import { memo } from "preact/compat";
import { shortName } from "../../api/directory";
import { stateClass, styleOf } from "../../format/states";
import { formatSecond } from "../../format/time";
import { link } from "../../route";
import type { ToolStatus } from "./use_fab";

/** The modules that keep a tool down, each with its reason; or else the tool's own reason. */
export function causeOf({ status, modules }: ToolStatus): string {
  const causes = (status.current?.cause ?? []).map((name) => {
    const reason = modules.find(({ entity }) => entity === name)?.current?.reason;
    return reason ? `${shortName(name)}: ${reason}` : shortName(name);
  });
  return causes.length ? `Down by ${causes.join("; ")}` : (status.current?.reason ?? "");
}

/** Memoized, so that news of one tool among a thousand redraws one tile. */
export const Tile = memo(({ tool, elapsed }: { tool: ToolStatus; elapsed: string }) => {
  const { entity, current, stateSince, lastHeard } = tool.status;
  const style = styleOf(current?.state);
  const cause = causeOf(tool);
  const tooltip = [
    entity,
    stateSince && `${style.name} since ${formatSecond(stateSince)}`,
    cause,
    lastHeard ? `Last heard ${formatSecond(lastHeard)}` : "Never heard from",
  ];
  return (
    <a class="tile" href={link("tool", { entity })} title={tooltip.filter(Boolean).join("\n")}>
      <span class={`head ${stateClass(current?.state)}`}>
        <b>{entity}</b> <span>{style.id}</span>
      </span>
      <span class="line">
        <span>{current?.substate || style.name}</span> <b>{elapsed}</b>
      </span>
      <span class="cause">{cause}</span>
      <span class="modules">
        {tool.modules.map(({ entity, current }) => (
          <span
            key={entity}
            class={stateClass(current?.state)}
            title={`${entity}: ${styleOf(current?.state).name}`}
          >
            <span>{shortName(entity)}</span> <small>{styleOf(current?.state).id}</small>
          </span>
        ))}
      </span>
    </a>
  );
});
