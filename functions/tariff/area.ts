import { basename, extname } from "node:path";
import { parseDocument } from "yaml";
import { addMonths, type Day, describeMonths, type Month, monthOf, monthsIn, monthText } from "../core/calendar.ts";
import { forTheKeeper, remedy, sentences, verbatim } from "../core/language.ts";
import { attempt, Refusal } from "../core/refusal.ts";
import { type Fault, FileRefusal } from "../input/fault.ts";
import { type InputFile, readSmallFile } from "../input/file.ts";
import { decodeText } from "../input/text.ts";
import { tidy } from "../input/values.ts";
import { positiveField, textField } from "../input/yaml/fields.ts";
import { type Finding, type YamlNode } from "../input/yaml/node.ts";
import { MAX_YAML_BYTES, type Rules, readYaml } from "../input/yaml/read.ts";
import { type AreaName, areaWords } from "../pricing/price-month.ts";
import { type Terms } from "../pricing/terms.ts";
import { type National } from "./national.ts";
import { areaFaults, tablesOf } from "./rules.ts";
import { areaSchema } from "./schema.ts";
import { versionWarnings, writingWarnings } from "./warnings.ts";

export interface Area extends AreaName {
  file: string;
  approval?: "required";
  /** Set where the area's file says that it needs no approval, whatever company.yaml says. */
  waivesApproval?: true;
  /** Oldest first. */
  versions: Terms[];
}

export const AREA_ID = /^[A-Za-z0-9][\w-]{0,63}$/;

export function areaIdOf(path: string): string {
  return basename(path, extname(path));
}

export interface AreaFile {
  area: Area;
  warnings: Fault[];
  /** Gives the line of a later finding. */
  locate(findings: Finding[]): Fault[];
}

export function readArea(file: InputFile, national: National, moreRules?: Rules): AreaFile {
  const id = areaIdOf(file.name);
  if (!AREA_ID.test(id)) {
    const message = {
      en: 'the name of the file becomes a web address. Rename it with letters, digits and "-" alone.',
      ja: "ファイル名は、お知らせのアドレスの一部になります。半角の英数字と「-」だけの名前に変えてください。",
    };
    throw new FileRefusal({ file: file.name, message: forTheKeeper(message) });
  }
  const { value, root, locate } = readYaml(file, areaSchema, (node) => [
    ...areaFaults(node),
    ...(moreRules?.(node) ?? []),
  ]);
  const { approval, ...rest } = value;
  const inTenths = root.get("versions").items.map(writesTenths);
  const versions = value.versions.map((terms, index) => (inTenths[index] ? { meterUnit: "0.1", ...terms } : terms));
  const area: Area = { id, file: file.name, ...rest, versions };
  if (approval === "required") area.approval = approval;
  if (approval === "none") area.waivesApproval = true;
  return { area, warnings: locate([...writingWarnings(root), ...versionWarnings(versions, national)]), locate };
}

/** A limit of 8.0 is the number 8, and also says that meters are read to tenths. */
function writesTenths(version: YamlNode): boolean {
  const tables = version.get("plans").items.flatMap(tablesOf);
  const volumes = [
    version.get("household").get("usage"),
    ...tables.flatMap(({ items }) => items.map((row) => row.get("upTo"))),
  ];
  return volumes.some((volume) => volume.as(positiveField)?.endsWith(".0"));
}

/** The last meter month of an area whose newest version is closed. */
export function endOf({ versions }: Area): Month | undefined {
  return versions.at(-1)?.until;
}

/** Names that a reader would take for the same. */
export function nameKey(name: string): string {
  return tidy(name).toLowerCase().replace(/\s/g, "");
}

export function versionIn(area: Area, month: Month): Terms | undefined {
  const version = area.versions.findLast(({ from }) => from <= month);
  return version?.until !== undefined && version.until < month ? undefined : version;
}

/** Every month up to `last` that has a version, oldest first. */
export function monthsInForce(area: Area, last: Month): Month[] {
  const from = area.versions[0]?.from ?? last;
  return monthsIn({ from, to: last }).filter((month) => versionIn(area, month));
}

export function requireVersion(area: Area, month: Month): Terms {
  const version = versionIn(area, month);
  if (version) return version;
  const last = area.versions.at(-1);
  const covered = last ? describeMonths(monthsInForce(area, last.until ?? last.from)) : { en: "no month", ja: "なし" };
  const andLater = last?.until ? verbatim("") : { en: " and later", ja: "とそれ以降" };
  const found = {
    en: `${areaWords(area).en} has no version for ${month}: it covers ${covered.en}${andLater.en}.`,
    ja: `${areaWords(area).ja}には、${monthText(month)}検針分の料金がありません（料金があるのは${covered.ja}${andLater.ja}です）。`,
  };
  const how = {
    en: `Choose another month, or add a version to ${area.file}.`,
    ja: `別の月を指定するか、${area.file} の versions に書き足してください。`,
  };
  throw new Refusal(sentences(found, remedy({ kind: "mend-tariff", how })));
}

/** The version that a customer who began on `supplyStart` gets before continuing customers do. */
export function earlyVersionFor(area: Area, month: Month, supplyStart: Day): Terms | undefined {
  return area.versions.findLast(
    ({ from, newCustomersFrom }) =>
      month < from &&
      newCustomersFrom !== undefined &&
      newCustomersFrom <= supplyStart &&
      monthOf(newCustomersFrom) <= month,
  );
}

/** The version that ends just as this month's begins. */
export function versionReplacedIn(area: Area, month: Month): Terms | undefined {
  return versionIn(area, month)?.from === month ? versionIn(area, addMonths(month, -1)) : undefined;
}

/** The name that an area's file gives, whatever else is wrong with it. */
export function nameInFile(path: string): string | undefined {
  const file = attempt(() => readSmallFile(path, MAX_YAML_BYTES));
  return file instanceof Refusal ? undefined : nameGivenIn(file);
}

export function nameGivenIn(file: InputFile): string | undefined {
  const text = attempt(() => decodeText(file));
  if (text instanceof Refusal) return undefined;
  return textField.safeParse(parseDocument(text, { schema: "failsafe" }).get("name")).data;
}
