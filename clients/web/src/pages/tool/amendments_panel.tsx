import type { Amendment, AuditRecord } from "@api/history_pb";
import { useState } from "preact/hooks";
import { allPages, api } from "../../api/client";
import { useQuery } from "../../api/use_query";
import { signature } from "../../format/signature";
import { formatSecond } from "../../format/time";
import { AuthorField, FormDialog, TextField } from "../../ui/form_dialog";
import { Empty, Loaded } from "../../ui/notices";
import { Panel } from "../../ui/panel";
import { type Column, Table } from "../../ui/table";

type Row = AuditRecord & { amendment: Amendment };

const COLUMNS: Column<Row>[] = [
  { heading: "Entity", kind: "tight", cell: ({ amendment }) => amendment.entity },
  { heading: "From", kind: "tight", cell: ({ amendment }) => formatSecond(amendment.period?.from) },
  { heading: "To", kind: "tight", cell: ({ amendment }) => formatSecond(amendment.period?.to) },
  {
    heading: "Was",
    cell: ({ original, originalTruncated }) =>
      [
        ...new Set(original.map(({ code }) => code || "untracked")),
        ...(originalTruncated ? ["…"] : []),
      ].join(", ") || "untracked",
  },
  {
    heading: "Set to",
    cell: ({ amendment }) => [amendment.state, amendment.reason].filter(Boolean).join(", "),
  },
  { heading: "By", cell: ({ amendment }) => signature(amendment) },
];

interface Props {
  entities: string[];
  version: number;
  onRevoked: () => void;
}

export function AmendmentsPanel({ entities, version, onRevoked }: Props) {
  const [revoking, setRevoking] = useState<Amendment>();
  const query = useQuery(
    async (signal) => {
      const pages = await allPages((pageToken) =>
        api.history.listAmendments({ entities, pageToken }, { signal }),
      );
      return pages
        .flatMap((page) => page.records)
        .filter((record): record is Row => !!record.amendment)
        .reverse();
    },
    entities,
    version,
  );
  const standing: Column<Row> = {
    heading: "Standing",
    cell: ({ amendment }) =>
      amendment.revocation ? (
        `Revoked by ${signature(amendment.revocation)}`
      ) : (
        <button type="button" onClick={() => setRevoking(amendment)}>
          Revoke…
        </button>
      ),
  };
  return (
    <Panel title="Amendments">
      <Loaded query={query}>
        {(rows) =>
          rows.length === 0 ? (
            <Empty>This tool's history has never been amended.</Empty>
          ) : (
            <Table label="Amendments" rows={rows} columns={[...COLUMNS, standing]} firstRows={10} />
          )
        }
      </Loaded>
      {revoking && (
        <FormDialog
          title={`Revoke an amendment of ${revoking.entity}`}
          verb="Revoke"
          onClose={() => setRevoking(undefined)}
          onSubmit={(field) =>
            api.history
              .revokeAmendment({
                id: revoking.id,
                author: field("author"),
                grounds: field("grounds"),
              })
              .then(onRevoked)
          }
        >
          <TextField label="Why" name="grounds" required />
          <AuthorField required />
        </FormDialog>
      )}
    </Panel>
  );
}
