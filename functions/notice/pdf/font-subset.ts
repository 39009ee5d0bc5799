// Cuts a TrueType font down to the glyphs that one PDF uses. fontkit can do the same, but it decodes and encodes every
// table number by number, which takes over a quarter of a PDF's time. This code copies the bytes. The offsets are those
// of the OpenType specification.

/** The tables that a PDF needs. `cvt `, `fpgm` and `prep` are the hinting programs, which the glyphs call. */
const REQUIRED_TRUETYPE_TABLE_TAGS = ["cvt ", "fpgm", "glyf", "head", "hhea", "hmtx", "loca", "maxp", "prep"] as const;
type TrueTypeTables = Record<(typeof REQUIRED_TRUETYPE_TABLE_TAGS)[number], Buffer>;

const FONT_DIRECTORY_HEADER_BYTES = 12;
const FONT_DIRECTORY_ENTRY_BYTES = 16;
/** Where `head` says whether the offsets in `loca` have 32 bits. */
const LOCA_FORMAT_OFFSET = 50;
/** Where `hhea` says how many glyphs have a width of their own in `hmtx`. */
const HHEA_GLYPH_WIDTH_COUNT_OFFSET = 34;
/** Where `maxp` says how many glyphs the font has. */
const GLYPH_COUNT_OFFSET = 4;

/** Finds the tables in a font file, without copying them. */
export function readTrueTypeTables(file: Buffer): TrueTypeTables {
  const directory = file.subarray(0, FONT_DIRECTORY_HEADER_BYTES + file.readUInt16BE(4) * FONT_DIRECTORY_ENTRY_BYTES);
  const readTable = (tag: string): [string, Buffer] => {
    const entry = directory.indexOf(tag);
    if (entry < 0) throw new Error(`The font has no table "${tag}".`);
    const start = directory.readUInt32BE(entry + 8);
    return [tag, file.subarray(start, start + directory.readUInt32BE(entry + 12))];
  };
  const tables = Object.fromEntries(REQUIRED_TRUETYPE_TABLE_TAGS.map(readTable)) as TrueTypeTables;
  if (tables.head.readUInt16BE(LOCA_FORMAT_OFFSET) !== 1) throw new Error("The font's glyph offsets are not 32 bits.");
  return tables;
}

/** The part of a font that one PDF embeds. pdfkit calls its public methods, as it would those of fontkit's subset. */
export class TrueTypeSubset {
  private readonly tables: TrueTypeTables;
  /** Maps each glyph's id in the font to its id in the subset. Glyph 0 stands for a missing character. */
  private readonly subsetIds = new Map([[0, 0]]);

  constructor(tables: TrueTypeTables) {
    this.tables = tables;
  }

  /** Adds a glyph of the font, and returns its id in the subset. */
  includeGlyph(id: number): number {
    const subsetId = this.subsetIds.get(id) ?? this.subsetIds.size;
    this.subsetIds.set(id, subsetId);
    return subsetId;
  }

  /** Returns the subset as a font file. */
  encode(): Uint8Array {
    const { hhea, hmtx, maxp } = this.tables;
    const outlines = [...this.subsetIds.keys()].map((id) => this.readOutline(id));
    const count = outlines.length;
    const widthCount = hhea.readUInt16BE(HHEA_GLYPH_WIDTH_COUNT_OFFSET);
    const offsets = Buffer.alloc(4 * (count + 1));
    const metrics = Buffer.alloc(4 * count);
    for (const [id, subsetId] of this.subsetIds) {
      const at = 4 * subsetId;
      offsets.writeUInt32BE(offsets.readUInt32BE(at) + (outlines[subsetId]?.length ?? 0), at + 4);
      // The glyphs after the first `widthCount` share the last width, and store only their left side bearings.
      metrics.writeUInt16BE(hmtx.readUInt16BE(4 * Math.min(id, widthCount - 1)), at);
      metrics.writeInt16BE(hmtx.readInt16BE(id < widthCount ? 4 * id + 2 : 2 * (widthCount + id)), at + 2);
    }
    return joinTablesIntoFontFile({
      ...this.tables,
      glyf: Buffer.concat(outlines),
      loca: offsets,
      hmtx: metrics,
      hhea: copyFontTableWithGlyphCount(hhea, HHEA_GLYPH_WIDTH_COUNT_OFFSET, count),
      maxp: copyFontTableWithGlyphCount(maxp, GLYPH_COUNT_OFFSET, count),
    });
  }

  private readOutline(id: number): Buffer {
    const { glyf, loca } = this.tables;
    const outline = glyf.subarray(loca.readUInt32BE(4 * id), loca.readUInt32BE(4 * id + 4));
    // A composite glyph refers to other glyphs by their ids, which the subset changes. gencho's fonts have none.
    if (outline.length > 0 && outline.readInt16BE(0) < 0) throw new Error(`Glyph ${id} is made of other glyphs.`);
    return outline;
  }
}

function copyFontTableWithGlyphCount(table: Buffer, offset: number, count: number): Buffer {
  const copy = Buffer.from(table);
  copy.writeUInt16BE(count, offset);
  return copy;
}

/** Writes the table directory and the tables. The checksums stay 0, as in fontkit's subsets. */
function joinTablesIntoFontFile(tables: TrueTypeTables): Buffer {
  const directory = Buffer.alloc(
    FONT_DIRECTORY_HEADER_BYTES + REQUIRED_TRUETYPE_TABLE_TAGS.length * FONT_DIRECTORY_ENTRY_BYTES,
  );
  // These are TrueType's version 1.0, the number of tables, and the three constants for a binary search of nine tables.
  for (const [index, value] of [1, 0, REQUIRED_TRUETYPE_TABLE_TAGS.length, 128, 3, 16].entries())
    directory.writeUInt16BE(value, 2 * index);
  const parts: Buffer[] = [directory];
  let offset = directory.length;
  for (const [index, tag] of REQUIRED_TRUETYPE_TABLE_TAGS.entries()) {
    const entry = FONT_DIRECTORY_HEADER_BYTES + index * FONT_DIRECTORY_ENTRY_BYTES;
    const { length } = tables[tag];
    const padding = Buffer.alloc((4 - (length % 4)) % 4);
    directory.write(tag, entry);
    directory.writeUInt32BE(offset, entry + 8);
    directory.writeUInt32BE(length, entry + 12);
    parts.push(tables[tag], padding);
    offset += length + padding.length;
  }
  return Buffer.concat(parts);
}
