import { unzipSync } from "fflate";
import { type CommandResult } from "./command-runner.ts";
import { hideMessageWording, hideVersionsAndTimes } from "./ignored.ts";
import { normaliseScript } from "./normalise-script.ts";

/** One thing that the two builds did differently, with both values written for a person to read. */
export interface Difference {
  /** A file or an output, followed by the JSON path or the line within it. */
  location: string;
  release: string;
  checkout: string;
}

const ABSENT = "(absent)";
const EXCERPT_LENGTH = 160;

/** Compares the exit codes and the `--json` output of one command. Standard error holds only messages. */
export function compareResults(release: CommandResult, checkout: CommandResult): Difference[] {
  const parseOutput = ({ stdout }: CommandResult): unknown =>
    stdout === "" ? undefined : JSON.parse(hideVersionsAndTimes(stdout), hideMessageWording);
  return [
    ...compareValues("exit code", release.exitCode, checkout.exitCode),
    ...compareValues("--json $", parseOutput(release), parseOutput(checkout)),
  ];
}

/** Compares two files of the same name. A file that one build did not write is `undefined`. */
export function compareFiles(path: string, release?: Uint8Array, checkout?: Uint8Array): Difference[] {
  if (!release && !checkout) return [];
  if (!release || !checkout)
    return [{ location: path, release: describeFile(release), checkout: describeFile(checkout) }];
  if (Buffer.compare(release, checkout) === 0) return [];
  try {
    return compareByFormat(path, release, checkout);
  } catch {
    // A file that cannot be parsed, such as one that was cut short, is still compared.
    return compareBytes(path, release, checkout);
  }
}

function compareByFormat(path: string, release: Uint8Array, checkout: Uint8Array): Difference[] {
  if (/\.(zip|xlsx)$/.test(path)) return compareArchives(path, release, checkout);
  const releaseText = decodeText(release);
  const checkoutText = decodeText(checkout);
  if (path.endsWith(".js")) return compareTexts(path, normaliseScript(releaseText), normaliseScript(checkoutText));
  if (!/\.jsonl?$/.test(path)) return compareTexts(path, releaseText, checkoutText);
  const parse = path.endsWith(".jsonl") ? parseLedger : JSON.parse;
  const inValues = compareValues(`${path} $`, parse(releaseText), parse(checkoutText));
  // Equal values may still be laid out or ordered differently, which only the text shows.
  return inValues.length > 0 ? inValues : compareTexts(path, releaseText, checkoutText);
}

/** Compares the files inside two zips or workbooks, which leaves out the times at which they were added. */
function compareArchives(path: string, release: Uint8Array, checkout: Uint8Array): Difference[] {
  const releaseFiles = unzipSync(release);
  const checkoutFiles = unzipSync(checkout);
  return Object.keys({ ...releaseFiles, ...checkoutFiles }).flatMap((name) =>
    compareFiles(`${path} > ${name}`, releaseFiles[name], checkoutFiles[name]),
  );
}

/** Throws where the bytes are not UTF-8. A byte order mark is kept, because Excel depends on it. */
function decodeText(bytes: Uint8Array): string {
  return hideVersionsAndTimes(new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes));
}

/** Reads an exported ledger into an object with a property for each item, so that one new item is one difference. */
function parseLedger(text: string): Record<string, unknown> {
  const lines: { pk?: string; sk?: string }[] = text
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
  return Object.fromEntries(lines.map((line) => [line.pk ? `${line.pk} ${line.sk}` : "closingLine", line]));
}

/** Walks two JSON values, and returns the innermost places where they differ. */
function compareValues(location: string, release: unknown, checkout: unknown): Difference[] {
  if (release === checkout) return [];
  if (!isContainer(release) || !isContainer(checkout) || Array.isArray(release) !== Array.isArray(checkout))
    return [{ location, release: describeValue(release), checkout: describeValue(checkout) }];
  return Object.keys({ ...release, ...checkout }).flatMap((key) =>
    compareValues(Array.isArray(release) ? `${location}[${key}]` : `${location}.${key}`, release[key], checkout[key]),
  );
}

function isContainer(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null;
}

/** Returns the first place where two texts differ. */
function compareTexts(path: string, release: string, checkout: string): Difference[] {
  if (release === checkout) return [];
  const offset = findFirstMismatch(release, checkout);
  const line = release.slice(0, offset).split("\n").length;
  const quoteAround = (text: string): string => JSON.stringify(text.slice(Math.max(0, offset - 40), offset + 60));
  return [{ location: `${path} line ${line}`, release: quoteAround(release), checkout: quoteAround(checkout) }];
}

/** Returns the first place where two binary files differ. */
function compareBytes(path: string, release: Uint8Array, checkout: Uint8Array): Difference[] {
  const offset = findFirstMismatch(release, checkout);
  const describeBytes = (bytes: Uint8Array): string =>
    `${Buffer.from(bytes.subarray(offset, offset + 12)).toString("hex")} in ${describeFile(bytes)}`;
  return [{ location: `${path} byte ${offset}`, release: describeBytes(release), checkout: describeBytes(checkout) }];
}

function findFirstMismatch(one: ArrayLike<unknown>, other: ArrayLike<unknown>): number {
  let offset = 0;
  while (offset < one.length && one[offset] === other[offset]) offset++;
  return offset;
}

function describeFile(bytes: Uint8Array | undefined): string {
  return bytes ? `a file of ${bytes.length} bytes` : ABSENT;
}

function describeValue(value: unknown): string {
  const text = JSON.stringify(value) ?? ABSENT;
  return text.length > EXCERPT_LENGTH ? `${text.slice(0, EXCERPT_LENGTH)}…` : text;
}
