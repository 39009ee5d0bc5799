import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse as parseCsv } from "csv-parse/sync";
import { parse as parseHtml } from "node-html-parser";
import readXlsxFile from "read-excel-file/node";
import { extractText, getDocumentProxy } from "unpdf";

/** A month's folder, read back with other libraries than those that wrote it. */
export async function readFormats(folder) {
  const bytes = (name) => readFileSync(join(folder, name));
  const html = parseHtml(String(bytes("index.html")));
  const pdf = await getDocumentProxy(new Uint8Array(bytes("notice.pdf")), { verbosity: 0 });
  const sheets = await readXlsxFile(bytes("notice.xlsx"));
  return {
    json: JSON.parse(bytes("notice.json")),
    html,
    text: html.querySelector("main").text,
    pageSize: (await pdf.getPage(1)).view.slice(2).map(Math.round),
    pages: (await extractText(pdf)).text.map((page) => page.replace(/\s/g, "")),
    rows: sheets.flatMap(({ data }) => data).map((row) => row.filter((cell) => cell !== null)),
    csv: parseCsv(bytes("notice.csv"), { bom: true, columns: true }),
  };
}

export function yen(amount) {
  const [whole, decimals] = amount.replace("-", "").split(".");
  return `${amount.startsWith("-") ? "△" : ""}${BigInt(whole).toLocaleString("en")}${decimals ? `.${decimals}` : ""}円`;
}

export function rowsOf(element) {
  return element.querySelectorAll("tbody tr").map((row) => row.querySelectorAll("th, td").map((cell) => cell.text));
}
