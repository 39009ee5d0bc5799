import { FileRefusal } from "../../input/fault.ts";
import { readInputFile } from "../../input/file.ts";
import { MAX_YAML_BYTES } from "../../input/yaml.ts";
import { describeMonths, type Month } from "../../pricing/calendar.ts";
import { contractMonths } from "../../pricing/contract/contract.ts";
import { type ContractReview, reviewContract } from "../../pricing/contract/review.ts";
import { figuresOf, isReferenceOnly } from "../../pricing/figures.ts";
import type { PricedMonth } from "../../pricing/priced-month.ts";
import { attempt, Refusal } from "../../pricing/refusal.ts";
import { readContract } from "../../tariff/contract-file.ts";
import { type BilledMonth, BilledMonths, describeOrigin } from "../billed-months.ts";
import { defineCommand } from "../command.ts";
import { figure, lines, paragraphs, table, workingText } from "../text/layout.ts";
import { SAMPLE_CAVEAT } from "../text/prices.ts";

export const contract = defineCommand({
  usage: "contract <file>",
  summary: "Check a time-of-day contract's conditions, and work out its settlements.",
  examples: ["contract docs/examples/contract.yaml"],

  async run(session, [path = ""]) {
    const file = readContract(await readInputFile(path, MAX_YAML_BYTES));
    const year = contractMonths(file);
    const months = await BilledMonths.load(session, file.area, year);
    const used = new Map<Month, BilledMonth>();
    const pricesIn = (month: Month): PricedMonth => {
      const billed = used.get(month) ?? months.at(month);
      used.set(month, billed);
      return billed.prices;
    };
    const review = attempt(() => reviewContract(file, { termsIn: (month) => months.termsIn(month), pricesIn }));
    if (review instanceof Refusal) throw new FileRefusal({ file: path, message: review.message });

    const { id, name, sample } = months.area;
    const revised = [...used].flatMap(([month, { prices }]) => (isReferenceOnly(prices) ? month : []));
    const origins = [...used].map(([month, { prices, revision }]) => ({
      month,
      revision,
      fuels: figuresOf(prices).fuels,
    }));
    return {
      json: { area: id, sample, plan: file.plan, ...review, months: origins },
      text: paragraphs(
        lines(
          `${name} (${id}), ${file.plan}, ${describeMonths(year)}`,
          sample && SAMPLE_CAVEAT,
          revised.length > 0 && `For reference only (参考値): ${describeMonths(revised)} rest on revised statistics.`,
          ...review.assumptions.map((assumption) => `Assumed: ${assumption}`),
        ),
        conditionsText(review),
        review.total !== null && settlementsText(review),
        used.size > 0 && `Unit prices\n${table([...used].map(([month, billed]) => [month, describeOrigin(billed)]))}`,
        workingText(review.steps),
      ),
    };
  },
});

function conditionsText({ eligible, conditions }: ContractReview): string {
  const rows = conditions.map((each) => [
    each.clause,
    each.name,
    figure(each.figure),
    figure(each.atLeast),
    each.passed ? "passed" : "FAILED",
  ]);
  return `${eligible ? "Eligible" : "Not eligible"}\n${table([["Clause", "Condition", "Figure", "At least", ""], ...rows])}`;
}

function settlementsText({ settlements, instalments, termination, total, due }: ContractReview): string {
  const rows = Object.entries(settlements ?? {}).flatMap(([name, amount], index) => [
    [`10(${index + 1})`, name, figure(amount)],
    ...instalments
      .filter(({ kind }) => kind === name)
      .map((each) => ["", `  arising in ${each.month}`, figure(each.amount)]),
  ]);
  if (termination !== null) rows.push(["14", "termination", figure(termination)]);
  rows.push(["", "Total, with only the highest of (1), (2) and (5)", figure(total)]);
  if (due !== total) rows.push(["", "Due, after what was charged", figure(due)]);
  return `Settlements\n${table([["Clause", "", "Yen"], ...rows])}`;
}
