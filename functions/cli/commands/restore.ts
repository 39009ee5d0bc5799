import { type Day, formatJapaneseDay } from "../../core/calendar.ts";
import { formatCountWithNoun, joinLines, type LocalizedText, type Message } from "../../core/localization.ts";
import { describeFilesDifferingFromBackup, type RestoreDetails } from "../../operations/backups/restore.ts";
import { type TariffFileSource } from "../../tariff/folder/tariff-source.ts";
import { CHANGE_COMMAND_OPTIONS, type ChangeCommandOptions, runChangeCommand } from "../change-command.ts";
import { type CommandSpec } from "../command-spec.ts";
import { defineOption } from "../options.ts";

const TARIFFS_NOT_RESTORED_MESSAGE = {
  en: "They are left as they are. To use the backup's files, restore with --replace --with-tariffs.",
  ja: "これらは、そのままにします。控えの内容に戻すには、--replace と --with-tariffs を付けて実行してください。",
};

export const restoreBackupCommand: CommandSpec<{ replace?: boolean; withTariffs?: boolean } & ChangeCommandOptions> = {
  usage: "restore <file>",
  summary: {
    en: "Restore a backup into an empty ledger, and restore its tariff folder.",
    ja: "控えのファイルから、台帳と料金表を戻します。",
  },
  options: [
    {
      flags: "--replace",
      description: {
        en: "first set the local ledger aside, as when it is damaged or behind the site",
        ja: "このパソコンの今の台帳を、別の場所に移してから戻す（台帳が壊れたときなど）",
      },
      conflicts: "stack",
    },
    defineOption("--with-tariffs", {
      en: "even if the tariff folder has areas, write the backup's files, and move aside any that differ",
      ja: "区域ファイルがすでにあっても、異なるものを別の場所に移して、控えの内容に戻す",
    }),
    ...CHANGE_COMMAND_OPTIONS,
  ],
  examples: ["restore ledger.jsonl --data restored", "restore ledger.jsonl --stack Gencho"],

  async run(context, [file = ""], { replace = false, withTariffs = false, ...options }) {
    const workspace = context.createWorkspace({ neverSamples: true });
    const { folders } = workspace;
    return runChangeCommand(context, workspace, { kind: "restore", file, replace, withTariffs }, options, {
      describe: ({ details }, isDone) => describeRestore(details, isDone, folders),
      toJson: ({ details: { items, tariffs } }) => ({ items, tariffs }),
      listWarnings: ({ details: { tariffs } }) =>
        tariffs.status === "left"
          ? [joinLines(describeFilesDifferingFromBackup(folders, tariffs.differing), TARIFFS_NOT_RESTORED_MESSAGE)]
          : [],
    });
  },
};

function describeRestore(
  { items, savedOn, tariffs: { status, keptIn } }: RestoreDetails,
  isDone: boolean,
  { own }: TariffFileSource,
): Message {
  const japaneseVerb = isDone ? "戻しました" : "戻します";
  return joinLines(
    status === "written" && {
      en: `${isDone ? "Wrote" : "Would write"} the tariffs to ${own}.`,
      ja: `料金表などを ${own} に${japaneseVerb}。`,
    },
    keptIn && {
      en: `The files that they replaced are in ${keptIn}.`,
      ja: `それまでのファイルは、${keptIn} に残しています。`,
    },
    savedOn && describeBackupAgeWarning(savedOn),
    {
      en: `${isDone ? "Restored" : "Would restore"} ${formatCountWithNoun(items, "item")}.`,
      ja: `${items}件の記録を${japaneseVerb}。`,
    },
  );
}

/**
 * Warns that the backup lacks anything done after the day it was saved. gencho cannot see the web host, so on a new PC
 * nothing else would reveal a lost correction or withdrawal.
 */
function describeBackupAgeWarning(savedOn: Day): LocalizedText {
  return {
    en: `The backup was saved on ${savedOn}. Repeat any correction or withdrawal made since, before you upload the site.`,
    ja: `この控えは、${formatJapaneseDay(savedOn)}のものです。その後に訂正や掲載の終了をしていれば、ホームページに載せる前に、やり直してください。`,
  };
}
