import { z } from "zod";
import { MONTH_PATTERN } from "../core/calendar.ts";
import { ROUNDING_PATTERN, type Rounding } from "./rounding.ts";
import { FUELS } from "./terms.ts";

// The shape of a priced month. These schemas give the TypeScript types, parse the ledger's records, and are published
// as a JSON Schema, which includes each `describe` text.

export const amountSchema = z.string().regex(/^-?\d+(\.\d+)?$/);
export const monthSchema = z.string().regex(MONTH_PATTERN);
export const daySchema = z.iso.date();
export const roundingSchema = z.string().regex(ROUNDING_PATTERN) as z.ZodType<Rounding>;

/**
 * The stages of the trade statistics that gencho uses, in the order that they come out: first detailed figures
 * (9桁速報), confirmed (確報), revised (確々報) and final (確定).
 */
export const STATISTICS_RELEASE_STAGES = ["9桁速報", "確報", "確々報", "確定"] as const;
export type StatisticsReleaseStage = (typeof STATISTICS_RELEASE_STAGES)[number];

/** The kinds of figure that a fuel price can be, in order of preference. docs/calculation.md explains each. */
const FUEL_PRICE_BASIS_KINDS = ["given", "announced", "release-day", "revised"] as const;

const monthRangeSchema = z.object({ from: monthSchema, to: monthSchema });

export const figureCaptionSchema = z.object({
  label: z.string(),
  unit: z.string().optional(),
  /** The months that the figure covers. */
  window: monthRangeSchema.optional(),
});
/** The label and unit that a notice shows for a figure, such as one that a custom formula defines. */
export type FigureCaption = z.infer<typeof figureCaptionSchema>;

const calculationStepSchema = z.object({
  name: z.string(),
  /** Arithmetic over the names in `operands`, such as "averagePrice − basePrice". */
  formula: z.string(),
  operands: z.record(z.string(), amountSchema),
  /** The value before rounding. A quotient that never ends is cut at ten decimals, and marked `recurring`. */
  exact: amountSchema,
  rounding: roundingSchema,
  result: amountSchema,
  recurring: z.literal(true).optional(),
  plan: z.string().optional(),
  tier: z.string().optional(),
  /** The labels of the step and of its operands. They are present only where the tariff gives its own names. */
  caption: figureCaptionSchema.optional(),
  captions: z.record(z.string(), figureCaptionSchema).optional(),
});
/**
 * One step of a calculation, as data: its formula, operands, exact value, rounding and result. Outputs only render the
 * steps, and calculate nothing again.
 */
export type Step = z.infer<typeof calculationStepSchema>;

/**
 * One fuel's imports in one month, with the stage, release day and file hash of their source, where those are known.
 */
export const monthlyFuelImportsSchema = z.object({
  month: monthSchema,
  fuel: z.enum(FUELS),
  tonnes: amountSchema,
  thousandYen: amountSchema,
  stage: z.enum(STATISTICS_RELEASE_STAGES).optional(),
  released: daySchema.optional(),
  sha256: z.string().optional(),
});
export type MonthlyFuelImports = z.infer<typeof monthlyFuelImportsSchema>;

const fuelPriceSchema = z.object({
  price: amountSchema.describe("Yen a tonne"),
  basis: z.enum(FUEL_PRICE_BASIS_KINDS),
  source: z.string().optional().describe("Where an announced price was read"),
  sha256: z.string().optional().describe("The imported file that held an announced price"),
  unchecked: z
    .literal(true)
    .optional()
    .describe("The retailer entered the price, and the statistics for its months were not there to bear it out"),
  retracted: z
    .literal(true)
    .optional()
    .describe("Carried on from a published month with a person's approval, though its import was taken back"),
  months: z.array(monthlyFuelImportsSchema).optional(),
  step: calculationStepSchema.optional(),
});
/**
 * One fuel's import price over a window, in yen a tonne. `basis` says which kind of figure it is. A price that gencho
 * calculated also has the monthly imports and the step that led to it.
 */
export type FuelPrice = z.infer<typeof fuelPriceSchema>;

const neededFigureSchema = z.object({
  kind: z
    .enum(["average", "imports", "series", "subsidy"])
    .describe(
      "A fuel's usual price, its unrounded price over other months, a retailer's own series, or the national subsidy",
    ),
  name: z.string(),
  window: monthRangeSchema.describe("The months that the figure is of"),
});
/** Names one figure that a formula reads, without its value: for example, the LNG price over June to August. */
export type Need = z.infer<typeof neededFigureSchema>;

const standingZeroMarkSchema = z
  .literal(true)
  .optional()
  .describe("The subsidy is 0 under the retailer's standing instruction, because no row names the month");

const figureReadingSchema = neededFigureSchema.extend({
  ...fuelPriceSchema.shape,
  price: amountSchema.describe("In its own unit"),
  basis: z.enum(FUEL_PRICE_BASIS_KINDS).optional(),
  source: z.string().optional(),
  sha256: z.string().optional(),
  confirmed: z.boolean().optional(),
  standing: standingZeroMarkSchema,
});
/** The value of a `Need`, with where the value came from. */
export type Reading = z.infer<typeof figureReadingSchema>;

const captionedInputSchema = figureReadingSchema.extend({
  label: z.string(),
  unit: z.string().optional(),
  earlier: z.literal(true).optional().describe("Read only by an earlier review, which the moving base rests on"),
});
/** A `Reading` as a priced month lists it, with the label and unit to show. */
export type Input = z.infer<typeof captionedInputSchema>;

const subsidySchema = z.object({ yenPerM3: amountSchema, confirmed: z.boolean(), standing: standingZeroMarkSchema });
/**
 * The national government's reduction of one month's unit prices. `confirmed` is false while the amount is provisional.
 */
export type Subsidy = z.infer<typeof subsidySchema>;

const pricedTierSchema = z.object({
  id: z.string(),
  upTo: amountSchema.optional().describe("m³, inclusive; absent in the last tier"),
  basicCharge: amountSchema,
  baseUnitPrice: amountSchema,
  unitPrice: amountSchema.describe("Yen per m³ with tax, after deductions and the subsidy"),
  unitPriceBeforeTax: amountSchema.optional(),
  unitPriceBeforeSubsidy: amountSchema.optional(),
  billedAt: z
    .string()
    .regex(/^-?\d+\/\d+$/)
    .optional()
    .describe("The price that bills use, as a fraction, where its decimals never end"),
});
/** One tier of a price table, with its unit price for one month. */
export type PricedTier = z.infer<typeof pricedTierSchema>;

export const billRoundingSchema = z.partialRecord(
  z.enum(["basicCharge", "volumeCharge", "charge", "tax", "total"]),
  roundingSchema,
);

export const discountSchema = z.object({
  id: z.string(),
  name: z.string(),
  rate: amountSchema.optional(),
  max: amountSchema.optional(),
  rounding: roundingSchema.optional(),
  amount: amountSchema.optional(),
});

const deductionOrReliefAmountsSchema = z.array(z.object({ label: z.string(), amount: amountSchema }));

const pricedPlanSchema = z.object({
  id: z.string(),
  name: z.string(),
  season: z.string().optional(),
  latePayment: amountSchema.optional(),
  contractCharges: z.object({ maxHourly: amountSchema, daytime: amountSchema, nighttime: amountSchema }).optional(),
  tiers: z
    .array(pricedTierSchema)
    .describe("The whole usage is billed at one of these. Empty where the plan has blocks"),
  basicCharge: amountSchema.optional().describe("Of a plan with blocks"),
  blocks: z
    .array(pricedTierSchema.omit({ basicCharge: true }))
    .optional()
    .describe("Each slice of the usage is billed at its own"),
  equipmentCharge: amountSchema.optional(),
  rounding: billRoundingSchema.optional(),
  discounts: z.array(discountSchema).optional(),
});
/** One plan with its prices for one month. A seasonal plan has only the price table of that month's season. */
export type PricedPlan = z.infer<typeof pricedPlanSchema>;

/** A month's results without the calculation steps. Another month's notice shows these for comparison. */
export const monthFiguresSchema = z.object({
  month: monthSchema,
  versionFrom: monthSchema.describe("The first meter month of the tariff version"),
  tax: z.object({ rate: amountSchema, prices: z.enum(["included", "excluded"]) }),
  window: monthRangeSchema.nullable().describe("The months that the prices in fuels are of. Null where there are none"),
  fuels: z.partialRecord(z.enum(FUELS), fuelPriceSchema),
  inputs: z.array(captionedInputSchema).optional().describe("All else that a formula of the retailer's own has read"),
  averagePrice: amountSchema.nullable().describe("Yen a tonne, before any cap"),
  priceChange: amountSchema.nullable(),
  adjustmentBeforeTax: amountSchema.nullable(),
  adjustment: amountSchema.nullable().describe("Yen per perVolume m³, with tax"),
  perVolume: amountSchema,
  deductions: deductionOrReliefAmountsSchema,
  reliefs: deductionOrReliefAmountsSchema
    .optional()
    .describe("Yen off every bill, with tax or before it as the table is"),
  subsidy: subsidySchema.nullable(),
  netAdjustment: amountSchema.describe("Yen per m³ with tax, after deductions and the subsidy"),
  plans: z.array(pricedPlanSchema),
  household: z
    .object({
      plan: z.string(),
      usage: amountSchema,
      charge: amountSchema,
      chargeBeforeSubsidy: amountSchema.optional(),
      saving: amountSchema.optional(),
    })
    .nullable(),
});
/**
 * One month's prices and the figures that they came from, without the area's details or the calculation steps. This is
 * enough to calculate a bill.
 */
export type Figures = z.infer<typeof monthFiguresSchema>;

export const pricedMonthSchema = z.object({
  area: z.string(),
  name: z.string(),
  retailer: z.string().optional(),
  sample: z.boolean().describe("True when this is not the retailer's own notice"),
  source: z.string(),
  assumptions: z.array(z.string()),
  ...monthFiguresSchema.shape,
  steps: z.array(calculationStepSchema),
});
/** The result of pricing one meter month of one area: its `Figures`, the area's details and the calculation steps. */
export type PricedMonth = z.infer<typeof pricedMonthSchema>;
