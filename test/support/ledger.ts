import { readFileSync } from "node:fs";
import { join } from "node:path";
import { unzipSync } from "fflate";
import { write } from "./folders.ts";

export const IMPATIENT = { timeoutMs: 0 };

/** An export's items, without its closing line. */
export const itemLines = (text) => text.trimEnd().split("\n").slice(0, -1);

/** All but those that follow the tariff folder. */
export const pricingLines = (text) => itemLines(text).filter((line) => !/^\{"pk":"(TARIFFS|FILES)"/.test(line));

/** A data folder as that release left it, after it had restored its own test/ledger/format-N.jsonl. */
export function unpackDataOf(version, data) {
  for (const [name, bytes] of Object.entries(unzipSync(readFileSync(`test/ledger/data-${version}.zip`))))
    if (!name.endsWith("/")) write(join(data, name), bytes);
}
