import { listContractMonths } from "../../billing/contract/contract.ts";
import { type MonthlyExcessVolumeCharge } from "../../billing/contract/excess.ts";
import { CONTRACT_REVIEW_ASSUMPTIONS, type ContractReview } from "../../billing/contract/review.ts";
import { describeMonthRanges, formatJapaneseMonth, toLocalizedMonth } from "../../core/calendar.ts";
import {
  joinLines,
  joinParagraphs,
  joinWithCommas,
  type LocalizedText,
  type Message,
} from "../../core/localization.ts";
import { reviewContractFile } from "../../operations/calculations/contract.ts";
import { toComparisonFigures, usesRevisedStatistics } from "../../pricing/figures.ts";
import { type CommandSpec } from "../command-spec.ts";
import { describeCalculationStepName, describeCalculationSteps } from "../output/calculation-steps.ts";
import { describeUnitPriceSource, labelAsAssumption, SAMPLE_AREA_DISCLAIMER } from "../output/prices.ts";
import { buildTerminalTable, COLUMN_HEADINGS, formatAmountCell, type TerminalTableRow } from "../output/tables.ts";

const CONTRACT_CONDITION_LABELS_JA: Record<string, string> = {
  offeredInTheArea: "この区域で選べる契約であること",
  maxHourly: "契約最大使用量",
  annual: "契約年間使用量",
  monthlyMean: "契約月平均使用量",
  takeOrPay: "契約年間引取量",
  loadFactor: "契約年間負荷率",
  acceptsCurtailment: "緊急調整に応じること",
};

const CLAUSE_COLUMN_HEADING: LocalizedText = { en: "Clause", ja: "条項" };

export const reviewContractCommand: CommandSpec = {
  usage: "contract <file>",
  summary: {
    en: "Check a time-of-day contract's conditions, and calculate its settlements.",
    ja: "時間帯別契約の適用条件を確認し、精算額を計算します。",
  },
  examples: ["contract docs/examples/contract.yaml"],

  async run({ createWorkspace }, [path = ""]) {
    const { area, contract, review, pricesByMonth } = await reviewContractFile(createWorkspace(), path);
    const revisedMonths = describeMonthRanges(
      [...pricesByMonth].flatMap(([month, { prices }]) => (usesRevisedStatistics(prices) ? month : [])),
    );
    const priceSources = [...pricesByMonth].map(([month, { prices, revision }]) => ({
      month,
      revision,
      fuels: toComparisonFigures(prices).fuels,
    }));
    const heading = joinLines(
      joinWithCommas([`${area.name} (${area.id})`, contract.plan, describeMonthRanges(listContractMonths(contract))]),
      area.sample && SAMPLE_AREA_DISCLAIMER,
      revisedMonths.en && {
        en: `For reference only (参考値): ${revisedMonths.en} use revised statistics.`,
        ja: `参考値：${revisedMonths.ja}検針分は、後日改訂された貿易統計で計算しています。`,
      },
      ...CONTRACT_REVIEW_ASSUMPTIONS.filter(({ en }) => review.assumptions.includes(en)).map(labelAsAssumption),
    );
    const unitPrices = [...pricesByMonth].map(([month, billed]) => [
      toLocalizedMonth(month),
      describeUnitPriceSource(billed),
    ]);
    const text = joinParagraphs(
      heading,
      describeContractConditions(review),
      review.total !== null && describeContractSettlements(review),
      pricesByMonth.size > 0 && joinLines({ en: "Unit prices", ja: "単位料金" }, buildTerminalTable(unitPrices)),
      describeCalculationSteps(review.steps),
    );
    return { json: { area: area.id, sample: area.sample, plan: contract.plan, ...review, months: priceSources }, text };
  },
};

function describeContractConditions({ eligible, conditions }: ContractReview): Message {
  const header = [
    CLAUSE_COLUMN_HEADING,
    { en: "Condition", ja: "条件" },
    { en: "Figure", ja: "この契約" },
    { en: "At least", ja: "下限" },
  ];
  const rows = conditions.map(({ clause, name, atLeast, passed, ...condition }) => [
    clause,
    { en: name, ja: CONTRACT_CONDITION_LABELS_JA[name] ?? name },
    formatAmountCell(condition.figure),
    formatAmountCell(atLeast),
    passed ? { en: "passed", ja: "適合" } : { en: "FAILED", ja: "不適合" },
  ]);
  const verdict = eligible
    ? { en: "Eligible", ja: "適用条件を満たしています" }
    : { en: "Not eligible", ja: "適用条件を満たしていません" };
  return joinLines(verdict, buildTerminalTable([header, ...rows]));
}

/** Tabulates the settlements that the customer owes. The first column gives each one's clause in the supply terms. */
function describeContractSettlements({ settlements, instalments, termination, total, due }: ContractReview): Message {
  const buildInstalmentRow = ({ month, amount }: MonthlyExcessVolumeCharge): TerminalTableRow => [
    "",
    { en: `  arising in ${month}`, ja: `  うち${formatJapaneseMonth(month)}発生分` },
    formatAmountCell(amount),
  ];
  const rows = Object.entries(settlements ?? {}).flatMap(([name, amount], index) => [
    [`10(${index + 1})`, describeCalculationStepName(name), formatAmountCell(amount)],
    ...instalments.filter(({ kind }) => kind === name).map(buildInstalmentRow),
  ]);
  const totalName = {
    en: "Total, with only the highest of (1), (2) and (5)",
    ja: "合計（(1)(2)(5)は最も高いものだけ）",
  };
  if (termination !== null)
    rows.push(["14", describeCalculationStepName("termination"), formatAmountCell(termination)]);
  rows.push(["", totalName, formatAmountCell(total)]);
  if (due !== total)
    rows.push([
      "",
      { en: "Still due, after what was already charged", ja: "請求済みの額を除いた残額" },
      formatAmountCell(due),
    ]);
  return joinLines(
    { en: "Settlements", ja: "精算額" },
    buildTerminalTable([[CLAUSE_COLUMN_HEADING, "", COLUMN_HEADINGS.yen], ...rows]),
  );
}
