// Generates the API's TypeScript types from proto/ into src/gen.

import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const here = fileURLToPath(new URL(".", import.meta.url));
const tool = (name) => join(here, "node_modules", ".bin", name);

const template = {
  version: "v2",
  clean: true,
  plugins: [{ local: tool("protoc-gen-es"), out: join(here, "src", "gen"), opt: ["target=ts"] }],
};
execFileSync(tool("buf"), ["generate", "--template", JSON.stringify(template)], {
  cwd: join(here, "..", ".."),
  stdio: "inherit",
});
