import { existsSync } from "node:fs";
import { join } from "node:path";
import { listed } from "../../core/language.ts";
import { distinct } from "../../core/lists.ts";
import { Refusal } from "../../core/refusal.ts";
import { writeAll } from "../../input/atomic-file.ts";
import { followTariffs } from "../../intake/follow-tariffs.ts";
import { vanishedFrom } from "../../intake/vanished.ts";
import { indexIn, isWithdrawn, recordCount } from "../../ledger/area-index.ts";
import { hashesAfter, lastHashesIn } from "../../ledger/kept-tariffs.ts";
import { type Ledger } from "../../ledger/ledger.ts";
import { areaIdOf } from "../../tariff/area.ts";
import { areaPaths, isAreaFile, spellingsOf, type TariffSource } from "../../tariff/folder.ts";
import { isCompanyFile, isLogo } from "../../tariff/folder-files.ts";
import { lookAt, withStores } from "../stores/stores.ts";
import { ownFolder, type Workspace } from "../workspace.ts";

/** A file that the tariff folder has had and has no longer, as it last was. */
export interface GoneFile {
  name: string;
  bytes: Uint8Array;

  /** True where it was there at the last write, or an area in service lacks it. */
  isMissed: boolean;
}

async function goneFrom(folders: TariffSource, ledger: Ledger): Promise<GoneFile[]> {
  const changes = await ledger.tariffs.changes();
  const kept = hashesAfter(changes);
  const indexes = await ledger.indexes();
  const ids = areaPaths(folders).map(areaIdOf);
  const vanished = vanishedFrom(folders, kept);
  const isGone = (name: string): boolean => {
    if (isAreaFile(name)) return !ids.includes(areaIdOf(name));
    if (isCompanyFile(name)) return vanished.includes(name);
    const isThere = spellingsOf(name.replace(/\.yml$/, ".yaml")).some((each) => existsSync(join(folders.own, each)));
    return !isThere && (kept.has(name) || !isLogo(name));
  };
  const isInService = (name: string): boolean => {
    const index = indexIn(indexes, areaIdOf(name));
    return isAreaFile(name) && recordCount(index) > 0 && !isWithdrawn(index);
  };
  const gone = new Map([...lastHashesIn(changes)].filter(([name]) => isGone(name)));
  return [...(await ledger.tariffs.read(gone))].map(([name, bytes]) => ({
    name,
    bytes,

    isMissed: kept.has(name) || isInService(name),
  }));
}

export function goneFiles(workspace: Workspace): Promise<GoneFile[]> {
  return lookAt(workspace, ({ ledger }) => goneFrom(workspace.folders, ledger));
}

/** Writes files back from the ledger: those that are named, or else all that are missed. Returns their names. */
export function putBack(workspace: Workspace, names: readonly string[]): Promise<string[]> {
  const { folders, storage, today, host } = workspace;
  const folder = ownFolder(workspace);
  const wanted = distinct(names.map((name) => name.replaceAll("\\", "/")));
  return withStores(workspace, async (stores) => {
    const gone = await goneFrom(folders, stores.ledger);
    const unknown = wanted.filter((name) => !gone.some((file) => file.name === name));
    if (unknown.length > 0) throw notGone(unknown, gone);
    const files = gone.filter(({ name, isMissed }) => (wanted.length > 0 ? wanted.includes(name) : isMissed));
    await writeAll(new Map(files.map(({ name, bytes }) => [join(folder, name), bytes])));
    if (!storage.isDeployed)
      await followTariffs(folders, stores, { notedOn: today, signature: workspace.sign?.() }, host);
    return files.map(({ name }) => name);
  });
}

function notGone(names: readonly string[], gone: readonly GoneFile[]): Refusal {
  const others = listed(gone.map(({ name }) => name));
  return new Refusal({
    en: `${listed(names).en} is still there, or the ledger has never had it. These can be put back: ${others.en || "none"}`,
    ja: "すでに元に戻っているか、台帳に残っていないものが指定されています。何も変更していません。",
  });
}
