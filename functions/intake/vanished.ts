import { join } from "node:path";
import { about, joined, type Message, remedy, sentences } from "../core/language.ts";
import { attempt, Refusal } from "../core/refusal.ts";
import { MAX_YAML_BYTES } from "../input/yaml/read.ts";
import { hashesAfter } from "../ledger/kept-tariffs.ts";
import { type Ledger } from "../ledger/ledger.ts";
import { loadCompany } from "../tariff/company.ts";
import {
  areaPaths,
  COMPANY,
  hasFile,
  isAreaFile,
  isWiped,
  readFileOf,
  spellingsOf,
  type TariffSource,
} from "../tariff/folder.ts";
import { isCompanyFile, isLogo } from "../tariff/folder-files.ts";

// A folder that has lost its company would release every month that waits for approval.

/** Lies in a tariff folder for as long as a restore is writing it. */
export function restoreMarkIn(folder: string): string {
  return join(folder, ".restoring");
}

/** One that has been emptied, or cut off within a line, is as good as gone. */
function hasCompany(source: TariffSource, kept: Uint8Array): boolean {
  const isCutOff = (bytes: Uint8Array): boolean =>
    bytes.length < kept.length &&
    bytes.every((byte, at) => byte === kept[at]) &&
    ![bytes.at(-1), kept[bytes.length]].some(isLineEnd);
  return spellingsOf(COMPANY).some((name) => {
    const path = join(source.own, name);
    if (!hasFile(source, path)) return false;
    const file = attempt(() => readFileOf(source, path, MAX_YAML_BYTES));
    return file instanceof Refusal || isWiped(kept) || !(isWiped(file.bytes) || isCutOff(file.bytes));
  });
}

function isLineEnd(byte: number | undefined): boolean {
  return byte === 0x0a || byte === 0x0d;
}

/** The kept files without which nothing may be priced, and that the folder has lost: the company's, or every area's. */
export async function vanishedFrom(source: TariffSource, ledger: Ledger): Promise<string[]> {
  const changes = await ledger.tariffs.changes();
  // The samples were only tried.
  if (changes.at(-1)?.packaged) return [];
  const kept = hashesAfter(changes);
  const names = [...kept.keys()];
  const companies = await ledger.tariffs.read(new Map([...kept].filter(([name]) => isCompanyFile(name))));
  const lacksLogo = (name: string): boolean =>
    !hasFile(source, join(source.own, name)) && attempt(() => loadCompany(source)) instanceof Refusal;
  return [
    ...[...companies].filter(([, bytes]) => !hasCompany(source, bytes)).map(([name]) => name),
    ...names.filter((name) => isLogo(name) && lacksLogo(name)),
    ...(areaPaths(source).length === 0 ? names.filter(isAreaFile) : []),
  ];
}

/** Why the folder cannot be taken for the retailer's tariffs as it stands. */
export async function objectionTo(source: TariffSource, ledger: Ledger): Promise<Message | undefined> {
  if (hasFile(source, restoreMarkIn(source.own))) return INTERRUPTED;
  const vanished = await vanishedFrom(source, ledger);
  if (vanished.length === 0) return undefined;
  const named = vanished.filter((name) => !isAreaFile(name));
  const noArea = about(join(source.own, "areas"), ({ en, ja }) => ({
    en: `There is no area file in ${en} any more.`,
    ja: `${ja} から、すべての区域の料金表がなくなっています。`,
  }));
  return sentences(
    named.length > 0 && describeGone(source, named),
    vanished.some(isAreaFile) && noArea,
    { en: "Nothing is priced until that is mended.", ja: "元に戻すまで、計算と掲載を止めています。" },
    named.some(isCompanyFile) && { en: 'To do without the file, leave only "approval: none" in it.', ja: "" },
    remedy({ kind: "put-back" }),
  );
}

const INTERRUPTED = sentences(
  {
    en: "A restore was interrupted, so the tariff folder may not be whole.",
    ja: "控えから戻す作業が、途中で止まっています。",
  },
  remedy("finish-restore"),
);

export function describeFiles({ own }: TariffSource, names: readonly string[]): Message {
  return joined(
    names.map((name) => about(join(own, name), (place) => place)),
    { en: ", ", ja: "、" },
  );
}

export function describeGone(source: TariffSource, names: readonly string[]): Message {
  const gone = { en: ` ${names.length > 1 ? "have" : "has"} vanished.`, ja: "が、なくなっています。" };
  return joined([describeFiles(source, names), gone], { en: "", ja: "" });
}

export async function requireWholeFolder(ledger: Ledger, source: TariffSource): Promise<void> {
  const objection = await objectionTo(source, ledger);
  if (objection) throw new Refusal(objection);
}
