// A small GEM tool on secs4js, which gives the link and the codec. It shares no code with
// `fabtrack-gem simulate`, sends its IDs as U2, and aborts whatever it does not know.

import { A, B, I2, L, U2 } from "./library.mjs";

const STATE_VARIABLE = 5;
const STATE_EVENT = 50;
const CLOCK_VARIABLE = 1;
const ALARM = 3;
const ALARM_TEXT = "Door open";

/** The one value of an item, which secs4js gives now bare and now in an array. */
export const scalar = (item) => item[0];

export class Secs4jsTool {
  #link;
  #state = 1;
  #isAlarmSet = false;
  #reports = new Map();
  #linkedReports = [];
  #isEventEnabled = false;
  #onAlarmEnabled;
  #onEventEnabled;
  /** Settles once the host has enabled both the event and the alarm. */
  ready = Promise.all([
    new Promise((resolve) => {
      this.#onAlarmEnabled = resolve;
    }),
    new Promise((resolve) => {
      this.#onEventEnabled = resolve;
    }),
  ]);
  /** What secs4js could not read. */
  errors = [];

  constructor(link) {
    this.#link = link;
    link.on("error", (error) => this.errors.push(error.message));
    link.on("message", (request) => {
      if (!request.wBit) return;
      const body = this.#answer(`S${request.stream}F${request.func}`, request.body?.value);
      link
        .reply(request, request.stream, body ? request.func + 1 : 0, body ?? null)
        .catch((error) => this.errors.push(error.message));
    });
  }

  /** This and `setAlarm` give the code of the host's acknowledgement. */
  async setState(state) {
    if (!this.#isEventEnabled) throw new Error("the host has left the event disabled");
    this.#state = state;
    const reports = this.#linkedReports.map((key) => {
      const { id, variables } = this.#reports.get(key);
      return L(id, L(...variables.map((variable) => this.#read(variable))));
    });
    const reply = await this.#link.send(6, 11, true, L(U2(0), U2(STATE_EVENT), L(...reports)));
    return scalar(reply.body);
  }

  async setAlarm(isSet) {
    this.#isAlarmSet = isSet;
    return scalar((await this.#link.send(5, 1, true, this.#alarm())).body);
  }

  #answer(name, items) {
    switch (name) {
      case "S1F3":
        return L(...items.map((id) => this.#read(scalar(id))));
      case "S1F11":
        return L(
          L(U2(CLOCK_VARIABLE), A("Clock"), A("")),
          L(U2(STATE_VARIABLE), A("ProcessState"), A("")),
        );
      case "S1F13":
        return L(B("0"), L(A("secs4js"), A("0.4.7")));
      case "S1F17":
        return B("2");
      case "S1F23":
        return L(L(U2(STATE_EVENT), A("ProcessStateChange"), L()));
      case "S2F33":
        return this.#defineReports(items[1].value);
      case "S2F35":
        for (const link of items[1].value) this.#linkedReports = link[1].value.map(scalar);
        return B("0");
      case "S2F37":
        this.#isEventEnabled = scalar(items[0]);
        if (this.#isEventEnabled) this.#onEventEnabled();
        return B("0");
      case "S5F3":
        this.#onAlarmEnabled();
        return B("0");
      case "S5F5":
        return L(this.#alarm());
      default:
        return undefined;
    }
  }

  #defineReports(definitions) {
    for (const definition of definitions) {
      const [id, variables] = definition.value;
      if (variables.value.length === 0) this.#reports.delete(scalar(id));
      else this.#reports.set(scalar(id), { id, variables: variables.value.map(scalar) });
    }
    this.#linkedReports = this.#linkedReports.filter((key) => this.#reports.has(key));
    return B("0");
  }

  #read(variable) {
    if (variable === CLOCK_VARIABLE) return A(new Date().toISOString());
    return variable === STATE_VARIABLE ? I2(this.#state) : L();
  }

  #alarm() {
    return L(B(this.#isAlarmSet ? "0x82" : "0x02"), U2(ALARM), A(ALARM_TEXT));
  }
}
