import { dayText, monthText } from "../../../core/calendar.ts";
import { type Amount, exact, percent } from "../../../core/decimal.ts";
import { type Rounding, roundingText } from "../../../pricing/rounding.ts";
import {
  type Formula,
  formulaOf,
  meterUnitOf,
  type Plan,
  rowsOf,
  type Terms,
  type Tier,
  tablesIn,
} from "../../../pricing/terms.ts";
import { type Area } from "../../area.ts";
import { type National, taxRateIn } from "../../national.ts";
import { planIdAt } from "../apply/plans.ts";
import { lettered } from "../apply/table.ts";
import { householdPlansIn } from "../apply/version.ts";
import { byHeading } from "../bands.ts";
import { TIER_IN_HEADING } from "../headings.ts";
import { discountsText } from "../phrases/discounts.ts";
import { formulaText, weightsText } from "../phrases/formula.ts";
import { periodText } from "../phrases/season.ts";
import { type ColumnKey } from "./help.ts";

// What each row of the export says. A cell is blank where the tariff has the default.

/** A figure keeps its digits, so that 8.0 stays 8.0. */
export type SheetCell = string | { figure: Amount } | undefined;

export function figure(amount: Amount | undefined): SheetCell {
  return amount === undefined ? undefined : { figure: amount };
}

export function roundingCell(rounding: Rounding | undefined): SheetCell {
  return rounding && roundingText(rounding);
}

export interface Line {
  cells: Partial<Record<ColumnKey, SheetCell>>;
  /** By the id in their headings. */
  tiers: Map<string, Record<"upTo" | "basicCharge" | "baseUnitPrice", SheetCell>>;
}

function fitHeadings(tiers: readonly Tier[]): boolean {
  const fits = new RegExp(`^(${TIER_IN_HEADING})$`, "i");
  return tiers.every(
    ({ id }, index) => fits.test(id) && id === id.toUpperCase() && byHeading(tiers[index - 1]?.id ?? "", id) < 0,
  );
}

function unless(isDefault: boolean, cell: SheetCell): SheetCell {
  return isDefault ? undefined : cell;
}

function formulaCells(formula: Formula): Line["cells"] {
  const { fuels, averagePrice, amount, cap, capPassThrough, perPriceChange, every = 1, rounding } = formula;
  const common = {
    perVolume: figure(formula.perVolume),
    every: unless(every === 1, `${every}か月ごと`),
    ...Object.fromEntries(Object.entries(rounding).map(([step, rule]) => [`${step}Rounding`, roundingCell(rule)])),
  };
  if (amount) return { ...common, amount: formulaText(amount) };
  return {
    ...common,
    fuels: averagePrice ? formulaText(averagePrice) : weightsText(fuels),
    basePrice: figure(formula.basePrice),
    coefficient: figure(formula.coefficient),
    cap: figure(cap) ?? "なし",
    capPassThrough: unless(exact(capPassThrough).isZero(), percent(capPassThrough)),
    perPriceChange: unless(perPriceChange === "100", figure(perPriceChange)),
    deadBand: figure(formula.deadBand),
    movingBase: unless(!formula.movingBase, "あり"),
  };
}

function areaCells(terms: Terms, national: National): Line["cells"] {
  const { tax, household, plans, until, newCustomersFrom } = terms;
  const formula = formulaOf(terms);
  const ofTheHousehold = plans.find(({ id }) => id === household?.plan);
  return {
    ...(formula ? formulaCells(formula) : { fuels: "なし" }),
    prices: tax.prices === "included" ? "税込" : "税抜",
    taxRate: unless(exact(tax.rate).eq(taxRateIn(national, terms.from) ?? "0"), percent(tax.rate)),
    subsidy: terms.subsidy === "national" ? "対象" : "対象外",
    usage: figure(household?.usage),
    householdPlan: unless(ofTheHousehold === householdPlansIn(plans)[0], ofTheHousehold?.name),
    newCustomersFrom: newCustomersFrom && dayText(newCustomersFrom),
    until: until && monthText(until),
    source: terms.source,
  };
}

function planCells({
  equipmentCharge,
  discounts = [],
  latePayment,
  earlyPaymentDays,
  rounding = {},
}: Plan): Line["cells"] {
  return {
    equipmentCharge: figure(equipmentCharge),
    discounts: discountsText(discounts) || undefined,
    latePayment: latePayment && percent(latePayment),
    earlyPaymentDays: earlyPaymentDays === undefined ? undefined : `${earlyPaymentDays}日`,
    ...Object.fromEntries(Object.entries(rounding).map(([line, rule]) => [`${line}Rounding`, roundingCell(rule)])),
  };
}

function tableLine(table: ReturnType<typeof tablesIn>[number], readsTenths: boolean): Line {
  const { name, months, blocks, contractCharges } = table;
  const rows = rowsOf(table) ?? [];
  const fit = !blocks && fitHeadings(rows);
  const unlessZero = (amount: Amount | undefined): SheetCell => unless(exact(amount ?? "0").isZero(), figure(amount));
  const cells = {
    period: name === undefined ? undefined : periodText({ name, months: months ?? [] }),
    method: blocks && "段階別",
    maxHourly: figure(contractCharges?.maxHourly),
    daytime: unlessZero(contractCharges?.daytime),
    nighttime: unlessZero(contractCharges?.nighttime),
    tierNames: unless(fit || blocks !== undefined, rows.map(({ id }) => id).join(" ")),
  };
  const tiers = (fit ? rows : lettered(rows)).map(({ id, upTo, basicCharge, baseUnitPrice }, index) => {
    const limit = upTo && readsTenths && !upTo.includes(".") ? `${upTo}.0` : upTo;
    const own = {
      upTo: figure(limit),
      basicCharge: unless(blocks !== undefined && index > 0, figure(basicCharge)),
      baseUnitPrice: figure(baseUnitPrice),
    };
    return [id, own] as const;
  });
  return { cells, tiers: new Map(tiers) };
}

/** A row for each table. What is the area's stands on its first row, and what is a plan's on the plan's first. */
export function linesOf({ id: code, name }: Pick<Area, "id" | "name">, terms: Terms, national: National): Line[] {
  const readsTenths = meterUnitOf(terms) === "0.1";
  const lines = terms.plans.flatMap((plan, place) =>
    tablesIn(plan).map((table, index): Line => {
      const { cells, tiers } = tableLine(table, readsTenths);
      const planId = unless(terms.plans.length === 1 && plan.id === planIdAt(place), plan.id);
      const lacksFlow = !table.contractCharges && tablesIn(plan).some(({ contractCharges }) => contractCharges);
      return {
        tiers,
        cells: {
          planId,
          planName: plan.name,
          ...cells,
          ...(lacksFlow && { maxHourly: "なし" }),
          ...(index === 0 && planCells(plan)),
        },
      };
    }),
  );
  const all: Line[] = lines.length > 0 ? lines : [{ cells: { method: "調整額のみ" }, tiers: new Map() }];
  return all.map(({ cells, tiers }, index) => ({
    tiers,
    cells: { code, name, ...cells, ...(index === 0 && areaCells(terms, national)) },
  }));
}
