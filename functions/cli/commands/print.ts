import { describeAreaMonths } from "../../adjust/grouping.ts";
import { type Month } from "../../core/calendar.ts";
import { counted, labelled, sentences } from "../../core/language.ts";
import { writeKeeping } from "../../input/atomic-file.ts";
import { type CommandSpec } from "../command.ts";
import { monthOption, option, STACK_OPTIONS } from "../options.ts";
import { describeSaved } from "../text/saved.ts";

export const printCommand: CommandSpec<{ month: Month; draft?: boolean }> = {
  usage: "print <file>",
  summary: {
    en: "Join every area's notice for a month into one PDF.",
    ja: "全区域のお知らせを、1つのPDFにまとめます。",
  },
  options: [
    monthOption(),
    option("--draft", {
      en: "include months that are held or not yet run, marked 下書き, after a 決裁書",
      ja: "承認待ちや掲載前の区域も「下書き」として含め、先頭に決裁書を付ける",
    }),
    ...STACK_OPTIONS,
  ],
  examples: ["print お知らせ.pdf --month 2027-01", "print 回覧.pdf --month 2027-01 --draft"],
  async run({ messenger, workspace }, [file = ""], { month, draft = false }) {
    const { printNotices } = await import("../../operations/site/print.ts");
    const { bytes, areas, leftOut } = await printNotices(workspace(), { month, draft });
    const kept = await writeKeeping(file, bytes);
    const drafts = areas.filter((area) => area.draft).length;
    const unpublished = { en: "Left out, because it is not published", ja: "掲載前のため、含めていません" };
    if (leftOut.length > 0) messenger.warn(labelled(unpublished, describeAreaMonths(leftOut)));
    const count = {
      en: `It holds ${counted(areas.length, "notice")}, ${drafts} of them drafts.`,
      ja: `お知らせは${areas.length}区域分（うち下書き${drafts}区域）です。`,
    };
    return { json: { file, month, areas, leftOut }, text: sentences(describeSaved(file, kept), count) };
  },
};
