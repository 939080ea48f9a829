import type { Timestamp } from "@bufbuild/protobuf/wkt";
import { useState } from "preact/hooks";
import { api } from "../../api/client";
import type { Entity } from "../../api/directory";
import { nowMs } from "../../api/session";
import { STATES, isDown } from "../../format/states";
import { fromInput, toInput, toMs, toTimestamp } from "../../format/time";
import { HOUR_MS } from "../../format/zone";
import type { Span } from "../../period";
import { AuthorField, type Fields, FormDialog, TextField, TimeField } from "../../ui/form_dialog";
import { type Stay, isDerived } from "./history";

/**
 * A field that was left alone gives the exact time behind it. Its text lacks the microseconds,
 * and is ambiguous in the hour that the clocks repeat.
 */
function readTime(text: string, initial: Timestamp): Timestamp {
  const ms = fromInput(text);
  return toInput(ms) === toInput(initial) ? initial : toTimestamp(ms);
}

function StateField({ downOnly }: { downOnly: boolean }) {
  return (
    <label>
      State
      <select name="state" aria-label="State">
        <option value="">Keep the state</option>
        {STATES.filter(({ state }) => !downOnly || isDown(state)).map(
          ({ state, id, name, substates }) => (
            <optgroup key={id} label={`${id} ${name}`}>
              {[name, ...substates].map((words, digit) => (
                <option
                  key={words}
                  value={`${state}${digit}00`}
                >{`${state}${digit}00 ${words}`}</option>
              ))}
            </optgroup>
          ),
        )}
      </select>
    </label>
  );
}

interface Props {
  entity: Entity;
  /** Fills in the period and the reason. */
  stay?: Stay;
  /** With no stay, the period starts out as the last hour of this. */
  view: Span;
  onAmended: () => void;
  onClose: () => void;
}

export function AmendDialog({ entity, stay, view, onAmended, onClose }: Props) {
  const endMs = Math.min(view.toMs, nowMs());
  const [initial] = useState(() => ({
    from: stay?.interval.start ?? toTimestamp(endMs - HOUR_MS),
    to: stay?.interval.end ?? toTimestamp(stay?.toMs ?? endMs),
    reason: stay?.interval.reason ?? "",
  }));

  async function submit(field: Fields) {
    const [state, reason] = [field("state"), field("reason")];
    const reasonChanged = reason !== initial.reason;
    if (!state && !reasonChanged) throw new Error("Change the state, the reason or both.");
    await api.history.createAmendment({
      amendment: {
        entity: entity.name,
        period: {
          from: readTime(field("from"), initial.from),
          to: readTime(field("to"), initial.to),
        },
        state,
        reason: reasonChanged || reason ? reason : undefined,
        author: field("author"),
        grounds: field("grounds"),
      },
    });
    onAmended();
  }

  return (
    <FormDialog title={`Amend ${entity.name}`} verb="Amend" onSubmit={submit} onClose={onClose}>
      <p class="muted">
        {isDerived(entity)
          ? "Its states are derived, so only the substate of its downtime can be set here. For anything else, choose a module's bar."
          : "An amendment outranks the events of its period. They are kept, and it can be revoked."}
      </p>
      <div class="pair">
        <TimeField label="From" name="from" initialMs={toMs(initial.from)} />
        <TimeField label="To" name="to" initialMs={toMs(initial.to)} />
      </div>
      <StateField downOnly={isDerived(entity)} />
      <TextField label="Reason for the state" name="reason" initial={initial.reason} />
      <TextField label="Why you amend it" name="grounds" required />
      <AuthorField required />
    </FormDialog>
  );
}
