import { exportLedger, exportLedgerTo } from "../../operations/backups/export.ts";
import { type CommandSpec } from "../command.ts";
import { STACK_OPTIONS } from "../options.ts";

export const exportCommand: CommandSpec = {
  usage: "export [file]",
  summary: {
    en: "Write the whole ledger, with the tariffs, as JSON Lines, to a file or to standard output.",
    ja: "台帳全体の控え（料金表と会社情報を含む）を、ファイルに書き出します。",
  },
  options: STACK_OPTIONS,
  examples: ["export ledger.jsonl", "export --stack Gencho > ledger.jsonl"],

  async run({ terminal, workspace }, [file]) {
    if (file !== undefined) {
      await exportLedgerTo(workspace(), file);
      const text = { en: `Wrote the ledger to ${file}.`, ja: `台帳の控えを ${file} に書き出しました。` };
      return { json: { file }, text };
    }
    await exportLedger(workspace(), async (lines) => {
      for await (const line of lines) terminal.out(line);
    });
    return undefined;
  },
};
