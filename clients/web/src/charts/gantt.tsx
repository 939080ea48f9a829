import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { toolOf } from "../api/directory";
import { formatCount } from "../format/numbers";
import {
  type GanttTask,
  type PlacedTask,
  type Span,
  lanesOf,
  roomFor,
  toPixels,
} from "./gantt_layout";
import type { Scale } from "./scale";
import { useWidth } from "./use_width";

export interface GanttRow {
  name: string;
  tasks: GanttTask[];
  /** Whether it belongs with the row above, so that no rule parts them. */
  joined?: boolean;
  /** Drawn above the tasks, at the same width. */
  header?: ComponentChildren;
}

interface Choice {
  chosenId?: string;
  onChoose: (id: string) => void;
}

interface Props extends Choice {
  label: string;
  /** What the axis counts, if its ticks do not say. */
  unit?: string;
  scaleFor: (maxTicks: number) => Scale;
  /** Parts of the axis that have a darker ground. */
  shaded?: Span[];
  /** What each class of the style sheet stands for. */
  legend: Record<string, string>;
  rows: GanttRow[];
}

const ROWS_AT_ONCE = 60;
const PIXELS_PER_TICK = 90;

const styleOf = ({ from, to }: Span) => ({ left: `${from}px`, width: `${to - from}px` });

function Task({ placed, chosenId, onChoose }: Choice & { placed: PlacedTask }) {
  const { task, bar, window, tie, caption } = placed;
  const chosen = task.id === chosenId;
  return (
    <>
      {window && <span class={chosen ? "window chosen" : "window"} style={styleOf(window)} />}
      {tie && <span class="tie" style={styleOf(tie)} />}
      <button
        type="button"
        class={`task ${task.look}`}
        style={styleOf(bar)}
        title={task.label}
        aria-label={task.label}
        aria-pressed={chosen}
        onClick={() => onChoose(task.id)}
      >
        <span
          class="caption"
          style={styleOf({ from: caption.from - bar.from, to: caption.to - bar.from })}
        >
          {task.caption}
        </span>
      </button>
    </>
  );
}

/** A row of bars for each name, along one axis. Each bar is a button. */
export function Gantt({ label, unit, scaleFor, shaded = [], legend, rows, ...choice }: Props) {
  const [limit, setLimit] = useState(ROWS_AT_ONCE);
  const [axis, width] = useWidth<HTMLDivElement>();
  const scale = scaleFor(Math.max(2, width / PIXELS_PER_TICK));
  const steps = scale.ticks.map(({ value, label: text }, index) => {
    const to = scale.ticks[index + 1]?.value ?? Number.POSITIVE_INFINITY;
    return { value, text, span: toPixels({ from: value, to }, scale, width) };
  });
  return (
    <figure class="gantt" aria-label={label}>
      <ul class="legend">
        {Object.entries(legend).map(([look, meaning]) => (
          <li key={look}>
            <span class={`key ${look}`} />
            {meaning}
          </li>
        ))}
      </ul>
      <div class="row axis">
        <span>{unit}</span>
        <div class="lane" ref={axis}>
          {steps.map(({ value, text, span }) => (
            <span key={value} style={styleOf(span)}>
              {roomFor(text) <= span.to - span.from && text}
            </span>
          ))}
        </div>
      </div>
      <div class="rows">
        <div class="ground">
          {shaded.map((span) => (
            <span key={span.from} class="shade" style={styleOf(toPixels(span, scale, width))} />
          ))}
          {steps.map(({ value, span }) => (
            <span key={`tick ${value}`} class="step" style={styleOf(span)} />
          ))}
        </div>
        {rows.slice(0, limit).map(({ name, tasks, joined, header }) => (
          <div class={joined ? "row joined" : "row"} key={name}>
            <span title={name}>{name}</span>
            <div>
              {header}
              {lanesOf(tasks, scale, width).map((lane) => (
                <div class="lane" key={lane[0]?.task.id}>
                  {lane.map((placed) => (
                    <Task key={placed.task.id} placed={placed} {...choice} />
                  ))}
                </div>
              ))}
            </div>
          </div>
        ))}
      </div>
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

const byName = new Intl.Collator(undefined, { numeric: true }).compare;

/** A row for each entity. Those of a tool stand together, with the tool's own first. */
export function rowsByEntity<Item extends { entity: string }>(
  items: Item[],
  taskOf: (item: Item) => GanttTask,
): GanttRow[] {
  const tasks = new Map<string, GanttTask[]>(items.map(({ entity }) => [entity, []]));
  for (const item of items) tasks.get(item.entity)?.push(taskOf(item));
  return [...tasks.keys()]
    .sort((a, b) => byName(toolOf(a), toolOf(b)) || byName(a, b))
    .map((name, index, names) => ({
      name,
      tasks: tasks.get(name) ?? [],
      joined: toolOf(name) === toolOf(names[index - 1] ?? ""),
    }));
}
