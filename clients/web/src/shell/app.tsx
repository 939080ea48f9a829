import { useEffect, useErrorBoundary, useRef } from "preact/hooks";
import { explain } from "../api/client";
import { session } from "../api/session";
import { plantZone } from "../format/zone";
import { link, useRoute } from "../route";
import { useStore } from "../store";
import { Empty, Loading, Problem } from "../ui/notices";
import { ClusterBanner, OfflineBanner, SiteBanner } from "./banners";
import { Header } from "./header";
import { PAGES } from "./pages";
import { SignIn } from "./sign_in";

function Content({ page }: { page: (typeof PAGES)[number] | undefined }) {
  const current = useStore(session);
  const [crash, retry] = useErrorBoundary();
  if (current.state === "signed-out") return <SignIn problem={current.problem} />;
  if (current.state === "starting") return <Loading />;
  // Until the daemon has answered once, not even the plant's zone is known.
  if (current.state === "offline" && !current.lastHeardMs)
    return <Empty>Waiting for the daemon.</Empty>;
  if (crash)
    return <Problem error={`This page could not be drawn: ${explain(crash)}`} retry={retry} />;
  if (!page)
    return (
      <Empty>
        There is no such page. <a href={link("fab")}>Go to the fab.</a>
      </Empty>
    );
  return <page.View />;
}

export function App() {
  const route = useRoute();
  const zone = useStore(plantZone);
  const { state } = useStore(session);
  const main = useRef<HTMLElement>(null);
  const page = PAGES.find(({ id }) => id === route.page);
  const entity = route.params.get("entity");

  useEffect(() => {
    document.title = [entity, page?.name, "fabtrack"].filter(Boolean).join(" · ");
  }, [entity, page]);
  useEffect(() => {
    if (page) scrollTo(0, 0);
  }, [page]);

  return (
    <>
      <button type="button" class="skip" onClick={() => main.current?.focus()}>
        Skip to the page
      </button>
      <div class="top">
        <Header />
        <SiteBanner />
        <ClusterBanner />
        <OfflineBanner />
      </div>
      <main ref={main} tabIndex={-1} class={state}>
        <Content key={`${route.page} ${zone}`} page={page} />
      </main>
    </>
  );
}
