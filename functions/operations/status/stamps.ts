import { distinct, present } from "../../core/lists.ts";
import { unlessRefused } from "../../core/refusal.ts";
import { fingerprintOfData, sha256 } from "../../input/file.ts";
import { isCompanyFile, isLogo, readFolder } from "../../tariff/folder-files.ts";
import { contentsOfLedger } from "../backups/saved.ts";
import { readPreferences } from "../stores/preferences.ts";
import { lookAt } from "../stores/stores.ts";
import { type Workspace } from "../workspace.ts";

/** What a page may show, and a form may therefore rest on. */
export const SUBJECTS = ["company", "tariffs", "figures", "notices", "copies"] as const;
export type Subject = (typeof SUBJECTS)[number];

/** Each changes whenever its subject does. */
export type Stamps = Record<Subject, string>;

export async function readStamps(workspace: Workspace): Promise<Stamps> {
  // The way back from a damaged ledger has forms too.
  const held = await unlessRefused(
    lookAt(workspace, async ({ ledger, folders }) => ({ ...(await contentsOfLedger(ledger)), folders })),
  );
  const files = distinct(present(workspace.folders, held?.folders)).flatMap((source) => [...readFolder(source).files]);
  const isOfTheCompany = (name: string): boolean => isCompanyFile(name) || isLogo(name);
  const stampOf = (isWanted: (name: string) => boolean): string =>
    fingerprintOfData(files.filter(([name]) => isWanted(name)).map(([name, bytes]) => [name, sha256(bytes)]));
  return {
    company: stampOf(isOfTheCompany),
    tariffs: stampOf((name) => !isOfTheCompany(name)),
    figures: fingerprintOfData([held?.figures]),
    notices: fingerprintOfData([held?.areas]),
    copies: fingerprintOfData([readPreferences(workspace.storage.folder).copiesIn]),
  };
}
