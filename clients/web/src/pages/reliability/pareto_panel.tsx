import {
  RankCausesRequest_Category as Category,
  RankCausesRequest_Ranking as Ranking,
} from "@api/reliability_pb";
import { allPages, api } from "../../api/client";
import { useQuery } from "../../api/use_query";
import { formatCount, formatNumber } from "../../format/numbers";
import { chosen, setParams, useRoute } from "../../route";
import { Empty, Loaded } from "../../ui/notices";
import { Panel } from "../../ui/panel";
import { Select } from "../../ui/select";
import { Table } from "../../ui/table";
import { ParetoChart } from "./pareto_chart";
import { type Selection, requestFor } from "./selection";

const CATEGORIES = [
  { id: "reason", name: "Reason", category: Category.REASON },
  { id: "module", name: "Module", category: Category.CULPRIT },
  { id: "substate", name: "Substate", category: Category.SUBSTATE },
] as const;

const RANKINGS = [
  { id: "hours", name: "Hours", ranking: Ranking.HOURS },
  { id: "count", name: "Failures", ranking: Ranking.COUNT },
] as const;

export function ParetoPanel({ selection }: { selection: Selection }) {
  const { params } = useRoute();
  const cause = chosen(CATEGORIES, params.get("cause"));
  const rank = chosen(RANKINGS, params.get("rank"));
  const query = useQuery(
    (signal) => {
      const request = { ...requestFor(selection), category: cause.category, ranking: rank.ranking };
      return allPages((pageToken) =>
        api.reliability.rankCauses({ ...request, pageToken }, { signal }),
      );
    },
    [selection, cause.id, rank.id],
  );
  const actions = (
    <>
      <Select
        label="Group by"
        value={cause.id}
        options={CATEGORIES}
        onChange={(id) => setParams({ cause: id })}
      />
      <Select
        label="Rank by"
        value={rank.id}
        options={RANKINGS}
        onChange={(id) => setParams({ rank: id })}
      />
    </>
  );
  return (
    <Panel title="Pareto" actions={actions}>
      <Loaded query={query}>
        {(pages) => {
          const causes = pages.flatMap((page) => page.causes);
          if (causes.length === 0) return <Empty>No failures in this period.</Empty>;
          return (
            <>
              <ParetoChart causes={causes} />
              <Table
                label="Causes"
                rows={causes}
                firstRows={10}
                columns={[
                  { heading: "#", kind: "number", cell: (row) => causes.indexOf(row) + 1 },
                  {
                    heading: cause.name,
                    cell: ({ name }) => name || <i class="muted">none given</i>,
                  },
                  { heading: "Failures", kind: "number", cell: ({ count }) => formatCount(count) },
                  { heading: "Hours", kind: "number", cell: ({ hours }) => formatNumber(hours) },
                  {
                    heading: "Share (%)",
                    kind: "number",
                    cell: ({ sharePct }) => formatNumber(sharePct),
                  },
                  {
                    heading: "Running (%)",
                    kind: "number",
                    cell: ({ cumulativePct }) => formatNumber(cumulativePct),
                  },
                ]}
              />
            </>
          );
        }}
      </Loaded>
    </Panel>
  );
}
