import { open } from "node:fs/promises";
import { Option } from "commander";
import { FileRefusal } from "../../input/fault.ts";
import { unreadable } from "../../input/file.ts";
import { type ExportFile, restore as restoreLedger, verifyExport } from "../../ledger/transfer.ts";
import { counted } from "../../runtime/job.ts";
import { defineCommand, stackOptions } from "../command.ts";

export const restore = defineCommand<{ replace?: boolean }>({
  usage: "restore <file>",
  summary: "Read an export into an empty ledger.",
  options: [
    new Option("--replace", "first set the local ledger aside, as when it is damaged or behind the site").conflicts(
      "stack",
    ),
    ...stackOptions(),
  ],
  examples: ["restore ledger.jsonl --data restored", "restore ledger.jsonl --stack Gencho"],

  async run(session, [name = ""], { replace }) {
    const file: ExportFile = { name, lines: () => linesOf(name) };
    const hashes = await verifyExport(file).catch((error: unknown) => {
      throw error instanceof FileRefusal ? error : unreadable(name, error);
    });
    await session.withStores(({ ledger }) => restoreLedger(ledger.table, file, hashes), replace);
    return {
      json: { items: hashes.size },
      text: `Restored ${counted(hashes.size, "item")}. "gencho run${session.place}" publishes them.`,
    };
  },
});

async function* linesOf(path: string): AsyncGenerator<string> {
  const handle = await open(path);
  try {
    yield* handle.readLines();
  } finally {
    await handle.close();
  }
}
