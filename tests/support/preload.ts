import { rmSync } from "node:fs";
import { join } from "node:path";

// Programs in temporary folders would add their bytecode to it with every run.
rmSync(join(import.meta.dir, "../../node_modules/.cache/framewheel"), { recursive: true, force: true });

// Validation on a CPU rasterizer is slow on a busy machine, and no test here is about time. Bun forgets a default
// timeout after each file, so every test file is given the call, on its first line to keep the numbering.
Bun.plugin({
  name: "patient-tests",
  setup(build) {
    build.onLoad({ filter: /\.test\.ts$/ }, async ({ path }) => ({
      loader: "ts",
      contents: `require("bun:test").setDefaultTimeout(180_000); ${await Bun.file(path).text()}`,
    }));
  },
});
