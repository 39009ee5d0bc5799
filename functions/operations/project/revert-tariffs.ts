import { buildChangePlanDoubt, type ChangePlanDoubt } from "../../adjust/change-plan.ts";
import { summariseNames } from "../../core/localization.ts";
import { Refusal } from "../../core/refusal.ts";
import { calculateCurrentFileHashes, matchesFileHash } from "../../ledger/tariff-folder-history.ts";
import {
  isCompanyFile,
  isLogoFile,
  previewTariffFolderAfterEdits,
  readTariffFolderSnapshot,
} from "../../tariff/folder/folder-snapshot.ts";
import { type ChangeRequestOfKind } from "../changes/change-request.ts";
import { type PreparedChange } from "../changes/prepared-change.ts";
import { formatTariffFileTitle } from "../status/tariff-history.ts";
import { type OpenedLedgerSiteAndTariffs, type Workspace } from "../workspace.ts";
import { type FolderReplacementDetails, prepareFolderReplacement } from "./replace-folder.ts";

/** Prepares to bring the files that one change touched back to their state before it. Other files stay as they are. */
export async function prepareTariffReversal(
  workspace: Workspace,
  storage: OpenedLedgerSiteAndTariffs,
  request: ChangeRequestOfKind<"revert-tariffs">,
): Promise<PreparedChange<FolderReplacementDetails>> {
  const { tariffs } = storage.ledger;
  const { source } = storage.editableTariffs;
  const changes = await tariffs.readChanges();
  const reverted = changes[request.change - 1];
  if (!reverted)
    throw new Refusal({
      en: `The tariff folder's history has no change ${request.change}.`,
      ja: "この変更は、履歴にありません。「履歴」の画面から、選び直してください。",
    });
  const earlierHashes = calculateCurrentFileHashes(changes.slice(0, request.change - 1));
  const touchedNames = Object.keys(reverted.files);
  // The earlier company.yaml may name a logo that has been replaced since, so the logo goes back with it.
  const logoNames = touchedNames.some(isCompanyFile) ? [...earlierHashes.keys()].filter(isLogoFile) : [];
  const names = new Set([...touchedNames, ...logoNames]);
  const earlierFiles = await tariffs.readFiles(new Map([...earlierHashes].filter(([name]) => names.has(name))));
  const kept = previewTariffFolderAfterEdits(
    source,
    new Map([...names].map((name) => [name, earlierFiles.get(name) ?? null])),
  );

  const hashesAfterChange = calculateCurrentFileHashes(changes.slice(0, request.change));
  const changedSince = [...readTariffFolderSnapshot(source).files].filter(
    ([name, bytes]) =>
      names.has(name) &&
      !matchesFileHash(bytes, hashesAfterChange.get(name)) &&
      !matchesFileHash(bytes, earlierHashes.get(name)),
  );
  const doubts = changedSince.length > 0 ? [buildLaterChangesDoubt(changedSince)] : [];
  return prepareFolderReplacement(workspace, storage, { kind: request.kind, wanted: { ...source, kept }, doubts });
}

function buildLaterChangesDoubt(files: readonly [name: string, bytes: Uint8Array][]): ChangePlanDoubt {
  const titles = summariseNames(files.map(([name, bytes]) => formatTariffFileTitle(name, { name, bytes })));
  const message = {
    en: `${titles.en} has been changed again since. Those later changes are undone too.`,
    ja: `${titles.ja}は、その後にも変更されています。後の変更も、一緒に取り消されます。`,
  };
  const confirmation = { en: "The later changes may be undone.", ja: "後の変更も取り消されることを確かめました" };
  return buildChangePlanDoubt("later-changes", message, confirmation);
}
