import type { ScheduleResult, ScheduleResult_Task as Task } from "@api/schedule_pb";
import { useState } from "preact/hooks";
import { Gantt, rowsByEntity } from "../../charts/gantt";
import type { GanttTask } from "../../charts/gantt_layout";
import { linearScale } from "../../charts/scale";
import { formatCount, formatNumber } from "../../format/numbers";
import { Doubts } from "../../ui/notices";
import { Figures } from "../../ui/panel";
import { type Column, Table } from "../../ui/table";

function barOf({ name, start, duration, overdueSlots, reason }: Task): GanttTask {
  return {
    id: name,
    caption: name,
    label: `${name}, slot ${start}: ${reason}`,
    from: start,
    to: start + duration,
    look: overdueSlots > 0 ? "too-late" : "planned",
  };
}

export function ScheduleView({ result }: { result: ScheduleResult }) {
  const [chosenName, choose] = useState<string>();
  const { tasks, slots } = result;
  const placed = tasks.filter(({ start }) => start < slots);
  const chosenTask = tasks.find(({ name }) => name === chosenName);
  const columns: Column<Task>[] = [
    { heading: "Task", cell: ({ name }) => name },
    { heading: "Start", kind: "number", cell: ({ start }) => (start < slots ? start : "later") },
    { heading: "Due", kind: "number", cell: ({ due }) => due },
    { heading: "Crew", kind: "tight", cell: ({ crew }) => crew },
    { heading: "Why", cell: ({ reason }) => reason },
  ];
  return (
    <>
      <Doubts doubts={result.shortages.map(({ message }) => message)} />
      <Figures
        figures={[
          { label: "Cost", value: formatNumber(result.cost) },
          { label: "With each PM when due", value: formatNumber(result.baselineCost) },
          { label: "With no PMs", value: formatNumber(result.costWithoutPms) },
          {
            label: "Overdue tasks",
            value: formatCount(tasks.filter(({ overdueSlots }) => overdueSlots > 0).length),
          },
        ]}
      />
      <Gantt
        label="Schedule"
        unit="Slot"
        scaleFor={(maxTicks) => linearScale(0, slots, Math.min(slots, maxTicks))}
        legend={{ planned: "In time", "too-late": "Overdue" }}
        rows={rowsByEntity(placed, barOf)}
        chosenId={chosenName}
        onChoose={choose}
      />
      {chosenTask && <p>{barOf(chosenTask).label}</p>}
      <Table label="Tasks" rows={tasks} columns={columns} rowKey={({ name }) => name} />
    </>
  );
}
