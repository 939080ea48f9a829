import type { WorkSchema } from "@api/job_pb";
import { LineJobSchema } from "@api/line_pb";
import { NetJob_Method as Method, NetSchema } from "@api/net_pb";
import { PlanJobSchema, ToolSetLoadSchema } from "@api/plan_pb";
import { ScheduleJobSchema } from "@api/schedule_pb";
import type { MessageInitShape } from "@bufbuild/protobuf";
import parallelPair from "@examples/lines/parallel-pair-then-one.yaml";
import wearingTools from "@examples/lines/wearing-tools.yaml";
import fabArea from "@examples/nets/fab-area.yaml";
import kanban from "@examples/nets/kanban.yaml";
import md1k from "@examples/nets/md1k.yaml";
import oneTool from "@examples/plans/one-tool.yaml";
import twoTools from "@examples/plans/two-tools.yaml";
import twoDays from "@examples/schedules/two-days.yaml";
import { nowMs } from "../../api/session";
import { DAY_MS } from "../../format/zone";
import { readYaml } from "./read_yaml";

/** What the command line takes as flags. */
export interface Options {
  check?: boolean;
  simulate?: boolean;
  sweep?: boolean;
}

type Work = MessageInitShape<typeof WorkSchema>;

export interface Example {
  id: string;
  name: string;
  text: () => string;
  /** The options that apply, as they are at first. */
  options: Options;
  toWork: (text: string, options: Options) => Work;
}

/** Looser than the daemon's default, so that a sweep ends while the user waits. */
const RELATIVE_ERROR = 0.05;

function plan(id: string, name: string, text: string): Example {
  return {
    id,
    name: `PM plan: ${name}`,
    text: () => text,
    options: { check: false },
    toWork: (edited, { check }) => ({
      kind: { case: "plan", value: { toolSets: [readYaml(ToolSetLoadSchema, edited)], check } },
    }),
  };
}

function line(id: string, name: string, text: string): Example {
  return {
    id,
    name: `Line simulation: ${name}`,
    text: () => text,
    options: {},
    toWork: (edited) => ({ kind: { case: "line", value: readYaml(LineJobSchema, edited) } }),
  };
}

function net(id: string, name: string, text: string, options: Options): Example {
  return {
    id,
    name: `Petri net: ${name}`,
    text: () => text,
    options: { simulate: false, sweep: false, ...options },
    toWork: (edited, { simulate, sweep }) => ({
      kind: {
        case: "net",
        value: {
          net: readYaml(NetSchema, edited),
          sweep,
          ...(simulate
            ? { method: Method.SIMULATE, relativeError: RELATIVE_ERROR }
            : { method: Method.SOLVE }),
        },
      },
    }),
  };
}

const planFromHistory: Example = {
  id: "history",
  name: "PM plan: from this fab's history",
  text: () => `# Measures each tool set's load, PMs and breakdowns from what was tracked.
history:
  tool_sets: []  # empty for all
  modules: []    # those that serve the queue, such as [B, C]; empty for whole tools
  period: {from: ${new Date(nowMs() - 91 * DAY_MS).toISOString().slice(0, 10)}T00:00:00Z}
`,
  options: { check: false },
  toWork: (edited, { check }) => ({
    kind: { case: "plan", value: { ...readYaml(PlanJobSchema, edited), check: !!check } },
  }),
};

const schedule: Example = {
  id: "schedule",
  name: "PM schedule: two days",
  text: () => `steps: 100000\n${twoDays}`,
  options: {},
  toWork: (edited) => ({ kind: { case: "schedule", value: readYaml(ScheduleJobSchema, edited) } }),
};

/** A sweep maximises the first measure, which is also the one that is charted first. */
const queueSweep = `${md1k.replace("measures:\n", '$&  - {name: served, value: "throughput(serve)"}\n')}sweep:
  axes:
    - {parameter: K, values: [1, 2, 3, 4, 6, 8, 12]}
distributions: [queue]
`;

export const EXAMPLES: [Example, ...Example[]] = [
  plan("one-tool", "one tool", oneTool),
  plan("two-tools", "two tools", twoTools),
  planFromHistory,
  schedule,
  line("parallel-pair", "four release policies", parallelPair),
  line("wearing-tools", "search for the best policy", wearingTools),
  net("queue", "sweep the size of a buffer", queueSweep, { sweep: true }),
  net("kanban", "Kanban line", kanban, {}),
  net("fab-area", "sweep a fab area's vehicles", fabArea, { simulate: true, sweep: true }),
];
