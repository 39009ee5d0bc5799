import { z } from "zod";
import {
  amountSchema,
  billRoundingSchema,
  daySchema,
  discountSchema,
  figuresSchema,
  monthSchema,
  roundingSchema,
} from "../pricing/priced-month.ts";
import { DEFAULT_ROUNDING, FUELS, type RoundedStep, type Terms } from "../pricing/terms.ts";

// The stored form of a version stands apart from the loader's schema, so that a change to what files may say
// can never make an old record unreadable.

const tiersSchema = z.array(
  z.object({ id: z.string(), upTo: amountSchema.optional(), basicCharge: amountSchema, baseUnitPrice: amountSchema }),
);

const blocksSchema = z.array(z.object({ upTo: amountSchema.optional(), baseUnitPrice: amountSchema }));
const contractChargesSchema = z.object({ maxHourly: amountSchema, daytime: amountSchema, nighttime: amountSchema });

const seasonSchema = z.object({
  name: z.string(),
  months: z.array(z.number()),
  tiers: tiersSchema,
  basicCharge: amountSchema.optional(),
  blocks: blocksSchema.optional(),
  contractCharges: contractChargesSchema.optional(),
});

const planSchema = z.object({
  id: z.string(),
  name: z.string(),
  latePayment: amountSchema.optional(),
  earlyPaymentDays: z.number().optional(),
  tiers: tiersSchema.optional(),
  seasons: z.array(seasonSchema).optional(),
  basicCharge: amountSchema.optional(),
  blocks: blocksSchema.optional(),
  equipmentCharge: amountSchema.optional(),
  rounding: billRoundingSchema.optional(),
  discounts: z.array(discountSchema).optional(),
  contractCharges: contractChargesSchema.optional(),
  contract: z
    .object({
      peakMonths: z.array(z.number()),
      minMaxHourly: amountSchema,
      minMultiple: amountSchema,
      minMonthlyMean: amountSchema,
      minTakeOrPay: amountSchema,
      minLoadFactor: amountSchema,
      shortfallMultiplier: amountSchema,
      ceiling: z.object({ plan: z.string(), ratio: amountSchema }),
      excessTolerance: amountSchema,
      excessMultiplier: amountSchema,
      excessMonths: amountSchema,
    })
    .optional(),
});

const labelSchema = z.object({ label: z.string(), unit: z.string().optional() });

const monthlyAmountsSchema = z.array(z.object({ label: z.string(), amounts: z.record(z.string(), amountSchema) }));

const formulaSchema = z.object({
  fuels: z.partialRecord(z.enum(FUELS), amountSchema),
  series: z.record(z.string(), labelSchema).optional(),
  steps: z
    .array(labelSchema.extend({ name: z.string(), value: z.string(), rounding: roundingSchema.optional() }))
    .optional(),
  averagePrice: z.string().optional(),
  amount: z.string().optional(),
  every: z.number().optional(),
  deadBand: amountSchema.optional(),
  movingBase: z.boolean().optional(),
  basePrice: amountSchema,
  coefficient: amountSchema,
  perPriceChange: amountSchema,
  perVolume: amountSchema,
  cap: amountSchema.optional(),
  capPassThrough: amountSchema,
  rounding: z.partialRecord(z.enum(Object.keys(DEFAULT_ROUNDING) as RoundedStep[]), roundingSchema),
});

export const termsSchema: z.ZodType<Terms> = z.object({
  from: monthSchema,
  until: monthSchema.optional(),
  newCustomersFrom: daySchema.optional(),
  source: z.string(),
  assumptions: z.array(z.string()),
  tax: figuresSchema.shape.tax,
  subsidy: z.enum(["national", "none"]),
  adjustment: z.union([formulaSchema, z.literal("none")]),
  deductions: monthlyAmountsSchema,
  reliefs: monthlyAmountsSchema.optional(),
  household: z.object({ plan: z.string(), usage: amountSchema }).optional(),
  meterUnit: amountSchema.optional(),
  plans: z.array(planSchema),
});
