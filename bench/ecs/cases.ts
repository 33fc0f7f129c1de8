import { join } from "node:path";
import type { Case, Contender } from "../case.ts";

const WITH_DATA = ["bitecs", "koota", "miniplex"];
const ALL = [...WITH_DATA, "piecs"];

function contender(name: string, file: string, workload: string, count?: number): Contender {
  const size = count === undefined ? [] : [String(count)];
  return { name, command: [process.execPath, join(import.meta.dir, "run.ts"), file, workload, ...size] };
}

function against(peers: string[], name: string, workload: string, target?: number): Case {
  return {
    name,
    target,
    ours: contender("framewheel", "framewheel", workload),
    peers: peers.map((peer) => contender(peer, peer, workload)),
  };
}

/** Both sides report their time per 100,000 entities. */
function scaling(name: string, workload: string): Case {
  return {
    name,
    target: 0.5,
    ours: contender("framewheel, 1,000,000", "framewheel", workload, 1_000_000),
    peers: [contender("framewheel, 100,000", "framewheel", workload, 100_000)],
  };
}

function crowded(name: string, workload: string): Case {
  return {
    name,
    ours: contender("framewheel, crowded", "crowded", workload),
    peers: [contender("framewheel, alone", "framewheel", workload)],
  };
}

export const ecsCases: Case[] = [
  against(ALL, "ecs-packed", "packed", 1),
  against(ALL, "ecs-simple", "simple", 1),
  against(ALL, "ecs-frag", "frag", 1),
  against(["koota", "miniplex"], "ecs-each", "each", 1),
  against(WITH_DATA, "ecs-cycle", "cycle", 5),
  against(WITH_DATA, "ecs-add-remove", "addRemove", 5),
  against(["piecs"], "ecs-cycle-batch", "cycleBatch", 1),
  against(["piecs"], "ecs-add-remove-batch", "addRemoveBatch", 1),
  scaling("ecs-scale-packed", "packed"),
  scaling("ecs-scale-each", "each"),
  scaling("ecs-scale-cycle", "cycle"),
  scaling("ecs-scale-add-remove", "addRemove"),
  crowded("ecs-crowded-packed", "packed"),
  crowded("ecs-crowded-each", "each"),
  crowded("ecs-crowded-cycle", "cycle"),
  crowded("ecs-crowded-add-remove", "addRemove"),
  {
    name: "ecs-poses",
    ours: contender("framewheel", "poses", "engine"),
    peers: [contender("bare typed arrays", "poses", "bare")],
  },
];
