import { type z } from "zod";
import { type Contract, contractMonths, MONTHS_IN_A_CONTRACT } from "../billing/contract/contract.ts";
import { dayText, describeMonths, monthOf } from "../core/calendar.ts";
import { parseMonth } from "../input/dates.ts";
import { type InputFile } from "../input/file.ts";
import {
  amountField,
  byMonth,
  choiceField,
  dayField,
  flagField,
  listOf,
  mapping,
  monthField,
  positiveField,
  textField,
} from "../input/yaml/fields.ts";
import { issueText } from "../input/yaml/issues.ts";
import { type Finding, type YamlNode } from "../input/yaml/node.ts";
import { readYaml } from "../input/yaml/read.ts";
import { idField } from "./schema.ts";

export interface ContractFile extends Contract {
  area: string;
}

const contractSchema = mapping({
  area: textField,
  plan: idField,
  firstMonth: monthField,
  contracted: mapping({
    maxHourly: positiveField,
    daytime: amountField,
    nighttime: amountField.optional(),
    takeOrPay: amountField,
    monthly: listOf(amountField).length(
      MONTHS_IN_A_CONTRACT,
      issueText({
        en: `${MONTHS_IN_A_CONTRACT} volumes, one for each month`,
        ja: `${MONTHS_IN_A_CONTRACT}か月分の使用量`,
      }),
    ),
    acceptsCurtailment: flagField.optional(),
  }),
  actual: mapping({
    monthly: listOf(amountField),
    maxHourly: byMonth(amountField).optional(),
    daytime: byMonth(amountField).optional(),
  }).optional(),
  charged: mapping({ maxHourly: amountField.optional(), daytime: amountField.optional() }).optional(),
  end: mapping({
    date: dayField,
    cause: choiceField("customer", "unavoidable", "retailer"),
    newContract: mapping({
      plan: idField.optional(),
      maxHourly: positiveField,
      daytime: amountField,
      nighttime: amountField,
    }).optional(),
  }).optional(),
}) satisfies z.ZodType<ContractFile>;

function* monthFaults(root: YamlNode): Generator<Finding> {
  const firstMonth = root.get("firstMonth").as(monthField);
  if (!firstMonth) return;
  const year = contractMonths({ firstMonth });
  const endDate = root.get("end").get("date");
  const end = endDate.as(dayField);
  if (end && !year.includes(monthOf(end))) {
    yield endDate.finding({
      en: `end.date ${end} is outside the contract year, ${describeMonths(year).en}. Correct it.`,
      ja: `終了日（end.date）の${dayText(end)}が、契約期間（${describeMonths(year).ja}）の外です。日付を直してください。`,
    });
    return;
  }
  const months = year.filter((month) => !end || month <= monthOf(end));
  const actual = root.get("actual");
  const monthly = actual.get("monthly");
  if (Array.isArray(monthly.value) && monthly.items.length !== months.length) {
    yield monthly.finding({
      en: `actual.monthly has ${monthly.items.length} volumes. Write ${months.length}, for ${describeMonths(months).en}.`,
      ja: `実績の使用量（actual.monthly）が${monthly.items.length}か月分あります。${describeMonths(months).ja}の${months.length}か月分を書いてください。`,
    });
  }
  for (const kind of ["maxHourly", "daytime"]) {
    const figures = actual.get(kind);
    for (const key of figures.keys.filter((written) => !months.includes(parseMonth(written) ?? firstMonth)))
      yield figures.get(key).finding({
        en: `actual.${kind} has ${key}, outside ${describeMonths(months).en}. Correct the month.`,
        ja: `actual.${kind} の ${key} は、期間（${describeMonths(months).ja}）の外です。年月を直してください。`,
      });
  }
}

export function readContract(file: InputFile): ContractFile {
  return readYaml(file, contractSchema, (root) => [...monthFaults(root)]).value;
}
