import { type ClusterNode, ClusterNode_Role } from "@api/cluster_pb";
import { cluster } from "../../api/session";
import { formatCount, formatRoughShare } from "../../format/numbers";
import { useStore } from "../../store";
import { Doubts, Empty } from "../../ui/notices";
import { Figures, Panel } from "../../ui/panel";
import { type Column, Table } from "../../ui/table";

const ROLE_NAMES: Record<ClusterNode_Role, string> = {
  [ClusterNode_Role.UNSPECIFIED]: "Unknown",
  [ClusterNode_Role.LEADER]: "Leader",
  [ClusterNode_Role.FOLLOWER]: "Follower",
  [ClusterNode_Role.ABSENT]: "Absent",
};

const MEBIBYTE = 2 ** 20;

function columns(head: bigint): Column<ClusterNode>[] {
  return [
    { heading: "Node", cell: ({ name }) => name },
    { heading: "Address", cell: ({ address }) => address },
    { heading: "Role", cell: ({ role }) => ROLE_NAMES[role] },
    { heading: "Revision", kind: "number", cell: ({ revision }) => formatCount(revision) },
    {
      heading: "Lag",
      kind: "number",
      cell: ({ revision }) => formatCount(Math.max(0, Number(head - revision))),
    },
    { heading: "Version", cell: ({ version }) => version },
  ];
}

function Nodes() {
  const seen = useStore(cluster);
  if (!seen) return <Empty>This daemon is not in a cluster.</Empty>;
  const [used, quota] = [Number(seen.etcdBytes), Number(seen.etcdQuotaBytes)];
  return (
    <Panel title={`${seen.name}, as node ${seen.node} ${seen.quorum ? "sees" : "last saw"} it`}>
      <Doubts doubts={seen.problem ? [seen.problem] : []} />
      <Figures
        figures={[
          { label: "Leader", value: seen.leader || "none", detail: `epoch ${seen.epoch}` },
          { label: "Revision", value: formatCount(seen.revision) },
          {
            label: "etcd's space in use",
            value: formatRoughShare(used / quota),
            detail: `of ${formatCount(quota / MEBIBYTE)} MiB`,
          },
        ]}
      />
      <Table label="Nodes" rows={seen.nodes} columns={columns(seen.revision)} />
    </Panel>
  );
}

export function ClusterPage() {
  return (
    <>
      <div class="toolbar">
        <h1>Cluster</h1>
      </div>
      <Nodes />
    </>
  );
}
