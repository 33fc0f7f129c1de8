/** The product of two packed colours, channel by channel. */
export function multiplyColors(a: number, b: number): number {
  let product = 0;
  for (let shift = 0; shift < 32; shift += 8)
    product |= Math.round((((a >>> shift) & 255) * ((b >>> shift) & 255)) / 255) << shift;
  return product >>> 0;
}
