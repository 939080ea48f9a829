import type { Correction } from "@api/correction_pb";
import { PAGE_SIZE, allPages, api } from "../../api/client";
import { useQuery } from "../../api/use_query";
import { formatCount } from "../../format/numbers";
import { signature } from "../../format/signature";
import { formatMinute } from "../../format/time";
import { Empty, Loaded } from "../../ui/notices";
import { Panel } from "../../ui/panel";
import { type Column, Table } from "../../ui/table";

const TOOLS_AT_ONCE = 5;

function toolNames({ tools }: Correction): string {
  const rest = tools.length - TOOLS_AT_ONCE;
  return `${tools.slice(0, TOOLS_AT_ONCE).join(", ")}${rest > 0 ? ` and ${formatCount(rest)} more` : ""}`;
}

const COLUMNS: Column<Correction>[] = [
  { heading: "Id", kind: "number", cell: ({ id }) => String(id) },
  { heading: "What it does", cell: ({ description }) => description },
  { heading: "Tools", cell: toolNames },
  { heading: "From", kind: "tight", cell: ({ period }) => formatMinute(period?.from) },
  { heading: "To", kind: "tight", cell: ({ period }) => formatMinute(period?.to) },
  { heading: "By", cell: signature },
  {
    heading: "Standing",
    cell: ({ revoked }) => (revoked ? `Revoked by ${signature(revoked)}` : "In force"),
  },
];

/** The corrections that touch the tools of `entities`, or with none all of them, the latest first. */
export function CorrectionsPanel({ entities, version }: { entities: string[]; version: number }) {
  const query = useQuery(
    async (signal) => {
      const pages = await allPages((pageToken) =>
        api.corrections.listCorrections({ entities, pageSize: PAGE_SIZE, pageToken }, { signal }),
      );
      return pages.flatMap((page) => page.corrections).reverse();
    },
    entities,
    version,
  );
  return (
    <Panel title="Corrections">
      <Loaded query={query}>
        {(rows) =>
          rows.length === 0 ? (
            <Empty>Nothing has been retracted, renamed, merged, removed or retired.</Empty>
          ) : (
            <Table label="Corrections" rows={rows} columns={COLUMNS} firstRows={10} />
          )
        }
      </Loaded>
    </Panel>
  );
}
