import { type Recommendation, Recommendation_State as State } from "@api/maintenance_pb";
import { useState } from "preact/hooks";
import { api } from "../../api/client";
import { useStream } from "../../api/use_stream";
import { toMs } from "../../format/time";

export const isOpen = ({ state }: Recommendation): boolean =>
  state !== State.DONE && state !== State.DISMISSED;

const deadlineMs = ({ latest }: Recommendation) => (latest ? toMs(latest) : Number.MAX_VALUE);

/** The open recommendations, the most urgent first. Undefined until the snapshot is whole. */
export function useWorklist(): { open?: Recommendation[]; error?: string } {
  const [open, setOpen] = useState<Recommendation[]>();
  const error = useStream(async (signal, onHeard) => {
    const known = new Map<bigint, Recommendation>();
    for await (const { recommendations, revision } of api.maintenance.watchRecommendations(
      {},
      { signal },
    )) {
      for (const recommendation of recommendations) {
        if (isOpen(recommendation)) known.set(recommendation.id, recommendation);
        else known.delete(recommendation.id);
      }
      if (revision === undefined) continue;
      onHeard();
      setOpen([...known.values()].sort((a, b) => deadlineMs(a) - deadlineMs(b)));
    }
  }, []);
  return { open, error };
}
