// What the XML parts of an .xlsx workbook share: namespaces, escaping, and the registry of cell styles and texts.

export const OPEN_XML_SCHEMAS_URL = "http://schemas.openxmlformats.org";
export const SPREADSHEET_XMLNS_ATTRIBUTE = `xmlns="${OPEN_XML_SCHEMAS_URL}/spreadsheetml/2006/main"`;

export interface WorkbookCellStyle {
  size?: number;
  bold?: boolean;
  /** The background colour, as RRGGBB. */
  fill?: string;
  border?: boolean;
  align?: "left" | "center" | "right";
  /**
   * An Excel number format, which makes the cell hold a number. With no format, or with `EXCEL_TEXT_FORMAT`, the cell
   * holds text, and never a formula.
   */
  format?: string;
}

/**
 * Escapes text for a workbook's XML, and removes control characters. It also escapes text such as _x000D_, which Excel
 * would read as the character with that code.
 */
export function escapeSpreadsheetXml(text: string): string {
  return text
    .replace(/[^\P{Cc}\n]|[\uFFFE\uFFFF]/gu, "")
    .replace(/_(?=x[\da-f]{4}_)/gi, "_x005F_")
    .replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Renders an element around a list of items. An empty list gives no element, because Excel refuses an empty one. */
export function renderXmlList(tag: string, items: readonly string[], hasCountAttribute = true): string {
  return items.length > 0
    ? `<${tag}${hasCountAttribute ? ` count="${items.length}"` : ""}>${items.join("")}</${tag}>`
    : "";
}

/** Returns an item's index in the map. An item that is new is added with the next index. */
export function getOrAssignIndex(indexes: Map<string, number>, item: string): number {
  if (!indexes.has(item)) indexes.set(item, indexes.size);
  return indexes.get(item) ?? 0;
}

/** Excel reserves the ids below this one for its built-in number formats. */
const FIRST_CUSTOM_NUMBER_FORMAT_ID = 164;

/** Collects and numbers the texts, fonts, fills and formats that a workbook's cells refer to by index. */
export class WorkbookStyleRegistry {
  readonly sharedStrings = new Map<string, number>();
  private readonly fonts = new Map([[renderFontXml({}), 0]]);
  private readonly fills = new Map(
    ["none", "gray125"].map((type, index) => [`<fill><patternFill patternType="${type}"/></fill>`, index]),
  );
  private readonly numberFormats = new Map<string, number>();
  private readonly styleIndexes = new Map<string, number>();
  private readonly cellFormats = ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>'];

  getOrAddStyleIndex(style: WorkbookCellStyle): number {
    const { size, bold, fill, border, align = "left", format } = style;
    const key = [size, bold, fill, border, align, format].join();
    const existingIndex = this.styleIndexes.get(key);
    if (existingIndex) return existingIndex;
    const fillId = fill
      ? getOrAssignIndex(
          this.fills,
          `<fill><patternFill patternType="solid"><fgColor rgb="FF${fill}"/></patternFill></fill>`,
        )
      : 0;
    const formatId = format ? FIRST_CUSTOM_NUMBER_FORMAT_ID + getOrAssignIndex(this.numberFormats, format) : 0;
    this.styleIndexes.set(key, this.cellFormats.length);
    const fontId = getOrAssignIndex(this.fonts, renderFontXml(style));
    this.cellFormats.push(
      `<xf numFmtId="${formatId}" fontId="${fontId}" fillId="${fillId}" borderId="${border ? 1 : 0}" xfId="0" applyNumberFormat="1" applyFont="1" applyFill="1" applyBorder="1" applyAlignment="1"><alignment horizontal="${align}" vertical="${border ? "center" : "bottom"}" wrapText="1"/></xf>`,
    );
    return this.cellFormats.length - 1;
  }

  get styleSheetXml(): string {
    const borderSides = ["left", "right", "top", "bottom"].map(
      (side) => `<${side} style="thin"><color rgb="FF999999"/></${side}>`,
    );
    const formats = [...this.numberFormats].map(
      ([code, index]) =>
        `<numFmt numFmtId="${FIRST_CUSTOM_NUMBER_FORMAT_ID + index}" formatCode="${escapeSpreadsheetXml(code)}"/>`,
    );
    return [
      `<styleSheet ${SPREADSHEET_XMLNS_ATTRIBUTE}>`,
      renderXmlList("numFmts", formats),
      renderXmlList("fonts", [...this.fonts.keys()]),
      renderXmlList("fills", [...this.fills.keys()]),
      renderXmlList("borders", [
        "<border><left/><right/><top/><bottom/><diagonal/></border>",
        `<border>${borderSides.join("")}<diagonal/></border>`,
      ]),
      renderXmlList("cellStyleXfs", ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>']),
      renderXmlList("cellXfs", this.cellFormats),
      renderXmlList("cellStyles", ['<cellStyle name="Normal" xfId="0" builtinId="0"/>']),
      "</styleSheet>",
    ].join("");
  }
}

function renderFontXml({ size = 10, bold }: WorkbookCellStyle): string {
  return `<font>${bold ? "<b/>" : ""}<sz val="${size}"/><name val="Yu Gothic"/></font>`;
}
