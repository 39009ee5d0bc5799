// What the parts of a workbook share: escaping, and the styles and texts of its cells.

export const SCHEMAS = "http://schemas.openxmlformats.org";
export const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;

export interface CellStyle {
  size?: number;
  bold?: boolean;
  /** RRGGBB. */
  fill?: string;
  border?: boolean;
  align?: "left" | "center" | "right";
  /** A cell with a number format holds a number. With none, or with `AS_TEXT`, it holds text, and never a formula. */
  format?: string;
}

/** Excel would read _x000D_ as the character with that code. */
export function escaped(text: string): string {
  return text
    .replace(/[^\P{Cc}\n]|[\uFFFE\uFFFF]/gu, "")
    .replace(/_(?=x[\da-f]{4}_)/gi, "_x005F_")
    .replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Excel refuses an empty list. */
export function listOf(tag: string, items: readonly string[], isCounted = true): string {
  return items.length > 0 ? `<${tag}${isCounted ? ` count="${items.length}"` : ""}>${items.join("")}</${tag}>` : "";
}

/** Numbers things in the order in which they first come. */
export function numberIn(known: Map<string, number>, item: string): number {
  if (!known.has(item)) known.set(item, known.size);
  return known.get(item) ?? 0;
}

/** Formats below this number are Excel's own. */
const FIRST_FORMAT = 164;

/** What a workbook's cells share: texts, fonts, fills and formats. */
export class Styles {
  readonly texts = new Map<string, number>();
  private readonly fonts = new Map([[fontXml({}), 0]]);
  private readonly fills = new Map(
    ["none", "gray125"].map((type, index) => [`<fill><patternFill patternType="${type}"/></fill>`, index]),
  );
  private readonly formats = new Map<string, number>();
  private readonly numbers = new Map<string, number>();
  private readonly cellFormats = ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>'];

  numberOf(style: CellStyle): number {
    const { size, bold, fill, border, align = "left", format } = style;
    const key = [size, bold, fill, border, align, format].join();
    const known = this.numbers.get(key);
    if (known) return known;
    const fillId = fill
      ? numberIn(this.fills, `<fill><patternFill patternType="solid"><fgColor rgb="FF${fill}"/></patternFill></fill>`)
      : 0;
    const formatId = format ? FIRST_FORMAT + numberIn(this.formats, format) : 0;
    this.numbers.set(key, this.cellFormats.length);
    return (
      this.cellFormats.push(
        `<xf numFmtId="${formatId}" fontId="${numberIn(this.fonts, fontXml(style))}" fillId="${fillId}" borderId="${border ? 1 : 0}" xfId="0" applyNumberFormat="1" applyFont="1" applyFill="1" applyBorder="1" applyAlignment="1"><alignment horizontal="${align}" vertical="${border ? "center" : "bottom"}" wrapText="1"/></xf>`,
      ) - 1
    );
  }

  get xml(): string {
    const ruled = ["left", "right", "top", "bottom"].map(
      (side) => `<${side} style="thin"><color rgb="FF999999"/></${side}>`,
    );
    const formats = [...this.formats].map(
      ([code, index]) => `<numFmt numFmtId="${FIRST_FORMAT + index}" formatCode="${escaped(code)}"/>`,
    );
    return [
      `<styleSheet ${MAIN}>`,
      listOf("numFmts", formats),
      listOf("fonts", [...this.fonts.keys()]),
      listOf("fills", [...this.fills.keys()]),
      listOf("borders", [
        "<border><left/><right/><top/><bottom/><diagonal/></border>",
        `<border>${ruled.join("")}<diagonal/></border>`,
      ]),
      listOf("cellStyleXfs", ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>']),
      listOf("cellXfs", this.cellFormats),
      listOf("cellStyles", ['<cellStyle name="Normal" xfId="0" builtinId="0"/>']),
      "</styleSheet>",
    ].join("");
  }
}

function fontXml({ size = 10, bold }: CellStyle): string {
  return `<font>${bold ? "<b/>" : ""}<sz val="${size}"/><name val="Yu Gothic"/></font>`;
}
