import { type z } from "zod";
import { addMonths, formatJapaneseMonth, type Month } from "../core/calendar.ts";
import { type Amount, toDecimal } from "../core/decimal.ts";
import { describeRemedy, type LocalizedText, type Message } from "../core/localization.ts";
import { type Fault } from "../input/fault.ts";
import { type InputFile } from "../input/file.ts";
import {
  amountFieldSchema,
  booleanFieldSchema,
  createListSchema,
  createStrictMappingSchema,
  monthFieldSchema,
  ratioFieldSchema,
  yamlSingleLineTextSchema,
} from "../input/yaml/fields.ts";
import { type YamlNode, type YamlPathFault } from "../input/yaml/node.ts";
import { parseAndValidateYaml } from "../input/yaml/read.ts";
import { type Subsidy } from "../pricing/priced-month-schema.ts";
import { AREA_RULE_MESSAGES } from "./checks/area-rule-messages.ts";

const nationalFileSchema = createStrictMappingSchema({
  taxRates: createListSchema(createStrictMappingSchema({ from: monthFieldSchema, rate: ratioFieldSchema })).default([]),
  subsidies: createListSchema(
    createStrictMappingSchema({
      from: monthFieldSchema,
      until: monthFieldSchema,
      yenPerM3: amountFieldSchema,
      confirmed: booleanFieldSchema,
      source: yamlSingleLineTextSchema,
    }),
  ).default([]),
});

/**
 * The contents of national.yaml: the consumption tax rates and the government's gas subsidy, which are the same for
 * every retailer. Tax rates are oldest first. If two subsidy rows cover one month, the later row counts.
 */
export type National = z.output<typeof nationalFileSchema> & {
  /** The imported instructions that the subsidy is 0 from a month on, wherever no row of `subsidies` says otherwise. */
  standingZeros?: { from: Month; source: string }[];
};

/** Tables with no rows, for parsing an area when its warnings about tax rates do not matter. */
export const EMPTY_NATIONAL_TABLES: National = { taxRates: [], subsidies: [] };

/**
 * Parses several copies of national.yaml into one set of tables. Rows in later files add to or replace those in earlier
 * files.
 */
export function parseNationalFiles(files: InputFile[]): { national: National; warnings: Fault[] } {
  const parsedFiles = files.map((file) =>
    parseAndValidateYaml(file, nationalFileSchema, findNationalTableDateOrderFaults),
  );
  const tables = parsedFiles.map(({ value }) => value);
  const warnings = parsedFiles.flatMap(({ value, addLineNumbers }) =>
    addLineNumbers(value.subsidies.flatMap(findSubsidyRowWarnings)),
  );
  const taxRates = new Map(tables.flatMap((table) => table.taxRates).map((row) => [row.from, row]));
  const national = {
    taxRates: [...taxRates.values()].sort((a, b) => a.from.localeCompare(b.from)),
    subsidies: tables.flatMap((table) => table.subsidies),
  };
  return { national, warnings };
}

function findNationalTableDateOrderFaults(root: YamlNode): YamlPathFault[] {
  const findFaultsInList = (list: string, endKey: string): YamlPathFault[] =>
    root.get(list).items.flatMap((row, index, rows) => {
      const from = row.get("from").as(monthFieldSchema);
      const end = row.get(endKey).as(monthFieldSchema);
      const previousEnd = rows[index - 1]?.get(endKey).as(monthFieldSchema);
      if (from && end && end < from) return row.finding(AREA_RULE_MESSAGES.describeEndBeforeStart(from, end));
      if (!from || !previousEnd || from > previousEnd) return [];
      return row.finding({
        en: `from ${from} is not after ${previousEnd}. List the rows oldest first, each month once.`,
        ja: `最初の月（from）の${formatJapaneseMonth(from)}が、前の行の${formatJapaneseMonth(previousEnd)}より後になっていません。月が重ならないように、古い順に並べてください。`,
      });
    });
  return [...findFaultsInList("taxRates", "from"), ...findFaultsInList("subsidies", "until")];
}

function findSubsidyRowWarnings({ yenPerM3 }: { yenPerM3: Amount }, index: number): YamlPathFault[] {
  const message = findImplausibleSubsidyWarning(yenPerM3);
  return message ? [{ path: ["subsidies", index, "yenPerM3"], message }] : [];
}

export function findTaxRateForMonth(national: National, month: Month): Amount | undefined {
  return national.taxRates.findLast((row) => row.from <= month)?.rate;
}

/**
 * Tells whether a version with this tax rate may price a month. In the month of a rate change the old rate is valid
 * too, because continuing supply is still billed at it.
 */
export function isTaxRateValidForMonth(national: National, month: Month, rate: Amount): boolean {
  return [month, addMonths(month, -1)].some((candidateMonth) => {
    const inForce = findTaxRateForMonth(national, candidateMonth);
    return inForce !== undefined && toDecimal(inForce).eq(rate);
  });
}

/**
 * Says how to enter the change of tax that a version with an invalid rate lacks. That is the national change which the
 * version has outlived, or else a change to the version's own rate, which gencho does not know.
 */
export function describeTaxChangeRemedy(national: National, month: Month, rate: Amount): Message {
  const [current, previous] = national.taxRates.filter(({ from }) => from <= month).reverse();
  const isOutlived = previous !== undefined && toDecimal(previous.rate).eq(rate);
  return describeRemedy({ kind: "change-tax", rate, ...(isOutlived && current) });
}

/** A subsidy above this is probably a typo. It is 1.5 times the highest so far, which was 30 yen in 2023. */
const MAX_PLAUSIBLE_SUBSIDY_YEN_PER_M3 = "45";

export function isSubsidyImplausiblyHigh(yenPerM3: Amount): boolean {
  return toDecimal(yenPerM3).gt(MAX_PLAUSIBLE_SUBSIDY_YEN_PER_M3);
}

export function findImplausibleSubsidyWarning(yenPerM3: Amount): LocalizedText | undefined {
  return isSubsidyImplausiblyHigh(yenPerM3) ? describeImplausibleSubsidy(yenPerM3) : undefined;
}

export function describeImplausibleSubsidy(yenPerM3: Amount): LocalizedText {
  return {
    en: `A subsidy of ${yenPerM3} yen per m³ is far above any that there has been (30 at most). Check the decimal point and the unit.`,
    ja: `国の支援額（1m³あたり${yenPerM3}円）が、これまでの最高額（30円）を大きく超えています。小数点の位置と単位を確認してください。`,
  };
}

/** Finds a meter month's subsidy, with where it was read. A row that names the month outranks a standing 0. */
export function findSubsidyWithSource(
  { subsidies, standingZeros = [] }: National,
  month: Month,
): (Subsidy & { source: string }) | undefined {
  const row = subsidies.findLast(({ from, until }) => from <= month && month <= until);
  if (row) return { yenPerM3: row.yenPerM3, confirmed: row.confirmed, source: row.source };
  const instruction = standingZeros.findLast(({ from }) => from <= month);
  return instruction && { yenPerM3: "0", confirmed: true, standing: true, source: instruction.source };
}

/**
 * Finds the government's subsidy for a meter month. Returns undefined if no row covers the month, which means that the
 * subsidy is unknown, not that it is zero.
 */
export function findNationalSubsidy(national: National, month: Month): Subsidy | undefined {
  const row = findSubsidyWithSource(national, month);
  return row && { yenPerM3: row.yenPerM3, confirmed: row.confirmed };
}

/** Reminds a person that a month's subsidy of 0 comes from the standing instruction, and not from an announcement. */
export const STANDING_ZERO_REMINDER: LocalizedText = {
  en: "The subsidy is taken as 0 under the standing instruction. If the government has announced one, import it.",
  ja: "国の支援額は、「以降ずっと0円」の登録により、0円としています。国が支援を発表していたら、支援額を入力してください。",
};
