import { z } from "zod";
import {
  amountSchema,
  billRoundingSchema,
  daySchema,
  discountSchema,
  monthFiguresSchema,
  monthSchema,
  roundingSchema,
} from "../pricing/priced-month-schema.ts";
import { DEFAULT_FORMULA_ROUNDING, FUELS, type RoundableFormulaStep, type Terms } from "../pricing/terms.ts";

// The schema of a tariff version as a record stores it. It is separate from the schema of tariff files, so that a
// change to what those files may say can never make an old record unreadable.

const storedPriceTiersSchema = z.array(
  z.object({ id: z.string(), upTo: amountSchema.optional(), basicCharge: amountSchema, baseUnitPrice: amountSchema }),
);

const storedPriceBlocksSchema = z.array(z.object({ upTo: amountSchema.optional(), baseUnitPrice: amountSchema }));
const storedContractChargesSchema = z.object({
  maxHourly: amountSchema,
  daytime: amountSchema,
  nighttime: amountSchema,
});

const storedSeasonSchema = z.object({
  name: z.string(),
  months: z.array(z.number()),
  tiers: storedPriceTiersSchema,
  basicCharge: amountSchema.optional(),
  blocks: storedPriceBlocksSchema.optional(),
  contractCharges: storedContractChargesSchema.optional(),
});

const storedPricePlanSchema = z.object({
  id: z.string(),
  name: z.string(),
  latePayment: amountSchema.optional(),
  earlyPaymentDays: z.number().optional(),
  tiers: storedPriceTiersSchema.optional(),
  seasons: z.array(storedSeasonSchema).optional(),
  basicCharge: amountSchema.optional(),
  blocks: storedPriceBlocksSchema.optional(),
  equipmentCharge: amountSchema.optional(),
  rounding: billRoundingSchema.optional(),
  discounts: z.array(discountSchema).optional(),
  contractCharges: storedContractChargesSchema.optional(),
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

const storedLabelAndUnitSchema = z.object({ label: z.string(), unit: z.string().optional() });

const storedMonthlyAmountsSchema = z.array(
  z.object({ label: z.string(), amounts: z.record(z.string(), amountSchema) }),
);

const storedAdjustmentFormulaSchema = z.object({
  fuels: z.partialRecord(z.enum(FUELS), amountSchema),
  series: z.record(z.string(), storedLabelAndUnitSchema).optional(),
  steps: z
    .array(
      storedLabelAndUnitSchema.extend({ name: z.string(), value: z.string(), rounding: roundingSchema.optional() }),
    )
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
  rounding: z.partialRecord(z.enum(Object.keys(DEFAULT_FORMULA_ROUNDING) as RoundableFormulaStep[]), roundingSchema),
});

export const storedTariffVersionSchema: z.ZodType<Terms> = z.object({
  from: monthSchema,
  until: monthSchema.optional(),
  newCustomersFrom: daySchema.optional(),
  reviewsFrom: monthSchema.optional(),
  source: z.string(),
  assumptions: z.array(z.string()),
  tax: monthFiguresSchema.shape.tax,
  subsidy: z.enum(["national", "none"]),
  adjustment: z.union([storedAdjustmentFormulaSchema, z.literal("none")]),
  deductions: storedMonthlyAmountsSchema,
  reliefs: storedMonthlyAmountsSchema.optional(),
  household: z.object({ plan: z.string(), usage: amountSchema }).optional(),
  meterUnit: amountSchema.optional(),
  plans: z.array(storedPricePlanSchema),
});
