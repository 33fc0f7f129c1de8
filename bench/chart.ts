/** Draws each case's speed-up as a bar on a logarithmic axis, with a tick at its target. */

export interface Bar {
  name: string;
  peerName: string;
  speedup: number;
  target: number;
}

const [WIDTH, ROW, TOP, LEFT, RIGHT] = [760, 22, 44, 170, 150];
const TICKS = [0.125, 0.25, 0.5, 1, 2, 4, 8, 16];

function xOf(speedup: number): number {
  const share = Math.log2(speedup / TICKS[0]!) / (TICKS.length - 1);
  return Math.round(LEFT + Math.min(1, Math.max(0, share)) * (WIDTH - LEFT - RIGHT));
}

export function chartSvg(bars: readonly Bar[]): string {
  const bottom = TOP + bars.length * ROW;
  const text = (x: number, y: number, anchor: string, content: string): string =>
    `<text x="${x}" y="${y}" text-anchor="${anchor}">${Bun.escapeHTML(content)}</text>`;
  const grid = TICKS.map(
    (tick) =>
      `<path d="M${xOf(tick)} ${TOP - 4}V${bottom}" stroke="${tick === 1 ? "#555" : "#ddd"}"/>${text(xOf(tick), bottom + 16, "middle", `${tick}×`)}`,
  );
  const rows = bars.map(({ name, peerName, speedup, target }, index) => {
    const y = TOP + index * ROW;
    const [from, to] = [xOf(1), xOf(speedup)].sort((a, b) => a - b) as [number, number];
    return [
      text(LEFT - 10, y + 13, "end", name),
      `<rect x="${from}" y="${y + 2}" width="${Math.max(1, to - from)}" height="14" fill="${speedup >= target ? "#2f9e6e" : "#d9534f"}"/>`,
      `<path d="M${xOf(target)} ${y}v18" stroke="#000" stroke-width="2"/>`,
      text(WIDTH - RIGHT + 10, y + 13, "start", `${speedup.toFixed(2)}× ${peerName}`),
    ].join("");
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${bottom + 28}" font-family="sans-serif" font-size="12">`,
    "<title>Speed-up over each peer</title>",
    '<rect width="100%" height="100%" fill="#fff"/>',
    text(WIDTH / 2, 22, "middle", "Speed-up over each peer. The black tick is the target; red misses it."),
    ...grid,
    ...rows,
    "</svg>\n",
  ].join("\n");
}
