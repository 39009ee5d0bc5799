import { join } from "node:path";
import { describeTaskForEngineer, joinSentences, type Message } from "../../core/localization.ts";
import { catchRefusal, Refusal } from "../../core/refusal.ts";
import {
  areDeployedTariffFilesKnown,
  isRestoreUnfinished,
  type LedgerTariffFolder,
  putLedgerFolderInForce,
  readLedgerTariffFolder,
} from "../../intake/ledger-tariff-folder.ts";
import { RESTORE_INTERRUPTED_MESSAGE } from "../../intake/missing-tariff-files.ts";
import { type StatisticsStorage } from "../../intake/statistics-importer.ts";
import { type Ledger } from "../../ledger/ledger.ts";
import { saveStackTariffState } from "../../ledger/stack-state.ts";
import { calculateCurrentFileHashes, findChangedTariffFiles } from "../../ledger/tariff-folder-history.ts";
import { hashTariffFiles } from "../../runtime/deployed-tariffs.ts";
import { previewTariffFolderAfterEdits, readTariffFolderSnapshot } from "../../tariff/folder/folder-snapshot.ts";
import {
  listAreaFilePaths,
  type TariffFileSource,
  usesPackagedSampleTariffs,
} from "../../tariff/folder/tariff-source.ts";
import { type EditableTariffFolder, type OpenedLedgerSiteAndTariffs, type Workspace } from "../workspace.ts";
import { writeTariffEditsToDisk } from "./disk-tariffs.ts";
import { compareDraftWithDeployedTariffs } from "./tariff-draft.ts";

// Finds the tariffs that are in force on a stack, and the folder in which people change them.

/** What a stack's outputs say of its tariffs. */
export interface StackTariffOutputs {
  name: string;
  /** The hash of the deployed tariff files. */
  tariffsHash: string;
  /** True for a stack with a desk that was deployed with no area. */
  deploysNoArea?: boolean;
  hasDesk: boolean;
}

export interface StackTariffs extends Pick<OpenedLedgerSiteAndTariffs, "folders" | "editableTariffs" | "draft"> {
  /** False where the deployed files have not reached the ledger, so that the Lambdas may price otherwise. */
  knowsDeployment: boolean;
  isRestoreUnfinished?: boolean;
}

export async function openStackTariffs(
  { folders: local, today }: Workspace,
  storage: Pick<OpenedLedgerSiteAndTariffs, "ledger" | "archive" | "site">,
  stack: StackTariffOutputs,
): Promise<StackTariffs> {
  const { ledger } = storage;
  const { name, tariffsHash, hasDesk, deploysNoArea } = stack;
  const location = { ...local, own: join(name, "tariffs") };
  const fromLedger = { ...location, kept: await ledger.tariffs.readCurrentFiles() };
  const matchesDeployed = (source: TariffFileSource): boolean =>
    catchRefusal(() => hashTariffFiles(source)) === tariffsHash;
  // The ledger has the deployed files only after the Lambda has run. Until then, only a matching local folder can
  // supply them.
  const deployed = [fromLedger, local].find(matchesDeployed);
  const files = deployed && readTariffFolderSnapshot(deployed).files;
  const deployment = { hasDesk, tariffsHash, hasAreas: !deploysNoArea, files };
  const folder = await readLedgerTariffFolder(storage, location, deployment, today);
  if (folder) {
    const editableTariffs = createEditableTariffsInLedger(storage, folder, { name, today });
    return {
      folders: folder.source,
      editableTariffs,
      knowsDeployment: areDeployedTariffFilesKnown(folder),
      isRestoreUnfinished: isRestoreUnfinished(folder),
    };
  }

  const folders = deployed ?? (fromLedger.kept.size > 0 ? fromLedger : local);
  const hasLocalAreas = listAreaFilePaths(local).length > 0;
  const hasDraft = hasLocalAreas && !usesPackagedSampleTariffs(local) && !matchesDeployed(local);
  return {
    folders,
    editableTariffs: createEditableTariffDraft(ledger, hasLocalAreas ? local : { ...local, kept: folders.kept }),
    draft: hasDraft ? await compareDraftWithDeployedTariffs(local, ledger, name) : undefined,
    knowsDeployment: deployed !== undefined,
  };
}

/** The first edit on a computer with no areas of its own also writes out the deployed files, to make a whole draft. */
function createEditableTariffDraft(ledger: Ledger, source: TariffFileSource): EditableTariffFolder {
  return {
    place: "draft",
    source,
    readChanges: () => ledger.tariffs.readChanges(),
    save: (edits) => writeTariffEditsToDisk(source.own, new Map([...(source.kept ?? []), ...edits])),
  };
}

function createEditableTariffsInLedger(
  storage: StatisticsStorage,
  folder: LedgerTariffFolder,
  { name, today }: Pick<Workspace, "today"> & { name: string },
): EditableTariffFolder {
  const { tariffs, table } = storage.ledger;
  const { source, changes, state } = folder;
  const requireWholeFolder = (): void => {
    if (isRestoreUnfinished(folder)) throw new Refusal(RESTORE_INTERRUPTED_MESSAGE);
    // The first deployment's folder has yet to be taken over, and this process does not have it.
    if (!state.isLedgerInForce && !areDeployedTariffFilesKnown(folder))
      throw new Refusal(describeDeployedTariffsNotInLedger(name));
  };
  return {
    place: "ledger",
    source,
    async readChanges() {
      requireWholeFolder();
      return changes;
    },
    async save(edits, signature) {
      requireWholeFolder();
      const files = previewTariffFolderAfterEdits(source, edits);
      const change = {
        notedOn: today,
        signature,
        files: findChangedTariffFiles(calculateCurrentFileHashes(changes), files),
      };
      if (Object.keys(change.files).length === 0) return;
      const wasSaved =
        (await putLedgerFolderInForce(storage, folder)) && (await tariffs.appendChange(changes.length, change, files));
      if (!wasSaved) throw new Refusal(FOLDER_CHANGED_MEANWHILE_MESSAGE);
      // On a stack that has lost its desk, a run may just have gone back to following the deployed folder.
      await saveStackTariffState(table, { isLedgerInForce: true });
    },
  };
}

const FOLDER_CHANGED_MEANWHILE_MESSAGE = {
  en: "Somebody else changed the tariffs at the same moment. Nothing was changed. Look at the plan again with --dry-run.",
  ja: "同時に、ほかの方が料金表か会社情報を変更しました。この操作では、まだ何も変更していません。内容を確認して、もう一度お試しください。",
};

export function describeDeployedTariffsNotInLedger(stack: string): Message {
  const problem = {
    en: `The tariffs that are deployed to ${stack} have not reached its ledger.`,
    ja: `AWS（${stack}）に反映された料金表が、まだ台帳に届いていません。数分待ってから、もう一度お試しください。`,
  };
  const advice = {
    en: "Wait for its run to end. If it is paused, point --tariffs at the deployed ones.",
    ja: "一時停止中（paused）であれば、反映済みのフォルダーを --tariffs で指定してください。",
  };
  return joinSentences(problem, describeTaskForEngineer(advice));
}
