import { monthText, rangesOf } from "../../../core/calendar.ts";
import { distinct, groupBy, present } from "../../../core/lists.ts";
import { formulaOf, type Terms } from "../../../pricing/terms.ts";
import { type Area } from "../../area.ts";
import { type National } from "../../national.ts";
import { type AmountKind, labelsOf } from "../apply/amounts.ts";
import { byHeading } from "../bands.ts";
import { type Field } from "../field.ts";
import { AREA_FIELDS, HELP_SHEET, KEY_FIELDS, PLAN_FIELDS, TABLE_FIELDS, TIER_FIELDS } from "../fields.ts";
import { AMOUNT_FIELDS, NAME_FIELDS } from "../further-fields.ts";
import { formulaText } from "../phrases/formula.ts";
import { figure, type Line, linesOf, roundingCell, type SheetCell } from "./cells.ts";
import { AMOUNT_EXAMPLES, AREA_EXAMPLES, type ExampleRow, NAME_EXAMPLES } from "./examples.ts";
import { AMOUNT_HELP, type ColumnKey, HELP, NAME_HELP } from "./help.ts";

export interface FormColumn extends Pick<Field, "title" | "choices"> {
  help: string;
}

export interface FormSheet {
  name: string;
  columns: FormColumn[];
  rows: SheetCell[][];
}

export interface Shown {
  area: Pick<Area, "id" | "name">;
  terms: Terms;
}

const FIELDS = { ...AREA_FIELDS, ...PLAN_FIELDS, ...TABLE_FIELDS };

/** A company of plain estates has just these, its tiers and 料金の根拠. */
const PLAIN: ColumnKey[] = [
  "code",
  "name",
  "fuels",
  "prices",
  "subsidy",
  "basePrice",
  "coefficient",
  "cap",
  "perVolume",
  "usage",
  "source",
];
const BEFORE_TIERS: ColumnKey[] = [
  "code",
  "name",
  "planName",
  "planId",
  "period",
  "method",
  "fuels",
  "prices",
  "subsidy",
  "basePrice",
  "coefficient",
  "cap",
  "perPriceChange",
  "perVolume",
  "usage",
  "equipmentCharge",
  "maxHourly",
  "discounts",
  "latePayment",
];
const AFTER_TIERS = distinct<ColumnKey>([
  "source",
  ...(Object.keys(HELP).filter((key) => key in FIELDS) as ColumnKey[]),
]).filter((key) => !BEFORE_TIERS.includes(key));
/** With any of these, a plan is worth its name. */
const OF_SEVERAL_PLANS: ColumnKey[] = ["planId", "period", "method", "maxHourly", "discounts"];
const FORM_TIERS = ["A", "B", "C", "D"];
const TIER_KEYS = ["upTo", "basicCharge", "baseUnitPrice"] as const;

const NOTE: FormColumn = { title: "備考（取り込みません）", help: "この列は、取り込みません。" };

function withExamples(sheet: FormSheet, examples: readonly ExampleRow[]): FormSheet {
  const cellOf = (text = ""): SheetCell => (/^[\d.]+$/.test(text) ? figure(text) : text);
  const noted: ExampleRow = { [NOTE.title]: "この行は取り込まれません。消して構いません。" };
  const rows = examples.map((row) =>
    sheet.columns.map(({ title }, index) => (index === 0 ? row[title] : cellOf(row[title] ?? noted[title]))),
  );
  return { ...sheet, rows };
}

function areaSheet(
  shown: readonly Shown[],
  national: National,
  hasAll: boolean,
  noteOn: (terms: Terms) => string,
): FormSheet {
  const lines = shown.flatMap(({ area, terms }) =>
    linesOf(area, terms, national).map((line, index) => ({ ...line, note: index === 0 ? noteOn(terms) : undefined })),
  );
  const isUsed = (key: ColumnKey): boolean => lines.some(({ cells }) => cells[key] !== undefined);
  const namesPlans = OF_SEVERAL_PLANS.some(isUsed);
  const isWanted = (key: ColumnKey): boolean =>
    hasAll || PLAIN.includes(key) || (key === "planName" ? namesPlans : isUsed(key));
  const keyed = (keys: readonly ColumnKey[]): [FormColumn, (line: Line) => SheetCell][] =>
    keys.filter(isWanted).map((key) => [{ ...FIELDS[key], help: HELP[key] }, ({ cells }) => cells[key]]);
  const ids = distinct([...(hasAll ? FORM_TIERS : []), ...lines.flatMap(({ tiers }) => [...tiers.keys()])]).sort(
    byHeading,
  );
  const ofTiers = ids.flatMap((id) =>
    TIER_KEYS.map((key): [FormColumn, (line: Line) => SheetCell] => [
      { title: id + TIER_FIELDS[key].title, help: HELP[key] },
      ({ tiers }) => tiers.get(id)?.[key],
    ]),
  );
  const columns = [...keyed(BEFORE_TIERS), ...ofTiers, ...keyed(AFTER_TIERS)];
  return {
    name: "区域一覧",
    columns: [...columns.map(([column]) => column), NOTE],
    rows: lines.map((line) => [...columns.map(([, cell]) => cell(line)), line.note]),
  };
}

function furtherSheet<Key extends string>(
  name: string,
  fields: Record<Key, Field>,
  help: Record<Key, string>,
  shown: readonly Shown[],
  rowsFor: (terms: Terms) => Partial<Record<Key, SheetCell>>[],
): FormSheet {
  const keys = Object.keys(fields) as Key[];
  const ofTheArea = [
    { ...KEY_FIELDS.code, help: "「区域一覧」と同じコードです。" },
    { ...KEY_FIELDS.name, help: "「区域一覧」と同じ名前です。" },
  ];
  return {
    name,
    columns: [...ofTheArea, ...keys.map((key) => ({ ...fields[key], help: help[key] }))],
    rows: shown.flatMap(({ area, terms }) =>
      rowsFor(terms).map((row) => [area.id, area.name, ...keys.map((key) => row[key])]),
    ),
  };
}

/** Months that follow each other with one amount share a row. */
function amountRows(terms: Terms): Partial<Record<keyof typeof AMOUNT_FIELDS, SheetCell>>[] {
  return (["deductions", "reliefs"] satisfies AmountKind[]).flatMap((kind) => {
    const lists = terms[kind] ?? [];
    return labelsOf(lists).flatMap((label, index) => {
      const byAmount = groupBy(Object.entries(lists[index]?.amounts ?? {}), ([, amount]) => amount);
      const runs = [...byAmount].flatMap(([amount, entries]) =>
        rangesOf(entries.map(([month]) => month)).map((range) => ({ ...range, amount })),
      );
      return runs
        .sort((a, b) => a.from.localeCompare(b.from))
        .map(({ from, to, amount }) => ({
          label,
          months: distinct([from, to]).map(monthText).join("～"),
          [kind]: figure(amount),
        }));
    });
  });
}

function nameRows(terms: Terms): Partial<Record<keyof typeof NAME_FIELDS, SheetCell>>[] {
  const { series = {}, steps = [] } = formulaOf(terms) ?? {};
  return [
    ...Object.entries(series).map(([symbol, caption]) => ({ symbol, ...caption })),
    ...steps.map(({ name, label, unit, value, rounding }) => ({
      symbol: name,
      label,
      unit,
      value: formulaText(value),
      rounding: roundingCell(rounding),
    })),
  ];
}

/** What a version has that the export cannot hold. An import leaves it as it is. */
export function unsaidIn(terms: Terms, hasOneSheet: boolean): string[] {
  return present(
    hasOneSheet && amountRows(terms).length > 0 && "月ごとの値引き",
    hasOneSheet && Boolean(formulaOf(terms)?.steps?.length) && "算定式の途中の計算",
    terms.plans.some(({ contract }) => contract) && "時間帯別契約の精算の条件",
  );
}

export interface FormOptions {
  /** Every column and sheet, and not only those that the company uses. */
  hasAll: boolean;
  hasOneSheet: boolean;
}

/** The sheet of areas first. With no area, a form with examples. */
export function formSheets(shown: readonly Shown[], national: National, options: FormOptions): FormSheet[] {
  const isBlank = shown.length === 0;
  const hasAll = options.hasAll || isBlank;
  const noteOn = (terms: Terms): string => {
    const kept = unsaidIn(terms, options.hasOneSheet).join("、");
    return `${monthText(terms.from)}検針分から${kept && `。この表にない設定は、そのまま残ります（${kept}）`}`;
  };
  const areas = areaSheet(shown, national, hasAll, noteOn);
  const amounts = furtherSheet("月ごとの値引き", AMOUNT_FIELDS, AMOUNT_HELP, shown, amountRows);
  const names = furtherSheet("式の中の値", NAME_FIELDS, NAME_HELP, shown, nameRows);
  if (!hasAll) return [areas, ...[amounts, names].filter(({ rows }) => rows.length > 0)];
  const sheets = isBlank
    ? [withExamples(areas, AREA_EXAMPLES), withExamples(amounts, AMOUNT_EXAMPLES), withExamples(names, NAME_EXAMPLES)]
    : [areas, amounts, names];
  return [...sheets, helpSheet(sheets)];
}

function helpSheet(sheets: readonly FormSheet[]): FormSheet {
  const isRepeat = ({ title }: FormColumn): boolean => /^(?!A)[A-Z\d]+(上限|基本料金|基準単位料金)$/.test(title);
  return {
    name: HELP_SHEET,
    columns: ["シート", "列", "入力する内容"].map((title) => ({ title, help: "" })),
    rows: sheets.flatMap(({ name, columns }) =>
      columns.filter((column) => !isRepeat(column)).map(({ title, help }) => [name, title, help]),
    ),
  };
}
