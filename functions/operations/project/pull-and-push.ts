import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { z } from "zod";
import { ResultCache } from "../../core/cache.ts";
import { listDistinct } from "../../core/lists.ts";
import { describeRemedy, joinSentences, joinWithCommas } from "../../core/localization.ts";
import { Refusal } from "../../core/refusal.ts";
import { writeFileAtomically } from "../../input/atomic-file.ts";
import { FileRefusal } from "../../input/fault.ts";
import { ignoreMissingFile } from "../../input/file.ts";
import { tryParseJson } from "../../input/text.ts";
import {
  calculateCurrentFileHashes,
  type FileHashesByName,
  matchesFileHash,
  safeRelativePathSchema,
  type TariffFolderChange,
  wasFileEverStored,
} from "../../ledger/tariff-folder-history.ts";
import { readTariffFolderSnapshot } from "../../tariff/folder/folder-snapshot.ts";
import { type PreparedChange } from "../changes/prepared-change.ts";
import { writeTariffEditsToDisk } from "../storage/disk-tariffs.ts";
import { withReadOnlyStorage } from "../storage/storage.ts";
import { type OpenedLedgerSiteAndTariffs, requireWritableTariffFolder, type Workspace } from "../workspace.ts";
import { type FolderReplacementDetails, listDifferingFileNames, prepareFolderReplacement } from "./replace-folder.ts";

// Keeps a folder on this computer in step with the one in a stack's ledger, for companies that keep their tariffs in
// git.

/** The note of the last pull. gencho reads no hidden file as a tariff, so the note is never deployed or pushed. */
const LAST_TARIFF_PULL_FILE_NAME = ".gencho-pull.json";

const lastTariffPullMarkerSchema = z.object({
  /** The number of changes in the history of the ledger's folder at the time of the pull. */
  changes: z.number().int(),
  /** The hash of each of its files. */
  files: z.record(safeRelativePathSchema, z.string()),
});
type LastTariffPullMarker = z.infer<typeof lastTariffPullMarkerSchema>;

export interface TariffFolderPullResult {
  written: string[];
  removed: string[];
  /** The files that were changed only on this computer, and are left for a push. */
  kept: string[];
}

/** Brings the ledger's changes to this computer. If any file was changed on both sides, it writes nothing. */
export function pullTariffFolder(workspace: Workspace): Promise<TariffFolderPullResult> {
  const folder = requireWritableTariffFolder(workspace);
  return withReadOnlyStorage(workspace, async ({ editableTariffs, ledger }) => {
    const changes = await editableTariffs.readChanges();
    const ledgerHashes = calculateCurrentFileHashes(changes);
    const ledgerFiles =
      (editableTariffs.place === "ledger" && editableTariffs.source.kept) ||
      (await ledger.tariffs.readFiles(ledgerHashes));
    const storedNote = await readLastTariffPullMarker(folder);
    // A note from another stack, or from a ledger that has since gone back in time, shows no state that both sides had.
    const note =
      storedNote && doesPullMarkerMatchHistory(storedNote, changes.slice(0, storedNote.changes))
        ? storedNote
        : undefined;
    const baseHashes = storedNote ? new Map(Object.entries(note?.files ?? {})) : findLastDeployedHashes(changes);
    const localNames = readTariffFolderSnapshot(workspace.folders).files.keys();

    const edits = new Map<string, Uint8Array | null>();
    const kept: string[] = [];
    const conflicts: string[] = [];
    for (const name of listDistinct([...ledgerHashes.keys(), ...baseHashes.keys(), ...localNames]).sort()) {
      const bytes = await ignoreMissingFile(readFile(join(folder, name)));
      if (matchesFileHash(bytes, ledgerHashes.get(name))) continue;
      // With no note, a file that is absent, or that the ledger once had, is only out of date.
      const isChangedHere = note
        ? !matchesFileHash(bytes, baseHashes.get(name))
        : bytes !== undefined && !wasFileEverStored(changes, name, bytes);
      const isChangedInLedger = baseHashes.get(name) !== ledgerHashes.get(name);
      if (!isChangedHere) edits.set(name, ledgerFiles.get(name) ?? null);
      else if (isChangedInLedger) conflicts.push(name);
      else kept.push(name);
    }
    if (conflicts.length > 0) throw createConflictRefusal(conflicts);
    await writeTariffEditsToDisk(folder, edits);
    await writeLastTariffPullMarker(folder, changes);
    const names = [...edits.keys()];
    return {
      written: names.filter((name) => edits.get(name)),
      removed: names.filter((name) => !edits.get(name)),
      kept,
    };
  });
}

/** A folder that was never pulled is taken to descend from the last deployment that the ledger followed. */
function findLastDeployedHashes(changes: readonly TariffFolderChange[]): FileHashesByName {
  const lastDeployment = changes.findLastIndex(({ signature, found }) => !signature && !found);
  return calculateCurrentFileHashes(changes.slice(0, lastDeployment + 1));
}

function createConflictRefusal(names: readonly string[]): Refusal {
  const list = joinWithCommas(names);
  return new Refusal({
    en: `These were changed both here and in the ledger, so nothing was written: ${list.en}\nUndo your edits of them (as "git stash" does), pull, and make the edits again. Or pull into an empty folder with --tariffs, and make them there.`,
    ja: `次のファイルは、このパソコンと台帳の両方で変更されているため、何も書き込んでいません：${list.ja}\n手元の変更をいったん元に戻してから pull し、同じ変更をやり直してください。--tariffs で空のフォルダーを指定して pull し、そこで変更することもできます。`,
  });
}

/** Prepares to replace the ledger's folder with this computer's, which must have been pulled since the last change. */
export async function prepareTariffFolderPush(
  workspace: Workspace,
  storage: OpenedLedgerSiteAndTariffs,
): Promise<PreparedChange<FolderReplacementDetails>> {
  const { editableTariffs } = storage;
  if (editableTariffs.place !== "ledger")
    throw new Refusal(joinSentences(STACK_USES_DEPLOYED_TARIFFS_MESSAGE, describeRemedy("deploy")));
  const wanted = { ...workspace.folders, cache: new ResultCache() };
  const changes = await editableTariffs.readChanges();
  const note = await readLastTariffPullMarker(wanted.own);
  // A push that died before it wrote the note has left both sides the same, and repeating it only writes the note.
  const isAlreadyPushed = (): boolean =>
    listDifferingFileNames(editableTariffs.source.kept ?? new Map(), readTariffFolderSnapshot(wanted).files).length ===
    0;
  if (!note || !(doesPullMarkerMatchHistory(note, changes) || isAlreadyPushed()))
    throw new Refusal(joinSentences(note ? PULL_IS_OUTDATED_MESSAGE : NEVER_PULLED_MESSAGE, describeRemedy("pull")));
  const { plan, write } = await prepareFolderReplacement(workspace, storage, { kind: "push", wanted });
  return {
    plan,
    async write(signature) {
      await write(signature);
      // Any later change is somebody else's, and this folder does not have it.
      const pushed = plan.changesNothing
        ? changes
        : (await storage.ledger.tariffs.readChanges()).slice(0, changes.length + 1);
      await writeLastTariffPullMarker(wanted.own, pushed);
    },
  };
}

const STACK_USES_DEPLOYED_TARIFFS_MESSAGE = {
  en: "This stack has no people, so it follows its deployed folder and takes no push.",
  ja: "このスタックには people の設定がなく、デプロイされた料金表が使われるため、push はできません。",
};

const NEVER_PULLED_MESSAGE = {
  en: "This folder has never been pulled, so pushing it could undo changes that were made at the desk. Nothing was changed.",
  ja: "このフォルダーは、まだ一度も pull していません。作業画面での変更を取り消してしまうおそれがあるため、何も変更していません。",
};

const PULL_IS_OUTDATED_MESSAGE = {
  en: "The ledger's folder has changed since this one was pulled. Nothing was changed.",
  ja: "前回の pull の後に、台帳の料金表が変更されています。何も変更していません。",
};

function buildLastTariffPullMarker(changes: readonly TariffFolderChange[]): LastTariffPullMarker {
  return { changes: changes.length, files: Object.fromEntries([...calculateCurrentFileHashes(changes)].sort()) };
}

function doesPullMarkerMatchHistory(note: LastTariffPullMarker, changes: readonly TariffFolderChange[]): boolean {
  return isDeepStrictEqual(note, buildLastTariffPullMarker(changes));
}

function writeLastTariffPullMarker(folder: string, changes: readonly TariffFolderChange[]): Promise<void> {
  return writeFileAtomically(
    join(folder, LAST_TARIFF_PULL_FILE_NAME),
    `${JSON.stringify(buildLastTariffPullMarker(changes), null, 2)}\n`,
  );
}

async function readLastTariffPullMarker(folder: string): Promise<LastTariffPullMarker | undefined> {
  const file = join(folder, LAST_TARIFF_PULL_FILE_NAME);
  const text = await ignoreMissingFile(readFile(file, "utf8"));
  const note = lastTariffPullMarkerSchema.safeParse(tryParseJson(text)).data;
  if (text === undefined || note) return note;
  const message = {
    en: "the note of the last pull cannot be read, perhaps after a merge in git. Delete it, and pull again.",
    ja: "前回の pull の記録を読み取れません。このファイルを削除してから、もう一度 pull してください。",
  };
  throw new FileRefusal({ file, message });
}
