import { existsSync } from "node:fs";
import { describeMonthRanges, formatJapaneseMonth, type Month, toLocalizedMonth } from "../../core/calendar.ts";
import { listDistinct } from "../../core/lists.ts";
import {
  formatCountWithNoun,
  joinLines,
  joinParagraphs,
  joinSentences,
  keepUntranslated,
  type LocalizedText,
  type Message,
  prefixWithLabel,
} from "../../core/localization.ts";
import { readInputFile } from "../../input/file.ts";
import { describeColumnInterpretations } from "../../input/tables/report/column-readings.ts";
import { isRemarkAboutSkippedFigures } from "../../input/tables/report/remarks.ts";
import { MAX_TABLE_FILE_BYTES } from "../../input/tables/sheet.ts";
import { type AreaAuditResult, auditUnitPriceFile } from "../../operations/audit/audit.ts";
import { type UnitPriceAudit } from "../../operations/audit/compare.ts";
import { describePricingMistake } from "../../operations/audit/mistakes.ts";
import { describeAreaName } from "../../pricing/price-month.ts";
import { type CommandSpec, CommandUsageError } from "../command-spec.ts";
import { defineMonthOption } from "../options.ts";
import { describeFuelPriceBasis, SAMPLE_AREA_DISCLAIMER } from "../output/prices.ts";
import { buildTerminalTable, COLUMN_HEADINGS, formatAmountCell } from "../output/tables.ts";

export const auditPastPricesCommand: CommandSpec<{ month?: Month }> = {
  usage: "audit [area] [file]",
  summary: {
    en: "Compare the retailer's past unit prices with gencho's, and name the cause of each difference.",
    ja: "これまでに公表した単位料金を計算結果と照らし合わせ、違いがあれば原因を示します。",
  },
  options: [
    {
      ...defineMonthOption("--month", {
        en: "the meter month of a table that has no column of months",
        ja: "検針月の列がない表の、検針月",
      }),
      required: false,
    },
  ],
  examples: ["audit ozora docs/examples/audit.csv", "audit 全団地の単位料金.xlsx"],
  async run({ flags, createWorkspace }, operands, { month }) {
    // The file is the last operand, and the area before it is optional.
    const [path, idOrName] = operands.toReversed();
    const isAreaWithoutFile = idOrName === undefined && !path?.includes(".") && !existsSync(path ?? "");
    if (path === undefined || isAreaWithoutFile)
      throw new CommandUsageError({ en: "Name the file to check.", ja: "照らし合わせるファイルを指定してください。" });
    const file = await readInputFile(path, MAX_TABLE_FILE_BYTES);
    const workspace = createWorkspace();
    const { audits, remarks, columns, uncheckedRows } = await auditUnitPriceFile(workspace, idOrName, file, month);
    const collectRowsOfAllAreas = <Row>(getRows: (audit: AreaAuditResult) => Row[]): (Row & { area?: string })[] =>
      audits.flatMap((each) =>
        getRows(each).map((row) => ({ ...row, area: idOrName === undefined ? each.area.id : undefined })),
      );
    const checked = audits.reduce((count, each) => count + each.checked, 0);
    const checkedRows = audits.reduce((count, each) => count + each.checkedRows, 0);
    const mismatches = collectRowsOfAllAreas((each) => each.mismatches);
    const months = collectRowsOfAllAreas((each) => each.months);
    const unchecked = collectRowsOfAllAreas((each) => each.unchecked);
    const result = { checked, checkedRows, mismatches, months, unchecked, uncheckedRows };
    const sample = audits.some(({ area }) => area.sample);
    const [firstMismatch] = mismatches;
    const calcCommandLine =
      firstMismatch && `gencho calc ${firstMismatch.area ?? audits[0]?.area.id} --month ${firstMismatch.month}${flags}`;
    const [firstAudit, secondAudit] = audits;
    const heading = joinLines(
      firstAudit && !secondAudit
        ? describeAreaName(firstAudit.area)
        : { en: `${audits.length} areas`, ja: `${audits.length}区域` },
      sample && SAMPLE_AREA_DISCLAIMER,
      {
        en: `Checked ${formatCountWithNoun(checked, "price")} in ${formatCountWithNoun(checkedRows, "row")}: ${formatCountWithNoun(mismatches.length, "difference")}.`,
        ja: `${checkedRows}行の単位料金を${checked}件照らし合わせました。不一致は${mismatches.length}件です。`,
      },
      remarks.some(isRemarkAboutSkippedFigures) && {
        en: "Part of the file was not checked. See the warnings.",
        ja: "照らし合わせていない箇所があります。上の「注意」をご覧ください。",
      },
    );
    const tables = audits
      .filter((each) => each.mismatches.length > 0)
      .map((each) => joinLines(secondAudit && describeAreaName(each.area), describeAuditMismatches(each)));
    const calculationStepsHint = calcCommandLine && {
      en: `For a month's calculation steps: ${calcCommandLine}`,
      ja: `計算の過程を見るには：${calcCommandLine}`,
    };
    return {
      json: { ...result, sample, remarks, columns },
      text: joinParagraphs(
        heading,
        ...tables,
        describeColumnInterpretations(columns),
        describeMonthsByFuelPriceBasis(result),
        calculationStepsHint,
      ),
      failures: [
        ...uncheckedRows,
        ...unchecked.map(({ area, month, reason }) =>
          joinSentences(
            area !== undefined && keepUntranslated(`${area}: `),
            {
              en: `${month} was not checked.`,
              ja: `${formatJapaneseMonth(month)}検針分は照らし合わせられませんでした。`,
            },
            reason,
          ),
        ),
      ],
      failed: mismatches.length > 0,
    };
  },
};

function describeAuditMismatches({ mismatches }: UnitPriceAudit): Message {
  const figureHeadings = [
    { en: "Found", ja: "お手元の値" },
    { en: "Expected", ja: "計算結果" },
  ];
  const rows = mismatches.map((mismatch) => {
    const { month, plan, tier, found, expected, cause } = mismatch;
    const { en, ja } = describePricingMistake(mismatch);
    return [
      toLocalizedMonth(month),
      plan,
      tier,
      formatAmountCell(found),
      formatAmountCell(expected),
      { en: `${cause}: ${en}`, ja },
    ];
  });
  return buildTerminalTable([
    [COLUMN_HEADINGS.month, COLUMN_HEADINGS.plan, COLUMN_HEADINGS.tier, ...figureHeadings, COLUMN_HEADINGS.cause],
    ...rows,
  ]);
}

/** Lists which audited months were priced on each basis, such as announced averages or release-day figures. */
function describeMonthsByFuelPriceBasis({ months }: Pick<UnitPriceAudit, "months">): LocalizedText {
  const lines = listDistinct(months.flatMap(({ bases }) => bases)).map((basis) => {
    const monthList = describeMonthRanges(
      months.filter(({ bases }) => bases.includes(basis)).map(({ month }) => month),
    );
    return prefixWithLabel(
      { en: `Fuel prices on the basis "${basis}"`, ja: `原料価格に「${describeFuelPriceBasis(basis).ja}」を使った月` },
      monthList,
    );
  });
  return joinLines(...lines);
}
