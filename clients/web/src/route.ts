// The page and all that it shows live in the URL's fragment, as in "#/tool?entity=CT1&last=7d".

import { Store, useStore } from "./store";

export interface Route {
  page: string;
  params: URLSearchParams;
}

/** An empty or undefined value leaves the parameter out. */
export type Params = Record<string, string | undefined>;

function readRoute(): Route {
  const [, page, query] = /^#?\/?([^?]*)\??(.*)$/.exec(location.hash) ?? [];
  return { page: page || "fab", params: new URLSearchParams(query) };
}

const route = new Store(readRoute());
addEventListener("hashchange", () => route.set(readRoute()));

export const useRoute = (): Route => useStore(route);

export function link(page: string, params: Params = {}): string {
  const given = Object.entries(params).filter((entry): entry is [string, string] => !!entry[1]);
  // Colons and slashes are legal here, and keep times and names readable.
  const query = new URLSearchParams(given).toString().replace(/%3A|%2F/g, decodeURIComponent);
  return `#/${page}${query && `?${query}`}`;
}

/** A link to the present page with some parameters changed. */
export function linkHere(changes: Params): string {
  return link(route.value.page, { ...Object.fromEntries(route.value.params), ...changes });
}

export function setParams(changes: Params): void {
  history.pushState(null, "", linkHere(changes));
  route.set(readRoute());
}

/** As `setParams`, for changes such as keystrokes that Back should not step through. */
export function replaceParams(changes: Params): void {
  history.replaceState(null, "", linkHere(changes));
  route.set(readRoute());
}

/** The option that a parameter names, or else the first. */
export function chosen<Options extends readonly [{ id: string }, ...{ id: string }[]]>(
  options: Options,
  id: string | null,
): Options[number] {
  return options.find((option) => option.id === id) ?? options[0];
}
