import { describeAreaMonths } from "../../adjust/grouped-messages.ts";
import { type Month } from "../../core/calendar.ts";
import { formatCountWithNoun, joinSentences, prefixWithLabel } from "../../core/localization.ts";
import { writeFileKeepingOldCopy } from "../../input/atomic-file.ts";
import { type CommandSpec } from "../command-spec.ts";
import { AWS_STACK_OPTIONS, defineMonthOption, defineOption } from "../options.ts";
import { describeSavedFile } from "../output/saved-file.ts";

export const printNoticesCommand: CommandSpec<{ month: Month; draft?: boolean; sheet?: boolean }> = {
  usage: "print <file>",
  summary: {
    en: "Join every area's notice for a month into one PDF.",
    ja: "全区域のお知らせを、1つのPDFにまとめます。",
  },
  options: [
    defineMonthOption(),
    defineOption("--draft", {
      en: "include months that are held or not yet run, marked as drafts (下書き), after an approval sheet (決裁書)",
      ja: "承認待ちや掲載前の区域も「下書き」として含め、先頭に決裁書を付ける",
    }),
    defineOption("--sheet", {
      en: "print each area's one-page adjustment sheet (調整額表) in place of its full notice",
      ja: "お知らせの全文の代わりに、区域ごとに1枚の調整額表（掲示・配布用）を印刷する",
    }),
    ...AWS_STACK_OPTIONS,
  ],
  examples: [
    "print お知らせ.pdf --month 2027-01",
    "print 調整額表.pdf --month 2027-01 --sheet",
    "print 回覧.pdf --month 2027-01 --draft",
  ],
  async run({ reporter, createWorkspace }, [file = ""], { month, draft = false, sheet = false }) {
    const { renderMonthNoticesPdf } = await import("../../operations/site/print.ts");
    const content = sheet ? "adjustment-sheets" : "notices";
    const { bytes, areas, leftOut } = await renderMonthNoticesPdf(createWorkspace(), { month, draft, content });
    const renamedOldFile = await writeFileKeepingOldCopy(file, bytes);
    const draftCount = areas.filter((area) => area.draft).length;
    const leftOutLabel = { en: "Left out, because it is not published", ja: "掲載前のため、含めていません" };
    if (leftOut.length > 0) reporter.warn(prefixWithLabel(leftOutLabel, describeAreaMonths(leftOut)));
    const countMessage = {
      en: `It holds ${formatCountWithNoun(areas.length, sheet ? "adjustment sheet" : "notice")}, ${draftCount} of them drafts.`,
      ja: `${sheet ? "調整額表" : "お知らせ"}は${areas.length}区域分（うち下書き${draftCount}区域）です。`,
    };
    return {
      json: { file, month, areas, leftOut },
      text: joinSentences(describeSavedFile(file, renamedOldFile), countMessage),
    };
  },
};
