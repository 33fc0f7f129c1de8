/** For bunfig.toml: `preload = ["framewheel/preload"]` makes shaders importable. */
import { shaderPlugin } from "./shader-plugin.ts";

Bun.plugin(shaderPlugin);
