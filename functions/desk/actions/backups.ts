import { basename } from "node:path";
import { keepTruthy } from "../../core/lists.ts";
import { keepUntranslated } from "../../core/localization.ts";
import { InputFieldRefusal } from "../../core/refusal.ts";
import { BYTES_PER_MEGABYTE, type InputFile, readInputFile } from "../../input/file.ts";
import { parsePastedAbsolutePath } from "../../input/paths.ts";
import { createBackupForDownload, recordBackupDownload } from "../../operations/backups/downloaded-backup.ts";
import { readAndVerifyBackup } from "../../operations/backups/inspect.ts";
import { recoverTariffFiles } from "../../operations/backups/recover-files.ts";
import { listAutomaticBackups } from "../../operations/backups/restore.ts";
import { setSecondaryBackupLocation, syncSecondaryBackup } from "../../operations/backups/secondary-location.ts";
import { createBackupOfOldProject, type ProjectSnapshot } from "../../operations/project/takeover.ts";
import { type Workspace } from "../../operations/workspace.ts";
import { addFormAuthorToWorkspace, type Desk, type DeskFormAction } from "../desk.ts";
import { attachRefusalToField } from "../form-submission.ts";
import { type FormActionResult } from "../jobs.ts";
import { buildChangePlanPageUrl } from "../plan-address.ts";

// The desk's actions for saving a backup, choosing one to restore, and recovering missing files.

const INVALID_FOLDER_PATH_MESSAGE =
  "エクスプローラーでそのフォルダーを開き、上のアドレス欄の内容を貼り付けてください。";
const MAX_BACKUP_BYTES = 500 * BYTES_PER_MEGABYTE;

export const BACKUP_FORM_ACTIONS = {
  backup: {
    title: "控えを作っています",
    permission: "view",
    readsOnly: true,
    async perform(_, workspace, desk) {
      const { bytes, receipt } = await createBackupForDownload(workspace);
      const fileId = await desk.storeDownload({ name: `台帳の控え-${workspace.today}.jsonl`, bytes });
      const storageAdvice = (await syncSecondaryBackup(workspace))
        ? "2つ目の保存先にも、コピーしてあります。"
        : "共有フォルダーやUSBメモリーなど、このパソコン以外の場所に移してください。";
      return {
        message: `控えを「ダウンロード」フォルダーに保存します。${workspace.storage.isDeployed ? "" : storageAdvice}`,
        download: { fileId, receipt },
      };
    },
    afterDownload: recordBackupDownload,
  },
  /** Sets or clears the secondary folder, to which every automatic backup is copied. */
  "second-place": {
    title: "控えをコピーしています",
    permission: "use-folders",
    async perform(form, workspace) {
      const secondaryFolder = form.getText("stop")
        ? undefined
        : form.parseField("place", parsePastedAbsolutePath, INVALID_FOLDER_PATH_MESSAGE);
      await attachRefusalToField("place", setSecondaryBackupLocation(workspace, secondaryFolder));
      return {
        message: secondaryFolder
          ? "これからは、作業のたびに、控えをこの場所にもコピーします。"
          : "コピーをやめました。これまでのコピーは、残っています。",
      };
    },
  },
  /** Previews taking over the folder of an earlier gencho project, which is done by restoring a backup of it. */
  "choose-project": {
    title: "以前のフォルダーを読んでいます",
    permission: "restore",
    async perform(form, workspace, desk) {
      const folder = form.parseField("place", parsePastedAbsolutePath, INVALID_FOLDER_PATH_MESSAGE);
      const { project, bytes } = await attachRefusalToField("place", createBackupOfOldProject(workspace, folder));
      return redirectToRestorePreview(
        await desk.storeUpload({ name: basename(folder), bytes }),
        "place",
        desk,
        project,
      );
    },
  },
  "choose-backup": {
    title: "控えを確認しています",
    permission: "restore",
    maxBytes: MAX_BACKUP_BYTES,
    perform: async (form, _, desk) => redirectToRestorePreview(form.requireUploadId("file"), "file", desk),
  },
  "choose-automatic": {
    title: "控えを確認しています",
    permission: "restore",
    async perform(form, workspace, desk) {
      const backup = await readAutomaticBackupFile(workspace, form.getText("automatic"));
      return redirectToRestorePreview(await desk.storeUpload(backup), "automatic", desk);
    },
  },
  /** Recovers the named file of the tariff folder from the ledger, or with no name, the files that are still needed. */
  "put-back": {
    title: "元に戻しています",
    permission: "use-folders",
    async perform(form, workspace) {
      const recovered = await recoverTariffFiles(
        addFormAuthorToWorkspace(workspace, form),
        keepTruthy(form.getText("name")),
      );
      return {
        to: "/",
        message: `${recovered.length}件を${workspace.storage.isDeployed ? "更新" : "元に戻"}しました。`,
      };
    },
  },
} satisfies Record<string, DeskFormAction>;

/** Checks that an upload is a readable backup, and sends the clerk to its plan. A refusal is shown beside `field`. */
async function redirectToRestorePreview(
  uploadId: string,
  field: string,
  desk: Desk,
  project?: ProjectSnapshot,
): Promise<FormActionResult> {
  await attachRefusalToField(field, readAndVerifyBackup(await desk.requireUpload(uploadId)));
  // A stack's ledger cannot be replaced, so it takes a backup only while it is empty.
  const replace = !desk.platform.createWorkspace().storage.isDeployed;
  return { to: buildChangePlanPageUrl({ kind: "restore", file: uploadId, replace, replacesTrialSite: true, project }) };
}

async function readAutomaticBackupFile({ storage }: Workspace, name: string): Promise<InputFile> {
  const backup = (await listAutomaticBackups(storage, "loss")).find(({ path }) => basename(path) === name);
  if (!backup) throw new InputFieldRefusal("automatic", keepUntranslated("控えを選び直してください。"));
  return { ...(await readInputFile(backup.path, MAX_BACKUP_BYTES)), name: "自動の控え" };
}
