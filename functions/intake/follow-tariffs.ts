import { remedy, sentences } from "../core/language.ts";
import { changedFiles, hashesAfter, type TariffChange } from "../ledger/kept-tariffs.ts";
import { type Ledger } from "../ledger/ledger.ts";
import { type JobHost } from "../runtime/job-host.ts";
import { areaIdOf } from "../tariff/area.ts";
import { areaPaths, type FolderFiles, isPackaged, type TariffSource } from "../tariff/folder.ts";
import { isLogo, readFolder } from "../tariff/folder-files.ts";
import { keepOwnTables, type StatisticsStores } from "./intake.ts";
import { describeGone, objectionTo } from "./vanished.ts";

// The folder is the one truth, and the ledger follows it.

interface Unnoted {
  known: TariffChange[];
  changed: TariffChange["files"];
  files: FolderFiles;
}

/** True for the samples, where the ledger is of other tariffs. */
async function areStandIns(source: TariffSource, ledger: Ledger): Promise<boolean> {
  if (!isPackaged(source)) return false;
  const last = (await ledger.tariffs.changes()).at(-1);
  if (last) return !last.packaged;
  const ids = areaPaths(source).map(areaIdOf);
  return [...(await ledger.indexes()).keys()].some((id) => !ids.includes(id));
}

/** A folder that is not whole is not followed, nor are the samples in place of a retailer's own. Backups keep what was. */
export async function unnotedIn(source: TariffSource, ledger: Ledger): Promise<Unnoted | undefined> {
  const known = await ledger.tariffs.changes();

  if ((await objectionTo(source, ledger)) || (await areStandIns(source, ledger))) return undefined;
  const reading = readFolder(source);
  const changed = changedFiles(hashesAfter(known), reading);
  return Object.keys(changed).length > 0 ? { known, changed, files: reading.files } : undefined;
}

export async function followTariffs(
  source: TariffSource,
  stores: StatisticsStores,
  circumstances: Pick<TariffChange, "notedOn" | "signature" | "found">,
  host: JobHost,
): Promise<void> {
  const unnoted = await unnotedIn(source, stores.ledger);
  if (!unnoted) return;
  const { known, changed, files } = unnoted;
  if (known.length === 0) await keepOwnTables(stores);
  const packaged = isPackaged(source) || undefined;
  await stores.ledger.tariffs.note(known, { ...circumstances, packaged, files: changed }, files);
  const gone = Object.keys(changed).filter((name) => changed[name] === null && !isLogo(name));
  if (gone.length > 0 && circumstances.found && !known.at(-1)?.packaged)
    host.warn(sentences(describeGone(source, gone), remedy({ kind: "put-back", names: gone })));
}
