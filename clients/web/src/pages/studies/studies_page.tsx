import type { Job } from "@api/job_pb";
import { useState } from "preact/hooks";
import { allPages, api } from "../../api/client";
import { useQuery } from "../../api/use_query";
import { formatMinute } from "../../format/time";
import { chosen, linkHere, setParams, useRoute } from "../../route";
import { Empty, Loaded } from "../../ui/notices";
import { Panel } from "../../ui/panel";
import { Select } from "../../ui/select";
import { type Column, Table } from "../../ui/table";
import { useTicks } from "../../ui/use_ticks";
import { EXAMPLES } from "./examples";
import { JobPanel, JobState } from "./job_panel";
import { StudyForm } from "./study_form";

const COLUMNS: Column<Job>[] = [
  {
    heading: "Job",
    cell: ({ id, kind, title }) => (
      <a href={linkHere({ job: String(id) })}>{`${id}. ${kind}: ${title}`}</a>
    ),
  },
  { heading: "Created", kind: "tight", cell: ({ createTime }) => formatMinute(createTime) },
  { heading: "State", kind: "tight", cell: (job) => <JobState job={job} /> },
];

export function StudiesPage() {
  const { params } = useRoute();
  const example = chosen(EXAMPLES, params.get("example"));
  const jobId = /^\d{1,18}$/.exec(params.get("job") ?? "")?.[0];
  const [changes, setChanges] = useState(0);
  // The page's one stream follows the chosen job, so the list is polled.
  const query = useQuery(
    (signal) => allPages((pageToken) => api.jobs.listJobs({ pageToken }, { signal })),
    [],
    changes + useTicks(5_000),
  );
  const picker = (
    <Select
      label="Example"
      value={example.id}
      options={EXAMPLES}
      onChange={(id) => setParams({ example: id })}
    />
  );
  return (
    <>
      <div class="toolbar">
        <h1>Studies</h1>
      </div>
      <div class="studies">
        <div class="stack">
          <Panel title="New study" actions={picker}>
            <StudyForm
              key={example.id}
              example={example}
              onStarted={(id) => setParams({ job: String(id) })}
            />
          </Panel>
          <Panel title="Jobs">
            <Loaded query={query}>
              {(pages) => {
                const jobs = pages.flatMap((page) => page.jobs);
                if (jobs.length === 0) return <Empty>No job has been run yet.</Empty>;
                return (
                  <Table
                    label="Jobs"
                    rows={jobs}
                    columns={COLUMNS}
                    firstRows={8}
                    rowKey={({ id }) => String(id)}
                    isCurrent={({ id }) => String(id) === jobId}
                  />
                );
              }}
            </Loaded>
          </Panel>
        </div>
        {jobId ? (
          <JobPanel
            key={jobId}
            id={BigInt(jobId)}
            onChange={() => setChanges((count) => count + 1)}
          />
        ) : (
          <Panel title="Result">
            <Empty>Edit the example and start it, or choose an earlier job.</Empty>
          </Panel>
        )}
      </div>
    </>
  );
}
