import type { ComponentChildren } from "preact";

interface Props {
  title: string;
  /** Controls for the heading's row. */
  actions?: ComponentChildren;
  children: ComponentChildren;
}

export function Panel({ title, actions, children }: Props) {
  return (
    <section class="panel" aria-label={title}>
      <header>
        <h2>{title}</h2>
        <div class="controls">{actions}</div>
      </header>
      {children}
    </section>
  );
}

export interface Figure {
  label: string;
  value: string;
  detail?: string;
}

/** A row of headline numbers. */
export function Figures({ figures }: { figures: Figure[] }) {
  return (
    <dl class="figures">
      {figures.map(({ label, value, detail }) => (
        <div key={label}>
          <dt>{label}</dt>
          <dd class={/\d/.test(value) ? "value" : "value words"}>{value}</dd>
          {detail && <dd class="muted">{detail}</dd>}
        </div>
      ))}
    </dl>
  );
}
