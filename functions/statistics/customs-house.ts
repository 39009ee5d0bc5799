import { quoted } from "../input/fault.ts";
import { Column } from "../input/tables/column.ts";
import { type Row, refuseRow, type Sheet } from "../input/tables/sheet.ts";

export function refuseOneCustomsHouse(sheet: Sheet, header: Row): void {
  const column = Column.find(sheet, header, /^(customs?(house|office|code)?|税関(名|コード|符号)?)$/);
  if (!column) return;
  throw refuseRow(sheet, header, {
    en: `the column ${quoted(column.title).en} shows that this table is by customs house (税関別). Use the table of the whole country (全国分).`,
    ja: `${quoted(column.title).ja}の列があり、税関別の表です。全国分の表を使ってください。`,
  });
}
