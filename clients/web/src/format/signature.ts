import type { Timestamp } from "@bufbuild/protobuf/wkt";
import { formatMinute } from "./time";

interface Signed {
  author: string;
  caller: string;
  createTime?: Timestamp;
  grounds: string;
}

/** Who did something, when and why, as far as that was said. */
export function signature({ author, caller, createTime, grounds }: Signed): string {
  const who = author && caller ? `${author} (as ${caller})` : author || caller;
  return `${who && `${who}, `}${formatMinute(createTime)}${grounds && `: ${grounds}`}`;
}
