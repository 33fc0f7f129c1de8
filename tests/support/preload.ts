import { setDefaultTimeout } from "bun:test";

// Validation on a CPU rasterizer is slow on a busy machine, and no test here is about time.
setDefaultTimeout(120_000);
