import { type Month, monthText } from "../../core/calendar.ts";
import { labelled, listed, type Message, onLines, paragraphs } from "../../core/language.ts";
import { writeKeeping } from "../../input/atomic-file.ts";
import { describeFault } from "../../input/fault.ts";
import { readInputFile } from "../../input/file.ts";
import { MAX_TABLE_BYTES } from "../../input/tables/sheet.ts";
import { describeEffect } from "../../operations/areas/effect.ts";
import { type AreaChange } from "../../operations/areas/import-areas.ts";
import { areaWords } from "../../pricing/price-month.ts";
import { type CommandSpec, WrongCall } from "../command.ts";
import { BY_OPTION, DRY_RUN_OPTION } from "../decision-options.ts";
import { monthOption, option, STACK_OPTIONS } from "../options.ts";
import { table } from "../text/layout.ts";
import { describeSaved } from "../text/saved.ts";

export const areasImport: CommandSpec<{ from: Month; like?: string; mend?: boolean; dryRun?: boolean }> = {
  usage: "areas import <file>",
  summary: {
    en: "Write area files from a sheet. A changed row adds a version.",
    ja: "区域の一覧表を取り込みます。変更のある行は、改定として書き足します。",
  },
  options: [
    monthOption("--from", {
      en: "the first meter month of what is new or changed",
      ja: "新しい料金の適用を始める検針月",
    }),
    option("--like <area>", {
      en: "the area that new ones take all else from",
      ja: "新しい区域で、表にない設定を引き継ぐもとの区域",
    }),
    option("--mend", {
      en: "the newest versions were wrong: change them, and add none",
      ja: "改定ではなく、登録済みの最新の料金の誤りを直す",
    }),
    DRY_RUN_OPTION,
    BY_OPTION,
    ...STACK_OPTIONS,
  ],
  examples: ["areas import 団地一覧.xlsx --from 2027-04 --dry-run"],
  async run({ messenger, flags, workspace: open }, [path = ""], { from, like, mend, dryRun = false }) {
    const file = await readInputFile(path, MAX_TABLE_BYTES);
    const workspace = open({ neverSamples: true });
    const { importAreas } = await import("../../operations/areas/import-areas.ts");
    const result = await importAreas(workspace, file, { from, like, mend, dryRun });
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
      dryRun && { en: "Nothing was written.", ja: "確認だけのため、区域ファイルは書き換えていません。" },
      !dryRun &&
        added + changed > 0 && {
          en: `"${next}" publishes them.`,
          ja: `掲載するには、「${next}」を実行してください。`,
        },
    );
    return { json: { ...result, from, dryRun }, text: paragraphs(...result.areas.map(changeText), summary) };
  },
};

function changeText({ area: id, name, status, changes, household }: AreaChange): Message | undefined {
  if (status === "unchanged") return undefined;
  const header = [
    { en: "Item", ja: "項目" },
    { en: "Old", ja: "旧" },
    { en: "New", ja: "新" },
  ];
  const rows =
    status === "added"
      ? changes.filter(({ item }) => !item.endsWith("端数処理")).map(({ item, after }) => [item, after])
      : [header, ...changes.map(({ item, before, after }) => [item, before, after])];
  return onLines(
    labelled(areaWords({ id, name }), status === "added" ? { en: "new", ja: "追加" } : { en: "changed", ja: "変更" }),
    table(rows),
    household && table([[describeEffect(household)]]),
  );
}

export const areasExport: CommandSpec = {
  usage: "areas export <file>",
  summary: {
    en: "Write every area's newest version as a sheet, to edit and bring back.",
    ja: "全区域の最新の料金表を、編集して取り込める表に書き出します。",
  },
  examples: ["areas export 団地一覧.xlsx"],
  async run({ workspace }, [file = ""]) {
    const format = (["xlsx", "csv"] as const).find((ending) => file.toLowerCase().endsWith(`.${ending}`));
    if (!format)
      throw new WrongCall({
        en: "Name a file that ends in .xlsx or .csv.",
        ja: "ファイル名の末尾は、.xlsx か .csv にしてください。",
      });
    const { exportAreas } = await import("../../operations/areas/export-areas.ts");
    const { bytes, areas, partial, faults } = await exportAreas(workspace({ neverSamples: true }), format);
    const kept = await writeKeeping(file, bytes);
    const more = listed(partial);
    const text = onLines(
      describeSaved(file, kept),
      areas === 0 && {
        en: "There is no area yet, so it is a form with an example.",
        ja: "区域がまだないため、記入例つきのひな形です。",
      },
      partial.length > 0 && {
        en: `These have more than the sheet can say, which an import keeps (see 備考): ${more.en}`,
        ja: `次の区域には、表に書けない設定があります（備考の列を参照）。取り込んでも、その設定は残ります：${more.ja}`,
      },
    );
    return { json: { file, areas, partial }, text, failures: faults.map(describeFault) };
  },
};
