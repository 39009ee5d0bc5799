import { open } from "node:fs/promises";
import { joinSentences, type LocalizedText } from "../core/localization.ts";
import { createFileRefusal, type FileRefusal } from "./fault.ts";
import { type InputFile } from "./file.ts";

// Recognises a file that was chosen in the wrong place, so that the error can say what the file is.

/** The kinds of file that gencho asks for. */
type WantedFileKind = "table" | "backup" | "picture";
type FileKind = WantedFileKind | "pdf" | "word" | "zip";

/** This many of a file's first bytes are enough to recognise it. */
const FILE_SIGNATURE_BYTES = 4096;

/** Patterns for a file's first bytes, read as Latin-1. The first match counts, since a workbook is also a zip. */
const FILE_SIGNATURES: [FileKind, RegExp][] = [
  ["pdf", /^%PDF-/],
  ["picture", /^(\x89PNG|\xff\xd8\xff|GIF8[79]a)/],
  ["backup", /^(\xef\xbb\xbf)?\{"(pk|items)":/],
  ["word", /^PK.*word\/(_rels\/)?document\.xml/s],
  ["table", /^\xd0\xcf.\xe0|^PK.*(xl\/(_rels|workbook|worksheets|theme)|opendocument\.spreadsheet)/s],
  ["zip", /^PK\p{Cc}\p{Cc}/u],
];

const FILE_KIND_DESCRIPTIONS: Record<FileKind, LocalizedText> = {
  pdf: { en: "this is a PDF, which gencho cannot read.", ja: "このファイルはPDFのため、読み取れません。" },
  picture: { en: "this is a picture.", ja: "このファイルは、画像です。" },
  backup: {
    en: "this is a backup of the ledger, which can only be restored.",
    ja: "このファイルは、台帳の控えです。控えは、「控えから戻す」ときにだけ使います。",
  },
  word: { en: "this is a Word document.", ja: "このファイルは、Wordの文書です。" },
  table: { en: "this is a file of Excel or a similar program.", ja: "このファイルは、Excelなどのファイルです。" },
  zip: {
    en: "this is a zip archive. If the file that you want is inside it, unpack it first.",
    ja: "このファイルは、zip形式でまとめられています。使いたいファイルがzipの中にあれば、右クリックの「すべて展開」で取り出してください。",
  },
};

const ADVICE_BY_WANTED_KIND: Record<WantedFileKind, LocalizedText> = {
  table: { en: "Choose a workbook or a CSV file.", ja: "ここでは、ExcelかCSVのファイルを選んでください。" },
  backup: {
    en: "Choose a backup, whose name ends in .jsonl.",
    ja: "ここでは、名前が「.jsonl」で終わる、台帳の控えを選んでください。",
  },
  picture: { en: "Choose a PNG or a JPEG.", ja: "ここでは、PNGかJPEGの画像を選んでください。" },
};

export async function readStartOfFile(path: string): Promise<InputFile> {
  const handle = await open(path);
  const { buffer, bytesRead } = await handle.read({ length: FILE_SIGNATURE_BYTES }).finally(() => handle.close());
  return { name: path, bytes: buffer.subarray(0, bytesRead) };
}

export function recogniseFileKind({ bytes }: InputFile): FileKind | undefined {
  const start = Buffer.from(bytes.subarray(0, FILE_SIGNATURE_BYTES)).toString("latin1");
  return FILE_SIGNATURES.find(([, pattern]) => pattern.test(start))?.[0];
}

/** Throws if a file's first bytes show that it is not of the wanted kind. A file that is not recognised passes. */
export function assertFileKind(file: InputFile, wanted: WantedFileKind): void {
  const found = recogniseFileKind(file) ?? wanted;
  // Only the reader of workbooks can tell for certain that a zip is not one.
  const mayBeWorkbook = wanted === "table" && found === "zip";
  if (found !== wanted && !mayBeWorkbook) throw refuseFileOfWrongKind(file.name, found, wanted);
}

export function refuseFileOfWrongKind(name: string, found: FileKind, wanted: WantedFileKind): FileRefusal {
  return createFileRefusal(name, joinSentences(FILE_KIND_DESCRIPTIONS[found], ADVICE_BY_WANTED_KIND[wanted]));
}
