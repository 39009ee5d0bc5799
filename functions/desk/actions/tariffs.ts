import { keepUntranslated } from "../../core/localization.ts";
import { InputFieldRefusal } from "../../core/refusal.ts";
import { parseMonth } from "../../input/dates.ts";
import { parseTaxRate } from "../../input/typed-number.ts";
import { auditUnitPriceFile } from "../../operations/audit/audit.ts";
import { type ChangeRequest } from "../../operations/changes/change-request.ts";
import { planChange } from "../../operations/changes/plan-and-apply.ts";
import { type Workspace } from "../../operations/workspace.ts";
import { type DeskFormAction } from "../desk.ts";
import { attachRefusalToField } from "../form-submission.ts";
import { type FormActionResult } from "../jobs.ts";
import { buildChangePlanPageUrl } from "../plan-address.ts";

// The desk's actions that lead to the plan of a tariff change, and the one that takes a table to audit.

export const TARIFF_FORM_ACTIONS = {
  "choose-sheet": {
    title: "一覧表を確認しています",
    permission: "edit-areas",
    readsOnly: true,
    async perform(form, workspace) {
      const request = {
        kind: "import-areas",
        file: form.requireUploadId("file"),
        from: form.requireMonth("from"),
        publishFrom: parseMonth(form.getText("publishFrom")),
        like: form.getText("like") || undefined,
        mend: form.getText("purpose") === "mend",
        backdate: form.getText("purpose") === "backdate",
        replacesStarter: true,
      } as const;
      return validateAndRedirectToChangePlan(workspace, request, "file");
    },
  },
  "choose-move": {
    title: "変更の内容を確認しています",
    permission: "edit-areas",
    readsOnly: true,
    async perform(form, workspace) {
      const movedFrom = form.requireMonth("movedFrom");
      const from = form.requireMonth("from");
      if (from === movedFrom)
        throw new InputFieldRefusal("from", keepUntranslated("今と同じ月です。正しい月を選んでください。"));
      const areas = form.getText("area") ? [form.getText("area")] : undefined;
      return validateAndRedirectToChangePlan(
        workspace,
        { kind: "import-areas", areas, from, move: true, movedFrom, backdate: true },
        "from",
      );
    },
  },
  "choose-tax": {
    title: "新しい税率で計算しています",
    permission: "change-tax",
    readsOnly: true,
    async perform(form, workspace) {
      const rate = form.parseField("rate", parseTaxRate, "12 のように、新しい税率を入力してください。");
      const file = form.hasField("file") ? form.requireUploadId("file") : undefined;
      const request = { kind: "change-tax", rate, from: form.requireMonth("from"), file } as const;
      return validateAndRedirectToChangePlan(workspace, request, file ? "file" : "rate");
    },
  },
  audit: {
    title: "照らし合わせています",
    permission: "view",
    readsOnly: true,
    async perform(form, workspace, desk) {
      const uploadId = form.requireUploadId("file");
      const file = await desk.requireUpload(uploadId);
      const month = parseMonth(form.getText("month"));
      await attachRefusalToField("file", auditUnitPriceFile(workspace, undefined, file, month));
      return { to: `/trial/audit/${uploadId}?month=${month ?? ""}` };
    },
  },
} satisfies Record<string, DeskFormAction>;

/** Plans the request once, so that a refusal is shown beside the form's field and not on a page of its own. */
async function validateAndRedirectToChangePlan(
  workspace: Workspace,
  request: ChangeRequest,
  field: string,
): Promise<FormActionResult> {
  await attachRefusalToField(field, planChange(workspace, request));
  return { to: buildChangePlanPageUrl(request) };
}
