/** The fox, its foes and the things that it meets. All face right. */
import { type Ink, Pixmap } from "./pixmap.ts";

/** A clip's frames, and the milliseconds for which each is shown. */
export type Clips = Record<string, readonly [milliseconds: number, ...frames: Pixmap[]]>;

const head = (eye: string, lid: string): Pixmap =>
  Pixmap.of(`
    .dd....dd...
    .dau...dau..
    .aeau.aaeu..
    .aaaaaaaaa..
    uaaaaaaaaaa.
    uaaa${lid}aaa${lid}aa.
    uaaa${eye}aaa${eye}aa.
    wwaaaaawwwwk
    .wwwwwwwwww.
    ..eewwwwe...`);
const BODY = Pixmap.of("vbbbbbb. .vuawww. .uaawwe. .uaaaau.");
const SCARVES = ["..vb .vb. .b..", "bbvb .... ....", ".bvb bv.. ...."].map(Pixmap.of);
const TAILS = {
  up: Pixmap.of(".ww.... wwwe... wweaa.. .aaaa.. .uaaaa. ..uuaaa ....uuu"),
  sway: Pixmap.of("....... ww..... wwwea.. wweaaa. .uaaaa. ..uuaaa ....uuu"),
  flat: Pixmap.of("....... ....... ....... .weaaa. wwwaaaa wweuuuu ..uu..."),
  down: Pixmap.of("....... ....... ....... ....... ....aaa ..aaaau .weaau. wwweu.. ww....."),
};

function fox(bob: number, tail: keyof typeof TAILS, legs: string, scarf: number, face = head("k", "k")): Pixmap {
  return new Pixmap(24, 24)
    .put(TAILS[tail], 2, 14 + bob)
    .put(Pixmap.of(legs), 7, 20)
    .put(BODY, 8, 17 + bob)
    .put(SCARVES[scarf]!, 5, 16 + bob)
    .put(face, 7, 7 + bob)
    .outlined();
}

const STANDING = "..u...u... ..u...u... ..dd..dd..";
const STRIDES = [
  [0, "..uu..uu.. duu....uud d........."],
  [1, "..u...u... .du...uu.. .......dd."],
  [0, "...uuu.... ..duu..... ....dd...."],
  [-1, "..uuuuuu.. .uu....dd. dd........"],
] as const;
const breathing = [fox(0, "up", STANDING, 0), fox(0, "sway", STANDING, 0), fox(1, "sway", STANDING, 0)];

export const FOX: Clips = {
  idle: [190, ...breathing, fox(1, "up", STANDING, 0), ...breathing, fox(1, "up", STANDING, 0, head("k", "a"))],
  run: [75, ...STRIDES.map(([bob, legs], i) => fox(bob, i < 2 ? "flat" : "sway", legs, 1 + (i % 2)))],
  jump: [100, fox(-1, "down", "..u...uud. .uu....... .d........", 0)],
  fall: [90, ...[1, 2].map((scarf) => fox(0, "up", ".uu...uu.. du.....ud. ..........", scarf))],
  hurt: [100, fox(0, "up", "duu...uud.", 1, head("k", "a"))],
};

const SHELL = Pixmap.of(`
  ...ccccc......
  .cceeecccc..y.
  .ceweccnncc.y.
  cceecccnnccvy.
  cnnccccccrvvvv
  cnncnncccrvwkv
  rcccnnccrrvwkv
  .rrrrrrrrrvvv.`);
const beetle = (bob: number, legs: string): Pixmap =>
  new Pixmap(16, 16)
    .put(Pixmap.of(legs), 2, 13)
    .put(SHELL, 1, 5 + bob)
    .outlined();

export const BEETLE: Clips = {
  walk: [140, beetle(0, ".v...v...v. v...v...v.."), beetle(1, ".v...v...v. ..v...v...v")],
};

function bat(wing: string, bob: number): Pixmap {
  const left = new Pixmap(12, 18).put(Pixmap.of(wing), 1, 2).put(Pixmap.of("v.. vv. vvv vyv vvv nvw .nv"), 9, 5 + bob);
  return Pixmap.sheet([left, left.mirrored()]).outlined();
}
const LEVEL_WING = ". . . ...vvv.. .vvbbbvv vbbbbbbb vb.bb.bb v...b...";

export const BAT: Clips = {
  fly: [
    90,
    bat("vv...... vbvv.... .bbbvv.. .bbbbbv. ..bbbbbv ..b.bbbb ......bb", 1),
    bat(LEVEL_WING, 0),
    bat(". . . . ......vv ....vvbb ...vbbbb ..vbbbb. ..vbbb.. ..vb.b.. ..v.....", -1),
    bat(LEVEL_WING, 0),
  ],
};

function coin(halfWidth: number): Pixmap {
  return new Pixmap(14, 14, (x, y) => {
    const [across, down] = [(x - 6.5) / halfWidth, (y - 6.5) / 5.2];
    const distance = Math.hypot(across, down);
    if (distance > 1) return undefined;
    if (distance > 0.72) return across + down < -0.5 ? "w" : across + down > 0.2 ? "a" : "y";
    return Math.abs(across) < 0.2 && Math.abs(down) < 0.5 ? "a" : "y";
  }).outlined("s");
}

export const COIN: Clips = { spin: [110, ...[5, 5, 3.8, 2.2, 1.2, 2.2, 3.8].map(coin)] };

function mushroom(top: number, halfWidth: number): Pixmap {
  const spots = ["8,2", "9,2", "8,3", "9,3", "14,2", "15,3", "14,3", "5,5", "11,5", "12,5", "18,5"];
  return new Pixmap(24, 20)
    .box(9, top + 6, 6, 20, "w")
    .box(9, top + 6, 6, 2, "e")
    .box(13, top + 6, 2, 20, "e")
    .paint((x, y) => {
      if (y > top + 6 || Math.hypot((x - 11.5) / halfWidth, (y - top - 6) / 6.5) > 1) return undefined;
      return spots.includes(`${x},${y - top}`) ? "w" : y === top + 6 ? "m" : y - top < 2 ? "c" : "r";
    })
    .outlined();
}

export const MUSHROOM: Clips = {
  rest: [100, mushroom(7, 9.5)],
  bounce: [60, mushroom(12, 11), mushroom(2, 8), mushroom(9, 10.5), mushroom(5, 9), mushroom(7, 9.5)],
};

function lantern(glass: Ink, flame: string): Pixmap {
  return new Pixmap(24, 36)
    .box(5, 3, 2, 33, "l")
    .box(5, 3, 1, 33, "o")
    .box(3, 4, 14, 2, "o")
    .box(3, 33, 6, 3, "v")
    .put(Pixmap.of("...n... ..nnn.. nnnnnnn . . . . . . .nnnnn."), 11, 6)
    .box(12, 9, 5, 6, glass)
    .put(Pixmap.of(flame), 13, 10)
    .outlined();
}

export const LANTERN: Clips = {
  dark: [100, lantern("v", "b.. b.. ... .n. .n.")],
  lit: [
    130,
    lantern("a", ".y. .y. ywy ywy ywy"),
    lantern("a", "... y.. yy. ywy ywy"),
    lantern("a", "..y .yy ywy ywy .w."),
  ],
};

function beacon(phase?: number): Pixmap {
  const tower = new Pixmap(40, 84, (x, y) => {
    const across = x - 19.5;
    const half = y < 32 ? 0 : y < 38 ? 15 : 9 + (y - 38) / 10;
    if (Math.abs(across) > half) return undefined;
    if (y > 66 && Math.hypot(across, Math.min(0, y - 71)) < 4.5) return phase === undefined ? "k" : "y";
    if (y > 46 && y < 54 && Math.abs(across) < 2) return phase === undefined ? "k" : "y";
    if (y === 38 || y === 39 || y % 5 === 2 || (x + Math.floor((y - 2) / 5) * 4) % 8 === 0) return "p";
    return y === 33 || across < 2 - half ? "b" : across > half - 5 ? "p" : "v";
  });
  tower.box(10, 29, 20, 3, "s").box(13, 27, 14, 2, "l").outlined();
  if (phase === undefined) return tower;
  return tower.paint((x, y) => {
    const height = (30 - y) / 29;
    const sway = Math.sin(height * 7 - phase) * 3.5 * height;
    const heat = 1 - height - (Math.abs(x - 19.5 + sway) / 11) ** 1.6 + 0.12 * Math.sin(x * 0.9 + phase);
    return y < 30 && heat > 0.05 && (heat > 0.7 ? "w" : heat > 0.45 ? "y" : heat > 0.2 ? "a" : "u");
  });
}

export const BEACON: Clips = {
  dark: [100, beacon()],
  lit: [80, ...[0, 1, 2, 3, 4, 5].map((step) => beacon((step * Math.PI) / 3))],
};

export const CRATE = new Pixmap(16, 16, (x, y) => {
  const edge = Math.min(x, y, 15 - x, 15 - y);
  if (edge === 0) return "k";
  if (edge < 3) return y === 1 ? "e" : "o";
  return Math.abs(x + y - 15) < 2 ? "o" : edge === 3 ? "s" : "l";
});

export const RAFT = new Pixmap(48, 10, (x, y) => {
  if (x < 1 || x > 46 || y < 1 || y > 7) return undefined;
  if ([6, 7, 40, 41].includes(x)) return y < 5 ? "w" : "e";
  return y === 1 ? "e" : y > 5 || (y === 3 && x % 11 < 5) ? "l" : "o";
}).outlined();

const heart = (rows: string): Pixmap => new Pixmap(11, 10).put(Pixmap.of(rows), 1, 1).outlined();
const HEART = ".cc...cc. cwcc.cccr cccccccrr ccccccrrr .ccccrrr. ..ccrrr.. ...rrr... ....r....";

export const HEARTS = Pixmap.sheet([heart(HEART), heart(HEART.replace(/[cwr]/g, "p"))]);

/** The sheet, and its frames and tags as Aseprite's JSON has them. */
export function aseprite(name: string, clips: Clips, once: readonly string[] = []): { sheet: Pixmap; json: unknown } {
  const frames = Object.values(clips).flatMap(([duration, ...pictures]) => pictures.map((it) => ({ duration, it })));
  const sheet = Pixmap.sheet(frames.map(({ it }) => it));
  const { width: w, height: h } = frames[0]!.it;
  let next = 0;
  const frameTags = Object.entries(clips).map(([tag, { length }]) => {
    const from = next;
    next += length - 1;
    return { name: tag, from, to: next - 1, direction: "forward", ...(once.includes(tag) && { repeat: "1" }) };
  });
  const json = {
    frames: frames.map(({ duration }, i) => ({ filename: `${name} ${i}`, frame: { x: i * w, y: 0, w, h }, duration })),
    meta: { image: `${name}.png`, size: { w: sheet.width, h }, frameTags },
  };
  return { sheet, json };
}
