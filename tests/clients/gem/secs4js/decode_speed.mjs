// node decode_speed.mjs FILE COUNT
//
// Prints the seconds that secs4js takes to decode the item in FILE so many times: the median of
// five rounds, after one that warms up the compiler.

import { readFileSync } from "node:fs";
import { Secs2ItemParser } from "./library.mjs";

const bytes = readFileSync(process.argv[2]);
const count = Number(process.argv[3]);

function round() {
  const start = performance.now();
  for (let i = 0; i < count; i++) {
    if (Secs2ItemParser.fromBuffer(bytes).consumed !== bytes.length) throw new Error("misread");
  }
  return (performance.now() - start) / 1000;
}

round();
console.log(Array.from({ length: 5 }, round).sort((a, b) => a - b)[2]);
