import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { present } from "../core/lists.ts";

export interface PrintedSheet {
  name: string;
  landscape: boolean;
  /** The rows, from 1, after which a page ends. */
  breaks: number[];
  /** A row that heads every page. */
  titleRow?: number;
}

/** The earliest that a zip can say. With it, one workbook always has the same bytes. */
const NO_DATE = new Date(1980, 0, 2);

/** Adds what the library cannot: fitting to A4's width, page breaks, a footer, and a repeated header. */
export function forPrinting(workbook: Uint8Array, sheets: readonly PrintedSheet[], footer: string): Uint8Array {
  const parts = unzipSync(workbook);
  const edit = (path: string, change: (xml: string) => string): void => {
    parts[path] = strToU8(change(strFromU8(parts[path] ?? new Uint8Array())));
  };
  // In a footer & begins a code, and Excel takes 255 characters at most.
  const words = [...footer].slice(0, 100).join("").replaceAll("&", "&amp;&amp;").replaceAll("<", "&lt;");
  for (const [index, { landscape, breaks }] of sheets.entries()) {
    const settings = [
      '<pageMargins left="0.5" right="0.5" top="0.5" bottom="0.7" header="0.3" footer="0.3"/>',
      `<pageSetup paperSize="9" orientation="${landscape ? "landscape" : "portrait"}" fitToWidth="1" fitToHeight="0"/>`,
      `<headerFooter><oddFooter>&amp;C&amp;8 ${words}　&amp;P / &amp;N</oddFooter></headerFooter>`,
      breaks.length > 0 &&
        `<rowBreaks count="${breaks.length}" manualBreakCount="${breaks.length}">${breaks.map((row) => `<brk id="${row}" max="16383" man="1"/>`).join("")}</rowBreaks>`,
    ];
    edit(`xl/worksheets/sheet${index + 1}.xml`, (xml) =>
      xml
        .replace(/<worksheet[^>]*>/, '$&<sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>')
        .replace("</worksheet>", () => `${present(...settings).join("")}</worksheet>`),
    );
  }
  const titles = sheets
    .map(({ name, titleRow }, index) =>
      titleRow
        ? `<definedName name="_xlnm.Print_Titles" localSheetId="${index}">'${name}'!$${titleRow}:$${titleRow}</definedName>`
        : "",
    )
    .join("");
  edit("xl/workbook.xml", (xml) =>
    xml.replace("<definedNames/>", () => titles && `<definedNames>${titles}</definedNames>`),
  );
  return zipSync(parts, { mtime: NO_DATE, level: 3 });
}
