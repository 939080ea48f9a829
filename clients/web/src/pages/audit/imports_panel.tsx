import { type Import, Import_State as State } from "@api/correction_pb";
import { allPages, api } from "../../api/client";
import { useQuery } from "../../api/use_query";
import { counted, formatCount } from "../../format/numbers";
import { signature } from "../../format/signature";
import { formatMinute } from "../../format/time";
import { Empty, Loaded } from "../../ui/notices";
import { Panel } from "../../ui/panel";
import { type Column, Table } from "../../ui/table";

const FILES_AT_ONCE = 3;

const STANDINGS: Record<State, string> = {
  [State.UNSPECIFIED]: "Unknown",
  [State.IN_FORCE]: "In force",
  [State.UNFINISHED]: "Unfinished",
  [State.RETRACTED]: "Retracted",
  [State.REPLACED]: "Replaced",
};

function fileNames({ files }: Import) {
  const rest = files.length - FILES_AT_ONCE;
  return (
    <>
      {files.slice(0, FILES_AT_ONCE).map(({ name, sha256 }) => (
        <div key={name} title={sha256 && `SHA-256 ${sha256}`}>
          {name}
        </div>
      ))}
      {rest > 0 && <div class="muted">and {counted(rest, "more file")}</div>}
    </>
  );
}

function standing({ state, withdrawnBy, replacedImportId }: Import): string {
  const by = withdrawnBy ? ` by correction ${withdrawnBy}` : "";
  return `${STANDINGS[state]}${by}${replacedImportId ? `; in place of import ${replacedImportId}` : ""}`;
}

const COLUMNS: Column<Import>[] = [
  { heading: "Id", kind: "number", cell: ({ id }) => String(id) },
  { heading: "Files", cell: fileNames },
  { heading: "From", kind: "tight", cell: ({ counts }) => formatMinute(counts?.firstTime) },
  { heading: "To", kind: "tight", cell: ({ counts }) => formatMinute(counts?.lastTime) },
  {
    heading: "Rows stored",
    kind: "number",
    cell: ({ counts }) => counts && formatCount(counts.rowsStored),
  },
  {
    heading: "Repeated",
    kind: "number",
    cell: ({ counts }) => counts && formatCount(counts.rowsRepeated),
  },
  {
    heading: "Skipped",
    kind: "number",
    cell: ({ counts }) => counts && formatCount(counts.rowsSkipped),
  },
  { heading: "By", cell: signature },
  { heading: "Standing", cell: standing },
];

export function ImportsPanel({ version }: { version: number }) {
  const query = useQuery(
    async (signal) => {
      const pages = await allPages((pageToken) =>
        api.corrections.listImports({ pageToken }, { signal }),
      );
      return pages.flatMap((page) => page.imports);
    },
    [],
    version,
  );
  return (
    <Panel title="Imports">
      <Loaded query={query}>
        {(rows) =>
          rows.length === 0 ? (
            <Empty>No file has been imported.</Empty>
          ) : (
            <Table label="Imports" rows={rows} columns={COLUMNS} firstRows={20} />
          )
        }
      </Loaded>
    </Panel>
  );
}
