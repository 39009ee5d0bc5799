import { describeMonths, type Month, type MonthRange, monthsIn, monthText } from "../../../core/calendar.ts";
import { exact, plain, withSen } from "../../../core/decimal.ts";
import { type Words } from "../../../core/language.ts";
import { Refusal } from "../../../core/refusal.ts";
import { quoted } from "../../../input/fault.ts";
import { type Terms } from "../../../pricing/terms.ts";
import { isSame, NONE } from "../field.ts";
import { AMOUNT_FIELDS } from "../further-fields.ts";
import { type SheetArea } from "../said.ts";
import { type Applying } from "./context.ts";

type Lists = Terms["deductions"];
export type AmountKind = "deductions" | "reliefs";

/** Each list's label as the sheet has it. Of two with one label, the later is numbered. */
export function labelsOf(lists: Lists): string[] {
  return lists.map(({ label }, index) => {
    const namesakes = lists.slice(0, index).filter((other) => isSame(other.label, label)).length;
    return namesakes > 0 ? `${label}［${namesakes + 1}］` : label;
  });
}

/** An area that has a row on that sheet has just those rows, from `from` on. So a row that is deleted is gone. */
export function amountsWith(
  kind: AmountKind,
  rows: SheetArea["amounts"],
  own: Lists,
  { amountsFrom: from, need, warn }: Applying,
): Lists {
  if (rows.length === 0) return own;
  const earlier = (amounts: Record<Month, string>): Record<Month, string> =>
    Object.fromEntries(Object.entries(amounts).filter(([month]) => month < from));
  const lists = labelsOf(own).map((key, index) => ({
    key,
    label: own[index]?.label ?? key,
    amounts: earlier(own[index]?.amounts ?? {}),
  }));
  const tooEarly: Month[] = [];
  for (const row of rows) {
    need(row.deductions ?? row.reliefs, AMOUNT_FIELDS.deductions.title, "");
    const said = row[kind];
    if (said === undefined || said === NONE) continue;
    const key = need(row.label, AMOUNT_FIELDS.label.title, "");
    const range: MonthRange | null = JSON.parse(need(row.months, AMOUNT_FIELDS.months.title, "null"));
    const list = lists.find((each) => isSame(each.key, key)) ?? {
      key,
      label: key.replace(/［\d+］$/, ""),
      amounts: {},
    };
    if (!lists.includes(list)) lists.push(list);
    const amount = kind === "deductions" ? withSen(exact(said)) : plain(exact(said));
    for (const month of range ? monthsIn(range) : []) {
      if (month >= from && month in list.amounts) throw new Refusal(describeTwice(key, month));
      if (month >= from) list.amounts[month] = amount;
      else if (!isSame(list.amounts[month] ?? "", amount)) tooEarly.push(month);
    }
  }
  if (tooEarly.length > 0) warn(describeTooEarly(tooEarly, from));
  return lists
    .filter(({ amounts }) => Object.keys(amounts).length > 0)
    .map(({ label, amounts }) => ({ label, amounts }));
}

function describeTwice(label: string, month: Month): Words {
  return {
    en: `${quoted(label).en} has two rows for ${month}. Keep one.`,
    ja: `${quoted(label).ja}の${monthText(month)}検針分が、2つの行に書かれています。1つにしてください。`,
  };
}

function describeTooEarly(months: readonly Month[], from: Month): Words {
  const { en, ja } = describeMonths(months);
  return {
    en: `what is taken off in ${en} was left out, since that is before ${from}.`,
    ja: `${ja}検針分の値引きは、${monthText(from)}検針分より前のため、取り込んでいません。`,
  };
}
