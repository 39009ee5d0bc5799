import { addMonths, type Month, monthText } from "../../core/calendar.ts";
import { remedy, sentences } from "../../core/language.ts";
import { distinct } from "../../core/lists.ts";
import { type Account } from "../../input/tables/account.ts";
import { type Header } from "../../input/tables/header.ts";
import { parseMonthCell } from "../../input/tables/months.ts";
import { NotOurTable, type Sheet } from "../../input/tables/sheet.ts";
import { describeHeadings } from "../../input/tables/unrecognised.ts";
import { bare } from "../../input/values.ts";

/** A month in a title, which is not part of a day. */
const MONTH_IN_TEXT =
  /(\d{4}|(令和|R)\s*(\d\d?|元))[年./-]\s*\d\d?(月(?!\s*\d+日)|(?![\d月./-]))\s*(\(?(ご?使用|検針)分?\)?)?/gi;

/** The meter month of a table that has no column of months: the one that was given, or else the one in its title or its sheet's name. */
export function monthOfTable(sheet: Sheet, { titles }: Header, account: Account, given: Month | undefined): Month {
  const inTitles = meterMonthsIn(titles);
  const [named, another] = inTitles.length > 0 ? inTitles : meterMonthsIn([sheet.name ?? ""]);
  const written = another ? undefined : named;
  if (given && written && given !== written)
    account.quote(undefined, {
      en: `The table says ${written}, and was checked as ${given}.`,
      ja: `表には${monthText(written)}検針分とありますが、${monthText(given)}検針分として照らし合わせました。`,
    });
  const month = given ?? written;
  if (month) return month;
  const found = { en: "the table names no one month.", ja: "何月検針分の表かが分かりません。" };
  const how = {
    en: "Add a column 検針月, or give --month.",
    ja: "「検針月」の列を加えるか、--month で指定してください。",
  };
  throw new NotOurTable({
    file: sheet.file,
    message: sentences(found, remedy({ kind: "give-option", how }), describeHeadings([sheet])),
  });
}

/** Those that say 検針分 or 使用分 count before others, such as the months of an average. */
export function meterMonthsIn(texts: readonly string[]): Month[] {
  const all = texts
    .flatMap((text) => bare(text).match(MONTH_IN_TEXT) ?? [])
    .map((text) => parseMonthCell(text.replace(/[()]/g, "")));
  const cells = all.some((cell) => cell?.says) ? all.filter((cell) => cell?.says) : all;
  return distinct(cells.flatMap((cell) => (cell?.month ? addMonths(cell.month, cell.says === "usage" ? 1 : 0) : [])));
}
