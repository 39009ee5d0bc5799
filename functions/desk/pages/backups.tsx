import { basename } from "node:path";
import { type VNode } from "preact";
import { compareByAreaName } from "../../core/area-order.ts";
import { formatJapaneseDay, formatJapaneseMonth } from "../../core/calendar.ts";
import { keepTruthy, listDistinct } from "../../core/lists.ts";
import { describeRemedy, joinSentences, keepUntranslated, type Message } from "../../core/localization.ts";
import { ignoreRefusal } from "../../core/refusal.ts";
import { EMPTY_CELL_DASH } from "../../notice/view/document.ts";
import { readDownloadedBackupStatus } from "../../operations/backups/downloaded-backup.ts";
import { type LedgerSummary, readAndVerifyBackup, summariseLedger } from "../../operations/backups/inspect.ts";
import { listRecoverableTariffFiles, type RecoverableTariffFile } from "../../operations/backups/recover-files.ts";
import {
  BACKUP_HAS_NO_TARIFFS_MESSAGE,
  compareBackupWithTariffFolder,
  listAutomaticBackups,
  TARIFF_FOLDER_OUTDATED_WARNING,
} from "../../operations/backups/restore.ts";
import { isBackupOfUnrelatedLedger } from "../../operations/backups/trial-site.ts";
import { hasRetailerAreas } from "../../operations/project/init.ts";
import { formatTariffFileTitle } from "../../operations/status/tariff-history.ts";
import { readSecondaryBackupStatus } from "../../operations/storage/secondary-backup.ts";
import { withReadOnlyStorage } from "../../operations/storage/storage.ts";
import { readTariffFolderSnapshot } from "../../tariff/folder/folder-snapshot.ts";
import { isAreaFile } from "../../tariff/folder/tariff-source.ts";
import { DataLocationPanel, MigrateOldProjectPanel, SecondaryBackupFolderPanel } from "../components/folder-panels.tsx";
import { ActionForm, CheckboxField, FileUploadField, SelectField } from "../components/forms.tsx";
import { DeskTable, LinkButton, TitledPanel } from "../components/layout.tsx";
import { AlertBoxes } from "../components/messages.tsx";
import { formatLastBackupNote } from "../formatting.ts";
import { type DeskPage, type PageRequest } from "../session.ts";

// The pages for saving and restoring backups. They must work when the ledger cannot be opened, because they are how the
// clerk recovers from that.

const NO_TARIFFS_IN_LEDGER_MESSAGE = joinSentences(
  keepUntranslated("台帳には、料金表と会社情報が残っていません。"),
  describeRemedy("enter-tariffs"),
);

export async function renderBackupAndRestorePage({ workspace, desk: { options } }: PageRequest): Promise<DeskPage> {
  const { storage, today } = workspace;
  // Undefined if the ledger cannot be opened.
  const ledgerState = await ignoreRefusal(
    withReadOnlyStorage(workspace, async ({ ledger }) => ({
      lastBackup: await readDownloadedBackupStatus(storage, ledger),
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
          userFolders={options.userFolders}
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
          userFolders={options.userFolders}
        />
      )}
    </>
  );
  return { title: "控え", content };
}

export function SaveBackupPanel({ lastBackupNote }: { lastBackupNote?: string }): VNode {
  return (
    <TitledPanel title="控えを保存する">
      <p>
        掲載した料金、料金表、会社情報のすべてが、1つのファイルに入ります。毎月保存して、このパソコン以外の場所に保管してください。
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

/** Renders what a chosen backup holds and what restoring it would replace, with the form that restores it. */
export async function renderRestorePreviewPage({ workspace, desk, parameters }: PageRequest): Promise<DeskPage> {
  const { folders, storage } = workspace;
  const { file, project } = desk.requireUpload(parameters.upload);
  const backup = await readAndVerifyBackup(file);
  const backupSummary = await summariseLedger(backup.outline, folders);
  const ledgerSummary = await ignoreRefusal(
    withReadOnlyStorage(workspace, ({ ledger }) => summariseLedger(ledger, folders)),
  );
  const { files, differing, isSafeToOverwrite, isOutdated } = await compareBackupWithTariffFolder(folders, backup);
  const wouldReplaceLedger = !storage.isDeployed && (!ledgerSummary || ledgerSummary.lastDay !== undefined);
  const isUnrelated = await isBackupOfUnrelatedLedger(workspace, backup);
  const dataLossWarning =
    ledgerSummary &&
    (isUnrelated
      ? describeUnrelatedLedgerWarning(ledgerSummary)
      : describeNewerLedgerWarning(ledgerSummary, backupSummary));
  const backupDay = project ? backupSummary.lastDay : (backup.savedOn ?? backupSummary.lastDay);
  const localFiles = readTariffFolderSnapshot(folders).files;
  const differingTitles = differing.map((name) => {
    const bytes = files.get(name) ?? localFiles.get(name);
    return formatTariffFileTitle(name, bytes && { name, bytes });
  });
  const rows = backupSummary.areas
    .toSorted(compareByAreaName)
    .map(({ name, newest, withdrawn }) => [
      name,
      newest ? formatJapaneseMonth(newest) : EMPTY_CELL_DASH,
      withdrawn ? "掲載終了" : EMPTY_CELL_DASH,
    ]);
  const content = (
    <>
      <h2>
        {keepTruthy(backupSummary.company, backupDay ? `${formatJapaneseDay(backupDay)}の控え` : "記録のない控え").join(
          "　",
        )}
      </h2>
      <p>{`「${file.name}」には、${rows.length}区域、${backupSummary.records}件のお知らせが入っています。まだ何も戻していません。`}</p>
      {project && <p>引き継ぐと、以前のフォルダーでは作業できなくなります。以前の黒い画面は、先に閉じてください。</p>}
      <DeskTable caption="控えに入っている区域" columns={["区域名", "掲載済みの最新の検針月", "備考"]} rows={rows} />
      <AlertBoxes
        kind="caution"
        messages={keepTruthy(!backupSummary.hasTariffs && BACKUP_HAS_NO_TARIFFS_MESSAGE, dataLossWarning)}
      />
      <ActionForm
        action="restore"
        hidden={{ upload: parameters.upload, occupied: wouldReplaceLedger ? "yes" : "" }}
        primary
        button={project ? "この内容を引き継ぐ" : "この控えから戻す"}
      >
        {differing.length > 0 && !isSafeToOverwrite && (
          <SelectField
            name="tariffs"
            label="料金表と会社情報"
            hint={`控えと内容が異なるもの：${listDistinct(differingTitles).join("、")}。${isOutdated ? TARIFF_FOLDER_OUTDATED_WARNING.ja : ""}`}
            value={isOutdated || isUnrelated || project ? "backup" : "present"}
            choices={[
              ["present", "今のものを使う"],
              ["backup", "控えのものに戻す（今のものは、別の場所に残します）"],
            ]}
          />
        )}
        {wouldReplaceLedger && (
          <CheckboxField name="replace" label="今の台帳を、この控えで置き換えます（今の台帳は、別の場所に残します）" />
        )}
      </ActionForm>
      <LinkButton href="/restore" label="やめる" />
    </>
  );
  return { title: project ? "引き継ぐ内容の確認" : "控えの内容の確認", content };
}

/**
 * Warns that the current ledger was started separately from the backup, so that replacing it takes its notices off the
 * site.
 */
function describeUnrelatedLedgerWarning({ records }: LedgerSummary): Message {
  return keepUntranslated(
    `今の台帳は、これとは別に作られたものです。置き換えると、今の${records}件のお知らせを取り下げて、サイトを作り直します。試しに作ったものであれば、そのまま進めてください。お客さまにお知らせした金額がある場合は、「やめる」を押して、システムのご担当者に相談してください。`,
  );
}

/** Warns that a restore would lose work, if the current ledger looks newer than the backup. */
function describeNewerLedgerWarning(ledgerSummary: LedgerSummary, backupSummary: LedgerSummary): Message | undefined {
  const isNewer =
    ledgerSummary.records > backupSummary.records ||
    ledgerSummary.withdrawalEvents > backupSummary.withdrawalEvents ||
    (ledgerSummary.records > 0 && (ledgerSummary.lastDay ?? "") > (backupSummary.lastDay ?? ""));
  const warning = `今の台帳（${ledgerSummary.records}件のお知らせ）のほうが新しいようです。戻すと、この控えより後の取り込み・承認・訂正・掲載終了は、台帳からなくなります。`;
  return isNewer ? keepUntranslated(warning) : undefined;
}
