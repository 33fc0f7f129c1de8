/** For bunfig.toml: `preload = ["framewheel/preload"]` makes shaders importable, and later starts quicker. */
import { existsSync } from "node:fs";
import { enableCompileCache } from "node:module";
import { shaderPlugin } from "./shader-plugin.ts";

// Not in tests, where it could blur coverage, nor where making node_modules would end Bun's automatic installs.
if (process.env.NODE_ENV !== "test" && existsSync("node_modules")) enableCompileCache("node_modules/.cache/framewheel");

Bun.plugin(shaderPlugin);
