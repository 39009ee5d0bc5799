import { type Amount, exact } from "../../../core/decimal.ts";
import { listed, type Words } from "../../../core/language.ts";
import { Refusal } from "../../../core/refusal.ts";
import { quoted } from "../../../input/fault.ts";
import { isFuel } from "../../../pricing/formula/needs.ts";
import {
  DEFAULT_ROUNDING,
  type Formula,
  FUELS,
  formulaOf,
  type RoundedStep,
  type Terms,
} from "../../../pricing/terms.ts";
import { isSame, NONE, taken, takenOrNone } from "../field.ts";
import { AREA_FIELDS } from "../fields.ts";
import { formulaText, parseWeights, weightsText } from "../phrases/formula.ts";
import { type SheetArea } from "../said.ts";
import { type Applying } from "./context.ts";
import { describeUnused, resolved } from "./formula-names.ts";
import { roundingsWith } from "./plans.ts";

const OF_AN_AVERAGE = ["basePrice", "coefficient", "cap", "deadBand", "movingBase"] as const;

function refuseIdle(
  area: SheetArea,
  keys: readonly (keyof typeof AREA_FIELDS)[],
  kept: Formula | undefined,
  beside: Words,
): void {
  // An export's cells that were left as they are need no clearing.
  const isNew = (key: keyof typeof AREA_FIELDS): boolean => area[key] !== undefined && area[key] !== NONE && !kept;
  const idle = listed(keys.filter(isNew).map((key) => quoted(AREA_FIELDS[key].title)));
  if (idle.en)
    throw new Refusal({
      en: `${idle.en} has no use beside ${beside.en}. Leave one of them empty.`,
      ja: `${beside.ja}の区域では、${idle.ja}は使いません。どちらかを空欄にしてください。`,
    });
}

export function adjustmentWith(area: SheetArea, base: Terms | undefined, context: Applying): Terms["adjustment"] {
  const own = base && formulaOf(base);
  const weights = weightsIn(area);
  const saysOne = (area.fuels ?? area.amount ?? weights ?? area.basePrice ?? area.coefficient) !== undefined;
  if ((area.fuels === NONE && !area.amount) || (base && !own && !saysOne)) return "none";

  const source = sourceWith(area, weights, own, context);
  const every = taken(area.every, own?.every?.toString());
  const common = {
    ...source,
    every: every === undefined || (every === "1" && !own?.every) ? undefined : Number(every),
    perVolume: taken(area.perVolume, own?.perVolume ?? "1"),
    rounding: roundingsWith<RoundedStep>(DEFAULT_ROUNDING, area, own?.rounding) ?? {},
  };
  const averaged = own?.amount ? undefined : own;
  if (source.amount) {
    refuseIdle(area, OF_AN_AVERAGE, averaged, quoted(AREA_FIELDS.amount.title));
    return { ...common, basePrice: "0", coefficient: "0", perPriceChange: "100", capPassThrough: "0" };
  }
  const cap = takenOrNone(area.cap, own?.cap);
  return {
    ...common,
    basePrice: context.need(taken(area.basePrice, averaged?.basePrice), AREA_FIELDS.basePrice.title, ""),
    coefficient: context.need(taken(area.coefficient, averaged?.coefficient), AREA_FIELDS.coefficient.title, ""),
    perPriceChange: taken(area.perPriceChange, own?.perPriceChange ?? "100"),
    cap,
    capPassThrough: cap === undefined ? "0" : taken(area.capPassThrough, own?.capPassThrough ?? "0"),
    deadBand: takenOrNone(area.deadBand, own?.deadBand),
    movingBase: area.movingBase === undefined ? own?.movingBase : area.movingBase !== NONE || undefined,
  };
}

/** From 原料, or from a column for each fuel. */
function weightsIn({ fuels = "", lng, lpg, propane, butane }: SheetArea): Formula["fuels"] | undefined {
  const columns = Object.entries({ lng, lpg, propane, butane }).filter(
    ([, weight]) => weight && !exact(weight).isZero(),
  );
  const named = parseWeights(fuels);
  if (columns.length === 0 || fuels === NONE) return named;
  const said: Formula["fuels"] = Object.fromEntries(columns);
  const terms = Object.entries(named ?? {});
  const agrees = ([fuel, weight]: [string, Amount]): boolean => {
    const inItsColumn = isFuel(fuel) && said[fuel];
    return inItsColumn ? terms.length === 1 || isSame(inItsColumn, weight) : false;
  };
  if ((fuels === "" || named) && terms.every(agrees)) return said;
  throw new Refusal({
    en: "原料 and the columns of weights disagree. Make the two agree, or leave one empty.",
    ja: "「原料」と、原料ごとの係数の列が合っていません。どちらかを直すか、空欄にしてください。",
  });
}

type Source = Pick<Formula, "fuels" | "averagePrice" | "amount" | "series" | "steps">;

/** What the adjustment is worked out from: weights, an average price of the area's own, or the amount itself. */
function sourceWith(
  area: SheetArea,
  weights: Formula["fuels"] | undefined,
  own: Formula | undefined,
  context: Applying,
): Source {
  const saysFuels = weights !== undefined || (area.fuels ?? NONE) !== NONE;
  if (area.amount && saysFuels)
    throw new Refusal({
      en: "原料 and 調整額の算定式 are both given. Keep one of them.",
      ja: "「原料」と「調整額の算定式」の両方が入力されています。どちらか一方にしてください。",
    });
  // An average price of its own may read like weights.
  const readsAsOwn =
    own?.averagePrice !== undefined && weightsText(parseWeights(formulaText(own.averagePrice)) ?? {}) === area.fuels;
  const amount = area.amount ?? (saysFuels ? undefined : own?.amount);
  const saidAverage = weights ? undefined : area.fuels;
  const averagePrice = readsAsOwn || !saysFuels ? own?.averagePrice : saidAverage;
  const written = amount ?? averagePrice;
  if (written === undefined) {
    for (const { symbol = "" } of area.names) context.warn(describeUnused(symbol));
    const fuels =
      weights &&
      Object.fromEntries(
        FUELS.flatMap((fuel) => (weights[fuel] ? [[fuel, taken(weights[fuel], own?.fuels[fuel])]] : [])),
      );
    const hadWeights = own !== undefined && !own.averagePrice && !own.amount;
    return {
      fuels: context.need(fuels ?? own?.fuels, AREA_FIELDS.fuels.title, {}),
      series: hadWeights ? own.series : undefined,
    };
  }
  const { expression, series, steps } = resolved(written, area.names, own, context);
  return { fuels: {}, series, steps, [amount ? "amount" : "averagePrice"]: expression };
}
