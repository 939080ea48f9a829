import { token } from "../api/client";
import { cluster, changeToken, nowMs, session } from "../api/session";
import { formatMinute } from "../format/time";
import { plantZone, zoneName } from "../format/zone";
import { link, useRoute } from "../route";
import { useStore } from "../store";
import { useTicks } from "../ui/use_ticks";
import { PAGES } from "./pages";

function Clock() {
  useTicks(1000);
  useStore(plantZone);
  return (
    <span class="clock">
      {formatMinute(nowMs())} {zoneName()}
    </span>
  );
}

export function Header() {
  const { page, params } = useRoute();
  const online = useStore(session).state === "online";
  const hasToken = useStore(token) !== "";
  const inCluster = useStore(cluster) !== undefined;
  const pages = PAGES.filter(({ id }) => inCluster || id !== "cluster");
  const carry = (names: string[]) =>
    Object.fromEntries(names.map((name) => [name, params.get(name) ?? ""]));
  return (
    <header class="masthead">
      <span class="brand">
        <img src="icon.svg" alt="" width="20" height="20" /> fabtrack
      </span>
      <nav aria-label="Pages">
        {pages.map(({ id, name, carried }) => (
          <a
            key={id}
            href={link(id, carry(carried))}
            aria-current={id === page ? "page" : undefined}
          >
            {name}
          </a>
        ))}
      </nav>
      {online && <Clock />}
      {online && hasToken && (
        <button type="button" onClick={() => changeToken("")}>
          Sign out
        </button>
      )}
    </header>
  );
}
