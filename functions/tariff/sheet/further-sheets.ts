import { present } from "../../core/lists.ts";
import { type TableWords } from "../../input/qualifiers/table-words.ts";
import { type TaxClaim } from "../../input/qualifiers/wanted.ts";
import { type Account } from "../../input/tables/account.ts";
import { type Column } from "../../input/tables/column.ts";
import { type Header } from "../../input/tables/header.ts";
import { type Row, type Sheet } from "../../input/tables/sheet.ts";
import { fieldsOf, namesBy } from "./column-names.ts";
import { type Field, isSame, type Said } from "./field.ts";
import { KEY_FIELDS } from "./fields.ts";
import { AMOUNT_FIELDS, NAME_FIELDS } from "./further-fields.ts";
import { findAll, headersOfAreas } from "./headings.ts";
import { namesNoArea, newSheetArea, readRows, type SheetArea, take, withDittosFilled } from "./said.ts";

// What does not fit a row: deductions by month, and a formula's series and steps.

/** An area for each row, with that row alone. Undefined where the sheet is neither of the two. */
export function readFurtherSheet(sheet: Sheet, account: Account): SheetArea[] | undefined {
  for (const header of headersOfAreas(sheet)) {
    const { deductions, reliefs } = findAll(header, {
      deductions: AMOUNT_FIELDS.deductions,
      reliefs: AMOUNT_FIELDS.reliefs,
    });

    if (deductions ?? reliefs) return readEach(sheet, header, account, AMOUNT_FIELDS, (said) => ({ amounts: [said] }));
    if (findAll(header, { symbol: NAME_FIELDS.symbol }).symbol)
      return readEach(sheet, header, account, NAME_FIELDS, (said) => ({ names: [said] }));
  }
  return undefined;
}

function readEach<Name extends string>(
  sheet: Sheet,
  header: Header,
  account: Account,
  fields: Record<Name, Field>,
  asPart: (said: Partial<Record<Name, string>>) => Partial<SheetArea>,
): SheetArea[] {
  const keys = findAll(header, KEY_FIELDS);
  const columns = findAll(header, fields);
  const areas: SheetArea[] = [];
  let last: { row: Row; key: Said<typeof KEY_FIELDS> } | undefined;
  const add = (written: Row, words: TableWords): void => {
    const row = withDittosFilled(written, last?.row);
    const taxClaims: TaxClaim[] = [];
    const own = take({}, { row, words, taxClaims }, keys, KEY_FIELDS);
    const key = (own.code ?? own.name) ? own : last?.key;
    if (!key) throw namesNoArea(sheet, row);
    last = { row, key };
    areas.push({
      ...newSheetArea(sheet, row, key),
      ...key,
      ...asPart(take({}, { row, words, taxClaims }, columns, fields)),
      taxClaims,
    });
  };
  const forgetLast = (): void => {
    last = undefined;
  };
  const shape = {
    header,
    labels: present(keys.code, keys.name),
    figures: present(...Object.values<Column | undefined>(columns)),
    namesOf: namesBy(fieldsOf(keys, KEY_FIELDS), fieldsOf(columns, fields)),
  };
  readRows(sheet, shape, account, { add, forgetLast });
  return areas;
}

/** Each further row joins its area's rows. An area may have none but those. */
export function joinedByArea(areas: readonly SheetArea[], further: readonly SheetArea[]): SheetArea[] {
  const all = [...areas];
  for (const part of further) {
    const { code, name = "" } = part;
    const byCode = all.find((area) => code !== undefined && area.code !== undefined && isSame(area.code, code));
    const owner = byCode ?? all.find((area) => !(code && area.code) && isSame(area.name ?? "\0", name));
    if (!owner) all.push(part);
    owner?.amounts.push(...part.amounts);
    owner?.names.push(...part.names);
    owner?.taxClaims.push(...part.taxClaims);
  }
  return all;
}
