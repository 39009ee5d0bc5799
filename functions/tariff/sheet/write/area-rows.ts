import { formatJapaneseDay, formatJapaneseMonth } from "../../../core/calendar.ts";
import { type Amount, formatAsPercent, toDecimal } from "../../../core/decimal.ts";
import { HEADING_TIER_ID_PATTERN } from "../../../input/tables/columns/headings.ts";
import { formatRoundingInJapanese, type Rounding } from "../../../pricing/rounding.ts";
import {
  type Formula,
  getAdjustmentFormula,
  getMeterResolution,
  listPlanPriceTables,
  listPriceTableRows,
  type Plan,
  type Terms,
  type Tier,
} from "../../../pricing/terms.ts";
import { type Area } from "../../area.ts";
import { findTaxRateForMonth, type National } from "../../national.ts";
import { listPlansBilledByUsageAlone } from "../apply/apply-sheet.ts";
import { generatePricePlanId } from "../apply/plans.ts";
import { assignLetterIds } from "../apply/price-table.ts";
import { formatDiscountsCell } from "../phrases/discounts.ts";
import { formatCustomFormulaForSheet, formatFuelWeights } from "../phrases/formula.ts";
import { formatSeasonCell } from "../phrases/season.ts";
import { compareTierIds } from "../read/usage-bands.ts";
import { type ExportedColumnKey } from "./help.ts";

// Builds an area's rows for the exported sheet. A cell is left blank where the tariff has the default value.

/** A cell of the export: text, a number, or blank. A number keeps its digits, so that 8.0 stays 8.0. */
export type ExportedSheetCell = string | { figure: Amount } | undefined;

export function toNumberCell(amount: Amount | undefined): ExportedSheetCell {
  return amount === undefined ? undefined : { figure: amount };
}

export function toRoundingCell(rounding: Rounding | undefined): ExportedSheetCell {
  return rounding && formatRoundingInJapanese(rounding);
}

export interface ExportedSheetRow {
  cells: Partial<Record<ExportedColumnKey, ExportedSheetCell>>;
  /** Each tier's cells, by the tier id that its column headings carry. */
  tiers: Map<string, Record<"upTo" | "basicCharge" | "baseUnitPrice", ExportedSheetCell>>;
}

/**
 * Tells whether the tiers' ids can be used in headings and read back in the same order: short, upper case and
 * ascending.
 */
function canTierIdsBeHeadings(tiers: readonly Tier[]): boolean {
  const idPattern = new RegExp(`^(${HEADING_TIER_ID_PATTERN})$`, "i");
  return tiers.every(
    ({ id }, index) =>
      idPattern.test(id) && id === id.toUpperCase() && compareTierIds(tiers[index - 1]?.id ?? "", id) < 0,
  );
}

function blankIfDefault(isDefault: boolean, cell: ExportedSheetCell): ExportedSheetCell {
  return isDefault ? undefined : cell;
}

function buildAdjustmentFormulaExportCells(formula: Formula): ExportedSheetRow["cells"] {
  const { fuels, averagePrice, amount, cap, capPassThrough, perPriceChange, every = 1, rounding } = formula;
  const common = {
    perVolume: toNumberCell(formula.perVolume),
    every: blankIfDefault(every === 1, `${every}か月ごと`),
    ...Object.fromEntries(Object.entries(rounding).map(([step, rule]) => [`${step}Rounding`, toRoundingCell(rule)])),
  };
  if (amount) return { ...common, amount: formatCustomFormulaForSheet(amount) };
  return {
    ...common,
    fuels: averagePrice ? formatCustomFormulaForSheet(averagePrice) : formatFuelWeights(fuels),
    basePrice: toNumberCell(formula.basePrice),
    coefficient: toNumberCell(formula.coefficient),
    cap: toNumberCell(cap) ?? "なし",
    capPassThrough: blankIfDefault(toDecimal(capPassThrough).isZero(), formatAsPercent(capPassThrough)),
    perPriceChange: blankIfDefault(perPriceChange === "100", toNumberCell(perPriceChange)),
    deadBand: toNumberCell(formula.deadBand),
    movingBase: blankIfDefault(!formula.movingBase, "あり"),
  };
}

function buildAreaExportCells(terms: Terms, national: National): ExportedSheetRow["cells"] {
  const { tax, household, plans, until, newCustomersFrom } = terms;
  const formula = getAdjustmentFormula(terms);
  const householdPlan = plans.find(({ id }) => id === household?.plan);
  return {
    ...(formula ? buildAdjustmentFormulaExportCells(formula) : { fuels: "なし" }),
    prices: tax.prices === "included" ? "税込" : "税抜",
    taxRate: blankIfDefault(
      toDecimal(tax.rate).eq(findTaxRateForMonth(national, terms.from) ?? "0"),
      formatAsPercent(tax.rate),
    ),
    subsidy: terms.subsidy === "national" ? "対象" : "対象外",
    usage: toNumberCell(household?.usage),
    householdPlan: blankIfDefault(householdPlan === listPlansBilledByUsageAlone(plans)[0], householdPlan?.name),
    newCustomersFrom: newCustomersFrom && formatJapaneseDay(newCustomersFrom),
    until: until && formatJapaneseMonth(until),
    source: terms.source,
  };
}

function buildPricePlanExportCells({
  equipmentCharge,
  discounts = [],
  latePayment,
  earlyPaymentDays,
  rounding = {},
}: Plan): ExportedSheetRow["cells"] {
  return {
    equipmentCharge: toNumberCell(equipmentCharge),
    discounts: formatDiscountsCell(discounts) || undefined,
    latePayment: latePayment && formatAsPercent(latePayment),
    earlyPaymentDays: earlyPaymentDays === undefined ? undefined : `${earlyPaymentDays}日`,
    ...Object.fromEntries(Object.entries(rounding).map(([line, rule]) => [`${line}Rounding`, toRoundingCell(rule)])),
  };
}

function buildPriceTableExportRow(
  table: ReturnType<typeof listPlanPriceTables>[number],
  readsTenths: boolean,
): ExportedSheetRow {
  const { name, months, blocks, contractCharges } = table;
  const rows = listPriceTableRows(table) ?? [];
  const usesTierIds = !blocks && canTierIdsBeHeadings(rows);
  const blankIfZero = (amount: Amount | undefined): ExportedSheetCell =>
    blankIfDefault(toDecimal(amount ?? "0").isZero(), toNumberCell(amount));
  const cells = {
    period: name === undefined ? undefined : formatSeasonCell({ name, months: months ?? [] }),
    method: blocks && "段階別",
    maxHourly: toNumberCell(contractCharges?.maxHourly),
    daytime: blankIfZero(contractCharges?.daytime),
    nighttime: blankIfZero(contractCharges?.nighttime),
    tierNames: blankIfDefault(usesTierIds || blocks !== undefined, rows.map(({ id }) => id).join(" ")),
  };
  const tiers = (usesTierIds ? rows : assignLetterIds(rows)).map(({ id, upTo, basicCharge, baseUnitPrice }, index) => {
    const limit = upTo && readsTenths && !upTo.includes(".") ? `${upTo}.0` : upTo;
    const tierCells = {
      upTo: toNumberCell(limit),
      basicCharge: blankIfDefault(blocks !== undefined && index > 0, toNumberCell(basicCharge)),
      baseUnitPrice: toNumberCell(baseUnitPrice),
    };
    return [id, tierCells] as const;
  });
  return { cells, tiers: new Map(tiers) };
}

/**
 * Builds one row for each of an area's price tables. The area's values go on its first row, and a plan's values on that
 * plan's first row.
 */
export function buildAreaExportRows(
  { id: code, name }: Pick<Area, "id" | "name">,
  terms: Terms,
  national: National,
): ExportedSheetRow[] {
  const readsTenths = getMeterResolution(terms) === "0.1";
  const rows = terms.plans.flatMap((plan, planIndex) =>
    listPlanPriceTables(plan).map((table, index): ExportedSheetRow => {
      const { cells, tiers } = buildPriceTableExportRow(table, readsTenths);
      const planId = blankIfDefault(terms.plans.length === 1 && plan.id === generatePricePlanId(planIndex), plan.id);
      const lacksContractCharges =
        !table.contractCharges && listPlanPriceTables(plan).some(({ contractCharges }) => contractCharges);
      return {
        tiers,
        cells: {
          planId,
          planName: plan.name,
          ...cells,
          ...(lacksContractCharges && { maxHourly: "なし" }),
          ...(index === 0 && buildPricePlanExportCells(plan)),
        },
      };
    }),
  );
  const tableRows: ExportedSheetRow[] =
    rows.length > 0 ? rows : [{ cells: { method: "調整額のみ" }, tiers: new Map() }];
  return tableRows.map(({ cells, tiers }, index) => ({
    tiers,
    cells: { code, name, ...cells, ...(index === 0 && buildAreaExportCells(terms, national)) },
  }));
}
