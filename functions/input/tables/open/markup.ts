import { posix } from "node:path";
import { parse } from "node-html-parser";

// Recovers from a workbook's XML, or from an HTML table, the text that a person sees and that SheetJS would lose.

export type ZipEntriesByPath = Record<string, Uint8Array>;

const decodeZipEntryText = (parts: ZipEntriesByPath, path: string): string => new TextDecoder().decode(parts[path]);

function toSuperscriptDigits(text: string): string {
  return text.replace(/[0-9０-９]/g, (digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹".charAt(Number(digit.normalize("NFKC"))));
}

/** Rewrites raised digits as superscript characters, so that 412.5 with the footnote mark 1 does not become 412.51. */
export function convertSuperscriptsToUnicode(parts: ZipEntriesByPath): ZipEntriesByPath {
  const markRun = (run: string): string =>
    /<vertAlign val="superscript"/.test(run) ? run.replace(/(?<=>)[^<&]+(?=<\/t>)/, toSuperscriptDigits) : run;
  const markPart = (path: string, part: Uint8Array): Uint8Array =>
    path.endsWith(".xml") && Buffer.from(part).includes('"superscript"')
      ? Buffer.from(decodeZipEntryText(parts, path).split("</r>").map(markRun).join("</r>"))
      : part;
  return Object.fromEntries(Object.entries(parts).map(([path, part]) => [path, markPart(path, part)]));
}

/** Lists the text of each text box on the worksheet that has the given relationship id in the workbook. */
export function listTextBoxes(parts: ZipEntriesByPath, sheetId: string | undefined): string[] {
  const listLinkedParts = (path: string, linkText: string): string[] =>
    decodeZipEntryText(parts, `${posix.dirname(path)}/_rels/${posix.basename(path)}.rels`)
      .split("<")
      .flatMap((link) => (link.includes(linkText) && /Target="([^"]*)"/.exec(link)?.[1]) || [])
      .map((target) => posix.resolve("/", posix.dirname(path), target).slice(1));
  return listLinkedParts("xl/workbook.xml", `Id="${sheetId}"`)
    .flatMap((worksheet) => listLinkedParts(worksheet, '/drawing"'))
    .flatMap((drawing) => decodeZipEntryText(parts, drawing).split("</xdr:txBody>"))
    .map((shape) => parse(shape.split("<xdr:txBody>")[1]?.replace(/<\/a:p>|<a:br\b[^>]*>/g, "$&\n") ?? "").text.trim())
    .filter(Boolean);
}

/** Rewrites a web page as one table, in which each line of text outside the page's tables is a row of its own. */
export function flattenHtmlToOneTable(html: string): string {
  const page = parse(html);
  for (const unseen of page.querySelectorAll("head, script, style")) unseen.remove();
  for (const mark of page.querySelectorAll("sup")) mark.replaceWith(toSuperscriptDigits(mark.text));
  const rows = page.innerHTML.split(/<\/?tr\b[^>]*>/i).flatMap((part) => {
    if (/^\s*<t[dh]\b/i.test(part)) return part;
    const lines = part.split(/<\/?(?:p|div|h\d|br|li|caption)\b[^>]*>/i).map((line) => line.replace(/<[^>]*>/g, ""));
    return lines.filter((line) => line.trim() !== "").map((line) => `<td>${line}</td>`);
  });
  return `<table>${rows.map((cells) => `<tr>${cells}</tr>`).join("")}</table>`;
}
