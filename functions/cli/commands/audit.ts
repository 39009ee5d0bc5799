import { existsSync } from "node:fs";
import { describeMonths, type Month, monthText, monthWords } from "../../core/calendar.ts";
import {
  counted,
  labelled,
  type Message,
  onLines,
  paragraphs,
  sentences,
  verbatim,
  type Words,
} from "../../core/language.ts";
import { distinct } from "../../core/lists.ts";
import { readInputFile } from "../../input/file.ts";
import { leavesOut } from "../../input/tables/account.ts";
import { MAX_TABLE_BYTES } from "../../input/tables/sheet.ts";
import { type AreaAudit, auditFile } from "../../operations/audit/audit.ts";
import { type Audit } from "../../operations/audit/compare.ts";
import { describeMistake } from "../../operations/audit/mistakes.ts";
import { areaWords } from "../../pricing/price-month.ts";
import { type CommandSpec, WrongCall } from "../command.ts";
import { monthOption } from "../options.ts";
import { COLUMNS, figure, table } from "../text/layout.ts";
import { basisWords, SAMPLE_CAVEAT } from "../text/prices.ts";

export const audit: CommandSpec<{ month?: Month }> = {
  usage: "audit [area] [file]",
  summary: {
    en: "Compare a retailer's own unit prices with the tariffs, and name the cause of each difference.",
    ja: "これまでに公表した単位料金を計算結果と照らし合わせ、違いがあれば原因を示します。",
  },
  options: [
    {
      ...monthOption("--month", {
        en: "the meter month of a table that has no column of months",
        ja: "検針月の列がない表の、検針月",
      }),
      required: false,
    },
  ],
  examples: ["audit ozora docs/examples/audit.csv", "audit 全団地の単位料金.xlsx"],
  async run({ flags, workspace: open }, operands, { month }) {
    const [path, idOrName] = operands.toReversed();
    const isAreaAlone = idOrName === undefined && !path?.includes(".") && !existsSync(path ?? "");
    if (path === undefined || isAreaAlone)
      throw new WrongCall({ en: "Name the file to check.", ja: "照らし合わせるファイルを指定してください。" });
    const file = await readInputFile(path, MAX_TABLE_BYTES);
    const workspace = open();
    const { audits, remarks, unknown } = await auditFile(workspace, idOrName, file, month);
    const ofAll = <Row>(rowsOf: (audit: AreaAudit) => Row[]): (Row & { area?: string })[] =>
      audits.flatMap((each) =>
        rowsOf(each).map((row) => ({ ...row, area: idOrName === undefined ? each.area.id : undefined })),
      );
    const checked = audits.reduce((count, each) => count + each.checked, 0);
    const mismatches = ofAll((each) => each.mismatches);
    const months = ofAll((each) => each.months);
    const unchecked = ofAll((each) => each.unchecked);
    const result = { checked, mismatches, months, unchecked };
    const sample = audits.some(({ area }) => area.sample);
    const [first] = mismatches;
    const command = first && `gencho calc ${first.area ?? audits[0]?.area.id} --month ${first.month}${flags}`;
    const [only, another] = audits;
    const heading = onLines(
      only && !another ? areaWords(only.area) : { en: `${audits.length} areas`, ja: `${audits.length}区域` },
      sample && SAMPLE_CAVEAT,
      {
        en: `Checked ${counted(checked, "price")}: ${counted(mismatches.length, "difference")}.`,
        ja: `単位料金を${checked}件照らし合わせました。不一致は${mismatches.length}件です。`,
      },
      remarks.some(leavesOut) && {
        en: "Part of the file was not checked. See the warnings.",
        ja: "照らし合わせていない箇所があります。上の「注意」をご覧ください。",
      },
    );
    const tables = audits
      .filter((each) => each.mismatches.length > 0)
      .map((each) => onLines(another && areaWords(each.area), mismatchTable(each)));
    const next = command && { en: `For a month's working: ${command}`, ja: `計算の過程を見るには：${command}` };
    return {
      json: { ...result, sample, remarks },
      text: paragraphs(heading, ...tables, basesText(result), next),
      failures: [
        ...unknown,
        ...unchecked.map(({ area, month, reason }) =>
          sentences(
            area !== undefined && verbatim(`${area}: `),
            { en: `${month} was not checked.`, ja: `${monthText(month)}検針分は照らし合わせられませんでした。` },
            reason,
          ),
        ),
      ],
      failed: mismatches.length > 0,
    };
  },
};

function mismatchTable({ mismatches }: Audit): Message {
  const figures = [
    { en: "Found", ja: "お手元の値" },
    { en: "Expected", ja: "計算結果" },
  ];
  const rows = mismatches.map((mismatch) => {
    const { month, plan, tier, found, expected, cause } = mismatch;
    const { en, ja } = describeMistake(mismatch);
    return [monthWords(month), plan, tier, figure(found), figure(expected), { en: `${cause}: ${en}`, ja }];
  });
  return table([[COLUMNS.month, COLUMNS.plan, COLUMNS.tier, ...figures, COLUMNS.cause], ...rows]);
}

function basesText({ months }: Pick<Audit, "months">): Words {
  const lines = distinct(months.flatMap(({ bases }) => bases)).map((basis) => {
    const which = describeMonths(months.filter(({ bases }) => bases.includes(basis)).map(({ month }) => month));
    return labelled(
      { en: `Fuel prices on the basis "${basis}"`, ja: `原料価格に「${basisWords(basis).ja}」を使った月` },
      which,
    );
  });
  return onLines(...lines);
}
