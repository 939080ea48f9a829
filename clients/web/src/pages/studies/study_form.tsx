import { useState } from "preact/hooks";
import { api } from "../../api/client";
import { useAction } from "../../api/use_action";
import { Problem } from "../../ui/notices";
import type { Example, Options } from "./examples";

const OPTION_LABELS: [keyof Options, string][] = [
  ["check", "Check the formula too"],
  ["simulate", "Simulate to ±5%, rather than solve"],
  ["sweep", "Run the sweep"],
];

/** Edits outlast a look at another example or page. */
const drafts = new Map<string, string>();

export function StudyForm({
  example,
  onStarted,
}: { example: Example; onStarted: (id: bigint) => void }) {
  const [text, setText] = useState(drafts.get(example.id) ?? example.text());
  const [options, setOptions] = useState(example.options);
  const action = useAction();

  function edit(edited: string) {
    drafts.set(example.id, edited);
    setText(edited);
  }

  function start(event: Event) {
    event.preventDefault();
    action.run(async () => {
      const { job } = await api.jobs.createJob({ work: example.toWork(text, options) });
      if (job) onStarted(job.id);
    });
  }

  return (
    <form onSubmit={start}>
      <textarea
        aria-label="Study in YAML"
        rows={20}
        spellcheck={false}
        value={text}
        onInput={(event) => edit(event.currentTarget.value)}
      />
      <Problem error={action.error} />
      <div class="controls">
        <button type="submit" class="primary" aria-busy={action.busy}>
          Start
        </button>
        <button
          type="button"
          disabled={text === example.text()}
          onClick={() => edit(example.text())}
        >
          Reset
        </button>
        {OPTION_LABELS.filter(([option]) => option in options).map(([option, label]) => (
          <label key={option} class="inline">
            <input
              type="checkbox"
              checked={options[option]}
              onChange={() => setOptions({ ...options, [option]: !options[option] })}
            />
            {label}
          </label>
        ))}
      </div>
    </form>
  );
}
