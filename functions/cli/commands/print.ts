import { describeAreaMonths } from "../../adjust/grouped-messages.ts";
import { type Month } from "../../core/calendar.ts";
import { formatCountWithNoun, joinSentences, prefixWithLabel } from "../../core/localization.ts";
import { writeFileKeepingOldCopy } from "../../input/atomic-file.ts";
import { type CommandSpec } from "../command-spec.ts";
import { AWS_STACK_OPTIONS, defineMonthOption, defineOption } from "../options.ts";
import { describeSavedFile } from "../output/saved-file.ts";

export const printNoticesCommand: CommandSpec<{ month: Month; draft?: boolean }> = {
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
    ...AWS_STACK_OPTIONS,
  ],
  examples: ["print お知らせ.pdf --month 2027-01", "print 回覧.pdf --month 2027-01 --draft"],
  async run({ reporter, createWorkspace }, [file = ""], { month, draft = false }) {
    const { renderMonthNoticesPdf } = await import("../../operations/site/print.ts");
    const { bytes, areas, leftOut } = await renderMonthNoticesPdf(createWorkspace(), { month, draft });
    const renamedOldFile = await writeFileKeepingOldCopy(file, bytes);
    const draftCount = areas.filter((area) => area.draft).length;
    const leftOutLabel = { en: "Left out, because it is not published", ja: "掲載前のため、含めていません" };
    if (leftOut.length > 0) reporter.warn(prefixWithLabel(leftOutLabel, describeAreaMonths(leftOut)));
    const countMessage = {
      en: `It holds ${formatCountWithNoun(areas.length, "notice")}, ${draftCount} of them drafts.`,
      ja: `お知らせは${areas.length}区域分（うち下書き${draftCount}区域）です。`,
    };
    return {
      json: { file, month, areas, leftOut },
      text: joinSentences(describeSavedFile(file, renamedOldFile), countMessage),
    };
  },
};
