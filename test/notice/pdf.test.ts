import { readFileSync } from "node:fs";
import { join } from "node:path";
import { crc32, deflateSync } from "node:zlib";
import fc from "fast-check";
import { create as openFont } from "fontkit";
import { extractImages } from "unpdf";
import { expect, test } from "vitest";
import { readTrueTypeTables, TrueTypeSubset } from "../../functions/notice/pdf/font-subset.ts";
import { wrapJapaneseText } from "../../functions/notice/pdf/line-wrapping.ts";
import { getFontFilePaths } from "../../functions/runtime/installation.ts";
import { buildTestArea, createTestCompany } from "../support/gencho.ts";

const [LOGO_WIDTH, LOGO_HEIGHT] = [11, 9];
/** The test logo's colours as RGB. The last colour is transparent. */
const PALETTE = [
  [200, 0, 0],
  [0, 150, 0],
  [0, 0, 250],
  [9, 9, 9],
];
const getPixelColourIndex = (x, y) => (x + 2 * y + (x > y ? 1 : 0)) % 4;
/** The seven passes of Adam7 interlacing, each as [left, top, step across, step down]. */
const PNG_INTERLACE_PASSES = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
];
const listIntegers = (from, to, step = 1) =>
  Array.from({ length: Math.ceil((to - from) / step) }, (_, at) => from + at * step);

function buildPngChunk(kind, data) {
  const body = Buffer.concat([Buffer.from(kind), Buffer.from(data)]);
  const framed = Buffer.alloc(body.length + 8);
  framed.writeUInt32BE(data.length);
  body.copy(framed, 4);
  framed.writeUInt32BE(crc32(body), body.length + 4);
  return framed;
}

function buildLogoPng({ depth, hasPalette, isInterlaced, trailer = "" }) {
  const listChannelValues = (index) =>
    hasPalette
      ? [index]
      : [...PALETTE[index], index === 3 ? 0 : 255].map((value) => (depth === 16 ? value * 257 : value));
  const rows = (isInterlaced ? PNG_INTERLACE_PASSES : [[0, 0, 1, 1]]).flatMap(([left, top, across, down]) =>
    listIntegers(top, LOGO_HEIGHT, down).flatMap((y) => {
      const bits = listIntegers(left, LOGO_WIDTH, across)
        .flatMap((x) => listChannelValues(getPixelColourIndex(x, y)))
        .map((value) => value.toString(2).padStart(depth, "0"))
        .join("");
      return [0, ...bits.match(/.{1,8}/g).map((byte) => Number.parseInt(byte.padEnd(8, "0"), 2))];
    }),
  );
  return Buffer.concat([
    Buffer.from("89504e470d0a1a0a", "hex"),
    buildPngChunk("IHDR", [
      0,
      0,
      0,
      LOGO_WIDTH,
      0,
      0,
      0,
      LOGO_HEIGHT,
      depth,
      hasPalette ? 3 : 6,
      0,
      0,
      Number(isInterlaced),
    ]),
    ...(hasPalette ? [buildPngChunk("PLTE", PALETTE.flat()), buildPngChunk("tRNS", [255, 255, 255, 0])] : []),
    buildPngChunk("IDAT", deflateSync(Buffer.from(rows))),
    buildPngChunk("IEND", []),
    Buffer.from(trailer),
  ]);
}

test.each([
  { depth: 2, hasPalette: true, isInterlaced: false },
  { depth: 4, hasPalette: true, isInterlaced: true },
  { depth: 8, hasPalette: false, isInterlaced: true, trailer: "left by an editor" },
  { depth: 16, hasPalette: false, isInterlaced: false },
])("a logo comes out of the PDF pixel for pixel: %o", async (pngOptions) => {
  const company = createTestCompany({ north: buildTestArea({ from: "2027-01" }) });
  company.put("company.yaml", "logo: logo.png");
  company.put("logo.png", buildLogoPng(pngOptions));
  await company.run("run");
  const [{ data }] = await extractImages(
    new Uint8Array(readFileSync(join(company.site, "north/2027-01/notice.pdf"))),
    1,
  );
  const onWhite = PALETTE.with(3, [255, 255, 255]);
  expect([...data].filter((_, at) => at % (data.length / LOGO_WIDTH / LOGO_HEIGHT) < 3)).toEqual(
    listIntegers(0, LOGO_HEIGHT).flatMap((y) =>
      listIntegers(0, LOGO_WIDTH).flatMap((x) => onWhite[getPixelColourIndex(x, y)]),
    ),
  );
});

test.each(["regular", "bold"])("a subset of the %s font keeps every glyph's outline and metrics", (weight) => {
  const file = readFileSync(getFontFilePaths()[weight]);
  const font = openFont(file);
  const subset = new TrueTypeSubset(readTrueTypeTables(file));
  // The glyphs are added in reverse, so that they get new ids in the subset.
  const ids = listIntegers(0, font.numGlyphs).reverse();
  const subsetIds = ids.map((id) => subset.includeGlyph(id));
  const subsetFont = openFont(Buffer.from(subset.encode()));
  const describeGlyph = (source, id) => {
    const glyph = source.getGlyph(id);
    return [glyph.path.toSVG(), glyph.advanceWidth, glyph._getMetrics().leftBearing].join();
  };
  expect(ids.filter((id, at) => describeGlyph(font, id) !== describeGlyph(subsetFont, subsetIds[at]))).toEqual([]);
  for (const tag of ["cvt ", "fpgm", "prep"]) expect(subsetFont[tag]).toEqual(font[tag]);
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
