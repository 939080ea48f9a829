import { EntityKind } from "@api/common_pb";

export const KIND_NAMES: Record<EntityKind, string> = {
  [EntityKind.UNSPECIFIED]: "pool",
  [EntityKind.UNDECLARED]: "undeclared",
  [EntityKind.TOOL]: "tool",
  [EntityKind.MODULE]: "module",
  [EntityKind.PROCESS_SET]: "process set",
  [EntityKind.CLUSTER_TOOL]: "cluster tool",
};
