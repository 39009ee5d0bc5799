import { compareByAreaName } from "../../core/area-order.ts";
import { describeMonthRanges } from "../../core/calendar.ts";
import { keepTruthy } from "../../core/lists.ts";
import {
  describeRemedy,
  formatCountWithNoun,
  joinLines,
  joinParagraphs,
  joinSentences,
  type Message,
} from "../../core/localization.ts";
import {
  type AreaRunSummary,
  type FirstRunAreaPreview,
  type MonthlyRunRequest,
  runMonthlyPricingAndPublishing,
} from "../../operations/run.ts";
import { describeAreaName } from "../../pricing/price-month.ts";
import { type CommandSpec } from "../command-spec.ts";
import { ALLOW_REVISED_STATISTICS_OPTION, AWS_STACK_OPTIONS, defineOption } from "../options.ts";
import { describeMonthsBriefly } from "../output/status.ts";
import { buildTerminalTable, COLUMN_HEADINGS, formatAmountCell } from "../output/tables.ts";
import { getStatisticsSourceSettings } from "../terminal.ts";

interface PriceAndPublishCommandOptions {
  fetch?: boolean;
  allowRevised?: boolean;
  verify?: boolean;
  yes?: boolean;
}

export const priceAndPublishCommand: CommandSpec<PriceAndPublishCommandOptions> = {
  usage: "run",
  summary: {
    en: "Price and record every month that is due, then publish the site.",
    ja: "計算できる月をすべて計算して台帳に記録し、お知らせを掲載します。",
  },
  options: [
    defineOption("--fetch", {
      en: "first fetch new statistics from e-Stat",
      ja: "先に、e-Statから最新の貿易統計を取得する",
    }),
    ALLOW_REVISED_STATISTICS_OPTION,
    defineOption("--yes", {
      en: "at a terminal, do not ask before the first run publishes",
      ja: "初回の掲載前の確認を省く",
    }),
    ...AWS_STACK_OPTIONS,
    defineOption("--verify", {
      en: "with --stack: look for missing files in every area, as a local run always does",
      ja: "AWS上のサイトで、すべての区域のファイルがそろっているか確かめる",
    }),
  ],
  examples: ["run", "run --allow-revised", "run --fetch --stack Gencho"],

  async run({ terminal, reporter, createWorkspace }, _, { fetch, allowRevised = false, verify, yes }) {
    const workspace = createWorkspace();
    const request: MonthlyRunRequest = {
      fetch: fetch ? getStatisticsSourceSettings(terminal) : undefined,
      allowRevised,
      verify,
    };
    const confirmFirstRun = (areas: FirstRunAreaPreview[]): Promise<void> =>
      reporter.confirm(describeFirstRunWarning(areas));
    const { recorded, held, filesWritten, siteAddress, areas, failures, tasks } = await reporter.withSingleLineProgress(
      async () => {
        const result = await runMonthlyPricingAndPublishing(
          workspace,
          request,
          terminal.ask && !yes ? confirmFirstRun : undefined,
        );
        for (const note of result.notes) reporter.reportProgress(note);
        return result;
      },
    );
    const errorCount = failures.length;
    const totals = {
      en: `Recorded ${formatCountWithNoun(recorded, "month")}, held ${held}, wrote ${formatCountWithNoun(filesWritten, "file")}${errorCount > 0 ? `, with ${formatCountWithNoun(errorCount, "error")}` : ""}.\nSite: ${siteAddress}`,
      ja: `新しく記録した料金は${recorded}件、承認待ち・保留は${held}件${errorCount > 0 ? `、エラーは${errorCount}件` : ""}です（更新したファイル：${filesWritten}個）。\nサイト：${siteAddress}`,
    };
    const areaTable = terminal.columns !== undefined && describeAreasAfterRun(areas);
    return { json: { recorded, held, filesWritten }, text: joinParagraphs(areaTable, totals), failures, tasks };
  },
};

function describeAreasAfterRun(areas: readonly AreaRunSummary[]): Message {
  const header = [
    COLUMN_HEADINGS.area,
    { en: "Newest", ja: "最新の月" },
    { en: "New", ja: "今回の件数" },
    { en: "Held", ja: "承認待ち・保留" },
    { en: "Waiting", ja: "準備待ち" },
  ];
  const rows = areas
    .toSorted(compareByAreaName)
    .map(({ name, newest, recorded, held, waiting }) => [
      name,
      describeMonthsBriefly(keepTruthy(newest)),
      String(recorded),
      describeMonthsBriefly(held),
      describeMonthsBriefly(waiting),
    ]);
  const waitingMessage = { en: "Some months wait for figures.", ja: "原料価格などを待っている月があります。" };
  const isWaiting = areas.some(({ waiting }) => waiting.length > 0);
  return joinLines(
    buildTerminalTable([header, ...rows], ""),
    isWaiting && joinSentences(waitingMessage, describeRemedy("status")),
  );
}

/** Lists the months that the first run on an empty ledger would publish, so that the user can confirm them. */
function describeFirstRunWarning(areas: FirstRunAreaPreview[]): Message {
  const header = [
    COLUMN_HEADINGS.area,
    COLUMN_HEADINGS.meterMonth,
    { en: "Newest net adjustment", ja: "最新月の調整額（値引き後）" },
  ];
  const rows = areas.map(({ area, months }) => [
    describeAreaName(area),
    describeMonthRanges(months.map(({ prices }) => prices.month)),
    formatAmountCell(months[0]?.prices.netAdjustment),
  ]);
  return joinLines(
    {
      en: "The ledger is empty. This run would record and publish these months, which only a correction can change afterwards:",
      ja: "台帳はまだ空です。次の月を記録して掲載します。掲載した後は、訂正でしか変えられません。",
    },
    buildTerminalTable([header, ...rows]),
    {
      en: 'If they were published before, answer no, and restore the ledger with "gencho restore".',
      ja: "以前にgenchoで掲載したことがある場合は、ここでやめて、「gencho restore」で控えから台帳を戻してください。",
    },
  );
}
