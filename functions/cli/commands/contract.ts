import { contractMonths } from "../../billing/contract/contract.ts";
import { CONTRACT_ASSUMPTIONS, type ContractReview } from "../../billing/contract/review.ts";
import { describeMonths, monthText, monthWords } from "../../core/calendar.ts";
import { listed, type Say, type Words } from "../../core/language.ts";
import { reviewContractFile } from "../../operations/quotes/contract.ts";
import { figuresOf, isReferenceOnly } from "../../pricing/figures.ts";
import { type CommandSpec } from "../command.ts";
import { COLUMNS } from "../text/columns.ts";
import { figure, lines, paragraphs, table } from "../text/layout.ts";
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

  async run({ say, workspace }, [path = ""]) {
    const { area, contract, review, used } = await reviewContractFile(workspace(), path);
    const revised = describeMonths([...used].flatMap(([month, { prices }]) => (isReferenceOnly(prices) ? month : [])));
    const origins = [...used].map(([month, { prices, revision }]) => ({
      month,
      revision,
      fuels: figuresOf(prices).fuels,
    }));
    return {
      json: { area: area.id, sample: area.sample, plan: contract.plan, ...review, months: origins },
      text: paragraphs(
        lines(
          say(listed([`${area.name} (${area.id})`, contract.plan, describeMonths(contractMonths(contract))])),
          area.sample && say(SAMPLE_CAVEAT),
          revised.en &&
            say({
              en: `For reference only (参考値): ${revised.en} rest on revised statistics.`,
              ja: `参考値：${revised.ja}検針分は、後日改訂された貿易統計で計算しています。`,
            }),
          ...CONTRACT_ASSUMPTIONS.filter(({ en }) => review.assumptions.includes(en))
            .map(assumed)
            .map(say),
        ),
        conditionsText(review, say),
        review.total !== null && settlementsText(review, say),
        used.size > 0 &&
          lines(
            say({ en: "Unit prices", ja: "単位料金" }),
            table([...used].map(([month, billed]) => [monthWords(month), describeOrigin(billed)].map(say))),
          ),
        workingText(review.steps, say),
      ),
    };
  },
};

function conditionsText({ eligible, conditions }: ContractReview, say: Say): string {
  const header = [
    CLAUSE,
    { en: "Condition", ja: "条件" },
    { en: "Figure", ja: "この契約" },
    { en: "At least", ja: "下限" },
  ];
  const rows = conditions.map(({ clause, name, atLeast, passed, ...condition }) => [
    clause,
    say({ en: name, ja: CONDITIONS[name] ?? name }),
    figure(condition.figure),
    figure(atLeast),
    say(passed ? { en: "passed", ja: "適合" } : { en: "FAILED", ja: "不適合" }),
  ]);
  const verdict = eligible
    ? { en: "Eligible", ja: "適用条件を満たしています" }
    : { en: "Not eligible", ja: "適用条件を満たしていません" };
  return lines(say(verdict), table([header.map(say), ...rows]));
}

function settlementsText({ settlements, instalments, termination, total, due }: ContractReview, say: Say): string {
  const rows = Object.entries(settlements ?? {}).flatMap(([name, amount], index) => [
    [`10(${index + 1})`, say(stepWords(name)), figure(amount)],
    ...instalments
      .filter(({ kind }) => kind === name)
      .map(({ month, amount }) => [
        "",
        say({ en: `  arising in ${month}`, ja: `  うち${monthText(month)}発生分` }),
        figure(amount),
      ]),
  ]);
  if (termination !== null) rows.push(["14", say(stepWords("termination")), figure(termination)]);
  rows.push([
    "",
    say({ en: "Total, with only the highest of (1), (2) and (5)", ja: "合計（(1)(2)(5)は最も高いものだけ）" }),
    figure(total),
  ]);
  if (due !== total)
    rows.push(["", say({ en: "Due, after what was charged", ja: "請求済みの額を除いた残額" }), figure(due)]);
  return lines(say({ en: "Settlements", ja: "精算額" }), table([[say(CLAUSE), "", say(COLUMNS.yen)], ...rows]));
}
