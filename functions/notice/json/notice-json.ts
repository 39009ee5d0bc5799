import { z } from "zod";
import { earlierMonthComparisonsSchema, listCorrectedTariffKeys, type MonthRecord } from "../../ledger/record.ts";
import { billBreakdownSchema } from "../../pricing/changes/breakdown.ts";
import { diffPublishedFigures } from "../../pricing/changes/price-differences.ts";
import { toComparisonFigures, usesRevisedStatistics } from "../../pricing/figures.ts";
import { listTiersOrBlocks } from "../../pricing/plans.ts";
import {
  amountSchema,
  daySchema,
  type Figures,
  figureCaptionSchema,
  monthSchema,
  pricedMonthSchema,
} from "../../pricing/priced-month-schema.ts";
import { toTaxInclusiveAmount } from "../../pricing/tax.ts";
import { getStatisticsAttribution } from "../../statistics/file-contents.ts";

const correctedAmountSchema = z.object({
  name: z.string(),
  plan: z.string().optional(),
  tier: z.string().optional(),
  caption: figureCaptionSchema.optional(),
  before: amountSchema.nullable(),
  after: amountSchema.nullable(),
});

const correctedTariffKeySchema = z
  .object({ key: z.string(), before: z.string().nullable(), after: z.string().nullable() })
  .describe("A key of the tariff that the correction changed");

const tierWithTaxSchema = z
  .object({
    plan: z.string(),
    tier: z.string(),
    basicCharge: amountSchema,
    equipmentCharge: amountSchema.optional(),
    baseUnitPrice: amountSchema,
  })
  .describe("The amounts of one tier or block with tax. Only where the table is before tax");

/** The format of a month's notice.json and of an area's latest.json, which other programs read. */
export const noticeFileSchema = pricedMonthSchema.extend({
  revision: z.number().int().min(1),
  issuedOn: daySchema,
  referenceOnly: z.boolean().describe("True when the prices rest on revised statistics (参考値)"),
  correction: z
    .object({
      reason: z.string(),
      changes: z.array(correctedAmountSchema),
      edits: z.array(correctedTariffKeySchema).optional(),
    })
    .optional(),
  withTax: z.array(tierWithTaxSchema).optional(),
  breakdown: billBreakdownSchema.optional(),
  comparedWith: earlierMonthComparisonsSchema,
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
export type NoticeJson = z.infer<typeof noticeFileSchema>;

/**
 * The fields of notice.json that do not come from the record. When any of them changes, the month is rendered again.
 */
export type NoticeMetadata = Pick<NoticeJson, "generator" | "company" | "remark" | "endedWith">;

export function renderJsonFile(value: unknown): string {
  return `${JSON.stringify(value, null, 1)}\n`;
}

/**
 * Renders a month's notice.json. The names of those who approved or corrected the month are left out, and stay in the
 * ledger.
 */
export function renderNoticeJson(record: MonthRecord, metadata: NoticeMetadata): string {
  const { prices, revision, recordedOn, correction, comparedWith, breakdown } = record;
  const { steps, ...results } = prices;
  const notice: NoticeJson = {
    ...results,
    revision,
    issuedOn: recordedOn,
    referenceOnly: usesRevisedStatistics(prices),
    correction: correction && {
      reason: correction.reason,
      changes: diffPublishedFigures(correction.replaces, prices),
      edits: correction.replacedTerms && listCorrectedTariffKeys(record),
    },
    withTax: prices.tax.prices === "excluded" ? listTierAmountsWithTax(prices) : undefined,
    breakdown: breakdown ?? undefined,
    steps,
    comparedWith,
    credit: getStatisticsAttribution(prices),
    ...metadata,
  };
  return renderJsonFile(notice);
}

function listTierAmountsWithTax({ plans, tax }: Figures): NoticeJson["withTax"] {
  return plans.flatMap((plan) =>
    listTiersOrBlocks(plan).map(({ id, basicCharge, baseUnitPrice }) => ({
      plan: plan.id,
      tier: id,
      basicCharge: toTaxInclusiveAmount(basicCharge, tax),
      equipmentCharge: plan.equipmentCharge && toTaxInclusiveAmount(plan.equipmentCharge, tax),
      baseUnitPrice: toTaxInclusiveAmount(baseUnitPrice, tax),
    })),
  );
}

/** Renders an area's history.json. `records` are oldest first. */
export function renderAreaPriceHistoryJson(newest: MonthRecord, records: readonly MonthRecord[]): string {
  const { area, name, retailer, sample } = newest.prices;
  const months = records.map(({ prices, revision, recordedOn }) => {
    return {
      ...toComparisonFigures(prices),
      revision,
      issuedOn: recordedOn,
      referenceOnly: usesRevisedStatistics(prices),
    };
  });
  return renderJsonFile({ area, name, retailer, sample, credit: getStatisticsAttribution(...months), months });
}

/** Renders notice.schema.json. The schema allows additional properties, so that a later release can add fields. */
export function renderNoticeSchemaFile(): string {
  return renderJsonFile({
    title: "gencho notice",
    ...z.toJSONSchema(noticeFileSchema, { io: "input", target: "draft-7" }),
  });
}
