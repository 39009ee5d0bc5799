import { toExcelColumnLetters } from "../../input/tables/sheet.ts";
import { generateZipChunks } from "../zip.ts";
import {
  escapeSpreadsheetXml,
  getOrAssignIndex,
  OPEN_XML_SCHEMAS_URL,
  renderXmlList,
  SPREADSHEET_XMLNS_ATTRIBUTE,
  type WorkbookCellStyle,
  WorkbookStyleRegistry,
} from "./workbook-parts.ts";

// Writes .xlsx files, using the small part of SpreadsheetML that gencho needs. The libraries that were tried either
// cannot set up a printed page, or write files that Microsoft's validator refuses.

/** The number format under which Excel keeps a cell's content exactly as it is typed. */
export const EXCEL_TEXT_FORMAT = "@";

export interface WorksheetRow {
  /** The height in points. If it is absent, Excel chooses the height. */
  height?: number;
  cells: ({ value: string; style: WorkbookCellStyle } | null)[];
  /** True for a row with one cell, which is merged across every column. */
  spansAllColumns?: boolean;
}

export interface WorksheetDefinition {
  name: string;
  /** The width of each column, in half-width characters. */
  widths: number[];
  /** For each column, the style of the cells that the rows leave empty. */
  emptyCellStyles?: (WorkbookCellStyle | undefined)[];
  /**
   * For each column, the hint that a cell below the heading shows while it is selected, and the choices in its
   * drop-down list. Other values may still be typed.
   */
  prompts?: { text: string; choices?: readonly string[] }[];
  rows: WorksheetRow[];
  /**
   * How many rows and columns stay in view while scrolling. A sheet that has this is meant for editing, so it also
   * shows grid lines.
   */
  frozen?: { rows: number; columns: number };
  landscape: boolean;
  /** The numbers of the rows, counted from 1, after which a printed page ends. */
  pageBreakRows: number[];
  /** The number of a row that is repeated at the top of every printed page. */
  titleRow?: number;
}

const RELATIONSHIPS_NAMESPACE = `${OPEN_XML_SCHEMAS_URL}/officeDocument/2006/relationships`;
const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
/**
 * The date of every file inside a workbook, which is fixed so that the bytes never vary. A zip cannot hold a date
 * before 1980.
 */
const FIXED_ZIP_ENTRY_DATE = new Date(1980, 0, 2);
const SPREADSHEET_CONTENT_TYPE_PREFIX = "application/vnd.openxmlformats-officedocument.spreadsheetml";

/**
 * Renders worksheets as an .xlsx file. Each worksheet prints at the width of an A4 page. The same input always gives
 * the same bytes.
 */
export function renderXlsxWorkbook(sheets: readonly WorksheetDefinition[], footer: string): Uint8Array {
  const styles = new WorkbookStyleRegistry();
  const paths = sheets.map((_, index) => `worksheets/sheet${index + 1}.xml`);
  const worksheetParts = sheets.map(
    (sheet, index) => [`xl/${paths[index]}`, renderWorksheetXml(sheet, styles, footer)] as const,
  );
  const renderContentTypeOverride = (path: string, kind: string): string =>
    `<Override PartName="/xl/${path}" ContentType="${SPREADSHEET_CONTENT_TYPE_PREFIX}.${kind}+xml"/>`;
  const sheetElements = sheets.map(
    ({ name }, index) => `<sheet name="${name}" sheetId="${index + 1}" r:id="rId${index + 1}"/>`,
  );
  const printTitles = sheets.flatMap(({ name, titleRow }, index) =>
    titleRow
      ? `<definedName name="_xlnm.Print_Titles" localSheetId="${index}">'${name}'!$${titleRow}:$${titleRow}</definedName>`
      : [],
  );
  const parts = new Map([
    [
      "[Content_Types].xml",
      `<Types xmlns="${OPEN_XML_SCHEMAS_URL}/package/2006/content-types"><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/><Default Extension="xml" ContentType="application/xml"/>${renderContentTypeOverride("workbook.xml", "sheet.main")}${renderContentTypeOverride("styles.xml", "styles")}${renderContentTypeOverride("sharedStrings.xml", "sharedStrings")}${paths.map((path) => renderContentTypeOverride(path, "worksheet")).join("")}</Types>`,
    ],
    ["_rels/.rels", renderRelationshipsXml([["officeDocument", "xl/workbook.xml"]])],
    [
      "xl/_rels/workbook.xml.rels",
      renderRelationshipsXml([
        ...paths.map((path) => ["worksheet", path]),
        ["styles", "styles.xml"],
        ["sharedStrings", "sharedStrings.xml"],
      ]),
    ],
    [
      "xl/workbook.xml",
      `<workbook ${SPREADSHEET_XMLNS_ATTRIBUTE} xmlns:r="${RELATIONSHIPS_NAMESPACE}"><bookViews><workbookView/></bookViews>${renderXmlList("sheets", sheetElements, false)}${renderXmlList("definedNames", printTitles, false)}</workbook>`,
    ],
    ["xl/styles.xml", styles.styleSheetXml],
    [
      "xl/sharedStrings.xml",
      `<sst ${SPREADSHEET_XMLNS_ATTRIBUTE}>${[...styles.sharedStrings.keys()].map((text) => `<si><t xml:space="preserve">${escapeSpreadsheetXml(text)}</t></si>`).join("")}</sst>`,
    ],
    ...worksheetParts,
  ]);
  return Buffer.concat([
    ...generateZipChunks(parts.keys(), (path) => Buffer.from(XML_DECLARATION + parts.get(path)), FIXED_ZIP_ENTRY_DATE),
  ]);
}

function renderRelationshipsXml(targets: readonly string[][]): string {
  const relationships = targets.map(
    ([kind, target], index) =>
      `<Relationship Id="rId${index + 1}" Type="${RELATIONSHIPS_NAMESPACE}/${kind}" Target="${target}"/>`,
  );
  return `<Relationships xmlns="${OPEN_XML_SCHEMAS_URL}/package/2006/relationships">${relationships.join("")}</Relationships>`;
}

function renderSheetViewXml({ frozen }: WorksheetDefinition): string {
  if (!frozen) return '<sheetView workbookViewId="0" showGridLines="0"/>';
  const { rows, columns } = frozen;
  return `<sheetView workbookViewId="0"><pane xSplit="${columns}" ySplit="${rows}" topLeftCell="${toExcelColumnLetters(columns + 1)}${rows + 1}" activePane="bottomRight" state="frozen"/></sheetView>`;
}

/** Renders the columns' hints and drop-down lists. A hint is cut at 255 characters, which is Excel's limit. */
function renderExcelDataValidationsXml({ prompts = [] }: WorksheetDefinition): string {
  const validations = prompts.flatMap(({ text, choices }, index) => {
    const column = toExcelColumnLetters(index + 1);
    const list = choices ? `<formula1>${escapeSpreadsheetXml(`"${choices.join()}"`)}</formula1>` : "";
    const prompt = escapeSpreadsheetXml([...text].slice(0, 255).join(""));
    return text
      ? `<dataValidation type="${choices ? "list" : "none"}" allowBlank="1" showInputMessage="1" prompt="${prompt}" sqref="${column}2:${column}5000">${list}</dataValidation>`
      : [];
  });
  return renderXmlList("dataValidations", validations);
}

function renderWorksheetXml(sheet: WorksheetDefinition, styles: WorkbookStyleRegistry, footer: string): string {
  const { widths, emptyCellStyles, rows, landscape, pageBreakRows } = sheet;
  const columns = widths.map((width, index) => {
    const style = emptyCellStyles?.[index] ? ` style="${styles.getOrAddStyleIndex(emptyCellStyles[index])}"` : "";
    return `<col min="${index + 1}" max="${index + 1}" width="${width}"${style} customWidth="1"/>`;
  });
  const rowElements = rows.map(({ height, cells }, row) => {
    const cellElements = cells.map((cell, column) => {
      if (!cell) return "";
      const { value, style } = cell;
      const isNumber = style.format && style.format !== EXCEL_TEXT_FORMAT;
      const content = isNumber ? `><v>${value}` : ` t="s"><v>${getOrAssignIndex(styles.sharedStrings, value)}`;
      return `<c r="${toExcelColumnLetters(column + 1)}${row + 1}" s="${styles.getOrAddStyleIndex(style)}"${content}</v></c>`;
    });
    // Excel allows no row taller than 409 points.
    const heightAttributes = height ? ` ht="${Math.min(height, 409)}" customHeight="1"` : "";
    return `<row r="${row + 1}"${heightAttributes}>${cellElements.join("")}</row>`;
  });
  const merges = rows.flatMap(({ spansAllColumns }, row) =>
    spansAllColumns ? `<mergeCell ref="A${row + 1}:${toExcelColumnLetters(widths.length)}${row + 1}"/>` : [],
  );
  const pageBreaks = pageBreakRows.map((row) => `<brk id="${row}" max="16383" man="1"/>`);
  // In a footer, & begins a formatting code, so a literal & is doubled. The text is cut to stay within Excel's limit of
  // 255 characters.
  const footerText = escapeSpreadsheetXml(`&C&8 ${[...footer].slice(0, 100).join("").replaceAll("&", "&&")}　&P / &N`);
  return [
    `<worksheet ${SPREADSHEET_XMLNS_ATTRIBUTE}><sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>`,
    `<sheetViews>${renderSheetViewXml(sheet)}</sheetViews>`,
    `<cols>${columns.join("")}</cols><sheetData>${rowElements.join("")}</sheetData>${renderXmlList("mergeCells", merges)}`,
    renderExcelDataValidationsXml(sheet),
    '<pageMargins left="0.5" right="0.5" top="0.5" bottom="0.7" header="0.3" footer="0.3"/>',
    `<pageSetup paperSize="9" orientation="${landscape ? "landscape" : "portrait"}" fitToWidth="1" fitToHeight="0"/>`,
    `<headerFooter><oddFooter>${footerText}</oddFooter></headerFooter>`,
    renderXmlList("rowBreaks", pageBreaks).replace(/ count="(\d+)"/, '$& manualBreakCount="$1"'),
    "</worksheet>",
  ].join("");
}
