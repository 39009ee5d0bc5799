import { basename } from "node:path";
import { type VNode } from "preact";
import { useContext } from "preact/hooks";
import { formatJapaneseDay } from "../../core/calendar.ts";
import { describeRemedy, joinSentences, keepUntranslated } from "../../core/localization.ts";
import { ignoreRefusal } from "../../core/refusal.ts";
import { readLastBackupDownloadInfo } from "../../operations/backups/downloaded-backup.ts";
import { listRecoverableTariffFiles, type RecoverableTariffFile } from "../../operations/backups/recover-files.ts";
import { listAutomaticBackups } from "../../operations/backups/restore.ts";
import { hasPermission } from "../../operations/permissions.ts";
import { hasRetailerAreas } from "../../operations/project/init.ts";
import { formatTariffFileTitle } from "../../operations/status/tariff-history.ts";
import { readSecondaryBackupStatus } from "../../operations/storage/secondary-backup.ts";
import { withReadOnlyStorage } from "../../operations/storage/storage.ts";
import { isAreaFile } from "../../tariff/folder/tariff-source.ts";
import { DataLocationPanel, MigrateOldProjectPanel, SecondaryBackupFolderPanel } from "../components/folder-panels.tsx";
import { ActionForm, FileUploadField, SelectField } from "../components/forms.tsx";
import { TitledPanel } from "../components/layout.tsx";
import { AlertBoxes } from "../components/messages.tsx";
import { PageRequestContext } from "../components/page-request-context.ts";
import { type DeskPage, type PageRequest } from "../desk.ts";
import { formatLastBackupNote } from "../formatting.ts";

// The page for saving and restoring backups. It must work when the ledger cannot be opened, because it is how the
// clerk recovers from that.

const NO_TARIFFS_IN_LEDGER_MESSAGE = joinSentences(
  keepUntranslated("台帳には、料金表と会社情報が残っていません。"),
  describeRemedy("enter-tariffs"),
);

export async function renderBackupAndRestorePage({ workspace, desk: { platform } }: PageRequest): Promise<DeskPage> {
  if (!hasPermission(workspace, "restore")) return { title: "控え", content: <HostedBackupPanels /> };
  const { storage, today } = workspace;
  // Undefined if the ledger cannot be opened.
  const ledgerState = await ignoreRefusal(
    withReadOnlyStorage(workspace, async ({ ledger }) => ({
      lastBackup: await readLastBackupDownloadInfo(storage, ledger),
      lacksTariffs:
        ![...(await ledger.tariffs.readCurrentFiles()).keys()].some(isAreaFile) &&
        (await ledger.readAreaIndexes()).size > 0 &&
        !(await hasRetailerAreas(workspace.folders)),
    })),
  );
  const missingFiles = (await ignoreRefusal(listRecoverableTariffFiles(workspace))) ?? [];
  const automaticBackupChoices = (await listAutomaticBackups(storage, ledgerState ? "loss" : "damage")).map(
    ({ path, day, number }) => [basename(path), `${formatJapaneseDay(day)}（${number}回目）`] as const,
  );
  const content = (
    <>
      <RecoverMissingFilesPanel
        files={missingFiles.filter(({ isRecoveredByDefault }) => isRecoveredByDefault)}
        panelText={storage.isDeployed ? SYNC_WITH_STACK_PANEL_TEXT : RECOVER_FILES_PANEL_TEXT}
      />
      {ledgerState?.lacksTariffs && <AlertBoxes kind="caution" messages={[NO_TARIFFS_IN_LEDGER_MESSAGE]} />}
      {ledgerState && storage.hasLedger() && (
        <SaveBackupPanel
          lastBackupNote={ledgerState.lastBackup && formatLastBackupNote(ledgerState.lastBackup, today)}
        />
      )}
      {storage.folder && (
        <SecondaryBackupFolderPanel
          backupStatus={await readSecondaryBackupStatus(storage.folder)}
          userFolders={platform.userFolders}
        />
      )}
      <TitledPanel title="控えから戻す">
        <p>
          保存しておいた「台帳の控え」のうち、いちばん新しいものを選びます。2つ目の保存先から戻すときは、名前の日付がいちばん新しいもの（同じ日なら、番号が大きいもの）です。内容を確認してから戻します。
        </p>
        <ActionForm action="choose-backup" button="控えの内容を確認する">
          <FileUploadField name="file" label="控えのファイル" accept=".jsonl" />
        </ActionForm>
      </TitledPanel>
      {automaticBackupChoices.length > 0 && (
        <TitledPanel title="自動の控えから戻す">
          <p>
            台帳が壊れたときに使います。作業のたびに、このパソコンの中に作られています。ふだんは、最初に選ばれているものを使います。
          </p>
          <ActionForm action="choose-automatic" button="自動の控えの内容を確認する">
            <SelectField name="automatic" label="自動の控え" choices={automaticBackupChoices} />
          </ActionForm>
        </TitledPanel>
      )}
      <RecoverDeletedFilePanel files={missingFiles.filter(({ isRecoveredByDefault }) => !isRecoveredByDefault)} />
      {storage.folder && <MigrateOldProjectPanel />}
      {storage.folder && (
        <DataLocationPanel
          dataFolder={storage.folder}
          tariffFolder={workspace.folders.own}
          userFolders={platform.userFolders}
        />
      )}
    </>
  );
  return { title: "控え", content };
}

/** The hosted desk can only save a backup. A backup may be larger than it can receive, so restoring is a command. */
function HostedBackupPanels(): VNode {
  return (
    <>
      <p>台帳は、AWSが自動でバックアップしています。控えから戻す作業は、システムのご担当者が行います。</p>
      <SaveBackupPanel />
    </>
  );
}

export function SaveBackupPanel({ lastBackupNote }: { lastBackupNote?: string }): VNode {
  const isOnStack = useContext(PageRequestContext)?.workspace.storage.isDeployed;
  return (
    <TitledPanel title="控えを保存する">
      <p>
        掲載した料金、料金表、会社情報のすべてが、1つのファイルに入ります。
        {!isOnStack && "毎月保存して、このパソコン以外の場所に保管してください。"}
      </p>
      {lastBackupNote && <p>{lastBackupNote}</p>}
      <ActionForm action="backup" button="控えを保存する" />
    </TitledPanel>
  );
}

const RECOVER_FILES_PANEL_TEXT = {
  title: "なくなったものを元に戻す",
  lead: "次のものを、最後に使われた内容で元に戻します",
  button: "元に戻す",
};

const SYNC_WITH_STACK_PANEL_TEXT = {
  title: "AWSの内容に合わせる",
  lead: "このパソコンの次のものを、AWSで使われている内容にします",
  button: "AWSの内容に合わせる",
};

/** Offers to recover, all at once, the missing files of the tariff folder that are still needed. */
function RecoverMissingFilesPanel({
  files,
  panelText,
}: {
  files: readonly RecoverableTariffFile[];
  panelText: typeof RECOVER_FILES_PANEL_TEXT;
}): VNode | null {
  if (files.length === 0) return null;
  return (
    <TitledPanel id="vanished" title={panelText.title} kind="doubt">
      <p>{`${panelText.lead}：${files.map((file) => formatTariffFileTitle(file.name, file)).join("、")}`}</p>
      <ActionForm action="put-back" primary asksAuthor button={panelText.button} />
    </TitledPanel>
  );
}

/** Offers to recover one deleted or unreadable file of the tariff folder that gencho does not currently need. */
function RecoverDeletedFilePanel({ files }: { files: readonly RecoverableTariffFile[] }): VNode | null {
  if (files.length === 0) return null;
  return (
    <TitledPanel title="削除されたものや、読み込めなくなったものを元に戻す">
      <ActionForm action="put-back" name="one" asksAuthor button="選んだものを元に戻す">
        <SelectField
          name="name"
          label="元に戻すもの"
          choices={files.map((file) => [file.name, formatTariffFileTitle(file.name, file)])}
        />
      </ActionForm>
    </TitledPanel>
  );
}
