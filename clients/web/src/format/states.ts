import { BasicState } from "@api/common_pb";

export interface StateStyle {
  state: BasicState;
  /** The E10 abbreviation. In lower case it names the state's CSS class and colour. */
  id: string;
  name: string;
  /** The substates, by the second digit of the ARAMS code from 1. */
  substates: string[];
}

const DELAYS = ["Maintenance delay, nonsupplier", "Maintenance delay, supplier"];

export const STATES: StateStyle[] = [
  {
    state: BasicState.PRD,
    id: "PRD",
    name: "Productive",
    substates: [
      "Regular production",
      "Third-party work",
      "Rework",
      "Engineering runs",
      "Manufacturing support",
    ],
  },
  {
    state: BasicState.SBY,
    id: "SBY",
    name: "Standby",
    substates: [
      "No operator",
      "No units",
      "No support tool",
      "Associated module down",
      "No test results",
      "No host input",
      "Waiting",
    ],
  },
  {
    state: BasicState.ENG,
    id: "ENG",
    name: "Engineering",
    substates: ["Process", "Equipment", "Software"],
  },
  {
    state: BasicState.SDT,
    id: "SDT",
    name: "Scheduled down",
    substates: [
      ...DELAYS,
      "Preventive maintenance",
      "Consumable change",
      "Setup",
      "Production test",
      "Facilities-related",
    ],
  },
  {
    state: BasicState.UDT,
    id: "UDT",
    name: "Unscheduled down",
    substates: [
      ...DELAYS,
      "Repair, equipment-related",
      "Out-of-spec input",
      "Consumable change",
      "Facilities-related",
      "Repair, nonequipment-related",
    ],
  },
  {
    state: BasicState.NST,
    id: "NST",
    name: "Nonscheduled",
    substates: [
      "Unworked",
      "Installation",
      "Modification",
      "Off-line training",
      "Shutdown or start-up",
    ],
  },
];

export const UNTRACKED: StateStyle = {
  state: BasicState.UNSPECIFIED,
  id: "UNK",
  name: "Untracked",
  substates: [],
};

export function styleOf(state: BasicState | undefined): StateStyle {
  return STATES.find((style) => style.state === state) ?? UNTRACKED;
}

export const stateClass = (state: BasicState | undefined): string =>
  `state ${styleOf(state).id.toLowerCase()}`;

export const isDown = (state: BasicState | undefined): boolean =>
  state === BasicState.SDT || state === BasicState.UDT;
