/** Framewheel's side of the cases against three.js. */
import { App } from "framewheel";
import { render3d } from "framewheel/3d";
import { reportCpuTime } from "../cpu-time.ts";
import { ONE_STEP_A_FRAME } from "../sprites/swarm.ts";
import { move, spawnCrowd, spawnView } from "./crowd.ts";
import { COUNT } from "./scene.ts";

// The picture is small because drawing it is not measured. Shadows are off, since the peer would cull twice for them.
await new App({ ...ONE_STEP_A_FRAME, windowSize: [160, 90] })
  .use(render3d(), reportCpuTime(30, 3))
  .add("startup", (context) => {
    spawnView(context, { shadows: false });
    spawnCrowd(context, COUNT);
  })
  .add("fixed", move)
  .run();
