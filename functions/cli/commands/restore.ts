import { type Day, formatJapaneseDay } from "../../core/calendar.ts";
import { formatCountWithNoun, joinLines, type LocalizedText } from "../../core/localization.ts";
import { readAndVerifyBackup } from "../../operations/backups/inspect.ts";
import {
  BACKUP_HAS_NO_TARIFFS_MESSAGE,
  describeFilesDifferingFromBackup,
  restoreBackup,
} from "../../operations/backups/restore.ts";
import { type CommandSpec } from "../command-spec.ts";
import { AWS_STACK_OPTIONS, defineOption } from "../options.ts";

const TARIFFS_NOT_RESTORED_MESSAGE = {
  en: "They were left as they are. To use the backup's files, restore with --replace --with-tariffs.",
  ja: "これらは、そのままにしています。控えの内容に戻すには、--replace と --with-tariffs を付けて実行してください。",
};

export const restoreBackupCommand: CommandSpec<{ replace?: boolean; withTariffs?: boolean }> = {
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
    ...AWS_STACK_OPTIONS,
  ],
  examples: ["restore ledger.jsonl --data restored", "restore ledger.jsonl --stack Gencho"],

  async run({ flags, reporter, createWorkspace }, [path = ""], { replace = false, withTariffs = false }) {
    const workspace = createWorkspace({ neverSamples: true });
    const { folders } = workspace;
    const backup = await readAndVerifyBackup(path);
    const { items, tariffs } = await restoreBackup(workspace, backup, { replace, withTariffs });
    const { status, differing, keptIn } = tariffs;
    if (status === "none") reporter.warn(BACKUP_HAS_NO_TARIFFS_MESSAGE);
    if (status === "left")
      reporter.warn(joinLines(describeFilesDifferingFromBackup(folders, differing), TARIFFS_NOT_RESTORED_MESSAGE));
    const writtenMessage = status === "written" && {
      en: `Wrote the tariffs to ${folders.own}.`,
      ja: `料金表などを ${folders.own} に戻しました。`,
    };
    const movedAsideMessage = keptIn && {
      en: `The files that they replaced are in ${keptIn}.`,
      ja: `それまでのファイルは、${keptIn} に残しています。`,
    };
    const restoredMessage = {
      en: `Restored ${formatCountWithNoun(items, "item")}. "gencho run${flags}" publishes them.`,
      ja: `${items}件の記録を戻しました。サイトに反映するには、「gencho run${flags}」を実行してください。`,
    };
    return {
      json: { items, tariffs },
      text: joinLines(
        writtenMessage,
        movedAsideMessage,
        backup.savedOn && describeBackupAgeWarning(backup.savedOn),
        restoredMessage,
      ),
    };
  },
};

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
