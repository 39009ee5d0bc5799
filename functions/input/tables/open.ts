import { sentences, type Words } from "../../core/language.ts";
import { present } from "../../core/lists.ts";
import { attempt, Refusal } from "../../core/refusal.ts";
import { FileRefusal, refuseFile } from "../fault.ts";
import { type InputFile } from "../file.ts";
import { unfinalIn } from "../qualifiers/reading.ts";
import { Account, type Reason, type Remark, sheetLeftOut } from "./account.ts";
import { UNFINAL_REASONS } from "./cells.ts";
import { csvSheets } from "./csv.ts";
import { NotOurTable, type Sheet } from "./sheet.ts";
import { turned } from "./turn.ts";
import { describeHeadings, describeNotice } from "./unrecognised.ts";

/** A CSV or a workbook, told apart by content and not by name. */
export async function sheetsOf(file: InputFile): Promise<Sheet[]> {
  const signature = Buffer.from(file.bytes.subarray(0, 4)).toString("hex");
  const kind = { "504b0304": "zip", d0cf11e0: "xls" }[signature];
  return kind ? (await import("./workbook.ts")).workbookSheets(file, kind === "zip") : csvSheets(file);
}

export interface Tables<T> {
  tables: T[];
  remarks: Remark[];
}

/** Gives a table of ours, or undefined for a sheet that has none. What it leaves out goes into the account. */
export type SheetReader<T> = (sheet: Sheet, account: Account) => T | undefined;

/** Reads every visible sheet that holds a table of ours, upright or turned, and names the sheets that were left out. */
export async function readSheets<T>(file: InputFile, read: SheetReader<T>, unrecognised: Words): Promise<Tables<T>> {
  const sheets = await sheetsOf(file);
  const notice = describeNotice(sheets);
  if (notice) throw refuseFile(file.name, notice);
  const found: Tables<T> = { tables: [], remarks: [] };
  let lookalike: NotOurTable | undefined;
  const readOne = (sheet: Sheet | undefined): boolean => {
    if (!sheet) return false;
    const account = new Account(sheet);
    const table = attempt(() => read(sheet, account));
    if (table instanceof NotOurTable) lookalike ??= table;
    else if (table instanceof Refusal) throw table;
    else if (table !== undefined) {
      found.tables.push(table);
      found.remarks.push(...account.remarks);
      return true;
    }
    return false;
  };
  const leave = (sheet: Sheet, reason: Reason): void =>
    void found.remarks.push(...present(sheetLeftOut(sheet, reason)));
  const readEitherWay = (sheet: Sheet): boolean => readOne(sheet) || readOne(turned(sheet));
  const isUnfinal = ({ name = "" }: Sheet): number => Number(unfinalIn(name) !== undefined);

  // A text is one table, under the first separator that shows it.
  sheets.filter(({ name }) => name === undefined).some(readEitherWay);
  const worksheets = sheets.filter(({ name }) => name !== undefined);
  // A book whose one table is on a sheet called 試算 is simply named so.
  for (const sheet of worksheets.sort((a, b) => isUnfinal(a) - isUnfinal(b))) {
    const unfinal = unfinalIn(sheet.name ?? "");
    if (sheet.hidden) leave(sheet, "hidden");
    else if (unfinal && found.tables.length > 0) leave(sheet, UNFINAL_REASONS[unfinal.value]);
    else if (!readEitherWay(sheet)) leave(sheet, "no-table");
  }
  if (found.tables.length > 0) return found;
  const hidden = found.remarks.filter(({ reason }) => reason === "hidden");
  throw (
    lookalike ??
    new FileRefusal({ file: file.name, message: sentences(unrecognised, describeHeadings(sheets)) }, ...hidden)
  );
}
