/** Makes the pictures and sounds of template/. Sprites are twice their logical size, for dense displays. */
import { join } from "node:path";
import { clamp01, inside, mix, paint, type Rgba, rgba, stack } from "./paint.ts";
import { instrument, phrase, save, mix as together, tone } from "./synth.ts";

const file = (name: string): string => join(import.meta.dir, "../../template/assets", name);
const glow = (css: string, strength: number, share: number): Rgba => rgba(css, strength * clamp01(1 - share) ** 2);

function stars(x: number, y: number, cell: number, size: number): Rgba {
  const [column, row] = [Math.floor(x / cell), Math.floor(y / cell)];
  const chance = (salt: number): number => Math.abs(Math.sin(column * 91.7 + row * 273.3 + salt * cell) * 24634.6) % 1;
  const reach = Math.hypot(x - (column + 0.1 + chance(1) * 0.8) * cell, y - (row + 0.1 + chance(2) * 0.8) * cell);
  return inside(reach - size * (0.4 + chance(3)), rgba("#dfe6ff", 0.1 + 0.7 * chance(4) ** 2));
}

function planet(x: number, y: number): Rgba {
  const radius = 84;
  const depth = Math.sqrt(Math.max(0, radius ** 2 - x * x - y * y));
  const latitude = y * 0.94 + x * 0.33 - depth * 0.22 + Math.sin(x / 15) * 1.6;
  const band = Math.sin(latitude / 6.5) + Math.sin(latitude / 2.9 + 1) * 0.45;
  const surface = mix(mix(rgba("#3f7be0"), rgba("#48c4e0"), band * 3 + 1.5), rgba("#b5f3ee"), band * 4 - 3.6);
  const light = (-x * 0.55 - y * 0.55 + depth * 0.63) / radius;
  const lit = mix(rgba("#161447"), surface, light * 1.15 + 0.12);
  return inside(Math.hypot(x, y) - radius, mix(lit, rgba("#8fdcff"), (1 - depth / radius) ** 3 * 0.55));
}

await paint(file("space.png"), [960, 540], (x, y) => {
  const drift = Math.sin(x / 130) * 34 + Math.sin(y / 70 + x / 210) * 22;
  return stack(
    mix(rgba("#191545"), rgba("#090a1f"), Math.hypot(x, y) / 560),
    glow("#b03a94", 0.5, Math.hypot(x + 430, y - 230 + drift) / 480),
    glow("#2a7fb8", 0.45, Math.hypot(x - 440, y + 220 + drift) / 460),
    stars(x, y, 37, 0.55),
    stars(x, y, 113, 1.1),
    glow("#4fa8ff", 0.4, (Math.hypot(x, y) - 84) / 70),
    planet(x, y),
  );
});

function ship(x: number, y: number): Rgba {
  const hull = Math.max(Math.hypot(x + 3, Math.abs(y) + 42) - 56, -x - 24);
  const fins = Math.max(Math.abs(y) * 0.7 + x * 0.7 - 6, Math.abs(y) - 23, -x - 20 - Math.abs(y) * 0.5);
  return stack(
    glow("#7fe3ff", 0.4, Math.hypot(x, y) / 48),
    inside(fins, rgba("#3aa0f0")),
    inside(hull, x > 21 ? rgba("#3aa0f0") : mix(rgba("#fff"), rgba("#b9c6ee"), (y + 4) / 16)),
    inside(Math.hypot(x - 5, y) - 7, rgba("#1c2a66")),
    inside(Math.hypot(x - 6.5, y + 2) - 2.2, rgba("#bff0ff")),
  );
}

function gem(x: number, y: number): Rgba {
  const edge = Math.abs(x) * 0.8 + Math.abs(y) * 0.6 - 16;
  const facet = rgba(y < 0 ? (x < 0 ? "#fff3b0" : "#ffd84f") : x < 0 ? "#ffc233" : "#f09a1f");
  return stack(glow("#ffc233", 0.75, Math.hypot(x, y) / 48), inside(edge, facet), inside(edge + 8, rgba("#fff", 0.55)));
}

function mine(x: number, y: number): Rgba {
  const reach = Math.hypot(x, y);
  const spike = Math.abs((((Math.atan2(y, x) / Math.PI) * 4 + 8) % 1) - 0.5) * reach * 0.8;
  return stack(
    glow("#ff3d6e", 0.7, reach / 48),
    inside(spike - (35 - reach) * 0.38, rgba("#ff8fa8")),
    inside(reach - 22, mix(rgba("#ff4f7b"), rgba("#8f1749"), Math.hypot(x + 8, y + 8) / 34)),
    inside(reach - 10, rgba("#3a0c2c")),
    inside(reach - 5, rgba("#ffe0e8")),
  );
}

await paint(file("sprites.png"), [96, 96], (x, y, frame) => [ship, gem, mine][frame]!(x, y), 3);

await save(file("hop.wav"), tone({ wave: "sine", pitch: "E4", slideTo: "B4", seconds: 0.07, volume: 0.35 }));
await save(file("gem.wav"), phrase({ bpm: 480 }, instrument({ sustain: 0.2, release: 0.15, volume: 0.45 }), "E5 B5"));
await save(
  file("crash.wav"),
  together(
    tone({ wave: "noise", seconds: 0.5, sustain: 0, cutoff: 1400, volume: 0.7 }),
    tone({ wave: "saw", pitch: "A2", slideTo: "A0", seconds: 0.45, cutoff: 600, volume: 0.4 }),
  ),
);
