import { FailureFilterSchema, ScopeSchema } from "@api/reliability_pb";
import { create } from "@bufbuild/protobuf";
import { type PeriodChoice, requestPeriod } from "../../period";

/** Which failures the page is about. With neither an entity nor a tool set, those of every tool. */
export interface Selection {
  entity: string;
  toolSet: string;
  period: PeriodChoice;
  equipmentOnly: boolean;
}

/** The fields that every reliability request starts with. */
export function requestFor({ entity, toolSet, period, equipmentOnly }: Selection) {
  const whose = entity ? { entities: [entity] } : { toolSet };
  return {
    scope: create(ScopeSchema, { ...whose, period: requestPeriod(period) }),
    filter: create(FailureFilterSchema, { equipmentRelated: equipmentOnly }),
  };
}
