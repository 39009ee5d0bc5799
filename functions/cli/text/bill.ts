import { type Bill } from "../../billing/bill.ts";
import { dayText } from "../../core/calendar.ts";
import { type Amount, subtract } from "../../core/decimal.ts";
import { type Message, onLines, paragraphs, type Words } from "../../core/language.ts";
import { present } from "../../core/lists.ts";
import { type CustomerBill } from "../../operations/quotes/bill.ts";
import { COLUMNS, figure, type Row, table } from "./layout.ts";
import { assumed, describeOrigin, headingOf } from "./prices.ts";
import { workingText } from "./working.ts";

export function billText({ billed, plan, bill, earlyPaymentUntil, assumptions }: CustomerBill, usage: Amount): Message {
  const origin = describeOrigin(billed);
  const subject = {
    en: `${plan.name} (${plan.id}), ${usage} m³${bill.blocks ? "" : `, tier ${bill.tier}`}`,
    ja: `${plan.name}　使用量${usage}m³${bill.blocks ? "" : `　料金表${bill.tier}`}`,
  };
  return paragraphs(
    onLines(headingOf(billed.prices), ...assumptions.map(assumed), {
      en: `Prices ${origin.en}`,
      ja: `単位料金：${origin.ja}`,
    }),
    onLines(subject, billTable(bill)),
    earlyPaymentUntil && {
      en: `The last day for early payment is ${earlyPaymentUntil}.`,
      ja: `早収期間の最終日は、${dayText(earlyPaymentUntil)}です。`,
    },
    workingText(bill.steps, billed.prices),
  );
}

function billTable({ blocks, allowances = [], ...bill }: Bill): Message {
  const row = (name: Words | string, amount?: Amount | null): Row | undefined =>
    amount ? [name, figure(amount)] : undefined;
  const ofWhichTax = { en: "  of which tax", ja: "  うち消費税等相当額" };
  const rows = present(
    row(COLUMNS.basicCharge, bill.basicCharge),
    row({ en: "Equipment charge", ja: "設備料金" }, bill.equipmentCharge),
    !blocks && row(COLUMNS.unitPrice, bill.unitPrice),
    ...(blocks ?? []).map(({ id, usage, amount }, index) =>
      row({ en: `Block ${index + 1}, ${usage} m³`, ja: `従量料金（${id}・${usage}m³）` }, amount),
    ),
    ...allowances.map(({ label, amount }) => row(label, subtract("0", amount))),
    row({ en: "Charge", ja: "ガス料金" }, bill.charge),
    row(ofWhichTax, bill.tax),
    row({ en: "Late-payment charge", ja: "遅収料金" }, bill.lateCharge),
    row(ofWhichTax, bill.lateTax),
  );
  return table([["", COLUMNS.yen], ...rows]);
}
