import { session } from "../api/session";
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
