export const CARD_SIZE = [256, 64] as const;

/** RGBA with every value in every channel, and different for each `number`. */
export function testCard(number: number) {
  const [width, height] = CARD_SIZE;
  const data = new Uint8Array(width * height * 4);
  for (let i = 0; i < width * height; i++) data.set([i + number * 40, i * 3 + (i >> 8), 255 - i, i * 7], i * 4);
  return data;
}
