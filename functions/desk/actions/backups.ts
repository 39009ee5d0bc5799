import { basename } from "node:path";
import { verbatim } from "../../core/language.ts";
import { present } from "../../core/lists.ts";
import { FieldRefusal } from "../../core/refusal.ts";
import { type InputFile, MEGABYTE, readInputFile } from "../../input/file.ts";
import { readBackup } from "../../operations/backups/outline.ts";
import { putBack } from "../../operations/backups/put-back.ts";
import { automaticBackups, HAS_NO_TARIFFS, publishRestored, restoreBackup } from "../../operations/backups/restore.ts";
import { takeBackup } from "../../operations/backups/saved.ts";
import { SUBJECTS } from "../../operations/status/stamps.ts";
import { type Workspace } from "../../operations/workspace.ts";
import { type Action, type Desk } from "../desk.ts";
import { type Done } from "../jobs.ts";
import { besideField } from "../submission.ts";
import { NEEDS_DEPLOYMENT } from "../voice.ts";

const MAX_BACKUP_BYTES = 500 * MEGABYTE;

async function shown(file: InputFile, field: string, desk: Desk): Promise<Done> {
  await besideField(field, readBackup(file));
  return { to: `/restore/${desk.keep({ file })}` };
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
      const message =
        "控えを「ダウンロード」フォルダーに保存します。共有フォルダーやUSBメモリーなど、このパソコン以外の場所に移してください。";
      return { message, download: "/files/ledger.jsonl" };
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
      const backup = await readBackup(desk.upload(form.text("upload")).file);
      const { tariffs } = await restoreBackup(workspace, backup, {
        replace,
        withTariffs: form.text("tariffs") === "backup",
      });
      if (tariffs.status === "none") workspace.host.warn(HAS_NO_TARIFFS);
      const left = tariffs.status === "left" ? "料金表と会社情報は、今のままです。" : "";
      return {
        to: "/",
        message: `控えから戻しました。${left}`,
        onTheSite: "",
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
      return {
        to: "/",
        message: `${length}件を元に戻しました。${workspace.storage.isDeployed ? NEEDS_DEPLOYMENT : ""}`,
      };
    },
  },
} satisfies Record<string, Action>;
