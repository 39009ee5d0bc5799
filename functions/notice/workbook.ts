import { columnLetters } from "../input/tables/sheet.ts";
import { zipped } from "./zip.ts";

// Writes the little of SpreadsheetML that gencho needs. The libraries that were tried cannot set up a page, or write
// files that Microsoft's validator refuses.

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

/** Excel keeps what is typed into such a cell as it is typed. */
export const AS_TEXT = "@";

export interface SheetRow {
  /** Absent where Excel may choose it. */
  height?: number;
  cells: ({ value: string; style: CellStyle } | null)[];
  /** Its one cell is merged across every column. */
  spans?: boolean;
}

export interface Worksheet {
  name: string;
  widths: number[];
  /** By column, the style of the cells that the rows leave empty. */
  blanks?: (CellStyle | undefined)[];
  rows: SheetRow[];
  /** Makes it a sheet to work in, with a grid, whose first rows and columns stay in view. */
  frozen?: { rows: number; columns: number };
  landscape: boolean;
  /** The rows, from 1, after which a page ends. */
  breaks: number[];
  /** A row that heads every page. */
  titleRow?: number;
}

const SCHEMAS = "http://schemas.openxmlformats.org";
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const RELATION = `${SCHEMAS}/officeDocument/2006/relationships`;
const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
/** The earliest that a zip can say. */
const NO_DATE = new Date(1980, 0, 2);
const TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml";

/** Each worksheet fits the width of A4. One workbook always has the same bytes. */
export function workbookOf(sheets: readonly Worksheet[], footer: string): Uint8Array {
  const styles = new Styles();
  const paths = sheets.map((_, index) => `worksheets/sheet${index + 1}.xml`);
  const contents = sheets.map((sheet, index) => [`xl/${paths[index]}`, sheetXml(sheet, styles, footer)] as const);
  const override = (path: string, kind: string): string =>
    `<Override PartName="/xl/${path}" ContentType="${TYPE}.${kind}+xml"/>`;
  const names = sheets.map(
    ({ name }, index) => `<sheet name="${name}" sheetId="${index + 1}" r:id="rId${index + 1}"/>`,
  );
  const titles = sheets.flatMap(({ name, titleRow }, index) =>
    titleRow
      ? `<definedName name="_xlnm.Print_Titles" localSheetId="${index}">'${name}'!$${titleRow}:$${titleRow}</definedName>`
      : [],
  );
  const parts = new Map([
    [
      "[Content_Types].xml",
      `<Types xmlns="${SCHEMAS}/package/2006/content-types"><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/><Default Extension="xml" ContentType="application/xml"/>${override("workbook.xml", "sheet.main")}${override("styles.xml", "styles")}${override("sharedStrings.xml", "sharedStrings")}${paths.map((path) => override(path, "worksheet")).join("")}</Types>`,
    ],
    ["_rels/.rels", relations([["officeDocument", "xl/workbook.xml"]])],
    [
      "xl/_rels/workbook.xml.rels",
      relations([
        ...paths.map((path) => ["worksheet", path]),
        ["styles", "styles.xml"],
        ["sharedStrings", "sharedStrings.xml"],
      ]),
    ],
    [
      "xl/workbook.xml",
      `<workbook ${MAIN} xmlns:r="${RELATION}"><bookViews><workbookView/></bookViews>${listOf("sheets", names, false)}${listOf("definedNames", titles, false)}</workbook>`,
    ],
    ["xl/styles.xml", styles.xml],
    [
      "xl/sharedStrings.xml",
      `<sst ${MAIN}>${[...styles.texts.keys()].map((text) => `<si><t xml:space="preserve">${escaped(text)}</t></si>`).join("")}</sst>`,
    ],
    ...contents,
  ]);
  return Buffer.concat([...zipped(parts.keys(), (path) => Buffer.from(DECLARATION + parts.get(path)), NO_DATE)]);
}

/** Excel would read _x000D_ as the character with that code. */
function escaped(text: string): string {
  return text
    .replace(/[^\P{Cc}\n]|[\uFFFE\uFFFF]/gu, "")
    .replace(/_(?=x[\da-f]{4}_)/gi, "_x005F_")
    .replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Excel refuses an empty list. */
function listOf(tag: string, items: readonly string[], isCounted = true): string {
  return items.length > 0 ? `<${tag}${isCounted ? ` count="${items.length}"` : ""}>${items.join("")}</${tag}>` : "";
}

function relations(targets: readonly string[][]): string {
  const each = targets.map(
    ([kind, target], index) => `<Relationship Id="rId${index + 1}" Type="${RELATION}/${kind}" Target="${target}"/>`,
  );
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${each.join("")}</Relationships>`;
}

function viewXml({ frozen }: Worksheet): string {
  if (!frozen) return '<sheetView workbookViewId="0" showGridLines="0"/>';
  const { rows, columns } = frozen;
  return `<sheetView workbookViewId="0"><pane xSplit="${columns}" ySplit="${rows}" topLeftCell="${columnLetters(columns + 1)}${rows + 1}" activePane="bottomRight" state="frozen"/></sheetView>`;
}

function sheetXml(sheet: Worksheet, styles: Styles, footer: string): string {
  const { widths, blanks, rows, landscape, breaks } = sheet;
  const columns = widths.map((width, index) => {
    const style = blanks?.[index] ? ` style="${styles.numberOf(blanks[index])}"` : "";
    return `<col min="${index + 1}" max="${index + 1}" width="${width}"${style} customWidth="1"/>`;
  });
  const data = rows.map(({ height, cells }, row) => {
    const drawn = cells.map((cell, column) => {
      if (!cell) return "";
      const { value, style } = cell;
      const isNumber = style.format && style.format !== AS_TEXT;
      const content = isNumber ? `><v>${value}` : ` t="s"><v>${numberIn(styles.texts, value)}`;
      return `<c r="${columnLetters(column + 1)}${row + 1}" s="${styles.numberOf(style)}"${content}</v></c>`;
    });
    // Excel allows no taller row.
    const size = height ? ` ht="${Math.min(height, 409)}" customHeight="1"` : "";
    return `<row r="${row + 1}"${size}>${drawn.join("")}</row>`;
  });
  const merges = rows.flatMap(({ spans }, row) =>
    spans ? `<mergeCell ref="A${row + 1}:${columnLetters(widths.length)}${row + 1}"/>` : [],
  );
  const pageEnds = breaks.map((row) => `<brk id="${row}" max="16383" man="1"/>`);
  // In a footer & begins a code, and Excel takes 255 characters at most.
  const words = escaped(`&C&8 ${[...footer].slice(0, 100).join("").replaceAll("&", "&&")}　&P / &N`);
  return [
    `<worksheet ${MAIN}><sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>`,
    `<sheetViews>${viewXml(sheet)}</sheetViews>`,
    `<cols>${columns.join("")}</cols><sheetData>${data.join("")}</sheetData>${listOf("mergeCells", merges)}`,
    '<pageMargins left="0.5" right="0.5" top="0.5" bottom="0.7" header="0.3" footer="0.3"/>',
    `<pageSetup paperSize="9" orientation="${landscape ? "landscape" : "portrait"}" fitToWidth="1" fitToHeight="0"/>`,
    `<headerFooter><oddFooter>${words}</oddFooter></headerFooter>`,
    listOf("rowBreaks", pageEnds).replace(/ count="(\d+)"/, '$& manualBreakCount="$1"'),
    "</worksheet>",
  ].join("");
}

/** Numbers things in the order in which they first come. */
function numberIn(known: Map<string, number>, item: string): number {
  if (!known.has(item)) known.set(item, known.size);
  return known.get(item) ?? 0;
}

/** Formats below this number are Excel's own. */
const FIRST_FORMAT = 164;

/** What a workbook's cells share: texts, fonts, fills and formats. */
class Styles {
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
