import { crc32, deflateSync } from "node:zlib";

export const ESTATE_SHEET_HEADER =
  "団地コード,団地名,原料,消費税,国の支援,基準平均原料価格,係数,標準家庭の使用量,A上限,A基本料金,A基準単位料金,B基本料金,B基準単位料金".split(
    ",",
  );

/**
 * Builds an area sheet of invented housing estates. Each 100 yen a tonne above 100,000 adds 0.22 yen per m³, and the
 * two tiers meet at 8 m³. `changes` sets cells by the estate's number, from 1, and the column's heading.
 */
export function buildEstateSheetRows(count, changes = {}) {
  const rows = Array.from({ length: count }, (_, index) => {
    const number = index + 1;
    return [
      100 + number,
      `第${number}団地`,
      "プロパン",
      "税込",
      "対象外",
      100_000,
      0.2,
      10,
      "8.0",
      900,
      500 + number,
      1300,
      450 + number,
    ];
  });
  for (const [number, cells] of Object.entries(changes))
    for (const [title, value] of Object.entries(cells)) rows[number - 1][ESTATE_SHEET_HEADER.indexOf(title)] = value;
  return [ESTATE_SHEET_HEADER, ...rows];
}

/** Creates a green picture with an alpha channel. */
export function createPngImage(width = 40, height = 12) {
  const buildPngChunk = (kind, data) => {
    const body = Buffer.concat([Buffer.from(kind), data]);
    const framed = Buffer.alloc(body.length + 8);
    framed.writeUInt32BE(data.length);
    body.copy(framed, 4);
    framed.writeUInt32BE(crc32(body), body.length + 4);
    return framed;
  };
  const header = Buffer.from([0, 0, width >> 8, width & 255, 0, 0, height >> 8, height & 255, 8, 6, 0, 0, 0]);
  const row = [0, ...Array(width).fill([0, 100, 0, 220]).flat()];
  const pixels = deflateSync(Buffer.from(Array(height).fill(row).flat()));
  return Buffer.concat([
    Buffer.from("89504e470d0a1a0a", "hex"),
    buildPngChunk("IHDR", header),
    buildPngChunk("IDAT", pixels),
    buildPngChunk("IEND", Buffer.alloc(0)),
  ]);
}
