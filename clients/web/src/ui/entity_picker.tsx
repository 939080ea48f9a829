import { useEffect, useId, useState } from "preact/hooks";
import { type Entity, findEntity, foldName, isPart } from "../api/directory";

const MAX_SUGGESTIONS = 50;

interface Props {
  entities: Entity[];
  value: string;
  onChange: (name: string) => void;
}

/** A text field that suggests names, since a fab has too many for a menu. */
export function EntityPicker({ entities, value, onChange }: Props) {
  const listId = useId();
  const [text, setText] = useState(value);
  useEffect(() => setText(value), [value]);

  const sought = text === value ? "" : foldName(text);
  const suggestions = entities
    .filter(({ name, kind }) => (sought ? foldName(name).includes(sought) : !isPart(kind)))
    .slice(0, MAX_SUGGESTIONS);
  return (
    <label class="inline">
      <span>Entity</span>
      <input
        type="search"
        list={listId}
        value={text}
        placeholder="Tool or module"
        onInput={(event) => setText(event.currentTarget.value)}
        onChange={(event) => {
          const typed = event.currentTarget.value.trim();
          if (typed !== value) onChange(findEntity(entities, typed)?.name ?? typed);
        }}
      />
      <datalist id={listId}>
        {suggestions.map(({ name }) => (
          <option key={name} value={name} />
        ))}
      </datalist>
    </label>
  );
}
