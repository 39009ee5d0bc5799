import { z } from "zod";
import { MONTH_PATTERN } from "../core/calendar.ts";
import { ROUNDING_PATTERN, type Rounding } from "./rounding.ts";
import { FUELS } from "./terms.ts";
import type { Step } from "./working.ts";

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

const stepSchema: z.ZodType<Step> = z.object({
  name: z.string(),
  formula: z.string(),
  operands: z.record(z.string(), amountSchema),
  exact: amountSchema,
  rounding: roundingSchema,
  result: amountSchema,
  recurring: z.literal(true).optional(),
  plan: z.string().optional(),
  tier: z.string().optional(),
});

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
  months: z.array(importsSchema).optional(),
  step: stepSchema.optional(),
});
export type FuelPrice = z.infer<typeof fuelPriceSchema>;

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
});
export type PricedTier = z.infer<typeof pricedTierSchema>;

const pricedPlanSchema = z.object({
  id: z.string(),
  name: z.string(),
  season: z.string().optional(),
  latePayment: amountSchema.optional(),
  contractCharges: z.object({ maxHourly: amountSchema, daytime: amountSchema, nighttime: amountSchema }).optional(),
  tiers: z.array(pricedTierSchema),
});
export type PricedPlan = z.infer<typeof pricedPlanSchema>;

/** A month's results without their working: what another month's notice shows for comparison. */
export const figuresSchema = z.object({
  month: monthSchema,
  versionFrom: monthSchema.describe("The first meter month of the tariff version"),
  tax: z.object({ rate: amountSchema, prices: z.enum(["included", "excluded"]) }),
  window: z.object({ from: monthSchema, to: monthSchema }).nullable().describe("Null where prices are fixed"),
  fuels: z.partialRecord(z.enum(FUELS), fuelPriceSchema),
  averagePrice: amountSchema.nullable().describe("Yen a tonne, before any cap"),
  priceChange: amountSchema.nullable(),
  adjustmentBeforeTax: amountSchema.nullable(),
  adjustment: amountSchema.nullable().describe("Yen per perVolume m³, with tax"),
  perVolume: amountSchema,
  deductions: z.array(z.object({ label: z.string(), amount: amountSchema })),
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
