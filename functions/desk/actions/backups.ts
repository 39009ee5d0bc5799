import { basename } from "node:path";
import { verbatim } from "../../core/language.ts";
import { present } from "../../core/lists.ts";
import { FieldRefusal } from "../../core/refusal.ts";
import { type InputFile, MEGABYTE, readInputFile } from "../../input/file.ts";
import { pastedPath } from "../../input/paths.ts";
import { readBackup } from "../../operations/backups/outline.ts";
import { putBack } from "../../operations/backups/put-back.ts";
import { automaticBackups, HAS_NO_TARIFFS, publishRestored, restoreBackup } from "../../operations/backups/restore.ts";
import { takeBackup } from "../../operations/backups/saved.ts";
import { catchUpSecondPlace, chooseSecondPlace } from "../../operations/backups/second-place.ts";
import { isUnrelatedTo, putSiteAside } from "../../operations/backups/unrelated.ts";
import { backupOfProject, requireAsSeen, retireProject, type SeenProject } from "../../operations/project/take-over.ts";
import { SUBJECTS } from "../../operations/status/stamps.ts";
import { type Workspace } from "../../operations/workspace.ts";
import { type Action, type Desk } from "../desk.ts";
import { type Done } from "../jobs.ts";
import { besideField } from "../submission.ts";

const A_WHOLE_PATH = "エクスプローラーでそのフォルダーを開き、上のアドレス欄の内容を貼り付けてください。";
const MAX_BACKUP_BYTES = 500 * MEGABYTE;

const STILL_OPENS = verbatim(
  "以前のフォルダーは、まだ使える状態です。以前の黒い画面が開いていれば閉じて、そこでは作業しないでください。",
);

async function shown(file: InputFile, field: string, desk: Desk, project?: SeenProject): Promise<Done> {
  await besideField(field, readBackup(file));
  return { to: `/restore/${desk.keep({ file, project })}` };
}

async function automaticBackup({ storage }: Workspace, name: string): Promise<InputFile> {
  const backup = (await automaticBackups(storage, "loss")).find(({ path }) => basename(path) === name);
  if (!backup) throw new FieldRefusal("automatic", verbatim("控えを選び直してください。"));
  return { ...(await readInputFile(backup.path, MAX_BACKUP_BYTES)), name: "自動の控え" };
}

export const BACKUP_ACTIONS = {
  backup: {
    title: "控えを作っています",
    restsOn: [],
    async perform(_, workspace) {
      await takeBackup(workspace);
      const next = (await catchUpSecondPlace(workspace))
        ? "2つ目の保存先にも、コピーしてあります。"
        : "共有フォルダーやUSBメモリーなど、このパソコン以外の場所に移してください。";
      return { message: `控えを「ダウンロード」フォルダーに保存します。${next}`, download: "/files/ledger.jsonl" };
    },
  },
  "second-place": {
    title: "控えをコピーしています",
    restsOn: ["copies"],
    async perform(form, workspace) {
      const place = form.text("stop") ? undefined : form.read("place", pastedPath, A_WHOLE_PATH);
      await besideField("place", chooseSecondPlace(workspace, place));
      return {
        message: place
          ? "これからは、作業のたびに、控えをこの場所にもコピーします。"
          : "コピーをやめました。これまでのコピーは、残っています。",
      };
    },
  },
  "choose-project": {
    title: "以前のフォルダーを読んでいます",
    restsOn: [],
    async perform(form, workspace, desk) {
      const folder = form.read("place", pastedPath, A_WHOLE_PATH);
      const { project, bytes } = await besideField("place", backupOfProject(workspace, folder));
      return shown({ name: basename(folder), bytes }, "place", desk, project);
    },
  },
  "choose-backup": {
    title: "控えを確認しています",
    restsOn: [],
    maxBytes: MAX_BACKUP_BYTES,
    perform: async (form, _, desk) => shown(await form.requiredFile("file"), "file", desk),
  },
  "choose-automatic": {
    title: "控えを確認しています",
    restsOn: [],
    perform: async (form, workspace, desk) =>
      shown(await automaticBackup(workspace, form.text("automatic")), "automatic", desk),
  },
  restore: {
    title: "控えから戻しています",
    restsOn: SUBJECTS,
    async perform(form, workspace, desk) {
      const replace = form.text("occupied") !== "";
      if (replace && !form.text("replace"))
        throw new FieldRefusal("replace", verbatim("置き換えてよければ、チェックを入れてください。"));
      const { file, project } = desk.upload(form.text("upload"));
      if (project) await requireAsSeen(project);
      const backup = await readBackup(file);
      // First, so that no interruption leaves two ledgers in use.
      if (project) await retireProject(project.folder).catch(() => workspace.host.warn(STILL_OPENS));
      if (replace && (await isUnrelatedTo(workspace, backup))) await putSiteAside(workspace.storage);
      const { tariffs } = await restoreBackup(workspace, backup, {
        replace,
        withTariffs: form.text("tariffs") === "backup",
      });
      if (tariffs.status === "none") workspace.host.warn(HAS_NO_TARIFFS);
      const done = project ? "引き継ぎました。以前のフォルダーは、もう使いません。" : "控えから戻しました。";
      const left = tariffs.status === "left" ? "料金表と会社情報は、今のままです。" : "";
      return {
        to: "/",
        message: done + left,
        onTheSite: {},
        failures: await publishRestored(workspace),
      };
    },
  },
  "put-back": {
    title: "元に戻しています",
    restsOn: ["company", "tariffs"],
    async perform(form, workspace, desk) {
      desk.sign(form);
      const { length } = await putBack(workspace, present(form.text("name")));
      return { to: "/", message: `${length}件を${workspace.storage.isDeployed ? "更新" : "元に戻"}しました。` };
    },
  },
} satisfies Record<string, Action>;
