import { addMonths, type Month, yearOf } from "../core/calendar.ts";
import { type Amount, exact, plain, sum } from "../core/decimal.ts";
import { distinct, groupBy, groupsOf } from "../core/lists.ts";
import { type Column } from "../input/tables/column.ts";
import { type Row } from "../input/tables/sheet.ts";
import { type Imports } from "../pricing/priced-month.ts";
import { type Fuel } from "../pricing/terms.ts";
import { isHeldBy, missingCode, withCodeChanges } from "./code-changes.ts";
import { fuelsTouchedBy, fuelsUnder, isUnknownGas, MAIN_CODES, MAIN_FUELS } from "./commodities.ts";
import { type CodeChange, type Contents, contentsOf, implausibleImports } from "./contents.ts";

/** What came in under one code in one month, and where the file says so. */
interface Trade {
  code: string;
  month: Month;
  tonnes: Amount;
  thousandYen: Amount;
  row: Row;
  column: Column;
}

/** Adds an official table's codes up into fuels, for as long as they are the codes that gencho knows. */
export class CodeTotals {
  private readonly trades: Trade[] = [];

  /** A month that is not yet published stands as zeros, which is no figure. */
  add(trade: Trade): void {
    if (!exact(trade.tonnes).isZero() || !exact(trade.thousandYen).isZero()) this.trades.push(trade);
  }

  /** The first month in which each code had imports. */
  firstMonths(): Record<string, Month> {
    return Object.fromEntries(this.newestFirst().map(({ code, month }) => [code, month]));
  }

  /** `covers` is true of a fuel whose imports the table would show. Refuses a sum that cannot be real. */
  contents(format: Contents["format"], file: string, covers: (fuel: Fuel) => boolean): Contents {
    const changes = this.changes(covers);
    const parts = this.trades.flatMap((trade) => fuelsOf(trade).map((fuel) => ({ ...trade, fuel })));
    const sound = parts.filter((part) => covers(part.fuel) && !isHeldBy(changes, part));
    const imports = groupsOf(sound, ({ month, fuel }) => month + fuel).map((group): Imports => {
      const [{ month, fuel, row, column }] = group;
      const total = (of: "tonnes" | "thousandYen"): Amount => plain(sum(group.map((part) => part[of])));
      const figures = { month, fuel, tonnes: total("tonnes"), thousandYen: total("thousandYen") };
      const doubt = implausibleImports(figures);
      if (doubt) throw column.refuse(row, doubt);
      return figures;
    });
    return withCodeChanges(contentsOf(format, { imports }), changes, file);
  }

  private newestFirst(): Trade[] {
    return this.trades.toSorted((a, b) => b.month.localeCompare(a.month));
  }

  private changes(covers: (fuel: Fuel) => boolean): CodeChange[] {
    const trades = this.newestFirst();
    const to = trades[0]?.month;
    const first = trades.at(-1)?.month;
    if (!to || !first) return [];
    // A month without trade is no change, once a later month has shown the code to be in use.
    const missing = MAIN_FUELS.filter(covers).flatMap((fuel) => {
      const last = trades.find((trade) => fuelsOf(trade).includes(fuel))?.month;
      const from = last ? addMonths(last, 1) : first;
      return from <= to ? missingCode(MAIN_CODES[fuel], { from, to }) : [];
    });
    const unknown = trades.filter(({ code, month }) => isUnknownGas(code, yearOf(month))).reverse();
    const added = [...groupBy(unknown, ({ code }) => code)].map(([code, own]): CodeChange => {
      return { kind: "new", code, fuels: fuelsTouchedBy(code), months: distinct(own.map(({ month }) => month)) };
    });
    return [...missing, ...added];
  }
}

function fuelsOf({ code, month }: Trade): Fuel[] {
  return fuelsUnder(code, yearOf(month));
}
