import type { App } from "../../engine/app/app.ts";
import { fontType } from "../../engine/text/font.ts";
import { preview, type Viewing, viewer } from "./viewer.ts";

const MARGIN = 24;
const SENTENCE = "Quick zephyrs blow, vexing daft Jim.";
const SPECIMEN: readonly (readonly [size: number, text: string])[] = [
  [40, "ABCDEFGHIJKLMNOPQRSTUVWXYZ"],
  [40, "abcdefghijklmnopqrstuvwxyz"],
  [40, "0123456789 .,:;!?&@#%()[]+-=/"],
  [28, "ÀÉÎÕÜ àéîõü ßçñ  Αβγδ  Бгдж  مرحبا  नमस्ते  あア漢"],
  ...[12, 16, 24, 32, 48].map((size) => [size, SENTENCE] as const),
];

export async function fontViewer(viewing: Viewing): Promise<App> {
  const font = await preview(fontType, viewing);
  const width = Math.max(...SPECIMEN.map(([size, text]) => font.layout(text, 0).width * size));
  const height = SPECIMEN.reduce((sum, [size]) => sum + size * font.lineHeight, 0);
  const bounds = [-MARGIN, -MARGIN, width + MARGIN, height + MARGIN] as const;

  return viewer(viewing, { bounds, caption: "A box is a character that the font lacks" })
    .add("startup", ({ assets }) => assets.font(viewing.path))
    .add("update", function showSpecimen({ assets, draw }) {
      let y = 0;
      for (const [size, text] of SPECIMEN) {
        draw.text(text, 0, y, { font: assets.font(viewing.path), size });
        y += size * font.lineHeight;
      }
    });
}
