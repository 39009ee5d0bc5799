import { describeMonths } from "../../core/calendar.ts";
import { counted, type Message, onLines, paragraphs, remedy, sentences } from "../../core/language.ts";
import { present } from "../../core/lists.ts";
import { byName } from "../../core/names.ts";
import { type AreaAfterRun, type FirstMonths, type RunRequest, runBothJobs } from "../../operations/run.ts";
import { areaWords } from "../../pricing/price-month.ts";
import { type CommandSpec } from "../command.ts";
import { ALLOW_REVISED_OPTION, option, STACK_OPTIONS } from "../options.ts";
import { sourceAddresses } from "../terminal.ts";
import { COLUMNS, figure, table } from "../text/layout.ts";
import { monthsInBrief } from "../text/status.ts";

interface Options {
  fetch?: boolean;
  allowRevised?: boolean;
  verify?: boolean;
  yes?: boolean;
}

export const run: CommandSpec<Options> = {
  usage: "run",
  summary: {
    en: "Price and record every month that is due, then publish the site.",
    ja: "計算できる月をすべて計算して台帳に記録し、お知らせを掲載します。",
  },
  options: [
    option("--fetch", {
      en: "first take in new statistics from e-Stat",
      ja: "先に、e-Statから最新の貿易統計を取得する",
    }),
    ALLOW_REVISED_OPTION,
    option("--yes", { en: "at a terminal, do not ask before the first run publishes", ja: "初回の掲載前の確認を省く" }),
    ...STACK_OPTIONS,
    option("--verify", {
      en: "with --stack: look for missing files in every area, as a local run always does",
      ja: "AWS上のサイトで、すべての区域のファイルがそろっているか確かめる",
    }),
  ],
  examples: ["run", "run --allow-revised", "run --fetch --stack Gencho"],

  async run({ terminal, messenger, workspace: open }, _, { fetch, allowRevised = false, verify, yes }) {
    const workspace = open();
    const request: RunRequest = {
      fetch: fetch ? sourceAddresses(terminal) : undefined,
      allowRevised,
      verify,
      confirmFirstRun: terminal.ask && !yes ? (areas) => messenger.confirm(firstRunText(areas)) : undefined,
    };
    const result = await messenger.onOneLine(() => runBothJobs(workspace, request));
    const { recorded, held, filesWritten, siteAddress, areas, failures } = result;
    const errors = failures.length;
    const text = {
      en: `Recorded ${counted(recorded, "month")}, held ${held}, wrote ${counted(filesWritten, "file")}${errors > 0 ? `, with ${counted(errors, "error")}` : ""}.\nSite: ${siteAddress}`,
      ja: `新しく記録した料金は${recorded}件、承認待ち・保留は${held}件${errors > 0 ? `、エラーは${errors}件` : ""}です（更新したファイル：${filesWritten}個）。\nサイト：${siteAddress}`,
    };
    const summary = terminal.columns !== undefined && areasText(areas);
    return { json: { recorded, held, filesWritten }, text: paragraphs(summary, text), failures };
  },
};

function areasText(areas: readonly AreaAfterRun[]): Message {
  const header = [
    COLUMNS.area,
    { en: "Newest", ja: "最新の月" },
    { en: "New", ja: "今回の件数" },
    { en: "Held", ja: "承認待ち・保留" },
    { en: "Waiting", ja: "準備待ち" },
  ];
  const rows = areas
    .toSorted(byName)
    .map(({ name, newest, recorded, held, waiting }) => [
      name,
      monthsInBrief(present(newest)),
      String(recorded),
      monthsInBrief(held),
      monthsInBrief(waiting),
    ]);
  const why = { en: "Some months wait for figures.", ja: "原料価格などを待っている月があります。" };
  const isWaiting = areas.some(({ waiting }) => waiting.length > 0);
  return onLines(table([header, ...rows], ""), isWaiting && sentences(why, remedy("status")));
}

function firstRunText(areas: FirstMonths[]): Message {
  const header = [COLUMNS.area, COLUMNS.meterMonth, { en: "Newest net adjustment", ja: "最新月の調整額（値引き後）" }];
  const rows = areas.map(({ area, months }) => [
    areaWords(area),
    describeMonths(months.map(({ prices }) => prices.month)),
    figure(months[0]?.prices.netAdjustment),
  ]);
  return onLines(
    {
      en: "The ledger is empty. This run would record and publish these months, which only a correction can change afterwards:",
      ja: "台帳はまだ空です。次の月を記録して掲載します。掲載した後は、訂正でしか変えられません。",
    },
    table([header, ...rows]),
    {
      en: 'If they were published before, answer no, and bring the ledger back with "gencho restore".',
      ja: "以前にgenchoで掲載したことがある場合は、ここでやめて、「gencho restore」で控えから台帳を戻してください。",
    },
  );
}
