import { monthText } from "../../core/calendar.ts";
import { type Amount } from "../../core/decimal.ts";
import { distinct, present } from "../../core/lists.ts";
import { byName } from "../../core/names.ts";
import { type Formula, formulaOf, meterUnitOf, type Plan, type Terms, type Tier } from "../../pricing/terms.ts";
import { type Area } from "../area.ts";
import { AREA_FIELDS, EXAMPLE_MARK, type Field, PLAN_FIELDS, TIER_FIELDS, weightsText } from "./fields.ts";
import { TIER_IN_HEADING } from "./layout.ts";

/** A cell of the export. A figure keeps its digits, so that 8.0 stays 8.0. */
export type SheetCell = string | { figure: Amount } | undefined;

const figure = (amount: Amount | undefined): SheetCell => (amount === undefined ? undefined : { figure: amount });

const NOTE = "備考（取り込みません）";
const FORM_TIERS = ["A", "B", "C"];

function fitsHeadings({ tiers }: Plan): boolean {
  return tiers?.every(({ id }) => new RegExp(`^(${TIER_IN_HEADING})$`, "i").test(id)) ?? false;
}

/** What a version has that no column holds. An import leaves it as it is. */
function unsaid({ assumptions, deductions, reliefs, until, ...terms }: Terms, plan: Plan | undefined): string[] {
  const formula = formulaOf({ assumptions, deductions, ...terms });
  const { every, deadBand, movingBase, rounding = {}, capPassThrough = "0" } = formula ?? {};
  return present(
    (formula?.averagePrice ?? formula?.amount) && "独自の算定式",
    (every ?? deadBand ?? movingBase) !== undefined && "見直しの条件",
    Object.keys({ ...rounding, ...plan?.rounding }).length > 0 && "端数処理",
    capPassThrough !== "0" && "上限を超えた分の反映率",
    (deductions.length > 0 || Boolean(reliefs?.length)) && "月ごとの値引き",
    assumptions.length > 0 && "仮定",
    until && `終了月（${monthText(until)}）`,
    plan?.seasons && "季節別の料金表",
    plan?.blocks && "段階別の料金表",
    plan?.tiers && !fitsHeadings(plan) && "料金表",
    plan?.discounts && "割引",
    (plan?.latePayment ?? plan?.earlyPaymentDays) !== undefined && "遅収料金",
    plan?.contractCharges && "契約使用量の基本料金",
  );
}

interface Line {
  area: Pick<Area, "id" | "name">;
  terms: Terms;
  formula?: Formula;
  plan?: Plan;
}

type SheetColumn = [field: Pick<Field, "title">, cell: (line: Line) => SheetCell, isWanted?: (line: Line) => unknown];

const COLUMNS: SheetColumn[] = [
  [AREA_FIELDS.code, ({ area }) => area.id],
  [AREA_FIELDS.name, ({ area }) => area.name],
  [AREA_FIELDS.fuels, ({ formula }) => (formula ? weightsText(formula.fuels) : "なし")],
  [AREA_FIELDS.prices, ({ terms }) => (terms.tax.prices === "included" ? "税込" : "税抜")],
  [AREA_FIELDS.subsidy, ({ terms }) => (terms.subsidy === "national" ? "対象" : "対象外")],
  [AREA_FIELDS.basePrice, ({ formula }) => figure(formula?.amount ? undefined : formula?.basePrice)],
  [AREA_FIELDS.coefficient, ({ formula }) => figure(formula?.amount ? undefined : formula?.coefficient)],
  [AREA_FIELDS.cap, ({ formula }) => formula && (figure(formula.cap) ?? "なし")],
  [
    AREA_FIELDS.perPriceChange,
    ({ formula }) => figure(formula?.perPriceChange),
    ({ formula }) => formula && formula.perPriceChange !== "100",
  ],
  [AREA_FIELDS.perVolume, ({ formula }) => figure(formula?.perVolume)],
  [AREA_FIELDS.usage, ({ terms }) => figure(terms.household?.usage)],
  [PLAN_FIELDS.planId, ({ plan }) => plan?.id, ({ terms }) => terms.plans.length > 1],
  [PLAN_FIELDS.planName, ({ plan }) => plan?.name, ({ terms }) => terms.plans.length > 1],
  [PLAN_FIELDS.equipmentCharge, ({ plan }) => figure(plan?.equipmentCharge), ({ plan }) => plan?.equipmentCharge],
];

function tierColumns(id: string): SheetColumn[] {
  const tierIn = ({ plan }: Line): Tier | undefined =>
    plan && fitsHeadings(plan) ? plan.tiers?.find((tier) => tier.id.toUpperCase() === id) : undefined;
  const limit = (line: Line): SheetCell => {
    const upTo = tierIn(line)?.upTo;
    return figure(upTo && meterUnitOf(line.terms) === "0.1" && !upTo.includes(".") ? `${upTo}.0` : upTo);
  };
  return [
    [{ title: id + TIER_FIELDS.upTo.title }, limit],
    [{ title: id + TIER_FIELDS.basicCharge.title }, (line) => figure(tierIn(line)?.basicCharge)],
    [{ title: id + TIER_FIELDS.baseUnitPrice.title }, (line) => figure(tierIn(line)?.baseUnitPrice)],
  ];
}

const EXAMPLE: Line = {
  area: { id: "101", name: `（${EXAMPLE_MARK}）さくら台団地` },
  terms: {
    from: "2000-01",
    source: "一般ガス供給約款",
    assumptions: [],
    deductions: [],
    tax: { rate: "0.10", prices: "included" },
    subsidy: "none",
    adjustment: {
      fuels: { propane: "1" },
      basePrice: "62000",
      coefficient: "0.215",
      perPriceChange: "100",
      perVolume: "1",
      capPassThrough: "0",
      rounding: {},
    },
    household: { plan: "general", usage: "10" },
    meterUnit: "0.1",
    plans: [
      {
        id: "general",
        name: "一般ガス供給約款",
        tiers: [
          { id: "A", upTo: "8", basicCharge: "935.00", baseUnitPrice: "520.30" },
          { id: "B", basicCharge: "1463.00", baseUnitPrice: "454.30" },
        ],
      },
    ],
  },
};

export interface AreaSheet {
  /** The header first. */
  rows: SheetCell[][];
  /** The areas that have more than the sheet can say. */
  partial: string[];
}

/** A row for each area and plan, from each area's newest version. With no area, a form with an example. */
export function areaSheet(areas: readonly Area[]): AreaSheet {
  const newest = areas.toSorted(byName).flatMap((area) => area.versions.slice(-1).map((terms) => ({ area, terms })));
  const lines = (areas.length > 0 ? newest : [EXAMPLE]).flatMap(({ area, terms }): Line[] =>
    (terms.plans.length > 0 ? terms.plans : [undefined]).map((plan) => ({
      area,
      terms,
      plan,
      formula: formulaOf(terms),
    })),
  );
  const ids = lines.flatMap(({ plan }) =>
    plan && fitsHeadings(plan) ? (plan.tiers ?? []).map(({ id }) => id.toUpperCase()) : [],
  );
  const note = ({ terms, plan }: Line): string => {
    const kept = unsaid(terms, plan);
    if (areas.length === 0) return "この行は取り込まれません。次の行から入力してください。";
    return `${monthText(terms.from)}検針分から${kept.length > 0 ? `。この表にない設定は、そのまま残ります（${kept.join("、")}）` : ""}`;
  };
  const columns: SheetColumn[] = [
    ...COLUMNS.filter(([, , isWanted]) => !isWanted || lines.some(isWanted)),
    ...distinct([...(areas.length > 0 ? [] : FORM_TIERS), ...ids]).flatMap(tierColumns),
    [AREA_FIELDS.source, ({ terms }) => terms.source],
    [{ title: NOTE }, note],
  ];
  return {
    rows: [columns.map(([{ title }]) => title), ...lines.map((line) => columns.map(([, cell]) => cell(line)))],
    partial: distinct(lines.filter(({ terms, plan }) => unsaid(terms, plan).length > 0).map(({ area }) => area.id)),
  };
}
