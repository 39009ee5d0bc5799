import { basename } from "node:path";
import { keepTruthy } from "../../core/lists.ts";
import { keepUntranslated } from "../../core/localization.ts";
import { InputFieldRefusal } from "../../core/refusal.ts";
import { BYTES_PER_MEGABYTE, type InputFile, readInputFile } from "../../input/file.ts";
import { parsePastedAbsolutePath } from "../../input/paths.ts";
import { createBackupForDownload } from "../../operations/backups/downloaded-backup.ts";
import { readAndVerifyBackup } from "../../operations/backups/inspect.ts";
import { recoverTariffFiles } from "../../operations/backups/recover-files.ts";
import {
  BACKUP_HAS_NO_TARIFFS_MESSAGE,
  listAutomaticBackups,
  publishSiteAfterRestore,
  restoreBackup,
} from "../../operations/backups/restore.ts";
import { setSecondaryBackupLocation, syncSecondaryBackup } from "../../operations/backups/secondary-location.ts";
import { isBackupOfUnrelatedLedger, moveLocalSiteAside } from "../../operations/backups/trial-site.ts";
import {
  createBackupOfOldProject,
  type ProjectSnapshot,
  requireProjectUnchanged,
  retireOldProject,
} from "../../operations/project/takeover.ts";
import { HASHED_STATE_SUBJECTS } from "../../operations/status/state-hashes.ts";
import { type Workspace } from "../../operations/workspace.ts";
import { attachRefusalToField } from "../form-submission.ts";
import { type FormActionResult } from "../jobs.ts";
import { type DeskFormAction, type DeskSession } from "../session.ts";

// The desk's actions for saving a backup, restoring one, and recovering missing files.

const INVALID_FOLDER_PATH_MESSAGE =
  "エクスプローラーでそのフォルダーを開き、上のアドレス欄の内容を貼り付けてください。";
const MAX_BACKUP_BYTES = 500 * BYTES_PER_MEGABYTE;

const OLD_PROJECT_STILL_USABLE_WARNING = keepUntranslated(
  "以前のフォルダーは、まだ使える状態です。以前の黒い画面が開いていれば閉じて、そこでは作業しないでください。",
);

export const BACKUP_FORM_ACTIONS = {
  backup: {
    title: "控えを作っています",
    dependsOn: [],
    async perform(_, workspace) {
      await createBackupForDownload(workspace);
      const storageAdvice = (await syncSecondaryBackup(workspace))
        ? "2つ目の保存先にも、コピーしてあります。"
        : "共有フォルダーやUSBメモリーなど、このパソコン以外の場所に移してください。";
      return {
        message: `控えを「ダウンロード」フォルダーに保存します。${storageAdvice}`,
        download: "/files/ledger.jsonl",
      };
    },
  },
  /** Sets or clears the secondary folder, to which every automatic backup is copied. */
  "second-place": {
    title: "控えをコピーしています",
    dependsOn: ["copies"],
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
    dependsOn: [],
    async perform(form, workspace, desk) {
      const folder = form.parseField("place", parsePastedAbsolutePath, INVALID_FOLDER_PATH_MESSAGE);
      const { project, bytes } = await attachRefusalToField("place", createBackupOfOldProject(workspace, folder));
      return redirectToRestorePreview({ name: basename(folder), bytes }, "place", desk, project);
    },
  },
  "choose-backup": {
    title: "控えを確認しています",
    dependsOn: [],
    maxBytes: MAX_BACKUP_BYTES,
    perform: async (form, _, desk) => redirectToRestorePreview(await form.readRequiredFile("file"), "file", desk),
  },
  "choose-automatic": {
    title: "控えを確認しています",
    dependsOn: [],
    perform: async (form, workspace, desk) =>
      redirectToRestorePreview(await readAutomaticBackupFile(workspace, form.getText("automatic")), "automatic", desk),
  },
  restore: {
    title: "控えから戻しています",
    dependsOn: HASHED_STATE_SUBJECTS,
    async perform(form, workspace, desk) {
      // The preview page sets "occupied" if there is a ledger to replace, and "replace" is the checkbox that allows
      // it.
      const replace = form.getText("occupied") !== "";
      if (replace && !form.getText("replace"))
        throw new InputFieldRefusal("replace", keepUntranslated("置き換えてよければ、チェックを入れてください。"));
      const { file, project } = desk.requireUpload(form.getText("upload"));
      if (project) await requireProjectUnchanged(project);
      const backup = await readAndVerifyBackup(file);
      // The old project is retired before the restore, so that an interruption cannot leave two ledgers in use.
      if (project)
        await retireOldProject(project.folder).catch(() => workspace.host.warn(OLD_PROJECT_STILL_USABLE_WARNING));
      if (replace && (await isBackupOfUnrelatedLedger(workspace, backup))) await moveLocalSiteAside(workspace.storage);
      const { tariffs } = await restoreBackup(workspace, backup, {
        replace,
        withTariffs: form.getText("tariffs") === "backup",
      });
      if (tariffs.status === "none") workspace.host.warn(BACKUP_HAS_NO_TARIFFS_MESSAGE);
      const restoredMessage = project ? "引き継ぎました。以前のフォルダーは、もう使いません。" : "控えから戻しました。";
      const tariffsUnchangedMessage = tariffs.status === "left" ? "料金表と会社情報は、今のままです。" : "";
      return {
        to: "/",
        message: restoredMessage + tariffsUnchangedMessage,
        onTheSite: {},
        failures: await publishSiteAfterRestore(workspace),
      };
    },
  },
  /** Recovers the named file of the tariff folder from the ledger, or with no name, the files that are still needed. */
  "put-back": {
    title: "元に戻しています",
    dependsOn: ["company", "tariffs"],
    async perform(form, workspace, desk) {
      desk.recordFormAuthor(form);
      const recovered = await recoverTariffFiles(workspace, keepTruthy(form.getText("name")));
      return {
        to: "/",
        message: `${recovered.length}件を${workspace.storage.isDeployed ? "更新" : "元に戻"}しました。`,
      };
    },
  },
} satisfies Record<string, DeskFormAction>;

/**
 * Checks that the file is a readable backup, stores it as an upload, and sends the clerk to its preview page. A refusal
 * is shown beside `field`.
 */
async function redirectToRestorePreview(
  file: InputFile,
  field: string,
  desk: DeskSession,
  project?: ProjectSnapshot,
): Promise<FormActionResult> {
  await attachRefusalToField(field, readAndVerifyBackup(file));
  return { to: `/restore/${desk.storeUpload({ file, project })}` };
}

async function readAutomaticBackupFile({ storage }: Workspace, name: string): Promise<InputFile> {
  const backup = (await listAutomaticBackups(storage, "loss")).find(({ path }) => basename(path) === name);
  if (!backup) throw new InputFieldRefusal("automatic", keepUntranslated("控えを選び直してください。"));
  return { ...(await readInputFile(backup.path, MAX_BACKUP_BYTES)), name: "自動の控え" };
}
