import { formatJapaneseMonth, type Month } from "../../core/calendar.ts";
import { joinLines, joinParagraphs, joinWithCommas, type Message } from "../../core/localization.ts";
import { writeFileKeepingOldCopy } from "../../input/atomic-file.ts";
import { describeFault } from "../../input/fault.ts";
import { REMOVED_VERSION_NOT_RESTORED_MESSAGE } from "../../operations/areas/area-messages.ts";
import { type AreaSheetImportDetails, describeLatePublishingStart } from "../../operations/areas/import-areas.ts";
import { type AreaChange } from "../../operations/areas/proposed-change.ts";
import { describeAreaName } from "../../pricing/price-month.ts";
import {
  CHANGE_COMMAND_OPTIONS,
  type ChangeCommandOptions,
  runChangeCommand,
  TARIFF_EDIT_REASON_OPTION,
} from "../change-command.ts";
import { type CommandSpec, CommandUsageError } from "../command-spec.ts";
import { AWS_STACK_OPTIONS, defineMonthOption, defineOption, defineOptionalMonthOption } from "../options.ts";
import { describeAreaChange } from "../output/area-changes.ts";
import { describeSavedFile } from "../output/saved-file.ts";

export const importAreasCommand: CommandSpec<
  {
    from: Month;
    publishFrom?: Month;
    like?: string;
    mend?: boolean;
    mendLater?: boolean;
    backdate?: boolean;
    move?: boolean;
    area?: string[];
  } & ChangeCommandOptions
> = {
  usage: "areas import <file>",
  summary: {
    en: "Write area files from an area sheet. A changed row adds a version.",
    ja: "区域の一覧表を取り込みます。変更のある行は、改定として書き足します。",
  },
  options: [
    defineMonthOption("--from", {
      en: "the first meter month of the new versions; with --mend, any month of the version that is wrong",
      ja: "新しい料金の適用を始める検針月（--mend では、誤りのある料金の検針月）",
    }),
    defineOptionalMonthOption("--publish-from", {
      en: "the first meter month that is published for new areas, if that is later than --from",
      ja: "新しい区域の、掲載を始める検針月（--from より後の月から掲載する場合）",
    }),
    defineOption("--like <area>", {
      en: "the area from which new areas copy the settings that the sheet lacks",
      ja: "新しい区域で、表にない設定を引き継ぐもとの区域",
    }),
    {
      ...defineOption("--backdate", {
        en: "the prices changed in a published month, or before a later version: earlier months and later versions stay",
        ja: "掲載済みの月からの改定や、登録済みの改定より前の改定を入れる（それより前の月と、後の改定はそのまま）",
      }),
      conflicts: "mend",
    },
    defineOption("--mend", {
      en: "the versions in force in that month were wrong: edit them in place, and add no version",
      ja: "改定ではなく、その月の料金の誤りを直す",
    }),
    defineOption("--mend-later", {
      en: "as --mend (or with --backdate), and also change the later versions that have the same old value",
      ja: "--mend か --backdate に加えて、同じ値が残っている後の料金も直す",
    }),
    {
      ...defineOption("--move", {
        en: "move the start of an unpublished version to that month",
        ja: "登録済みで掲載前の改定を、その月からの適用に変更する",
      }),
      conflicts: "mend",
    },
    {
      flags: "--area <area>",
      description: {
        en: "change only this area, and leave the sheet's other rows out; can be repeated",
        ja: "この区域だけを変更し、表のほかの行は使わない（複数回指定できます）",
      },
      parse: (area, earlierAreas: string[] = []) => [...earlierAreas, area],
    },
    TARIFF_EDIT_REASON_OPTION,
    ...CHANGE_COMMAND_OPTIONS,
  ],
  examples: [
    "areas import 団地一覧.xlsx --from 2027-04 --dry-run",
    "areas import 団地一覧.xlsx --from 2027-01 --backdate",
    "areas import 団地一覧.xlsx --from 2027-05 --move --area 101",
  ],
  run(
    context,
    [file = ""],
    {
      from,
      publishFrom,
      like,
      backdate,
      move,
      area: areas,
      mendLater,
      mend = mendLater && !backdate && !move,
      ...options
    },
  ) {
    const workspace = context.createWorkspace({ neverSamples: true });
    return runChangeCommand(
      context,
      workspace,
      { kind: "import-areas", file, areas, from, publishFrom, like, mend, backdate, mendLater, move },
      options,
      {
        describe: ({ details }) =>
          joinParagraphs(
            ...details.areas.map(describeAreaChange),
            joinLines(summariseAreaSheet(details, from), describeLatePublishingStart(details)),
          ),
        toJson: ({ details: { fileName, ...details } }) => ({ ...details, from }),
      },
    );
  },
};

function summariseAreaSheet({ areas, absent, unselected }: AreaSheetImportDetails, from: Month): Message {
  const countAreas = (wantedStatus: AreaChange["status"]): number =>
    areas.filter(({ status }) => status === wantedStatus).length;
  const added = countAreas("added");
  const changed = countAreas("changed");
  const unchanged = countAreas("unchanged");
  const absentNames = joinWithCommas(absent.map(describeAreaName));
  const unselectedNames = joinWithCommas(unselected.map(describeAreaName));
  return joinLines(
    unselected.length > 0 && {
      en: `Not named, and left alone: ${unselectedNames.en}`,
      ja: `指定していない区域は、そのままにしています：${unselectedNames.ja}`,
    },
    absent.length > 0 && {
      en: `Not in the sheet, and left alone: ${absentNames.en}`,
      ja: `表にない区域は、そのままにしています：${absentNames.ja}`,
    },
    {
      en: `From ${from}: ${added} added, ${changed} changed, ${unchanged} unchanged.`,
      ja: `${formatJapaneseMonth(from)}検針分から：追加${added}区域、変更${changed}区域、変更なし${unchanged}区域。`,
    },
  );
}

export const endAreaCommand: CommandSpec<{ month?: Month; undo?: boolean } & ChangeCommandOptions> = {
  usage: "areas end <area>",
  summary: {
    en: "End an area's supply with a last month. Its notices stay.",
    ja: "最後の検針月を決めて、区域の供給を終了します。お知らせは残ります。",
  },
  options: [
    {
      ...defineMonthOption("--month", { en: "the last meter month", ja: "最後の検針月" }),
      required: false,
      conflicts: "undo",
    },
    defineOption("--undo", { en: "cancel the end of supply", ja: "供給の終了を取り消す" }),
    TARIFF_EDIT_REASON_OPTION,
    ...CHANGE_COMMAND_OPTIONS,
  ],
  examples: ["areas end 101 --month 2027-03"],
  run(context, [area = ""], { month, undo, ...options }) {
    if (!month && !undo)
      throw new CommandUsageError({
        en: "Give the last month with --month.",
        ja: "最後の検針月を、--month で指定してください。",
      });
    const workspace = context.createWorkspace({ neverSamples: true });
    return runChangeCommand(context, workspace, { kind: "end-area", area, month }, options, {
      describe: ({ details: change }) =>
        joinLines(
          describeAreaChange(change) ?? { en: "Nothing needed to change.", ja: "すでに、そのとおりになっています。" },
          undo && change.status === "changed" && REMOVED_VERSION_NOT_RESTORED_MESSAGE,
        ),
      toJson: ({ details }) => details,
    });
  },
};

export const removeAreaCommand: CommandSpec<ChangeCommandOptions> = {
  usage: "areas remove <area>",
  summary: {
    en: "Remove an area that has never been published, such as a trial.",
    ja: "試しに登録した区域など、掲載したことのない区域を削除します。",
  },
  options: [TARIFF_EDIT_REASON_OPTION, ...CHANGE_COMMAND_OPTIONS],
  examples: ["areas remove test --dry-run"],
  run(context, [area = ""], options) {
    const workspace = context.createWorkspace({ neverSamples: true });
    return runChangeCommand(context, workspace, { kind: "remove-area", area }, options, {
      describe: ({ subject }, isDone) =>
        isDone
          ? { en: `Removed ${subject.en}.`, ja: `${subject.ja}を削除しました。` }
          : { en: `Would remove ${subject.en}.`, ja: `${subject.ja}を削除します。` },
      toJson: ({ details }) => details,
    });
  },
};

export const exportAreasCommand: CommandSpec<{ month?: Month; allColumns?: boolean }> = {
  usage: "areas export <file>",
  summary: {
    en: "Write every area's newest version as an area sheet, to edit and import.",
    ja: "全区域の最新の料金表を、編集して取り込める表に書き出します。",
  },
  options: [
    {
      ...defineMonthOption("--month", {
        en: "the versions in force in this month, in place of the newest",
        ja: "最新の料金ではなく、この検針月の料金を書き出す",
      }),
      required: false,
    },
    defineOption("--all-columns", {
      en: "every column and sheet, with help, and not only those in use",
      ja: "使っていない列やシート、書き方の説明も入れる",
    }),
    ...AWS_STACK_OPTIONS,
  ],
  examples: ["areas export 団地一覧.xlsx", "areas export 12月.xlsx --month 2026-12"],
  async run({ createWorkspace }, [file = ""], { month, allColumns }) {
    const format = (["xlsx", "csv"] as const).find((extension) => file.toLowerCase().endsWith(`.${extension}`));
    if (!format)
      throw new CommandUsageError({
        en: "Name a file that ends in .xlsx or .csv.",
        ja: "ファイル名の末尾は、.xlsx か .csv にしてください。",
      });
    const { exportAreaSheet } = await import("../../operations/areas/export-areas.ts");
    const { bytes, areas, partial, absent, faults } = await exportAreaSheet(createWorkspace({ neverSamples: true }), {
      format,
      month,
      allColumns,
    });
    const renamedOldFile = await writeFileKeepingOldCopy(file, bytes);
    const partialAreas = joinWithCommas(partial);
    const text = joinLines(
      describeSavedFile(file, renamedOldFile),
      areas === 0 && {
        en: "There is no area yet, so the sheet is a template with examples.",
        ja: "区域がまだないため、記入例つきのひな形です。",
      },
      absent.length > 0 && {
        en: `These have no version for that month: ${joinWithCommas(absent).en}`,
        ja: `次の区域には、その月の料金がありません：${joinWithCommas(absent).ja}`,
      },
      partial.length > 0 && {
        en: `These areas have settings that the sheet cannot hold. An import keeps them (see 備考): ${partialAreas.en}`,
        ja: `次の区域には、表に書けない設定があります（備考の列を参照）。取り込んでも、その設定は残ります：${partialAreas.ja}`,
      },
    );
    return { json: { file, areas, partial, absent }, text, failures: faults.map(describeFault) };
  },
};
