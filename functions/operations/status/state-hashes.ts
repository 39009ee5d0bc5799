import { keepTruthy, listDistinct } from "../../core/lists.ts";
import { ignoreRefusal } from "../../core/refusal.ts";
import { calculateDataFingerprint, calculateSha256 } from "../../input/file.ts";
import { isCompanyFile, isLogoFile, readTariffFolderSnapshot } from "../../tariff/folder/folder-snapshot.ts";
import { countLedgerContents } from "../backups/downloaded-backup.ts";
import { readPreferences } from "../storage/preferences.ts";
import { withReadOnlyStorage } from "../storage/storage.ts";
import { type Workspace } from "../workspace.ts";

/** The kinds of data that a desk page may show, and that a form on it may therefore depend on. */
export const HASHED_STATE_SUBJECTS = ["company", "tariffs", "figures", "notices", "copies"] as const;
export type HashedStateSubject = (typeof HASHED_STATE_SUBJECTS)[number];

/** A hash for each kind of data, which changes whenever that data does. The desk uses them to refuse a stale form. */
export type StateHashesBySubject = Record<HashedStateSubject, string>;

export async function readStateHashes(workspace: Workspace): Promise<StateHashesBySubject> {
  // The way back from a damaged ledger has forms too.
  const held = await ignoreRefusal(
    withReadOnlyStorage(workspace, async ({ ledger, folders }) => ({
      ...(await countLedgerContents(ledger)),
      folders,
    })),
  );
  const files = listDistinct(keepTruthy(workspace.folders, held?.folders)).flatMap((source) => [
    ...readTariffFolderSnapshot(source).files,
  ]);
  const isOfTheCompany = (name: string): boolean => isCompanyFile(name) || isLogoFile(name);
  const hashFiles = (isWanted: (name: string) => boolean): string =>
    calculateDataFingerprint(
      files.filter(([name]) => isWanted(name)).map(([name, bytes]) => [name, calculateSha256(bytes)]),
    );
  return {
    company: hashFiles(isOfTheCompany),
    tariffs: hashFiles((name) => !isOfTheCompany(name)),
    figures: calculateDataFingerprint([held?.figures]),
    notices: calculateDataFingerprint([held?.areas]),
    copies: calculateDataFingerprint([readPreferences(workspace.storage.folder).copiesIn]),
  };
}
