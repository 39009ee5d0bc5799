import { z } from "zod";
import { MONTH_PATTERN } from "../core/calendar.ts";
import { ROUNDING_PATTERN, type Rounding } from "./rounding.ts";
import { FUELS } from "./terms.ts";

// The shape of a result, written once: it gives the types, reads the ledger and is published as a JSON Schema.

export const amountSchema = z.string().regex(/^-?\d+(\.\d+)?$/);
export const monthSchema = z.string().regex(MONTH_PATTERN);
export const daySchema = z.iso.date();
export const roundingSchema = z.string().regex(ROUNDING_PATTERN) as z.ZodType<Rounding>;

/** The releases of the trade statistics that are used, in the order that they come out. */
export const STAGES = ["9桁速報", "確報", "確々報", "確定"] as const;
export type Stage = (typeof STAGES)[number];

/** Where a fuel price came from, best first. */
const BASES = ["given", "announced", "release-day", "revised"] as const;

const rangeSchema = z.object({ from: monthSchema, to: monthSchema });

export const captionSchema = z.object({
  label: z.string(),
  unit: z.string().optional(),
  /** The months that the figure is of. */
  window: rangeSchema.optional(),
});
/** What a tariff calls a figure of its own formula. */
export type Caption = z.infer<typeof captionSchema>;

const stepSchema = z.object({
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
  /** Only where the tariff names the step, or its operands. */
  caption: captionSchema.optional(),
  captions: z.record(z.string(), captionSchema).optional(),
});
/** One line of a calculation, as data. Outputs draw it, and compute nothing again. */
export type Step = z.infer<typeof stepSchema>;

/** One fuel's imports in one month, with the release and the file that gave them, where those are known. */
export const importsSchema = z.object({
  month: monthSchema,
  fuel: z.enum(FUELS),
  tonnes: amountSchema,
  thousandYen: amountSchema,
  stage: z.enum(STAGES).optional(),
  released: daySchema.optional(),
  sha256: z.string().optional(),
});
export type Imports = z.infer<typeof importsSchema>;

const fuelPriceSchema = z.object({
  price: amountSchema.describe("Yen a tonne"),
  basis: z.enum(BASES),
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
  months: z.array(importsSchema).optional(),
  step: stepSchema.optional(),
});
export type FuelPrice = z.infer<typeof fuelPriceSchema>;

const needSchema = z.object({
  kind: z
    .enum(["average", "imports", "series", "subsidy"])
    .describe(
      "A fuel's usual price, its unrounded price over other months, a retailer's own series, or the national subsidy",
    ),
  name: z.string(),
  window: rangeSchema.describe("The months that the figure is of"),
});
/** One figure that a formula reads. */
export type Need = z.infer<typeof needSchema>;

const readingSchema = needSchema.extend({
  ...fuelPriceSchema.shape,
  price: amountSchema.describe("In its own unit"),
  basis: z.enum(BASES).optional(),
  source: z.string().optional(),
  sha256: z.string().optional(),
  confirmed: z.boolean().optional(),
});
/** Such a figure, with where it came from. */
export type Reading = z.infer<typeof readingSchema>;

const inputSchema = readingSchema.extend({
  label: z.string(),
  unit: z.string().optional(),
  earlier: z.literal(true).optional().describe("Read only by an earlier review, which the moving base rests on"),
});
export type Input = z.infer<typeof inputSchema>;

const subsidySchema = z.object({ yenPerM3: amountSchema, confirmed: z.boolean() });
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

const labelledAmountsSchema = z.array(z.object({ label: z.string(), amount: amountSchema }));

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
export type PricedPlan = z.infer<typeof pricedPlanSchema>;

/** A month's results without their working: what another month's notice shows for comparison. */
export const figuresSchema = z.object({
  month: monthSchema,
  versionFrom: monthSchema.describe("The first meter month of the tariff version"),
  tax: z.object({ rate: amountSchema, prices: z.enum(["included", "excluded"]) }),
  window: rangeSchema.nullable().describe("The months that the prices in fuels are of. Null where there are none"),
  fuels: z.partialRecord(z.enum(FUELS), fuelPriceSchema),
  inputs: z.array(inputSchema).optional().describe("All else that a formula of the retailer's own has read"),
  averagePrice: amountSchema.nullable().describe("Yen a tonne, before any cap"),
  priceChange: amountSchema.nullable(),
  adjustmentBeforeTax: amountSchema.nullable(),
  adjustment: amountSchema.nullable().describe("Yen per perVolume m³, with tax"),
  perVolume: amountSchema,
  deductions: labelledAmountsSchema,
  reliefs: labelledAmountsSchema.optional().describe("Yen off every bill, with tax or before it as the table is"),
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
export type Figures = z.infer<typeof figuresSchema>;

export const pricedMonthSchema = z.object({
  area: z.string(),
  name: z.string(),
  retailer: z.string().optional(),
  sample: z.boolean().describe("True when this is not the retailer's own notice"),
  source: z.string(),
  assumptions: z.array(z.string()),
  ...figuresSchema.shape,
  steps: z.array(stepSchema),
});
export type PricedMonth = z.infer<typeof pricedMonthSchema>;
