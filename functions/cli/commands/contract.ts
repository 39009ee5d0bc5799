import { contractMonths } from "../../billing/contract/contract.ts";
import { type Instalment } from "../../billing/contract/excess.ts";
import { CONTRACT_ASSUMPTIONS, type ContractReview } from "../../billing/contract/review.ts";
import { describeMonths, monthText, monthWords } from "../../core/calendar.ts";
import { listed, type Message, onLines, paragraphs, type Words } from "../../core/language.ts";
import { reviewContractFile } from "../../operations/quotes/contract.ts";
import { figuresOf, isReferenceOnly } from "../../pricing/figures.ts";
import { type CommandSpec } from "../command.ts";
import { COLUMNS, figure, type Row, table } from "../text/layout.ts";
import { assumed, describeOrigin, SAMPLE_CAVEAT } from "../text/prices.ts";
import { stepWords, workingText } from "../text/working.ts";

const CONDITIONS: Record<string, string> = {
  offeredInTheArea: "この区域で選べる契約であること",
  maxHourly: "契約最大使用量",
  annual: "契約年間使用量",
  monthlyMean: "契約月平均使用量",
  takeOrPay: "契約年間引取量",
  loadFactor: "契約年間負荷率",
  acceptsCurtailment: "緊急調整に応じること",
};

const CLAUSE: Words = { en: "Clause", ja: "条項" };

export const contract: CommandSpec = {
  usage: "contract <file>",
  summary: {
    en: "Check a time-of-day contract's conditions, and work out its settlements.",
    ja: "時間帯別契約の適用条件を確認し、精算額を計算します。",
  },
  examples: ["contract docs/examples/contract.yaml"],

  async run({ workspace }, [path = ""]) {
    const { area, contract, review, used } = await reviewContractFile(workspace(), path);
    const revised = describeMonths([...used].flatMap(([month, { prices }]) => (isReferenceOnly(prices) ? month : [])));
    const origins = [...used].map(([month, { prices, revision }]) => ({
      month,
      revision,
      fuels: figuresOf(prices).fuels,
    }));
    const heading = onLines(
      listed([`${area.name} (${area.id})`, contract.plan, describeMonths(contractMonths(contract))]),
      area.sample && SAMPLE_CAVEAT,
      revised.en && {
        en: `For reference only (参考値): ${revised.en} rest on revised statistics.`,
        ja: `参考値：${revised.ja}検針分は、後日改訂された貿易統計で計算しています。`,
      },
      ...CONTRACT_ASSUMPTIONS.filter(({ en }) => review.assumptions.includes(en)).map(assumed),
    );
    const unitPrices = [...used].map(([month, billed]) => [monthWords(month), describeOrigin(billed)]);
    const text = paragraphs(
      heading,
      conditionsText(review),
      review.total !== null && settlementsText(review),
      used.size > 0 && onLines({ en: "Unit prices", ja: "単位料金" }, table(unitPrices)),
      workingText(review.steps),
    );
    return { json: { area: area.id, sample: area.sample, plan: contract.plan, ...review, months: origins }, text };
  },
};

function conditionsText({ eligible, conditions }: ContractReview): Message {
  const header = [
    CLAUSE,
    { en: "Condition", ja: "条件" },
    { en: "Figure", ja: "この契約" },
    { en: "At least", ja: "下限" },
  ];
  const rows = conditions.map(({ clause, name, atLeast, passed, ...condition }) => [
    clause,
    { en: name, ja: CONDITIONS[name] ?? name },
    figure(condition.figure),
    figure(atLeast),
    passed ? { en: "passed", ja: "適合" } : { en: "FAILED", ja: "不適合" },
  ]);
  const verdict = eligible
    ? { en: "Eligible", ja: "適用条件を満たしています" }
    : { en: "Not eligible", ja: "適用条件を満たしていません" };
  return onLines(verdict, table([header, ...rows]));
}

function settlementsText({ settlements, instalments, termination, total, due }: ContractReview): Message {
  const arising = ({ month, amount }: Instalment): Row => [
    "",
    { en: `  arising in ${month}`, ja: `  うち${monthText(month)}発生分` },
    figure(amount),
  ];
  const rows = Object.entries(settlements ?? {}).flatMap(([name, amount], index) => [
    [`10(${index + 1})`, stepWords(name), figure(amount)],
    ...instalments.filter(({ kind }) => kind === name).map(arising),
  ]);
  const totalName = {
    en: "Total, with only the highest of (1), (2) and (5)",
    ja: "合計（(1)(2)(5)は最も高いものだけ）",
  };
  if (termination !== null) rows.push(["14", stepWords("termination"), figure(termination)]);
  rows.push(["", totalName, figure(total)]);
  if (due !== total)
    rows.push(["", { en: "Due, after what was charged", ja: "請求済みの額を除いた残額" }, figure(due)]);
  return onLines({ en: "Settlements", ja: "精算額" }, table([[CLAUSE, "", COLUMNS.yen], ...rows]));
}
