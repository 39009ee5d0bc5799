import { type z } from "zod";
import { addMonths, type Month, monthText } from "../core/calendar.ts";
import { type Amount, exact } from "../core/decimal.ts";
import { type Words } from "../core/language.ts";
import { type Fault } from "../input/fault.ts";
import { type InputFile } from "../input/file.ts";
import { amountField, flagField, listOf, mapping, monthField, ratioField, textField } from "../input/yaml/fields.ts";
import { type Finding, type YamlNode } from "../input/yaml/node.ts";
import { readYaml } from "../input/yaml/read.ts";
import { type Subsidy } from "../pricing/priced-month.ts";
import { FAULTS } from "./rule-messages.ts";

const nationalSchema = mapping({
  taxRates: listOf(mapping({ from: monthField, rate: ratioField })).default([]),
  subsidies: listOf(
    mapping({ from: monthField, until: monthField, yenPerM3: amountField, confirmed: flagField, source: textField }),
  ).default([]),
});

/** What holds for every retailer. Tax rates are oldest first; of two subsidy rows for a month, the later counts. */
export type National = z.output<typeof nationalSchema>;

/** For reading an area where its warnings do not matter. */
export const NO_NATIONAL_TABLES: National = { taxRates: [], subsidies: [] };

function orderFaults(root: YamlNode): Finding[] {
  const rowFaults = (list: string, endKey: string): Finding[] =>
    root.get(list).items.flatMap((row, index, rows) => {
      const from = row.get("from").as(monthField);
      const end = row.get(endKey).as(monthField);
      const before = rows[index - 1]?.get(endKey).as(monthField);
      if (from && end && end < from) return row.finding(FAULTS.endsBeforeItBegins(from, end));
      if (!from || !before || from > before) return [];
      return row.finding({
        en: `from ${from} is not after ${before}. List the rows oldest first, each month once.`,
        ja: `最初の月（from）の${monthText(from)}が、前の行の${monthText(before)}より後になっていません。月が重ならないように、古い順に並べてください。`,
      });
    });
  return [...rowFaults("taxRates", "from"), ...rowFaults("subsidies", "until")];
}

function subsidyWarnings({ yenPerM3 }: { yenPerM3: Amount }, index: number): Finding[] {
  const message = unlikelySubsidy(yenPerM3);
  return message ? [{ path: ["subsidies", index, "yenPerM3"], message }] : [];
}

/** Rows in later files add to or replace those in earlier ones. */
export function readNational(files: InputFile[]): { national: National; warnings: Fault[] } {
  const read = files.map((file) => readYaml(file, nationalSchema, orderFaults));
  const tables = read.map(({ value }) => value);
  const warnings = read.flatMap(({ value, locate }) => locate(value.subsidies.flatMap(subsidyWarnings)));
  const taxRates = new Map(tables.flatMap((table) => table.taxRates).map((row) => [row.from, row]));
  const national = {
    taxRates: [...taxRates.values()].sort((a, b) => a.from.localeCompare(b.from)),
    subsidies: tables.flatMap((table) => table.subsidies),
  };
  return { national, warnings };
}

export function taxRateIn(national: National, month: Month): Amount | undefined {
  return national.taxRates.findLast((row) => row.from <= month)?.rate;
}

/** In the month of a change, continuing supply is still billed at the old rate. */
export function acceptsTaxRate(national: National, month: Month, rate: Amount): boolean {
  return [month, addMonths(month, -1)].some((when) => {
    const inForce = taxRateIn(national, when);
    return inForce !== undefined && exact(inForce).eq(rate);
  });
}

/** Half as much again as the highest that there has been: 30 yen, in 2023. */
const HIGHEST_LIKELY_SUBSIDY = "45";

export function isUnlikelySubsidy(yenPerM3: Amount): boolean {
  return exact(yenPerM3).gt(HIGHEST_LIKELY_SUBSIDY);
}

export function unlikelySubsidy(yenPerM3: Amount): Words | undefined {
  return isUnlikelySubsidy(yenPerM3) ? describeUnlikelySubsidy(yenPerM3) : undefined;
}

export function describeUnlikelySubsidy(yenPerM3: Amount): Words {
  return {
    en: `A subsidy of ${yenPerM3} yen per m³ is far above any that there has been (30 at most). Check the decimal point and the unit.`,
    ja: `国の支援額（1m³あたり${yenPerM3}円）が、これまでの最高額（30円）を大きく超えています。小数点の位置と単位を確認してください。`,
  };
}

export function subsidyRowFor({ subsidies }: National, month: Month): National["subsidies"][number] | undefined {
  return subsidies.findLast(({ from, until }) => from <= month && month <= until);
}

/** Undefined where the table does not reach the month: no row is not the same as no subsidy. */
export function nationalSubsidy(national: National, month: Month): Subsidy | undefined {
  const row = subsidyRowFor(national, month);
  return row && { yenPerM3: row.yenPerM3, confirmed: row.confirmed };
}
