import { type Audit, audit as auditRows } from "../../adjust/audit.ts";
import { readAuditTable } from "../../adjust/audit-table.ts";
import { readInputFile } from "../../input/file.ts";
import { MAX_TABLE_BYTES } from "../../input/sheet.ts";
import { describeMonths } from "../../pricing/calendar.ts";
import type { Cause } from "../../pricing/mistakes.ts";
import { counted } from "../../runtime/job.ts";
import { BilledMonths } from "../billed-months.ts";
import { defineCommand } from "../command.ts";
import { figure, lines, paragraphs, table } from "../text/layout.ts";
import { SAMPLE_CAVEAT } from "../text/prices.ts";

const EXPLANATIONS: Record<Cause, string> = {
  rounding: "a fall was truncated toward zero",
  window: "a neighbouring month's fuel prices were used",
  compounded: "the adjustment was added to last month's price, not to the base",
  subsidy: "the subsidy was left out, or taken twice",
  cap: "the cap was ignored",
  tier: "this is another tier's price",
  unknown: "no known mistake gives this figure",
};

export const audit = defineCommand({
  usage: "audit <area> <file>",
  summary: "Compare a retailer's own unit prices with the tariffs, and name the cause of each difference.",
  examples: ["audit ozora docs/examples/audit.csv"],

  async run(session, [id = "", path = ""]) {
    const rows = await readAuditTable(await readInputFile(path, MAX_TABLE_BYTES));
    const sources = await BilledMonths.load(session, id, []);
    const result = auditRows(sources, sources.area, rows);
    const { checked, mismatches, unchecked } = result;
    for (const { month, reason } of unchecked) session.fail(`${month} was not checked. ${reason}`);
    const revised = result.months.filter(
      (each) => each.revised && mismatches.some(({ month }) => month === each.month),
    );
    if (revised.length > 0) {
      session.warn(
        `${describeMonths(revised.map(({ month }) => month))}: the fuel prices are only revised statistics, so the retailer may be right. ` +
          "Import the averages that it announced, and audit again.",
      );
    }
    const [first] = mismatches;
    return {
      json: { ...result, sample: sources.area.sample },
      text: paragraphs(
        lines(
          sources.area.sample && SAMPLE_CAVEAT,
          `Checked ${counted(checked, "price")}: ${counted(mismatches.length, "difference")}.`,
        ),
        first && mismatchTable(result),
        basesText(result),
        first && `For a month's working: gencho calc ${id} --month ${first.month}${session.place}`,
      ),
      failed: mismatches.length + unchecked.length > 0,
    };
  },
});

function mismatchTable({ mismatches }: Audit): string {
  const rows = mismatches.map(({ month, plan, tier, found, expected, cause }) => {
    return [month, plan, tier, figure(found), figure(expected), `${cause}: ${EXPLANATIONS[cause]}`];
  });
  return table([["Month", "Plan", "Tier", "Found", "Expected", "Cause"], ...rows]);
}

function basesText({ months }: Audit): string {
  const bases = [...new Set(months.flatMap((each) => each.bases))];
  const monthsOn = (basis: string): string =>
    describeMonths(months.filter((each) => each.bases.includes(basis)).map(({ month }) => month));
  return lines(...bases.map((basis) => `Fuel prices on the basis "${basis}": ${monthsOn(basis)}`));
}
