import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { listed } from "../../core/language.ts";
import { distinct, distinctBy } from "../../core/lists.ts";
import { attempt, Refusal } from "../../core/refusal.ts";
import { writeAll } from "../../input/atomic-file.ts";
import { type InputFile } from "../../input/file.ts";
import { readYaml } from "../../input/yaml/read.ts";
import { followTariffs } from "../../intake/follow-tariffs.ts";
import { vanishedFrom } from "../../intake/vanished.ts";
import { indexIn, isWithdrawn, recordCount } from "../../ledger/area-index.ts";
import { hashesAfter, lastHashesIn } from "../../ledger/kept-tariffs.ts";
import { type Ledger } from "../../ledger/ledger.ts";
import { areaIdOf, readArea } from "../../tariff/area.ts";
import { companySchema } from "../../tariff/company.ts";
import { areaPaths, isAreaFile, isWiped, spellingsOf, type TariffSource } from "../../tariff/folder.ts";
import { isCompanyFile, isLogo, readFolder } from "../../tariff/folder-files.ts";
import { NO_NATIONAL_TABLES } from "../../tariff/national.ts";
import { needsCopy } from "../project/editing.ts";
import { lookAt, withStores } from "../stores/stores.ts";
import { ownFolder, type Stores, type Workspace } from "../workspace.ts";

/** A file that the tariff folder has had and has no longer, or no longer sound, as it last was. */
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
  const ids = areaPaths(folders)
    .filter((path) => !isWiped(readFileSync(path)))
    .map(areaIdOf);
  const vanished = await vanishedFrom(folders, ledger);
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

/** For each area's or company's file that does not load, the last state in which it did. */
async function soundBefore(folders: TariffSource, ledger: Ledger): Promise<GoneFile[]> {
  const loads = (file: InputFile): boolean => {
    const read = (): unknown =>
      isAreaFile(file.name) ? readArea(file, NO_NATIONAL_TABLES) : readYaml(file, companySchema.nullable());
    return !(attempt(read) instanceof Refusal);
  };
  const changes = await ledger.tariffs.changes();
  const sound: GoneFile[] = [];
  for (const [name, bytes] of readFolder(folders).files) {
    if (!isAreaFile(name) && !isCompanyFile(name)) continue;
    if (ledger.memory.recall(`${name} loads`, [bytes], () => loads({ name, bytes }))) continue;
    const hashes = changes.flatMap(({ files }) => files[name] ?? []).reverse();
    const states = await ledger.files.read(hashes);
    const last = hashes.flatMap((hash) => states.get(hash) ?? []).find((state) => loads({ name, bytes: state }));
    if (last) sound.push({ name, bytes: last, isMissed: false });
  }
  return sound;
}

async function olderThanDeployed({ ledger, draft }: Stores): Promise<GoneFile[]> {
  const deployed = draft ? [...(await ledger.tariffs.current())] : [];
  return deployed
    .filter(([name]) => draft?.older.includes(name))
    .map(([name, bytes]) => ({ name, bytes, isMissed: true }));
}

async function recoverable(folders: TariffSource, stores: Stores): Promise<GoneFile[]> {
  const { ledger } = stores;
  return distinctBy(
    [
      ...(await olderThanDeployed(stores)),
      ...(await goneFrom(folders, ledger)),
      ...(await soundBefore(folders, ledger)),
    ],
    ({ name }) => name,
  );
}

/** A computer that works on a stack without a copy of the tariffs has lost nothing. */
export async function goneFiles(workspace: Workspace): Promise<GoneFile[]> {
  return needsCopy(workspace) ? [] : lookAt(workspace, (stores) => recoverable(workspace.folders, stores));
}

/** Writes files back from the ledger: those that are named, or else all that are missed. Returns their names. */
export function putBack(workspace: Workspace, names: readonly string[]): Promise<string[]> {
  const { folders, storage, today, host } = workspace;
  const folder = ownFolder(workspace);
  const wanted = distinct(names.map((name) => name.replaceAll("\\", "/")));
  return withStores(workspace, async (stores) => {
    const gone = await recoverable(folders, stores);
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
