import type { BasicState } from "@api/common_pb";
import { STATES, stateClass, styleOf } from "../format/states";

export function StateBadge({ state }: { state: BasicState | undefined }) {
  const { id, name } = styleOf(state);
  return (
    <abbr class={`badge ${stateClass(state)}`} title={name}>
      {id}
    </abbr>
  );
}

export function StateLegend() {
  return (
    <ul class="legend">
      {STATES.map(({ state, name }) => (
        <li key={state}>
          <StateBadge state={state} /> {name}
        </li>
      ))}
    </ul>
  );
}
