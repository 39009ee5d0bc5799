import { existsSync } from "node:fs";
import { open } from "node:fs/promises";
import { writeAtomically } from "../../input/atomic-file.ts";
import { exportLines } from "../../ledger/transfer.ts";
import { Refusal } from "../../pricing/refusal.ts";
import { defineCommand, stackOptions } from "../command.ts";

export const exportCommand = defineCommand({
  usage: "export [file]",
  summary: "Write the whole ledger as JSON Lines, to a file or to standard output.",
  options: stackOptions(),
  examples: ["export ledger.jsonl", "export --stack Gencho > ledger.jsonl"],

  async run(session, [file]) {
    if (!session.hasLedger)
      throw new Refusal(`There is no ledger in ${session.options.data}. Name its folder with --data.`);
    return session.withStores(async ({ ledger }) => {
      if (file === undefined) {
        for await (const line of exportLines(ledger.table)) session.terminal.out(line);
        return undefined;
      }
      if (existsSync(file) && !(await isExport(file)))
        throw new Refusal(`${file} exists, and is not an earlier export. Name another file.`);
      await writeAtomically(file, exportLines(ledger.table));
      return { json: { file }, text: `Wrote the ledger to ${file}.` };
    });
  },
});

async function isExport(path: string): Promise<boolean> {
  const handle = await open(path);
  const { buffer, bytesRead } = await handle.read({ length: 16 }).finally(() => handle.close());
  return /^(\{"(pk|items)":|$)/.test(buffer.toString("utf8", 0, bytesRead));
}
