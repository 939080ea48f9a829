import { api } from "../../api/client";
import { nowMs } from "../../api/session";
import { useQuery } from "../../api/use_query";
import { counted, formatCount } from "../../format/numbers";
import { STATES, UNTRACKED, isDown, styleOf } from "../../format/states";
import { formatElapsed, toMs } from "../../format/time";
import { replaceParams, setParams, useRoute } from "../../route";
import { Doubts, Empty, Loading, ReadProblem } from "../../ui/notices";
import { Select } from "../../ui/select";
import { StateBadge } from "../../ui/state_badge";
import { useTicks } from "../../ui/use_ticks";
import { Tile, causeOf, isRetired } from "./tile";
import { type ToolStatus, useFab } from "./use_fab";

const NO_TOOL_SET = "No tool set";
const byName = new Intl.Collator("en", { numeric: true }).compare;

const toolSetOf = (tool: ToolStatus) => tool.status.toolSet || NO_TOOL_SET;
const stateIdOf = (tool: ToolStatus) => styleOf(tool.status.current?.state).id;

function matches(tool: ToolStatus, search: string): boolean {
  const { entity, toolSet, current } = tool.status;
  const text = [entity, toolSet, current?.substate, causeOf(tool)].join(" ").toLowerCase();
  return search
    .toLowerCase()
    .split(" ")
    .every((word) => text.includes(word));
}

function StateFilter({ tools, chosen }: { tools: ToolStatus[]; chosen: string[] }) {
  const toggle = (id: string) =>
    chosen.includes(id) ? chosen.filter((other) => other !== id) : [...chosen, id];
  return (
    <fieldset class="state-filter" aria-label="Filter by state">
      {[...STATES, UNTRACKED].map(({ id, name, state }) => {
        const count = tools.filter((tool) => stateIdOf(tool) === id).length;
        if (id === UNTRACKED.id && count === 0 && !chosen.includes(id)) return null;
        return (
          <button
            key={id}
            type="button"
            aria-pressed={chosen.includes(id)}
            onClick={() => setParams({ state: toggle(id).join(" ") })}
          >
            <b>{formatCount(count)}</b> <StateBadge state={state} /> <span>{name}</span>
          </button>
        );
      })}
    </fieldset>
  );
}

/** `all` is the whole set, which its heading counts whatever the filters let through. */
function ToolSet({ name, all, shown }: { name: string; all: ToolStatus[]; shown: ToolStatus[] }) {
  const now = nowMs();
  const down = all.filter(({ status }) => isDown(status.current?.state)).length;
  return (
    <section class="tool-set" aria-label={name} style={{ "--tiles": shown.length }}>
      <h2>
        {name}{" "}
        <span class="muted">
          {counted(all.length, "tool")}, {formatCount(down)} down
        </span>
      </h2>
      <div class="tiles">
        {shown.map((tool) => {
          const { entity, stateSince } = tool.status;
          return (
            <Tile
              key={entity}
              tool={tool}
              elapsed={stateSince ? formatElapsed(now - toMs(stateSince)) : ""}
            />
          );
        })}
      </div>
    </section>
  );
}

function Floor({ tools }: { tools: ToolStatus[] }) {
  const { params } = useRoute();
  const search = params.get("q") ?? "";
  const toolSet = params.get("set") ?? "";
  const states = params.get("state")?.split(" ") ?? [];

  const toolSets = [...new Set(tools.map(toolSetOf))].sort(byName);
  const found = tools.filter(
    (tool) => (!toolSet || toolSetOf(tool) === toolSet) && (!search || matches(tool, search)),
  );
  const shown = found
    .filter((tool) => states.length === 0 || states.includes(stateIdOf(tool)))
    .sort((a, b) => byName(a.status.entity, b.status.entity));
  return (
    <>
      <div class="toolbar">
        <h1>Fab</h1>
        <input
          type="search"
          aria-label="Search"
          placeholder="Search tools and causes"
          value={search}
          onInput={(event) => replaceParams({ q: event.currentTarget.value })}
        />
        <Select
          label="Tool set"
          value={toolSet}
          onChange={(set) => setParams({ set })}
          options={[{ id: "", name: "All" }, ...toolSets.map((name) => ({ id: name, name }))]}
        />
        <output class="muted">
          {formatCount(shown.length)} of {counted(tools.length, "tool")}
        </output>
      </div>
      <StateFilter tools={found} chosen={states} />
      {shown.length === 0 && (
        <Empty>
          No tool matches. <a href="#/fab">Clear the filters.</a>
        </Empty>
      )}
      <div class="tool-sets">
        {toolSets.map((name) => {
          const inSet = (tool: ToolStatus) => toolSetOf(tool) === name;
          return (
            shown.some(inSet) && (
              <ToolSet
                key={name}
                name={name}
                all={tools.filter(inSet)}
                shown={shown.filter(inSet)}
              />
            )
          );
        })}
      </div>
    </>
  );
}

export function FabPage() {
  const { tools, error } = useFab();
  const ticks = useTicks(10_000);
  // The stream carries no warnings.
  const first = useQuery(
    (signal) => api.history.listStatuses({ pageSize: 1 }, { signal }),
    [],
    ticks,
  );
  return (
    <>
      <ReadProblem error={error} />
      <Doubts doubts={first.data?.warnings ?? []} />
      {!tools && !error && <Loading />}
      {tools?.length === 0 && (
        <Empty>
          No tools yet. Describe them with <code>fabtrack apply plant.yaml</code> or send events,
          and they appear here.
        </Empty>
      )}
      {!!tools?.length && <Floor tools={tools.filter(({ status }) => !isRetired(status))} />}
    </>
  );
}
