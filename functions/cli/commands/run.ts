import { describeMonths } from "../../core/calendar.ts";
import { counted, type Say } from "../../core/language.ts";
import { type FirstMonths, runBothJobs } from "../../operations/run.ts";
import { areaWords } from "../../pricing/price-month.ts";
import { type CommandSpec } from "../command.ts";
import { ALLOW_REVISED_OPTION, option, STACK_OPTIONS } from "../options.ts";
import { sourceAddresses } from "../terminal.ts";
import { COLUMNS } from "../text/columns.ts";
import { figure, lines, table } from "../text/layout.ts";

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

  async run({ say, terminal, messenger, workspace }, _, { fetch, allowRevised = false, verify, yes }) {
    const { recorded, held, filesWritten, siteAddress, failures } = await runBothJobs(workspace(), {
      fetch: fetch ? sourceAddresses(terminal) : undefined,
      allowRevised,
      verify,
      confirmFirstRun: terminal.ask && !yes ? (areas) => messenger.confirm(firstRunText(areas, say)) : undefined,
    });
    const errors = failures.length;
    const text = say({
      en: `Recorded ${counted(recorded, "month")}, held ${held}, wrote ${counted(filesWritten, "file")}${errors > 0 ? `, with ${counted(errors, "error")}` : ""}.\nSite: ${siteAddress}`,
      ja: `新しく記録した料金は${recorded}件、保留は${held}件${errors > 0 ? `、エラーは${errors}件` : ""}です（更新したファイル：${filesWritten}個）。\nサイト：${siteAddress}`,
    });
    return { json: { recorded, held, filesWritten }, text, failures };
  },
};

function firstRunText(areas: FirstMonths[], say: Say): string {
  const header = [COLUMNS.area, COLUMNS.meterMonth, { en: "Newest net adjustment", ja: "最新月の調整額（値引き後）" }];
  const rows = areas.map(({ area, months }) => [
    say(areaWords(area)),
    say(describeMonths(months.map(({ prices }) => prices.month))),
    figure(months[0]?.prices.netAdjustment),
  ]);
  return lines(
    say({
      en: "The ledger is empty. This run would record and publish these months, which only a correction can change afterwards:",
      ja: "台帳はまだ空です。次の月を記録して掲載します。掲載した後は、訂正でしか変えられません。",
    }),
    table([header.map(say), ...rows]),
    say({
      en: 'If they were published before, answer no, and bring the ledger back with "gencho restore".',
      ja: "以前にgenchoで掲載したことがある場合は、ここでやめて、「gencho restore」で控えから台帳を戻してください。",
    }),
  );
}
