import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { formatCount } from "../format/numbers";

export interface Column<Row> {
  heading: string;
  cell: (row: Row) => ComponentChildren;
  /** Numbers are set to the right. Neither they nor "tight" cells wrap. */
  kind?: "number" | "tight";
}

interface Props<Row> {
  label: string;
  columns: Column<Row>[];
  rows: Row[];
  /** Keeps the focus with its row in a table whose rows come and go. */
  rowKey?: (row: Row) => string;
  isCurrent?: (row: Row) => boolean;
  /** How many rows to show until more are asked for. */
  firstRows?: number;
}

const MORE_ROWS = 200;

export function Table<Row>({
  label,
  columns,
  rows,
  rowKey,
  isCurrent,
  firstRows = 50,
}: Props<Row>) {
  const [limit, setLimit] = useState(firstRows);
  return (
    <>
      <div class="scroller">
        <table aria-label={label}>
          <thead>
            <tr>
              {columns.map(({ heading, kind }) => (
                <th key={heading} scope="col" class={kind}>
                  {heading}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.slice(0, limit).map((row, index) => (
              <tr key={rowKey?.(row) ?? index} aria-current={isCurrent?.(row) || undefined}>
                {columns.map(({ heading, kind, cell }) => (
                  <td key={heading} class={kind}>
                    {cell(row)}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      {rows.length > limit && (
        <p class="controls muted">
          {formatCount(limit)} of {formatCount(rows.length)}
          <button type="button" onClick={() => setLimit(limit + MORE_ROWS)}>
            Show more
          </button>
        </p>
      )}
    </>
  );
}
