// `node build.mjs OUTDIR` writes the four files that fabtrackd embeds.

import { copyFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

if (process.argv.length !== 3) {
  console.error("usage: node build.mjs OUTDIR");
  process.exit(2);
}
const outdir = resolve(process.argv[2]);
const here = fileURLToPath(new URL(".", import.meta.url));

await import("./generate.mjs");
await build({
  absWorkingDir: here,
  entryPoints: { app: "src/main.tsx" },
  outdir,
  bundle: true,
  minify: true,
  target: "es2022",
  loader: { ".yaml": "text" },
  logLevel: "warning",
});
for (const name of ["index.html", "icon.svg"]) {
  copyFileSync(join(here, "static", name), join(outdir, name));
}
