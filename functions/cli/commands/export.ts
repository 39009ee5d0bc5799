import { streamLedgerBackup, writeLedgerBackupFile } from "../../operations/backups/export.ts";
import { type CommandSpec } from "../command-spec.ts";
import { AWS_STACK_OPTIONS } from "../options.ts";

export const exportBackupCommand: CommandSpec = {
  usage: "export [file]",
  summary: {
    en: "Write a backup of the ledger and the tariffs, as JSON Lines, to a file or to standard output.",
    ja: "台帳全体の控え（料金表と会社情報を含む）を、ファイルに書き出します。",
  },
  options: AWS_STACK_OPTIONS,
  examples: ["export ledger.jsonl", "export --stack Gencho > ledger.jsonl"],

  async run({ terminal, createWorkspace }, [file]) {
    if (file !== undefined) {
      await writeLedgerBackupFile(createWorkspace(), file);
      const text = { en: `Wrote the ledger to ${file}.`, ja: `台帳の控えを ${file} に書き出しました。` };
      return { json: { file }, text };
    }
    await streamLedgerBackup(createWorkspace(), async (lines) => {
      for await (const line of lines) terminal.out(line);
    });
    return undefined;
  },
};
