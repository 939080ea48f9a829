import { ClusterNode_Role } from "@api/cluster_pb";
import { cluster, session } from "../api/session";
import { useQuery } from "../api/use_query";
import { formatSecond } from "../format/time";
import { useStore } from "../store";

/** What the daemon's operator wants on every page, such as that the fab is simulated. */
export function SiteBanner() {
  const { data } = useQuery(async (signal): Promise<{ banner?: string }> => {
    const response = await fetch("site.json", { signal });
    return response.json();
  }, []);
  return data?.banner ? (
    <aside class="banner site" aria-label="Notice">
      {data.banner}
    </aside>
  ) : null;
}

/** What is wrong with the cluster, if anything. */
export function ClusterBanner() {
  const seen = useStore(cluster);
  const online = useStore(session).state === "online";
  if (!seen || !online) return null;
  if (!seen.quorum)
    return (
      <p class="banner offline" role="alert">
        <strong>No quorum.</strong> Node {seen.node} is cut off from its cluster, so this page may
        be out of date and nothing can be stored.
      </p>
    );
  const problems = seen.nodes
    .filter(({ role }) => role === ClusterNode_Role.ABSENT)
    .map(({ name }) => `Node ${name} is absent.`);
  if (!seen.leader) problems.push("The cluster has no leader, so writes wait.");
  return problems.length > 0 ? <output class="banner degraded">{problems.join(" ")}</output> : null;
}

export function OfflineBanner() {
  const current = useStore(session);
  if (current.state !== "offline") return null;
  return (
    <p class="banner offline" role="alert">
      <strong>Disconnected.</strong> The daemon does not answer
      {current.lastHeardMs &&
        `, so this page may be as old as ${formatSecond(current.lastHeardMs)}`}
      . Trying again…
    </p>
  );
}
