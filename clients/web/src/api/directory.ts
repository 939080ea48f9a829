import { EntityKind } from "@api/common_pb";
import { PAGE_SIZE, allPages, api } from "./client";
import { type Query, useQuery } from "./use_query";

export interface Entity {
  name: string;
  kind: EntityKind;
  toolSet: string;
}

export const isPart = (kind: EntityKind): boolean =>
  kind === EntityKind.MODULE || kind === EntityKind.PROCESS_SET;

/** "CT1" for "CT1/A". */
export const toolOf = (entity: string): string => entity.split("/")[0] ?? entity;

/** "A" for "CT1/A", and "CT1" for "CT1". */
export const shortName = (entity: string): string => entity.slice(entity.indexOf("/") + 1);

/** Names match without regard to ASCII case. */
export const foldName = (name: string): string => name.replace(/[A-Z]+/g, (s) => s.toLowerCase());

export const findEntity = (entities: Entity[], name: string): Entity | undefined =>
  entities.find((entity) => foldName(entity.name) === foldName(name));

/** Every entity that the daemon knows: each tool, followed by its parts. */
export function useDirectory(): Query<Entity[]> {
  return useQuery(async (signal) => {
    const pages = await allPages((pageToken) =>
      api.history.listStatuses({ pageSize: PAGE_SIZE, pageToken }, { signal }),
    );
    return pages
      .flatMap((page) => page.statuses)
      .map(({ entity, kind, toolSet }) => ({ name: entity, kind, toolSet }));
  }, []);
}
