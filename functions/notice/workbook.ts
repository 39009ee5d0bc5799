import { columnLetters } from "../input/tables/sheet.ts";
import { type CellStyle, escaped, listOf, MAIN, numberIn, SCHEMAS, Styles } from "./workbook-parts.ts";
import { zipped } from "./zip.ts";

// Writes the little of SpreadsheetML that gencho needs. The libraries that were tried cannot set up a page, or write
// files that Microsoft's validator refuses.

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
  /** By column, what a cell under the heading shows while it is selected, and offers in a list. Anything else may be typed. */
  prompts?: { text: string; choices?: readonly string[] }[];
  rows: SheetRow[];
  /** Makes it a sheet to work in, with a grid, whose first rows and columns stay in view. */
  frozen?: { rows: number; columns: number };
  landscape: boolean;
  /** The rows, from 1, after which a page ends. */
  breaks: number[];
  /** A row that heads every page. */
  titleRow?: number;
}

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

/** Excel takes 255 characters of a prompt. */
function promptsXml({ prompts = [] }: Worksheet): string {
  const each = prompts.flatMap(({ text, choices }, index) => {
    const column = columnLetters(index + 1);
    const list = choices ? `<formula1>${escaped(`"${choices.join()}"`)}</formula1>` : "";
    const prompt = escaped([...text].slice(0, 255).join(""));
    return text
      ? `<dataValidation type="${choices ? "list" : "none"}" allowBlank="1" showInputMessage="1" prompt="${prompt}" sqref="${column}2:${column}5000">${list}</dataValidation>`
      : [];
  });
  return listOf("dataValidations", each);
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
    promptsXml(sheet),
    '<pageMargins left="0.5" right="0.5" top="0.5" bottom="0.7" header="0.3" footer="0.3"/>',
    `<pageSetup paperSize="9" orientation="${landscape ? "landscape" : "portrait"}" fitToWidth="1" fitToHeight="0"/>`,
    `<headerFooter><oddFooter>${words}</oddFooter></headerFooter>`,
    listOf("rowBreaks", pageEnds).replace(/ count="(\d+)"/, '$& manualBreakCount="$1"'),
    "</worksheet>",
  ].join("");
}
