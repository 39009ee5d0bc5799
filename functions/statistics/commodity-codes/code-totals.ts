import { addMonths, getYear, type Month } from "../../core/calendar.ts";
import { type Amount, formatDecimal, sumAmounts, toDecimal } from "../../core/decimal.ts";
import { groupByKey, listDistinct, listGroupsByKey } from "../../core/lists.ts";
import { type InputSheetColumn } from "../../input/tables/column.ts";
import { type InputSheetRow } from "../../input/tables/sheet.ts";
import { type MonthlyFuelImports } from "../../pricing/priced-month-schema.ts";
import { type Fuel } from "../../pricing/terms.ts";
import {
  type CommodityCodeChange,
  createStatisticsFileContents,
  describeImplausibleImports,
  type StatisticsFileContents,
} from "../file-contents.ts";
import {
  buildMissingCommodityCodeChange,
  dropFiguresWithChangedCommodityCodes,
  isAffectedByCommodityCodeChange,
} from "./code-changes.ts";
import {
  isUnknownGasCode,
  listFuelsAffectedByUnknownCode,
  listFuelsForCommodityCode,
  MAIN_COMMODITY_CODES,
  SINGLE_CODE_FUELS,
} from "./fuel-codes.ts";

/** What was imported under one commodity code in one month, and the cell of the file that says so. */
interface MonthlyCommodityImports {
  code: string;
  month: Month;
  tonnes: Amount;
  thousandYen: Amount;
  row: InputSheetRow;
  column: InputSheetColumn;
}

/**
 * Adds up the commodity codes of an official table into figures for each fuel, as long as they are the codes that
 * gencho knows.
 */
export class CommodityCodeTotals {
  private readonly codeImports: MonthlyCommodityImports[] = [];

  /** Adds one code's month, unless it is all zeros, which is how the files show a month that is not yet published. */
  addMonthlyImports(entry: MonthlyCommodityImports): void {
    if (!toDecimal(entry.tonnes).isZero() || !toDecimal(entry.thousandYen).isZero()) this.codeImports.push(entry);
  }

  /** Gives the first month in which each code had imports. */
  getFirstImportMonthByCode(): Record<string, Month> {
    return Object.fromEntries(this.listImportsNewestFirst().map(({ code, month }) => [code, month]));
  }

  /**
   * Sums the codes into monthly figures for each fuel, and refuses a sum that cannot be real. `isFuelCovered` tells
   * which fuels the table is meant to show in full.
   */
  buildFuelTotals(
    format: StatisticsFileContents["format"],
    file: string,
    isFuelCovered: (fuel: Fuel) => boolean,
  ): StatisticsFileContents {
    const changes = this.detectCodeChanges(isFuelCovered);
    const parts = this.codeImports.flatMap((entry) =>
      listFuelsForCommodityImports(entry).map((fuel) => ({ ...entry, fuel })),
    );
    const usableParts = parts.filter(
      (part) => isFuelCovered(part.fuel) && !isAffectedByCommodityCodeChange(changes, part),
    );
    const imports = listGroupsByKey(usableParts, ({ month, fuel }) => month + fuel).map((group): MonthlyFuelImports => {
      const [{ month, fuel, row, column }] = group;
      const sumField = (field: "tonnes" | "thousandYen"): Amount =>
        formatDecimal(sumAmounts(group.map((part) => part[field])));
      const figures = { month, fuel, tonnes: sumField("tonnes"), thousandYen: sumField("thousandYen") };
      const problem = describeImplausibleImports(figures);
      if (problem) throw column.refuseCell(row, problem);
      return figures;
    });
    return dropFiguresWithChangedCommodityCodes(createStatisticsFileContents(format, { imports }), changes, file);
  }

  private listImportsNewestFirst(): MonthlyCommodityImports[] {
    return this.codeImports.toSorted((a, b) => b.month.localeCompare(a.month));
  }

  /** Finds the main codes that have no imports in the table's last months, and the unknown codes that have imports. */
  private detectCodeChanges(isFuelCovered: (fuel: Fuel) => boolean): CommodityCodeChange[] {
    const newestFirst = this.listImportsNewestFirst();
    const to = newestFirst[0]?.month;
    const first = newestFirst.at(-1)?.month;
    if (!to || !first) return [];
    // A month without imports does not mean a change, if a later month shows that the code is still in use.
    const missingCodes = SINGLE_CODE_FUELS.filter(isFuelCovered).flatMap((fuel) => {
      const last = newestFirst.find((entry) => listFuelsForCommodityImports(entry).includes(fuel))?.month;
      const from = last ? addMonths(last, 1) : first;
      return from <= to ? buildMissingCommodityCodeChange(MAIN_COMMODITY_CODES[fuel], { from, to }) : [];
    });
    const unknown = newestFirst.filter(({ code, month }) => isUnknownGasCode(code, getYear(month))).reverse();
    const newCodes = [...groupByKey(unknown, ({ code }) => code)].map(([code, entries]): CommodityCodeChange => {
      return {
        kind: "new",
        code,
        fuels: listFuelsAffectedByUnknownCode(code),
        months: listDistinct(entries.map(({ month }) => month)),
      };
    });
    return [...missingCodes, ...newCodes];
  }
}

function listFuelsForCommodityImports({ code, month }: MonthlyCommodityImports): Fuel[] {
  return listFuelsForCommodityCode(code, getYear(month));
}
