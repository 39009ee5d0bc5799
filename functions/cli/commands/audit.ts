import { describeMonths, monthText, monthWords } from "../../core/calendar.ts";
import type { Say } from "../../core/language.ts";
import { counted, sentences } from "../../core/language.ts";
import { distinct } from "../../core/lists.ts";
import { readInputFile } from "../../input/file.ts";
import { MAX_TABLE_BYTES } from "../../input/tables/sheet.ts";
import { auditFile } from "../../operations/audit/audit.ts";
import type { Audit } from "../../operations/audit/compare.ts";
import { MISTAKES } from "../../operations/audit/mistakes.ts";
import { areaWords } from "../../pricing/price-month.ts";
import type { CommandSpec } from "../command.ts";
import { COLUMNS } from "../text/columns.ts";
import { figure, lines, paragraphs, table } from "../text/layout.ts";
import { basisWords, SAMPLE_CAVEAT } from "../text/prices.ts";

export const audit: CommandSpec = {
  usage: "audit <area> <file>",
  summary: {
    en: "Compare a retailer's own unit prices with the tariffs, and name the cause of each difference.",
    ja: "これまでに公表した単位料金を計算結果と照合し、違いがあれば原因を示します。",
  },
  examples: ["audit ozora docs/examples/audit.csv"],

  async run({ say, workspace: open }, [idOrName = "", path = ""]) {
    const [file, workspace] = [await readInputFile(path, MAX_TABLE_BYTES), open()];
    const { area, result, remarks } = await auditFile(workspace, idOrName, file);
    const { checked, mismatches, unchecked } = result;
    const [first] = mismatches;
    const command = first && `gencho calc ${area.id} --month ${first.month}${workspace.flags}`;
    return {
      json: { ...result, sample: area.sample, remarks },
      text: paragraphs(
        lines(
          say(areaWords(area)),
          area.sample && say(SAMPLE_CAVEAT),
          say({
            en: `Checked ${counted(checked, "price")}: ${counted(mismatches.length, "difference")}.`,
            ja: `単位料金を${checked}件照合しました。不一致は${mismatches.length}件です。`,
          }),
          remarks.some(({ reason }) => reason !== "usage-month") &&
            say({
              en: "Part of the file was not checked. See the warnings.",
              ja: "照合していない箇所があります。上の「注意」をご覧ください。",
            }),
        ),
        first && mismatchTable(result, say),
        basesText(result, say),
        command && say({ en: `For a month's working: ${command}`, ja: `計算の過程を見るには：${command}` }),
      ),
      failures: unchecked.map(({ month, reason }) =>
        sentences({ en: `${month} was not checked.`, ja: `${monthText(month)}検針分は照合できませんでした。` }, reason),
      ),
      failed: mismatches.length > 0,
    };
  },
};

function mismatchTable({ mismatches }: Audit, say: Say): string {
  const header = [
    COLUMNS.month,
    COLUMNS.plan,
    COLUMNS.tier,
    { en: "Found", ja: "お手元の値" },
    { en: "Expected", ja: "計算結果" },
    COLUMNS.cause,
  ];
  const rows = mismatches.map(({ month, plan, tier, found, expected, cause }) => {
    const { en, ja } = MISTAKES[cause];
    return [say(monthWords(month)), plan, tier, figure(found), figure(expected), say({ en: `${cause}: ${en}`, ja })];
  });
  return table([header.map(say), ...rows]);
}

function basesText({ months }: Audit, say: Say): string {
  return lines(
    ...distinct(months.flatMap(({ bases }) => bases)).map((basis) => {
      const which = describeMonths(months.filter(({ bases }) => bases.includes(basis)).map(({ month }) => month));
      return say({
        en: `Fuel prices on the basis "${basis}": ${which.en}`,
        ja: `原料価格に「${basisWords(basis).ja}」を使った月：${which.ja}`,
      });
    }),
  );
}
