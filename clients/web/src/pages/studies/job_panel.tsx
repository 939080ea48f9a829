import { type Job, type Result, ResultSchema, Job_State as State } from "@api/job_pb";
import { toJsonString } from "@bufbuild/protobuf";
import { useState } from "preact/hooks";
import { api } from "../../api/client";
import { useAction } from "../../api/use_action";
import { useStream } from "../../api/use_stream";
import { download } from "../../format/csv";
import { Empty, Loading, Problem, ReadProblem } from "../../ui/notices";
import { Panel } from "../../ui/panel";
import { BacktestView, ModelView } from "./health_results";
import { LineView } from "./line_result";
import { NetView } from "./net_result";
import { PlanView } from "./plan_result";
import { ScheduleView } from "./schedule_result";

const isUnfinished = ({ state }: Job) => state === State.QUEUED || state === State.RUNNING;

export function JobState({ job: { state, progress } }: { job: Job }) {
  const name = (State[state] ?? "unknown").toLowerCase();
  return (
    <span class={`pill ${name}`}>
      {name}
      {state === State.RUNNING && ` ${Math.floor(100 * progress)}%`}
    </span>
  );
}

function ResultView({ result: { kind } }: { result: Result }) {
  switch (kind.case) {
    case "plan":
      return <PlanView result={kind.value} />;
    case "schedule":
      return <ScheduleView result={kind.value} />;
    case "line":
      return <LineView result={kind.value} />;
    case "net":
      return <NetView result={kind.value} />;
    case "fit":
      return <ModelView model={kind.value} />;
    case "backtest":
      return <BacktestView result={kind.value} />;
    default:
      return null;
  }
}

function exportResult(id: bigint, result: Result): void {
  const json = toJsonString(ResultSchema, result, { prettySpaces: 2, useProtoFieldName: true });
  download(`job-${id}.json`, "application/json", json);
}

/** Follows one job to its end. `onChange` is called as its state changes. */
export function JobPanel({ id, onChange }: { id: bigint; onChange: () => void }) {
  const [job, setJob] = useState<Job>();
  const cancelling = useAction();
  const error = useStream(
    async (signal, onHeard) => {
      let state: State | undefined;
      for await (const response of api.jobs.watchJob({ id }, { signal })) {
        onHeard();
        setJob(response.job);
        if (state !== response.job?.state) onChange();
        state = response.job?.state;
      }
    },
    [String(id)],
  );

  const result = job?.result;
  const actions = job && (
    <>
      <output>
        <JobState job={job} />
      </output>
      {isUnfinished(job) && (
        <button type="button" onClick={() => cancelling.run(() => api.jobs.cancelJob({ id }))}>
          Cancel job
        </button>
      )}
      {result && (
        <button type="button" onClick={() => exportResult(id, result)}>
          Export JSON
        </button>
      )}
    </>
  );
  return (
    <Panel title={`Job ${id}${job ? `: ${job.title}` : ""}`} actions={actions}>
      <ReadProblem error={error} />
      <Problem error={cancelling.error || job?.error} />
      {!job && !error && <Loading />}
      {job && isUnfinished(job) && <progress aria-label="Progress" value={job.progress} />}
      {job?.state === State.CANCELLED && <Empty>It was stopped before it had a result.</Empty>}
      {result && <ResultView result={result} />}
    </Panel>
  );
}
