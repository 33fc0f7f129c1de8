/** When each stage runs. */
export const STAGES = {
  startup: "once, before the first frame",
  fixed: "for each step of the simulation, 0 or more times a frame",
  update: "once a frame",
  render: "once a frame, before the passes",
  shutdown: "once, at the end, also after an error",
};

/** When a system runs. */
export type Stage = keyof typeof STAGES;
