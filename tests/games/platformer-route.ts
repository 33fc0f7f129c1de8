import type { Player } from "./platformer-player.ts";

/** The way through the level, in columns of the map. `look` is called at places worth a picture. */
export async function playThrough(player: Player, look: (place: string) => Promise<void>) {
  await player.standAt(19);
  await player.standAt(23);
  await player.stomp(34);
  await player.runTo(33.6);
  await player.jumpTo(38);
  await player.stomp(53);
  await player.standAt(46);
  await player.runTo(55.6);
  await look("crate");
  await player.jumpTo(56.5);
  await player.jumpTo(58);

  await player.runTo(74.6);
  await player.jumpTo(79.5);
  await player.standAt(82.3);
  const raft = player.raft();
  await player.wait(() => raft().column < 85);
  await player.jumpTo(() => raft().column);
  await player.wait(() => raft().column > 89);
  await look("raft");
  await player.wait(() => raft().column > 94);
  await player.jumpTo(97.5);

  await player.runTo(101.8);
  await player.jumpTo(105.8);
  await player.standAt(106.4);
  const bat = player.foe();
  await look("bat");
  await player.wait(() => bat().row < 9.4);
  await player.wait(() => bat().row > 11.3);
  await player.jumpTo(110.8);
  await player.stomp(118);
  await player.runTo(118.2);
  await player.runTo(121);

  await player.runTo(129.6);
  await player.jumpTo(133.5);
  await player.runTo(134.7);
  await player.jumpTo(139.3);
  await look("heights");
  const otherBat = player.foe();
  await player.wait(() => otherBat().row < 7);
  await player.wait(() => otherBat().row > 8.5);
  await player.runTo(140.6);
  await player.jumpTo(145);
  await player.stomp(151);
  await player.standAt(150.4);
  const lift = player.raft();
  await player.wait(() => lift().row > 9.8);
  await player.jumpTo(154.5);
  await player.wait(() => lift().row < 6.5);
  await player.jumpTo(158.6);

  await player.stomp(168);
  await player.runTo(168);
  await player.jumpTo(172.6);
  await player.standAt(175.5);
  await player.stomp(183);
  await player.runTo(187.8);
}
