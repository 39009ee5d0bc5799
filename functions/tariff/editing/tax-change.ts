import { join } from "node:path";
import { addMonths, type Month } from "../../core/calendar.ts";
import { type Amount, formatAtLeastTwoDecimals, formatDecimal, toDecimal } from "../../core/decimal.ts";
import { parseMonth } from "../../input/dates.ts";
import { decodeTextFile } from "../../input/text.ts";
import { isTextOnlyYamlMap, patchYamlKeepingComments, type TextOnlyYamlValue } from "../../input/yaml/patch.ts";
import { MAX_YAML_BYTES } from "../../input/yaml/read.ts";
import { diffNestedValues } from "../../pricing/changes/deep-diff.ts";
import { diffTariffVersions, stripDatedPartsOfTariffVersion } from "../../pricing/changes/version-differences.ts";
import { applyRounding } from "../../pricing/rounding.ts";
import { findTariffVersionForMonth, type Terms } from "../../pricing/terms.ts";
import {
  findRetailerCopyOfFile,
  NATIONAL_FILE_NAME,
  readTariffFile,
  type TariffFileSource,
} from "../folder/tariff-source.ts";
import { findTaxRateForMonth, isTaxRateValidForMonth, type National, parseNationalFiles } from "../national.ts";
import { type Tariffs } from "../tariffs.ts";
import { findTaxAffectedAmountKind, mapAmountsWithTaxTreatment } from "./amount-kinds.ts";
import {
  continueTariffVersionFromMonth,
  findTariffVersionBefore,
  putTariffVersionInTimeline,
  removeTariffVersionFromTimeline,
  type TariffTimeline,
} from "./timeline.ts";

// Works out what a change of the consumption tax does to national.yaml and to an area's timeline.

export interface TaxRateChange {
  /** The month in which the law changes the rate. That meter month is still billed at the old rate. */
  from: Month;
  rate: Amount;
}

export function getFirstMonthAtNewRate({ from }: TaxRateChange): Month {
  return addMonths(from, 1);
}

interface NationalTaxRateFileUpdate {
  path: string;
  /** The new text of the retailer's national.yaml. Absent if the file already says what the change does. */
  text?: string;
  taxRates: National["taxRates"];
}

/** Gives the tariffs as they would be after a change of tax, with the edit of national.yaml. It writes nothing. */
export function proposeTaxRateChange(
  source: TariffFileSource,
  tariffs: Tariffs,
  change: TaxRateChange,
): { nationalFile: NationalTaxRateFileUpdate; tariffs: Tariffs } {
  const nationalFile = enterTaxRateInNationalFile(source, change);
  const national = { ...tariffs.national, taxRates: nationalFile.taxRates };
  const areas = tariffs.areas.map((area) => ({
    ...area,
    versions: [...applyTaxRateChange(area.versions, change, national)],
  }));
  return { nationalFile, tariffs: { ...tariffs, national, areas } };
}

/**
 * Enters a change in the retailer's national.yaml, in place of any row for the same month. A change to the rate that
 * would apply anyway needs no row, so entering the old rate takes a change back.
 */
function enterTaxRateInNationalFile(source: TariffFileSource, change: TaxRateChange): NationalTaxRateFileUpdate {
  const packaged = readTariffFile(source, join(source.packaged, NATIONAL_FILE_NAME), MAX_YAML_BYTES);
  const existingPath = findRetailerCopyOfFile(source, NATIONAL_FILE_NAME);
  const path = existingPath ?? join(source.own, NATIONAL_FILE_NAME);
  const oldText = existingPath ? decodeTextFile(readTariffFile(source, path, MAX_YAML_BYTES)) : "taxRates: []\n";
  const parseWithPackaged = (text: string): National =>
    parseNationalFiles([packaged, { name: path, bytes: Buffer.from(text) }]).national;
  const getRowMonth = (row: TextOnlyYamlValue): Month => (isTextOnlyYamlMap(row) && parseMonth(String(row.from))) || "";
  const writeRowsOfMonth = (...rows: TextOnlyYamlValue[]): string =>
    patchYamlKeepingComments(
      oldText,
      (values) => {
        const others = [values.taxRates ?? []].flat().filter((row) => getRowMonth(row) !== change.from);
        return {
          ...values,
          taxRates: [...others, ...rows].sort((a, b) => getRowMonth(a).localeCompare(getRowMonth(b))),
        };
      },
      () => true,
    );

  const textWithoutRow = writeRowsOfMonth();
  const needsRow = !toDecimal(change.rate).eq(
    findTaxRateForMonth(parseWithPackaged(textWithoutRow), change.from) ?? "-1",
  );
  const text = needsRow ? writeRowsOfMonth({ from: change.from, rate: change.rate }) : textWithoutRow;
  const { taxRates } = parseWithPackaged(text);
  const isUnchanged = diffNestedValues(parseWithPackaged(oldText).taxRates, taxRates).length === 0;
  return { path, text: isUnchanged ? undefined : text, taxRates };
}

/**
 * Starts a version at the new rate in the month after the change, and converts the later versions that still have
 * another rate. `national` has to include the change.
 */
function applyTaxRateChange(timeline: TariffTimeline, change: TaxRateChange, national: National): TariffTimeline {
  const firstMonth = getFirstMonthAtNewRate(change);
  const nextChangeMonth = national.taxRates.find(({ from }) => from > change.from)?.from;
  const needsConversion = ({ from, tax }: Terms): boolean =>
    from >= change.from && from <= (nextChangeMonth ?? from) && !isTaxRateValidForMonth(national, from, tax.rate);

  let result = timeline;
  // A rate that was entered wrongly is converted again from the original figures, so that no rounding adds up.
  const earlierAttempt = result.find((terms) => terms.from === firstMonth && needsConversion(terms));
  if (earlierAttempt && differsFromPreviousOnlyByTaxRate(result, earlierAttempt))
    result = removeTariffVersionFromTimeline(result, earlierAttempt);
  const current = findTariffVersionForMonth(result, firstMonth);
  const continued =
    current &&
    current.from < firstMonth &&
    !needsConversion(current) &&
    continueTariffVersionFromMonth(current, firstMonth);
  if (continued && needsConversion(continued)) result = putTariffVersionInTimeline(result, continued);
  return result.map((terms) => (needsConversion(terms) ? convertVersionToTaxRate(terms, change.rate) : terms));
}

/**
 * Tells whether a version differs from the one before only by its tax rate. The supply terms may round the converted
 * amounts in their own way, such as 1,018 for 1,018.18.
 */
function differsFromPreviousOnlyByTaxRate(timeline: TariffTimeline, terms: Terms): boolean {
  const previous = findTariffVersionBefore(timeline, terms.from);
  if (!previous || previous.until || terms.newCustomersFrom) return false;
  const converted = convertVersionToTaxRate(previous, terms.tax.rate);
  return diffTariffVersions(stripDatedPartsOfTariffVersion(converted), stripDatedPartsOfTariffVersion(terms)).every(
    ({ path, before, after }) => {
      if (before === null || after === null || !findTaxAffectedAmountKind(path, after)) return false;
      const lastDigit = toDecimal("10").pow(-toDecimal(after).decimalPlaces());
      return toDecimal(after).minus(before).abs().lte(lastDigit);
    },
  );
}

/**
 * Gives a version another tax rate. If its prices include tax, each price and discount is multiplied by (1 + new rate)
 * ÷ (1 + old rate). Deductions and reliefs keep their figures, because they are granted as fixed sums.
 */
export function convertVersionToTaxRate(terms: Terms, rate: Amount): Terms {
  const withRate = { ...terms, tax: { ...terms.tax, rate } };
  if (terms.tax.prices === "excluded") return withRate;
  return mapAmountsWithTaxTreatment(withRate, (amount, kind) => {
    if (kind === "relief") return amount;
    const exact = toDecimal(amount).times(toDecimal(rate).plus(1)).div(toDecimal(terms.tax.rate).plus(1));
    if (kind === "price") return formatAtLeastTwoDecimals(applyRounding(exact, "half-up 0.01"));
    // A discount comes off a bill that has already been rounded, so one in whole yen has to stay in whole yen.
    return formatDecimal(applyRounding(exact, toDecimal(amount).isInteger() ? "half-up 1" : "half-up 0.01"));
  });
}
