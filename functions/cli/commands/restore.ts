import { type Day, dayText } from "../../core/calendar.ts";
import { counted, onLines, type Words } from "../../core/language.ts";
import { readBackup } from "../../operations/backups/outline.ts";
import { describeDiffering, HAS_NO_TARIFFS, restoreBackup } from "../../operations/backups/restore.ts";
import { type CommandSpec } from "../command.ts";
import { option, STACK_OPTIONS } from "../options.ts";

const LEFT_ALONE = {
  en: "They were left as they are. To take the backup's, restore with --replace --with-tariffs.",
  ja: "これらは、そのままにしています。控えの内容に戻すには、--replace と --with-tariffs を付けて実行してください。",
};

/** gencho cannot see a web host, so on a new PC nothing else would tell of what the backup lacks. */
function describeAge(savedOn: Day): Words {
  return {
    en: `The backup is of ${savedOn}. Repeat any correction or withdrawal made since, before you upload the site.`,
    ja: `この控えは、${dayText(savedOn)}のものです。その後に訂正や掲載の終了をしていれば、ホームページに載せる前に、やり直してください。`,
  };
}

export const restore: CommandSpec<{ replace?: boolean; withTariffs?: boolean }> = {
  usage: "restore <file>",
  summary: {
    en: "Read an export into an empty ledger, and write its tariff folder back.",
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
    option("--with-tariffs", {
      en: "where the tariff folder has areas, move the files that differ aside, and write the backup's",
      ja: "区域ファイルがすでにあっても、異なるものを別の場所に移して、控えの内容に戻す",
    }),
    ...STACK_OPTIONS,
  ],
  examples: ["restore ledger.jsonl --data restored", "restore ledger.jsonl --stack Gencho"],

  async run({ flags, messenger, workspace: open }, [path = ""], { replace = false, withTariffs = false }) {
    const workspace = open({ neverSamples: true });
    const { folders } = workspace;
    const backup = await readBackup(path);
    const { items, tariffs } = await restoreBackup(workspace, backup, { replace, withTariffs });
    const { status, differing, keptIn } = tariffs;
    if (status === "none") messenger.warn(HAS_NO_TARIFFS);
    if (status === "left") messenger.warn(onLines(describeDiffering(folders, differing), LEFT_ALONE));
    const written = status === "written" && {
      en: `Wrote the tariffs to ${folders.own}.`,
      ja: `料金表などを ${folders.own} に戻しました。`,
    };
    const kept = keptIn && {
      en: `What was in their way is in ${keptIn}.`,
      ja: `それまでのファイルは、${keptIn} に残しています。`,
    };
    const text = {
      en: `Restored ${counted(items, "item")}. "gencho run${flags}" publishes them.`,
      ja: `${items}件の記録を戻しました。サイトに反映するには、「gencho run${flags}」を実行してください。`,
    };
    return {
      json: { items, tariffs },
      text: onLines(written, kept, backup.savedOn && describeAge(backup.savedOn), text),
    };
  },
};
