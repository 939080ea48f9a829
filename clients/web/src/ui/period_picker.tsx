import { useState } from "preact/hooks";
import { nowMs } from "../api/session";
import { formatMinute, fromInput } from "../format/time";
import { DAY_MS } from "../format/zone";
import { type PeriodChoice, periodParams, spanOf } from "../period";
import { setParams } from "../route";
import { type Fields, FormDialog, TimeField } from "./form_dialog";

const PRESETS = ["12h", "24h", "7d", "4w", "13w", "52w"];

export const BAD_PERIOD = "The period in the address makes no sense. Choose one above.";

function describe(period: PeriodChoice | undefined): string {
  if (!period || "last" in period) return "Other…";
  return `${formatMinute(period.fromMs)} to ${formatMinute(period.toMs) || "now"}`;
}

async function apply(field: Fields) {
  const [fromMs, toMs] = [fromInput(field("from")), fromInput(field("to"))];
  if (fromMs >= toMs) throw new Error("The period must end after it starts.");
  setParams(periodParams({ fromMs, toMs }));
}

export function PeriodPicker({ period }: { period: PeriodChoice | undefined }) {
  const [editing, setEditing] = useState(false);
  const last = period && "last" in period ? period.last : undefined;
  const span = period ? spanOf(period) : { fromMs: nowMs() - DAY_MS, toMs: nowMs() };
  return (
    <>
      <fieldset class="segments" aria-label="Period">
        {[...new Set([...PRESETS, ...(last ? [last] : [])])].map((preset) => (
          <button
            key={preset}
            type="button"
            aria-pressed={preset === last}
            title={`The last ${preset}`}
            onClick={() => setParams(periodParams({ last: preset }))}
          >
            {preset}
          </button>
        ))}
        <button type="button" aria-pressed={!!period && !last} onClick={() => setEditing(true)}>
          {describe(period)}
        </button>
      </fieldset>
      {editing && (
        <FormDialog
          title="Choose a period"
          verb="Show"
          onSubmit={apply}
          onClose={() => setEditing(false)}
        >
          <TimeField label="From" name="from" initialMs={span.fromMs} />
          <TimeField label="To" name="to" initialMs={span.toMs} />
        </FormDialog>
      )}
    </>
  );
}
