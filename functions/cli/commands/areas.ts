import { type Month, monthText } from "../../core/calendar.ts";
import { listed, onLines, paragraphs, remedy } from "../../core/language.ts";
import { writeKeeping } from "../../input/atomic-file.ts";
import { describeFault } from "../../input/fault.ts";
import { readInputFile } from "../../input/file.ts";
import { MAX_TABLE_BYTES } from "../../input/tables/sheet.ts";
import { NOT_BROUGHT_BACK } from "../../operations/areas/area-messages.ts";
import { type AreaChange } from "../../operations/areas/change.ts";
import { areaWords } from "../../pricing/price-month.ts";
import { type CommandSpec, WrongCall } from "../command.ts";
import { BY_OPTION, DRY_RUN_OPTION } from "../decision-options.ts";
import { monthOption, option, STACK_OPTIONS } from "../options.ts";
import { areaChangeText } from "../text/area-change.ts";
import { describeSaved } from "../text/saved.ts";

const NOT_WRITTEN = { en: "Nothing was written.", ja: "確認だけのため、区域ファイルは書き換えていません。" };

export const areasImport: CommandSpec<{
  from: Month;
  like?: string;
  mend?: boolean;
  mendLater?: boolean;
  move?: boolean;
  dryRun?: boolean;
}> = {
  usage: "areas import <file>",
  summary: {
    en: "Write area files from a sheet. A changed row adds a version.",
    ja: "区域の一覧表を取り込みます。変更のある行は、改定として書き足します。",
  },
  options: [
    monthOption("--from", {
      en: "the first meter month of what is new or changed; with --mend, a month of the version that is wrong",
      ja: "新しい料金の適用を始める検針月（--mend では、誤りのある料金の検針月）",
    }),
    option("--like <area>", {
      en: "the area that new ones take all else from",
      ja: "新しい区域で、表にない設定を引き継ぐもとの区域",
    }),
    option("--mend", {
      en: "the versions in force in that month were wrong: change them, and add none",
      ja: "改定ではなく、その月の料金の誤りを直す",
    }),
    option("--mend-later", {
      en: "as --mend, and also the later versions that have the same slip",
      ja: "--mend に加えて、同じ誤りのある後の料金も直す",
    }),
    {
      ...option("--move", {
        en: "a coming version begins in that month instead",
        ja: "登録済みで掲載前の改定を、その月からの適用に変更する",
      }),
      conflicts: "mend",
    },
    DRY_RUN_OPTION,
    BY_OPTION,
    ...STACK_OPTIONS,
  ],
  examples: ["areas import 団地一覧.xlsx --from 2027-04 --dry-run"],
  async run(
    { messenger, flags, workspace: open },
    [path = ""],
    { from, like, mendLater, mend = mendLater, move, dryRun = false },
  ) {
    const file = await readInputFile(path, MAX_TABLE_BYTES);
    const workspace = open({ neverSamples: true });
    const { importAreas } = await import("../../operations/areas/import-areas.ts");
    const result = await importAreas(workspace, file, { from, like, mend, mendLater, move, dryRun });
    for (const fault of [...result.remarks, ...result.warnings]) messenger.warn(describeFault(fault));
    const count = (wanted: AreaChange["status"]): number =>
      result.areas.filter(({ status }) => status === wanted).length;
    const added = count("added");
    const changed = count("changed");
    const unchanged = count("unchanged");
    const absent = listed(result.absent.map(areaWords));
    const next = workspace.storage.isDeployed ? "npm run deploy" : `gencho run${flags}`;
    const summary = onLines(
      result.absent.length > 0 && {
        en: `Not in the sheet, and left alone: ${absent.en}`,
        ja: `表にない区域は、そのままにしています：${absent.ja}`,
      },
      {
        en: `From ${from}: ${added} added, ${changed} changed, ${unchanged} unchanged.`,
        ja: `${monthText(from)}検針分から：追加${added}区域、変更${changed}区域、変更なし${unchanged}区域。`,
      },
      dryRun && NOT_WRITTEN,
      !dryRun &&
        added + changed > 0 && { en: `"${next}" publishes them.`, ja: `掲載するには、「${next}」を実行してください。` },
      !dryRun && mend && changed > 0 && remedy("correct"),
    );
    return { json: { ...result, from, dryRun }, text: paragraphs(...result.areas.map(areaChangeText), summary) };
  },
};

export const areasEnd: CommandSpec<{ month?: Month; undo?: boolean; dryRun?: boolean }> = {
  usage: "areas end <area>",
  summary: {
    en: "End an area's supply with a last month. Its notices stay.",
    ja: "最後の検針月を決めて、区域の供給を終了します。お知らせは残ります。",
  },
  options: [
    {
      ...monthOption("--month", { en: "the last meter month", ja: "最後の検針月" }),
      required: false,
      conflicts: "undo",
    },
    option("--undo", { en: "take the end back", ja: "供給の終了を取り消す" }),
    DRY_RUN_OPTION,
    BY_OPTION,
    ...STACK_OPTIONS,
  ],
  examples: ["areas end 101 --month 2027-03"],
  async run({ workspace: open }, [area = ""], { month, undo, dryRun = false }) {
    if (!month && !undo)
      throw new WrongCall({
        en: "Give the last month with --month.",
        ja: "最後の検針月を、--month で指定してください。",
      });
    const workspace = open({ neverSamples: true });
    const { endArea } = await import("../../operations/areas/end-area.ts");
    const { change, failures } = await endArea(workspace, { area, month, dryRun });
    const text = areaChangeText(change) ?? { en: "It was so already.", ja: "すでに、そのとおりになっています。" };
    return {
      json: { ...change, dryRun },
      text: onLines(
        text,
        undo && change.status === "changed" && NOT_BROUGHT_BACK,
        dryRun && NOT_WRITTEN,
        !dryRun && workspace.storage.isDeployed && remedy("deploy"),
      ),
      failures,
    };
  },
};

export const areasExport: CommandSpec<{ month?: Month; allColumns?: boolean }> = {
  usage: "areas export <file>",
  summary: {
    en: "Write every area's newest version as a sheet, to edit and bring back.",
    ja: "全区域の最新の料金表を、編集して取り込める表に書き出します。",
  },
  options: [
    {
      ...monthOption("--month", {
        en: "the versions in force in this month, in place of the newest",
        ja: "最新の料金ではなく、この検針月の料金を書き出す",
      }),
      required: false,
    },
    option("--all-columns", {
      en: "every column and sheet, with help, and not only those in use",
      ja: "使っていない列やシート、書き方の説明も入れる",
    }),
    ...STACK_OPTIONS,
  ],
  examples: ["areas export 団地一覧.xlsx", "areas export 12月.xlsx --month 2026-12"],
  async run({ workspace }, [file = ""], { month, allColumns }) {
    const format = (["xlsx", "csv"] as const).find((ending) => file.toLowerCase().endsWith(`.${ending}`));
    if (!format)
      throw new WrongCall({
        en: "Name a file that ends in .xlsx or .csv.",
        ja: "ファイル名の末尾は、.xlsx か .csv にしてください。",
      });
    const { exportAreas } = await import("../../operations/areas/export-areas.ts");
    const { bytes, areas, partial, absent, faults } = await exportAreas(workspace({ neverSamples: true }), {
      format,
      month,
      allColumns,
    });
    const kept = await writeKeeping(file, bytes);
    const more = listed(partial);
    const text = onLines(
      describeSaved(file, kept),
      areas === 0 && {
        en: "There is no area yet, so it is a form with examples.",
        ja: "区域がまだないため、記入例つきのひな形です。",
      },
      absent.length > 0 && {
        en: `These have no version for that month: ${listed(absent).en}`,
        ja: `次の区域には、その月の料金がありません：${listed(absent).ja}`,
      },
      partial.length > 0 && {
        en: `These have more than the sheet can say, which an import keeps (see 備考): ${more.en}`,
        ja: `次の区域には、表に書けない設定があります（備考の列を参照）。取り込んでも、その設定は残ります：${more.ja}`,
      },
    );
    return { json: { file, areas, partial, absent }, text, failures: faults.map(describeFault) };
  },
};
