import { type PinPmResponse, type PlannedPm, PlannedPm_State as State } from "@api/calendar_pb";
import { useState } from "preact/hooks";
import { api, token } from "../../api/client";
import { useAction } from "../../api/use_action";
import { counted, formatCount, formatNumber } from "../../format/numbers";
import { formatWeekdayMinute, fromInput, toMs, toTimestamp } from "../../format/time";
import { AuthorField, TimeField } from "../../ui/form_dialog";
import { Doubts, Problem } from "../../ui/notices";
import { Figures, Panel } from "../../ui/panel";

export const titleOf = ({ entity, pmClass }: PlannedPm) => `${pmClass || "PM"} of ${entity}`;

export function stateOf({ state, overdue }: PlannedPm): string {
  const name = (State[state] ?? "unknown").toLowerCase().replace("_", " ");
  return overdue ? `${name}, overdue` : name;
}

const signed = (value: number) => `${value > 0 ? "+" : ""}${formatNumber(value)}`;

function PinCost({ trial: { change } }: { trial: PinPmResponse }) {
  if (!change) return null;
  return (
    <>
      <Figures
        figures={[
          { label: "Cost of waiting work", value: signed(change.waitingCost) },
          { label: "Cost of timing", value: signed(change.timingCost) },
          { label: "More hours overdue", value: formatCount(change.overdueHours) },
          { label: "Other PMs that move", value: formatCount(change.movedPms) },
        ]}
      />
      <Doubts doubts={change.shortages} />
    </>
  );
}

interface Props {
  pm: PlannedPm;
  onChange: () => void;
}

/** Nothing is pinned until the cost of that very time has been shown. */
function PinForm({ pm, onChange }: Props) {
  const [trial, setTrial] = useState<{ time: string; response: PinPmResponse }>();
  const action = useAction();

  function submit(form: HTMLFormElement) {
    const data = new FormData(form);
    const time = String(data.get("start"));
    const validateOnly = trial?.time !== time;
    action.run(async () => {
      const response = await api.calendar.pinPm({
        id: pm.id,
        start: toTimestamp(fromInput(time)),
        planner: validateOnly ? "" : String(data.get("author")).trim(),
        validateOnly,
      });
      setTrial(validateOnly ? { time, response } : undefined);
      if (!validateOnly) onChange();
    });
  }

  async function unpin() {
    await api.calendar.unpinPm({ id: pm.id });
    setTrial(undefined);
    onChange();
  }

  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        submit(event.currentTarget);
      }}
    >
      <div class="controls fields">
        <div onInput={() => setTrial(undefined)}>
          <TimeField label="Pin at" name="start" initialMs={pm.start ? toMs(pm.start) : 0} />
        </div>
        {trial && <AuthorField required={!token.value} />}
        <button type="submit" class="primary" aria-busy={action.busy}>
          {trial ? "Pin" : "Show the cost"}
        </button>
        {pm.state === State.PINNED && (
          <button type="button" onClick={() => action.run(unpin)}>
            Unpin
          </button>
        )}
      </div>
      <Problem error={action.error} />
      {trial && <PinCost trial={trial.response} />}
    </form>
  );
}

/** Stays at the foot of the screen, so that choosing a PM does not move the chart. */
export function PmPanel({ pm, onChange, onClose }: Props & { onClose: () => void }) {
  const crew = pm.crew && `, by ${counted(pm.technicians, "technician")} of ${pm.crew}`;
  const [start, end, earliest, due, latest] = [
    pm.start,
    pm.end,
    pm.earliest,
    pm.due,
    pm.latest,
  ].map(formatWeekdayMinute);
  return (
    <div class="chosen-pm">
      <Panel
        title={titleOf(pm)}
        actions={
          <button type="button" onClick={onClose}>
            Close
          </button>
        }
      >
        <div>
          <p>{`${start} to ${end}${crew} (${stateOf(pm)})`}</p>
          <p>{`Window: ${earliest} to ${latest}; due ${due}`}</p>
          <p>{`Why then: ${pm.reason}`}</p>
        </div>
        {pm.scheduled && pm.state !== State.UNDER_WAY && <PinForm pm={pm} onChange={onChange} />}
      </Panel>
    </div>
  );
}
