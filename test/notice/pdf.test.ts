import { readFileSync } from "node:fs";
import { join } from "node:path";
import { crc32, deflateSync } from "node:zlib";
import fc from "fast-check";
import { extractImages } from "unpdf";
import { expect, test } from "vitest";
import { wrapJapaneseText } from "../../functions/notice/pdf/line-wrapping.ts";
import { area, retailer } from "../support/gencho.ts";

const [WIDTH, HEIGHT] = [11, 9];
/** The last is clear. */
const PALETTE = [
  [200, 0, 0],
  [0, 150, 0],
  [0, 0, 250],
  [9, 9, 9],
];
const indexAt = (x, y) => (x + 2 * y + (x > y ? 1 : 0)) % 4;
const ADAM7 = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
];
const range = (from, to, step = 1) =>
  Array.from({ length: Math.ceil((to - from) / step) }, (_, at) => from + at * step);

function chunk(kind, data) {
  const body = Buffer.concat([Buffer.from(kind), Buffer.from(data)]);
  const framed = Buffer.alloc(body.length + 8);
  framed.writeUInt32BE(data.length);
  body.copy(framed, 4);
  framed.writeUInt32BE(crc32(body), body.length + 4);
  return framed;
}

function pngOf({ depth, hasPalette, isInterlaced, trailer = "" }) {
  const samples = (index) =>
    hasPalette
      ? [index]
      : [...PALETTE[index], index === 3 ? 0 : 255].map((value) => (depth === 16 ? value * 257 : value));
  const rows = (isInterlaced ? ADAM7 : [[0, 0, 1, 1]]).flatMap(([left, top, across, down]) =>
    range(top, HEIGHT, down).flatMap((y) => {
      const bits = range(left, WIDTH, across)
        .flatMap((x) => samples(indexAt(x, y)))
        .map((value) => value.toString(2).padStart(depth, "0"))
        .join("");
      return [0, ...bits.match(/.{1,8}/g).map((byte) => Number.parseInt(byte.padEnd(8, "0"), 2))];
    }),
  );
  return Buffer.concat([
    Buffer.from("89504e470d0a1a0a", "hex"),
    chunk("IHDR", [0, 0, 0, WIDTH, 0, 0, 0, HEIGHT, depth, hasPalette ? 3 : 6, 0, 0, Number(isInterlaced)]),
    ...(hasPalette ? [chunk("PLTE", PALETTE.flat()), chunk("tRNS", [255, 255, 255, 0])] : []),
    chunk("IDAT", deflateSync(Buffer.from(rows))),
    chunk("IEND", []),
    Buffer.from(trailer),
  ]);
}

test.each([
  { depth: 2, hasPalette: true, isInterlaced: false },
  { depth: 4, hasPalette: true, isInterlaced: true },
  { depth: 8, hasPalette: false, isInterlaced: true, trailer: "left by an editor" },
  { depth: 16, hasPalette: false, isInterlaced: false },
])("a logo comes out of the PDF pixel for pixel: %o", async (kind) => {
  const shop = retailer({ north: area({ from: "2027-01" }) });
  shop.put("company.yaml", "logo: logo.png");
  shop.put("logo.png", pngOf(kind));
  await shop.run("run");
  const [{ data }] = await extractImages(new Uint8Array(readFileSync(join(shop.site, "north/2027-01/notice.pdf"))), 1);
  const onWhite = PALETTE.with(3, [255, 255, 255]);
  expect([...data].filter((_, at) => at % (data.length / WIDTH / HEIGHT) < 3)).toEqual(
    range(0, HEIGHT).flatMap((y) => range(0, WIDTH).flatMap((x) => onWhite[indexAt(x, y)])),
  );
});

test("no line begins with closing punctuation, or ends with an opening bracket", () => {
  const [opening, closing] = ["『「（【〈〔［“(", "？！』」）】〉〕］”、。，．：；・ー々…っャ%)?!"];
  const phrase = fc.tuple(
    fc.constantFrom("", ...opening),
    fc.constantFrom("料金", "あ", "1,980円", "123456789012"),
    fc.constantFrom("", ...closing),
  );
  const property = fc.property(
    fc.array(phrase, { minLength: 5 }),
    fc.integer({ min: 5, max: 20 }),
    (phrases, width) => {
      const text = phrases.flat().join("");
      const lines = wrapJapaneseText(text, width, ({ length }) => length);
      expect(lines.join("")).toBe(text);
      expect(
        lines.filter((line) => line.length > width || closing.includes(line[0]) || opening.includes(line.at(-1))),
      ).toEqual([]);
    },
  );
  fc.assert(property, { seed: 26, numRuns: 500 });
});
