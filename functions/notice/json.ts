import { z } from "zod";
import { comparedWithSchema, editsIn, type MonthRecord } from "../ledger/record.ts";
import { breakdownSchema } from "../pricing/changes/breakdown.ts";
import { differencesBetween } from "../pricing/changes/results.ts";
import { figuresOf, isReferenceOnly } from "../pricing/figures.ts";
import { ratesOf } from "../pricing/plans.ts";
import {
  amountSchema,
  captionSchema,
  daySchema,
  type Figures,
  monthSchema,
  pricedMonthSchema,
} from "../pricing/priced-month.ts";
import { includingTax } from "../pricing/tax.ts";
import { creditFor } from "../statistics/contents.ts";

const changeSchema = z.object({
  name: z.string(),
  plan: z.string().optional(),
  tier: z.string().optional(),
  caption: captionSchema.optional(),
  before: amountSchema.nullable(),
  after: amountSchema.nullable(),
});

const editSchema = z
  .object({ key: z.string(), before: z.string().nullable(), after: z.string().nullable() })
  .describe("A key of the tariff that the correction changed");

const withTaxSchema = z
  .object({
    plan: z.string(),
    tier: z.string(),
    basicCharge: amountSchema,
    equipmentCharge: amountSchema.optional(),
    baseUnitPrice: amountSchema,
  })
  .describe("The amounts of one tier or block with tax. Only where the table is before tax");

export const noticeSchema = pricedMonthSchema.extend({
  revision: z.number().int().min(1),
  issuedOn: daySchema,
  referenceOnly: z.boolean().describe("True when the prices rest on revised statistics (参考値)"),
  correction: z
    .object({ reason: z.string(), changes: z.array(changeSchema), edits: z.array(editSchema).optional() })
    .optional(),
  withTax: z.array(withTaxSchema).optional(),
  breakdown: breakdownSchema.optional(),
  comparedWith: comparedWithSchema,
  remark: z.string().optional().describe("The company's remark for the month"),
  company: z
    .object({
      name: z.string().optional(),
      contact: z.string().optional(),
      homepage: z.string().optional(),
      look: z.string(),
    })
    .optional(),
  endedWith: monthSchema.optional().describe("In latest.json: the area's last meter month, once it is past"),
  credit: z.string().describe("Empty where the trade statistics are not used"),
  generator: z.string(),
});
export type NoticeJson = z.infer<typeof noticeSchema>;

/** What a notice's JSON holds besides its record. A change to any of it draws the month again. */
export type Imprint = Pick<NoticeJson, "generator" | "company" | "remark" | "endedWith">;

export function jsonText(value: unknown): string {
  return `${JSON.stringify(value, null, 1)}\n`;
}

/** Who approved or corrected a month stays in the ledger. */
export function noticeJson(record: MonthRecord, imprint: Imprint): string {
  const { prices, revision, recordedOn, correction, comparedWith, breakdown } = record;
  const { steps, ...results } = prices;
  const notice: NoticeJson = {
    ...results,
    revision,
    issuedOn: recordedOn,
    referenceOnly: isReferenceOnly(prices),
    correction: correction && {
      reason: correction.reason,
      changes: differencesBetween(correction.replaces, prices),
      edits: correction.replacedTerms && editsIn(record),
    },
    withTax: prices.tax.prices === "excluded" ? tablesWithTax(prices) : undefined,
    breakdown: breakdown ?? undefined,
    steps,
    comparedWith,
    credit: creditFor(prices),
    ...imprint,
  };
  return jsonText(notice);
}

function tablesWithTax({ plans, tax }: Figures): NoticeJson["withTax"] {
  return plans.flatMap((plan) =>
    ratesOf(plan).map(({ id, basicCharge, baseUnitPrice }) => ({
      plan: plan.id,
      tier: id,
      basicCharge: includingTax(basicCharge, tax),
      equipmentCharge: plan.equipmentCharge && includingTax(plan.equipmentCharge, tax),
      baseUnitPrice: includingTax(baseUnitPrice, tax),
    })),
  );
}

/** `records` are oldest first. */
export function historyJson(newest: MonthRecord, records: readonly MonthRecord[]): string {
  const { area, name, retailer, sample } = newest.prices;
  const months = records.map(({ prices, revision, recordedOn }) => {
    return { ...figuresOf(prices), revision, issuedOn: recordedOn, referenceOnly: isReferenceOnly(prices) };
  });
  return jsonText({ area, name, retailer, sample, credit: creditFor(...months), months });
}

/** Open to further properties, so that a later release can add fields. */
export function noticeJsonSchema(): string {
  return jsonText({ title: "gencho notice", ...z.toJSONSchema(noticeSchema, { io: "input", target: "draft-7" }) });
}
