import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { formatCount } from "../format/numbers";
import type { Scale } from "./scale";

export interface Span {
  from: number;
  to: number;
}

export interface GanttTask extends Span {
  id: string;
  /** What a pointer or a screen reader is told. */
  label: string;
  /** When it may start. */
  window?: Span;
  /** A class of the style sheet, such as "pinned". */
  look: string;
}

export interface GanttRow {
  name: string;
  tasks: GanttTask[];
  /** Drawn under the tasks, at the same width. */
  footer?: ComponentChildren;
}

interface Props {
  label: string;
  scale: Scale;
  rows: GanttRow[];
  chosenId?: string;
  onChoose: (id: string) => void;
}

const ROWS_AT_ONCE = 60;

/** Puts each task into the first lane in which it overlaps no other. */
function lanesOf(tasks: GanttTask[]): GanttTask[][] {
  const lanes: GanttTask[][] = [];
  for (const task of [...tasks].sort((a, b) => a.from - b.from)) {
    const free = lanes.find((lane) => (lane.at(-1)?.to ?? task.from) <= task.from);
    if (free) free.push(task);
    else lanes.push([task]);
  }
  return lanes;
}

function place(scale: Scale, { from, to }: Span) {
  const percent = (value: number) => 100 * Math.min(1, Math.max(0, scale.share(value)));
  return { left: `${percent(from)}%`, width: `${percent(to) - percent(from)}%` };
}

type LaneProps = Omit<Props, "label" | "rows"> & { tasks: GanttTask[] };

function Lane({ tasks, scale, chosenId, onChoose }: LaneProps) {
  return (
    <div class="lane">
      {tasks.map(
        ({ id, window }) => window && <span key={id} class="window" style={place(scale, window)} />,
      )}
      {tasks.map((task) => (
        <button
          key={`task ${task.id}`}
          type="button"
          class={`task ${task.look}`}
          style={place(scale, task)}
          title={task.label}
          aria-label={task.label}
          aria-pressed={task.id === chosenId}
          onClick={() => onChoose(task.id)}
        />
      ))}
    </div>
  );
}

/** A row of bars for each name, along one axis. Each bar is a button. */
export function Gantt({ label, rows, ...shared }: Props) {
  const [limit, setLimit] = useState(ROWS_AT_ONCE);
  const { scale } = shared;
  return (
    <figure class="gantt" aria-label={label}>
      <div class="row axis">
        <span />
        <div class="lane">
          {scale.ticks.map((tick) => (
            <span key={tick.value} style={{ left: `${100 * scale.share(tick.value)}%` }}>
              {tick.label}
            </span>
          ))}
        </div>
      </div>
      {rows.slice(0, limit).map(({ name, tasks, footer }) => (
        <div class="row" key={name}>
          <span title={name}>{name}</span>
          <div>
            {lanesOf(tasks).map((lane) => (
              <Lane key={lane[0]?.id} tasks={lane} {...shared} />
            ))}
            {footer}
          </div>
        </div>
      ))}
      {rows.length > limit && (
        <p class="controls muted">
          {formatCount(limit)} of {formatCount(rows.length)}
          <button type="button" onClick={() => setLimit(limit + ROWS_AT_ONCE)}>
            Show more
          </button>
        </p>
      )}
    </figure>
  );
}

/** A row for each name that `nameOf` gives, in alphabetical order. */
export function ganttRows<Item>(
  items: Item[],
  nameOf: (item: Item) => string,
  taskOf: (item: Item) => GanttTask,
): GanttRow[] {
  const rows = new Map<string, GanttRow>();
  for (const item of items) {
    const name = nameOf(item);
    const row: GanttRow = rows.get(name) ?? { name, tasks: [] };
    row.tasks.push(taskOf(item));
    rows.set(name, row);
  }
  return [...rows.values()].sort((a, b) => a.name.localeCompare(b.name));
}
