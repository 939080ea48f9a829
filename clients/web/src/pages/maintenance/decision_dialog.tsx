import type { Recommendation } from "@api/maintenance_pb";
import { api, token } from "../../api/client";
import { nowMs } from "../../api/session";
import { fromInput, toTimestamp } from "../../format/time";
import { HOUR_MS } from "../../format/zone";
import { AuthorField, type Fields, FormDialog, TextField, TimeField } from "../../ui/form_dialog";

/** What a planner can do with an open PM. */
export const VERBS = ["Accept", "Defer", "Dismiss"] as const;

export interface Decision {
  verb: (typeof VERBS)[number] | "Reopen";
  pm: Recommendation;
}

const EFFECTS: Record<Decision["verb"], string> = {
  Accept: "It stays on the list until the history shows the PM.",
  Defer: "It is set aside until then, even past its window. Its release rule then applies anew.",
  Dismiss:
    "This PM is skipped. Its interval starts anew, and health raises it again if the risk grows.",
  Reopen: "The dismissal is taken back, and the PM is due as it was before.",
};

const USUAL_DEFERRAL_MS = 8 * HOUR_MS;

export function DecisionDialog({ verb, pm, onClose }: Decision & { onClose: () => void }) {
  function submit(field: Fields) {
    const request = { id: pm.id, planner: field("author"), grounds: field("grounds") };
    if (verb === "Accept") return api.maintenance.acceptRecommendation(request);
    if (verb === "Dismiss") return api.maintenance.dismissRecommendation(request);
    if (verb === "Reopen") return api.maintenance.reopenRecommendation(request);
    return api.maintenance.deferRecommendation({
      ...request,
      until: toTimestamp(fromInput(field("until"))),
    });
  }
  return (
    <FormDialog
      title={`${verb} ${pm.pmClass || "the PM"} of ${pm.entity}`}
      verb={verb}
      onSubmit={submit}
      onClose={onClose}
    >
      <p class="muted">{EFFECTS[verb]}</p>
      {verb === "Defer" && (
        <TimeField label="Until" name="until" initialMs={nowMs() + USUAL_DEFERRAL_MS} />
      )}
      <TextField
        label={verb === "Dismiss" ? "Why" : "Why (optional)"}
        name="grounds"
        required={verb === "Dismiss"}
      />
      <AuthorField required={!token.value} />
    </FormDialog>
  );
}
