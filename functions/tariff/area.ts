import { basename, extname } from "node:path";
import { parseDocument } from "yaml";
import {
  addMonths,
  type Day,
  describeMonthRanges,
  formatJapaneseMonth,
  getMonthOfDay,
  listMonthsInRange,
  type Month,
} from "../core/calendar.ts";
import { describeRemedy, describeTaskForEngineer, joinSentences, keepUntranslated } from "../core/localization.ts";
import { catchRefusal, Refusal } from "../core/refusal.ts";
import { type Fault, FileRefusal } from "../input/fault.ts";
import { type InputFile } from "../input/file.ts";
import { decodeTextFile } from "../input/text.ts";
import { normaliseUserEnteredText } from "../input/typed-values.ts";
import { positiveNumberFieldSchema, yamlSingleLineTextSchema } from "../input/yaml/fields.ts";
import { type YamlNode, type YamlPathFault } from "../input/yaml/node.ts";
import { parseAndValidateYaml, type YamlValidationRules } from "../input/yaml/read.ts";
import { type AreaIdentity, describeAreaName } from "../pricing/price-month.ts";
import { findTariffVersionForMonth, type Terms } from "../pricing/terms.ts";
import { findAreaFileFaults, listPriceTableNodes } from "./checks/area-rules.ts";
import { findRawYamlWarnings, findTariffVersionWarnings } from "./checks/area-warnings.ts";
import { type National } from "./national.ts";
import { areaFileSchema } from "./schemas/area-schema.ts";

// Parses an area's YAML file, and finds which version of its tariff applies to a month.

/**
 * A supply area (供給区域), such as a district or a housing estate, with every version of its tariff. Each area comes
 * from one YAML file.
 */
export interface Area extends AreaIdentity {
  /** The path of the area's YAML file. */
  file: string;
  /** Set if a person has to approve each month before it is published. */
  approval?: "required";
  /** Set where the area's file says that it needs no approval, whatever company.yaml says. */
  waivesApproval?: true;
  /** The first month that gencho records, from the area's file or else from company.yaml. */
  publishFrom?: Month;
  /** The versions of the tariff, oldest first. Each applies until its `until` month, or until the next begins. */
  versions: Terms[];
}

/** Matches a valid area id. The id is the name of the area's file, and becomes part of a web address. */
export const AREA_ID_PATTERN = /^[A-Za-z0-9][\w-]{0,63}$/;

export function areaIdFromPath(path: string): string {
  return basename(path, extname(path));
}

/** An area as it was parsed from its YAML file, with the warnings about that file. */
export interface LoadedAreaFile {
  area: Area;
  warnings: Fault[];
  /**
   * Converts faults that are found after loading, and have only a YAML path, to faults with this file's name and a
   * line.
   */
  addLineNumbers(pathFaults: YamlPathFault[]): Fault[];
}

/** Parses and checks an area's YAML file. Throws a `FileRefusal` that lists the faults, if there are any. */
export function parseAreaFile(file: InputFile, national: National, moreRules?: YamlValidationRules): LoadedAreaFile {
  const id = areaIdFromPath(file.name);
  if (!AREA_ID_PATTERN.test(id)) {
    const message = {
      en: 'the name of the file becomes a web address. Rename it with letters, digits and "-" alone.',
      ja: "ファイル名は、お知らせのアドレスの一部になります。半角の英数字と「-」だけの名前に変えてください。",
    };
    throw new FileRefusal({ file: file.name, message: describeTaskForEngineer(message) });
  }
  const { value, root, addLineNumbers } = parseAndValidateYaml(file, areaFileSchema, (node) => [
    ...findAreaFileFaults(node),
    ...(moreRules?.(node) ?? []),
  ]);
  const { approval, ...rest } = value;
  const impliesTenths = root.get("versions").items.map(impliesMeterReadsTenths);
  const versions = value.versions.map((terms, index) =>
    impliesTenths[index] ? { meterUnit: "0.1", ...terms } : terms,
  );
  const area: Area = { id, file: file.name, ...rest, versions };
  if (approval === "required") area.approval = approval;
  if (approval === "none") area.waivesApproval = true;
  return {
    area,
    warnings: addLineNumbers([...findRawYamlWarnings(root), ...findTariffVersionWarnings(versions, national)]),
    addLineNumbers,
  };
}

/**
 * Tells whether a version writes a tier limit or the household's usage with ".0". A limit of 8.0 is the number 8, and
 * also says that meters are read to 0.1 m³.
 */
function impliesMeterReadsTenths(version: YamlNode): boolean {
  const tables = version.get("plans").items.flatMap(listPriceTableNodes);
  const volumes = [
    version.get("household").get("usage"),
    ...tables.flatMap(({ items }) => items.map((row) => row.get("upTo"))),
  ];
  return volumes.some((volume) => volume.as(positiveNumberFieldSchema)?.endsWith(".0"));
}

/** Returns the last meter month of an area that has been ended, or undefined if its newest version has no end. */
export function getAreaEndMonth({ versions }: Area): Month | undefined {
  return versions.at(-1)?.until;
}

/**
 * Makes a key under which names that a reader would take for the same are equal. Case, character width and spaces are
 * ignored.
 */
export function normaliseNameForMatching(name: string): string {
  return normaliseUserEnteredText(name).toLowerCase().replace(/\s/g, "");
}

/** Finds the version of an area's tariff that applies to a meter month, if any does. */
export function versionIn(area: Area, month: Month): Terms | undefined {
  return findTariffVersionForMonth(area.versions, month);
}

/** Tells whether a month comes before the first month that gencho records for the area. */
export function isBeforePublishingStarts({ publishFrom }: Area, month: Month): boolean {
  return publishFrom !== undefined && month < publishFrom;
}

/** Lists every month up to `last` for which the area has a version, oldest first. */
export function listMonthsWithTariff(area: Area, last: Month): Month[] {
  const from = area.versions[0]?.from ?? last;
  return listMonthsInRange({ from, to: last }).filter((month) => versionIn(area, month));
}

/**
 * Returns the version that applies to a month, or throws a refusal that names the months which the tariff does cover.
 */
export function requireTariffVersionForMonth(area: Area, month: Month): Terms {
  const version = versionIn(area, month);
  if (version) return version;
  const last = area.versions.at(-1);
  const covered = last
    ? describeMonthRanges(listMonthsWithTariff(area, last.until ?? last.from))
    : { en: "no month", ja: "なし" };
  const andLater = last?.until ? keepUntranslated("") : { en: " and later", ja: "とそれ以降" };
  const problem = {
    en: `${describeAreaName(area).en} has no version for ${month}: it covers ${covered.en}${andLater.en}.`,
    ja: `${describeAreaName(area).ja}には、${formatJapaneseMonth(month)}検針分の料金がありません（料金があるのは${covered.ja}${andLater.ja}です）。`,
  };
  const how = {
    en: `Choose another month, or add a version to ${area.file}.`,
    ja: `別の月を指定するか、${area.file} の versions に書き足してください。`,
  };
  throw new Refusal(joinSentences(problem, describeRemedy({ kind: "mend-tariff", how })));
}

/**
 * Finds an upcoming version that already applies to a customer whose supply began on `supplyStart`. Through
 * `newCustomersFrom`, new customers can get a version before existing customers do.
 */
export function findUpcomingTariffForNewCustomer(area: Area, month: Month, supplyStart: Day): Terms | undefined {
  return area.versions.findLast(
    ({ from, newCustomersFrom }) =>
      month < from &&
      newCustomersFrom !== undefined &&
      newCustomersFrom <= supplyStart &&
      getMonthOfDay(newCustomersFrom) <= month,
  );
}

/** If a new version begins in this month, returns the version that applied in the month before. */
export function findTariffVersionReplacedInMonth(area: Area, month: Month): Terms | undefined {
  return versionIn(area, month)?.from === month ? versionIn(area, addMonths(month, -1)) : undefined;
}

/** Parses only the area's name from a file's bytes, without checking the rest of the file. */
export function parseAreaName(file: InputFile): string | undefined {
  const text = catchRefusal(() => decodeTextFile(file));
  if (text instanceof Refusal) return undefined;
  return yamlSingleLineTextSchema.safeParse(parseDocument(text, { schema: "failsafe" }).get("name")).data;
}
