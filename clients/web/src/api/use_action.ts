import { useState } from "preact/hooks";
import { explain } from "./client";
import { probe } from "./session";

export interface Action {
  busy: boolean;
  error?: string;
  run: (work: () => Promise<unknown>) => Promise<void>;
}

/** The progress of something that the user has asked for. */
export function useAction(): Action {
  const [state, setState] = useState<{ busy: boolean; error?: string }>({ busy: false });
  async function run(work: () => Promise<unknown>) {
    if (state.busy) return;
    setState({ busy: true });
    try {
      await work();
      setState({ busy: false });
    } catch (error) {
      setState({ busy: false, error: explain(error) });
      probe();
    }
  }
  return { ...state, run };
}
