import type { ComponentChildren } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { useAction } from "../api/use_action";
import { toInput } from "../format/time";
import { zoneName } from "../format/zone";
import { Problem } from "./notices";

/** Gives the text of a form's field by its name. */
export type Fields = (name: string) => string;

interface Props {
  title: string;
  /** The word on the button that submits. */
  verb: string;
  /** If it throws, the dialog stays open and shows why. */
  onSubmit: (field: Fields) => Promise<unknown>;
  onClose: () => void;
  children: ComponentChildren;
}

/** A modal form. The browser traps the focus in it, and gives it back on closing. */
export function FormDialog({ title, verb, onSubmit, onClose, children }: Props) {
  const dialog = useRef<HTMLDialogElement>(null);
  const action = useAction();
  useLayoutEffect(() => dialog.current?.showModal(), []);

  function submit(form: HTMLFormElement) {
    const data = new FormData(form);
    action.run(async () => {
      await onSubmit((name) => String(data.get(name) ?? "").trim());
      dialog.current?.close();
    });
  }

  return (
    <dialog ref={dialog} aria-label={title} onClose={onClose}>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          submit(event.currentTarget);
        }}
      >
        <h2>{title}</h2>
        {children}
        <Problem error={action.error} />
        <div class="controls end">
          <button type="button" onClick={() => dialog.current?.close()}>
            Cancel
          </button>
          <button type="submit" class="primary" aria-busy={action.busy}>
            {verb}
          </button>
        </div>
      </form>
    </dialog>
  );
}

export function TextField(props: {
  label: string;
  name: string;
  initial?: string;
  required?: boolean;
}) {
  return (
    <label>
      {props.label}
      <input
        name={props.name}
        defaultValue={props.initial}
        required={props.required}
        autocomplete="off"
      />
    </label>
  );
}

export function TimeField(props: { label: string; name: string; initialMs: number }) {
  // Callers work the time out from the clock, which must not move the field as it is edited.
  const [initial] = useState(toInput(props.initialMs));
  return (
    <label>
      {props.label} ({zoneName()})
      <input type="datetime-local" step="1" name={props.name} defaultValue={initial} required />
    </label>
  );
}

const AUTHOR_KEY = "fabtrack.author";

/** The field "author", which remembers the name for as long as the tab is open. */
export function AuthorField({ required }: { required: boolean }) {
  return (
    <label>
      Your name
      <input
        name="author"
        required={required}
        defaultValue={sessionStorage.getItem(AUTHOR_KEY) ?? ""}
        onInput={(event) => sessionStorage.setItem(AUTHOR_KEY, event.currentTarget.value)}
      />
    </label>
  );
}
