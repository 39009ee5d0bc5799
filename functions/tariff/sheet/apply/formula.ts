import { type Amount, toDecimal } from "../../../core/decimal.ts";
import { joinWithCommas, type LocalizedText } from "../../../core/localization.ts";
import { Refusal } from "../../../core/refusal.ts";
import { quoteUserText } from "../../../input/fault.ts";
import { isFuel } from "../../../pricing/formula/needs.ts";
import {
  DEFAULT_FORMULA_ROUNDING,
  type Formula,
  FUELS,
  getAdjustmentFormula,
  type RoundableFormulaStep,
  type Terms,
} from "../../../pricing/terms.ts";
import { AREA_WIDE_SHEET_FIELDS } from "../fields/main-sheet-fields.ts";
import {
  isSameNumberOrName,
  NONE_CELL_VALUE,
  preferEnteredValue,
  preferEnteredValueOrClear,
} from "../fields/sheet-field.ts";
import { formatCustomFormulaForSheet, formatFuelWeights, parseFuelWeights } from "../phrases/formula.ts";
import { type ParsedSheetArea } from "../read/parsed-rows.ts";
import { type SheetApplyContext } from "./context.ts";
import { describeUnusedFormulaVariable, resolveSheetFormulaVariables } from "./formula-names.ts";
import { applyRoundingCells } from "./plans.ts";

/**
 * The keys that apply only to a formula with an average price, and not to one that gives the adjustment as an `amount`.
 */
const AVERAGE_PRICE_ONLY_KEYS = ["basePrice", "coefficient", "cap", "deadBand", "movingBase"] as const;

/** Returns a version's adjustment formula after applying the area's cells, or "none" for fixed prices. */
export function applyAdjustmentFormulaCells(
  area: ParsedSheetArea,
  base: Terms | undefined,
  context: SheetApplyContext,
): Terms["adjustment"] {
  const existing = base && getAdjustmentFormula(base);
  const weights = parseFuelWeightCells(area);
  const hasFormulaCells = (area.fuels ?? area.amount ?? weights ?? area.basePrice ?? area.coefficient) !== undefined;
  if ((area.fuels === NONE_CELL_VALUE && !area.amount) || (base && !existing && !hasFormulaCells)) return "none";

  const priceSource = applyPriceSourceCells(area, weights, existing, context);
  const every = preferEnteredValue(area.every, existing?.every?.toString());
  const common = {
    ...priceSource,
    every: every === undefined || (every === "1" && !existing?.every) ? undefined : Number(every),
    perVolume: preferEnteredValue(area.perVolume, existing?.perVolume ?? "1"),
    rounding: applyRoundingCells<RoundableFormulaStep>(DEFAULT_FORMULA_ROUNDING, area, existing?.rounding) ?? {},
  };
  const existingWithAverage = existing?.amount ? undefined : existing;
  if (priceSource.amount) {
    assertNoInapplicableCells(
      area,
      AVERAGE_PRICE_ONLY_KEYS,
      existingWithAverage,
      quoteUserText(AREA_WIDE_SHEET_FIELDS.amount.title),
    );
    return { ...common, basePrice: "0", coefficient: "0", perPriceChange: "100", capPassThrough: "0" };
  }
  const cap = preferEnteredValueOrClear(area.cap, existing?.cap);
  return {
    ...common,
    basePrice: context.requireValue(
      preferEnteredValue(area.basePrice, existingWithAverage?.basePrice),
      AREA_WIDE_SHEET_FIELDS.basePrice.title,
      "",
    ),
    coefficient: context.requireValue(
      preferEnteredValue(area.coefficient, existingWithAverage?.coefficient),
      AREA_WIDE_SHEET_FIELDS.coefficient.title,
      "",
    ),
    perPriceChange: preferEnteredValue(area.perPriceChange, existing?.perPriceChange ?? "100"),
    cap,
    capPassThrough: cap === undefined ? "0" : preferEnteredValue(area.capPassThrough, existing?.capPassThrough ?? "0"),
    deadBand: preferEnteredValueOrClear(area.deadBand, existing?.deadBand),
    movingBase: area.movingBase === undefined ? existing?.movingBase : area.movingBase !== NONE_CELL_VALUE || undefined,
  };
}

function assertNoInapplicableCells(
  area: ParsedSheetArea,
  keys: readonly (keyof typeof AREA_WIDE_SHEET_FIELDS)[],
  existing: Formula | undefined,
  conflictingColumn: LocalizedText,
): void {
  // If the existing formula had an average price, these cells may be left over from its export, and need not be
  // cleared.
  const isNewlyEntered = (key: keyof typeof AREA_WIDE_SHEET_FIELDS): boolean =>
    area[key] !== undefined && area[key] !== NONE_CELL_VALUE && !existing;
  const inapplicable = joinWithCommas(
    keys.filter(isNewlyEntered).map((key) => quoteUserText(AREA_WIDE_SHEET_FIELDS[key].title)),
  );
  if (inapplicable.en)
    throw new Refusal({
      en: `${inapplicable.en} cannot be used together with ${conflictingColumn.en}. Leave one of them empty.`,
      ja: `${conflictingColumn.ja}の区域では、${inapplicable.ja}は使いません。どちらかを空欄にしてください。`,
    });
}

/** Reads the fuels' weights from the fuel (原料) cell, or from a column for each fuel. Throws if the two disagree. */
function parseFuelWeightCells({
  fuels = "",
  lng,
  lpg,
  propane,
  butane,
}: ParsedSheetArea): Formula["fuels"] | undefined {
  const columns = Object.entries({ lng, lpg, propane, butane }).filter(
    ([, weight]) => weight && !toDecimal(weight).isZero(),
  );
  const weightsFromFuelCell = parseFuelWeights(fuels);
  if (columns.length === 0 || fuels === NONE_CELL_VALUE) return weightsFromFuelCell;
  const weightsFromColumns: Formula["fuels"] = Object.fromEntries(columns);
  const fuelCellEntries = Object.entries(weightsFromFuelCell ?? {});
  const agreesWithColumn = ([fuel, weight]: [string, Amount]): boolean => {
    const columnWeight = isFuel(fuel) && weightsFromColumns[fuel];
    return columnWeight ? fuelCellEntries.length === 1 || isSameNumberOrName(columnWeight, weight) : false;
  };
  if ((fuels === "" || weightsFromFuelCell) && fuelCellEntries.every(agreesWithColumn)) return weightsFromColumns;
  throw new Refusal({
    en: "the fuel column (原料) and the columns of weights disagree. Make the two agree, or leave one empty.",
    ja: "「原料」と、原料ごとの係数の列が合っていません。どちらかを直すか、空欄にしてください。",
  });
}

type FormulaInputSettings = Pick<Formula, "fuels" | "averagePrice" | "amount" | "series" | "steps">;

/**
 * Decides what the adjustment is calculated from: weighted fuel prices, a custom average price, or a custom expression
 * for the amount itself.
 */
function applyPriceSourceCells(
  area: ParsedSheetArea,
  weights: Formula["fuels"] | undefined,
  existing: Formula | undefined,
  context: SheetApplyContext,
): FormulaInputSettings {
  const hasFuelCells = weights !== undefined || (area.fuels ?? NONE_CELL_VALUE) !== NONE_CELL_VALUE;
  if (area.amount && hasFuelCells)
    throw new Refusal({
      en: "a fuel (原料) and an adjustment formula (調整額の算定式) are both given. Keep one of them.",
      ja: "「原料」と「調整額の算定式」の両方が入力されています。どちらか一方にしてください。",
    });
  // A custom average price such as lng * 0.9 is exported as text that looks like weights. If the cell is unchanged, it
  // stays a custom formula.
  const matchesExistingAverage =
    existing?.averagePrice !== undefined &&
    formatFuelWeights(parseFuelWeights(formatCustomFormulaForSheet(existing.averagePrice)) ?? {}) === area.fuels;
  const amount = area.amount ?? (hasFuelCells ? undefined : existing?.amount);
  const enteredAverage = weights ? undefined : area.fuels;
  const averagePrice = matchesExistingAverage || !hasFuelCells ? existing?.averagePrice : enteredAverage;
  const customExpression = amount ?? averagePrice;
  if (customExpression === undefined) {
    for (const { symbol = "" } of area.variableRows) context.warn(describeUnusedFormulaVariable(symbol));
    const fuels =
      weights &&
      Object.fromEntries(
        FUELS.flatMap((fuel) =>
          weights[fuel] ? [[fuel, preferEnteredValue(weights[fuel], existing?.fuels[fuel])]] : [],
        ),
      );
    const hadWeights = existing !== undefined && !existing.averagePrice && !existing.amount;
    return {
      fuels: context.requireValue(fuels ?? existing?.fuels, AREA_WIDE_SHEET_FIELDS.fuels.title, {}),
      series: hadWeights ? existing.series : undefined,
    };
  }
  const { expression, series, steps } = resolveSheetFormulaVariables(
    customExpression,
    area.variableRows,
    existing,
    context,
  );
  return { fuels: {}, series, steps, [amount ? "amount" : "averagePrice"]: expression };
}
