import { type z } from "zod";
import { CONTRACT_LENGTH_MONTHS, type Contract, listContractMonths } from "../../billing/contract/contract.ts";
import { describeMonthRanges, formatJapaneseDay, getMonthOfDay } from "../../core/calendar.ts";
import { parseMonth } from "../../input/dates.ts";
import { type InputFile } from "../../input/file.ts";
import {
  amountFieldSchema,
  booleanFieldSchema,
  createListSchema,
  createStrictMappingSchema,
  createValuesByMonthSchema,
  createYamlChoiceSchema,
  monthFieldSchema,
  positiveNumberFieldSchema,
  yamlDateSchema,
  yamlSingleLineTextSchema,
} from "../../input/yaml/fields.ts";
import { type YamlNode, type YamlPathFault } from "../../input/yaml/node.ts";
import { parseAndValidateYaml } from "../../input/yaml/read.ts";
import { encodeZodIssueMessage } from "../../input/yaml/schema-issues.ts";
import { idFieldSchema } from "./area-schema.ts";

// Parses the YAML file that describes one large customer's yearly contract, which is the input of a contract review.

/** A customer's contract, with the area whose tariff it is under. */
export interface ContractFileContents extends Contract {
  area: string;
}

const contractFileSchema = createStrictMappingSchema({
  area: yamlSingleLineTextSchema,
  plan: idFieldSchema,
  firstMonth: monthFieldSchema,
  contracted: createStrictMappingSchema({
    maxHourly: positiveNumberFieldSchema,
    daytime: amountFieldSchema,
    nighttime: amountFieldSchema.optional(),
    takeOrPay: amountFieldSchema,
    monthly: createListSchema(amountFieldSchema).length(
      CONTRACT_LENGTH_MONTHS,
      encodeZodIssueMessage({
        en: `${CONTRACT_LENGTH_MONTHS} volumes, one for each month`,
        ja: `${CONTRACT_LENGTH_MONTHS}か月分の使用量`,
      }),
    ),
    acceptsCurtailment: booleanFieldSchema.optional(),
  }),
  actual: createStrictMappingSchema({
    monthly: createListSchema(amountFieldSchema),
    maxHourly: createValuesByMonthSchema(amountFieldSchema).optional(),
    daytime: createValuesByMonthSchema(amountFieldSchema).optional(),
  }).optional(),
  charged: createStrictMappingSchema({
    maxHourly: amountFieldSchema.optional(),
    daytime: amountFieldSchema.optional(),
  }).optional(),
  end: createStrictMappingSchema({
    date: yamlDateSchema,
    cause: createYamlChoiceSchema("customer", "unavoidable", "retailer"),
    newContract: createStrictMappingSchema({
      plan: idFieldSchema.optional(),
      maxHourly: positiveNumberFieldSchema,
      daytime: amountFieldSchema,
      nighttime: amountFieldSchema,
    }).optional(),
  }).optional(),
}) satisfies z.ZodType<ContractFileContents>;

export function parseContractFile(file: InputFile): ContractFileContents {
  return parseAndValidateYaml(file, contractFileSchema, (root) => [...findContractMonthFaults(root)]).value;
}

/** Checks that the end date and the actual volumes fit the months of the contract year. */
function* findContractMonthFaults(root: YamlNode): Generator<YamlPathFault> {
  const firstMonth = root.get("firstMonth").as(monthFieldSchema);
  if (!firstMonth) return;
  const contractYear = listContractMonths({ firstMonth });
  const endDate = root.get("end").get("date");
  const end = endDate.as(yamlDateSchema);
  if (end && !contractYear.includes(getMonthOfDay(end))) {
    yield endDate.finding({
      en: `end.date ${end} is outside the contract year, ${describeMonthRanges(contractYear).en}. Correct it.`,
      ja: `終了日（end.date）の${formatJapaneseDay(end)}が、契約期間（${describeMonthRanges(contractYear).ja}）の外です。日付を直してください。`,
    });
    return;
  }
  const months = contractYear.filter((month) => !end || month <= getMonthOfDay(end));
  const actual = root.get("actual");
  const monthly = actual.get("monthly");
  if (Array.isArray(monthly.value) && monthly.items.length !== months.length) {
    yield monthly.finding({
      en: `actual.monthly has ${monthly.items.length} volumes. Write ${months.length}, for ${describeMonthRanges(months).en}.`,
      ja: `実績の使用量（actual.monthly）が${monthly.items.length}か月分あります。${describeMonthRanges(months).ja}の${months.length}か月分を書いてください。`,
    });
  }
  for (const kind of ["maxHourly", "daytime"]) {
    const figures = actual.get(kind);
    for (const key of figures.keys.filter((monthKey) => !months.includes(parseMonth(monthKey) ?? firstMonth)))
      yield figures.get(key).finding({
        en: `actual.${kind} has ${key}, outside ${describeMonthRanges(months).en}. Correct the month.`,
        ja: `actual.${kind} の ${key} は、期間（${describeMonthRanges(months).ja}）の外です。年月を直してください。`,
      });
  }
}
