import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse as parseCsv } from "csv-parse/sync";
import { parse as parseHtml } from "node-html-parser";
import readXlsxFile from "read-excel-file/node";
import { extractText, getDocumentProxy } from "unpdf";

/** Reads every format of a month's notice, with other libraries than those that wrote them. */
export async function readNoticeFormats(folder) {
  const readBytes = (name) => readFileSync(join(folder, name));
  const html = parseHtml(String(readBytes("index.html")));
  const pdf = await getDocumentProxy(new Uint8Array(readBytes("notice.pdf")), { verbosity: 0 });
  const sheets = await readXlsxFile(readBytes("notice.xlsx"));
  return {
    json: JSON.parse(readBytes("notice.json")),
    html,
    text: html.querySelector("main").text,
    pageSize: (await pdf.getPage(1)).view.slice(2).map(Math.round),
    pages: await readPdfPagesWithoutSpaces(join(folder, "notice.pdf")),
    rows: sheets.flatMap(({ data }) => data).map((row) => row.filter((cell) => cell !== null)),
    csv: parseCsv(readBytes("notice.csv"), { bom: true, columns: true }),
  };
}

export async function readPdfPagesWithoutSpaces(path) {
  const pdf = await getDocumentProxy(new Uint8Array(readFileSync(path)), { verbosity: 0 });
  return (await extractText(pdf)).text.map((page) => page.replace(/\s/g, ""));
}

/** Formats an amount as a notice should show it, independently of gencho: "-1234.5" becomes "△1,234.5円". */
export function formatExpectedYen(amount) {
  const [whole, decimals] = amount.replace("-", "").split(".");
  return `${amount.startsWith("-") ? "△" : ""}${BigInt(whole).toLocaleString("en")}${decimals ? `.${decimals}` : ""}円`;
}

export function readHtmlTableRows(element) {
  return element.querySelectorAll("tbody tr").map((row) => row.querySelectorAll("th, td").map((cell) => cell.text));
}
