import { isMonth } from "../../core/calendar.ts";
import { keepUntranslated } from "../../core/localization.ts";
import { InputFieldRefusal } from "../../core/refusal.ts";
import { parseDay } from "../../input/dates.ts";
import { tryParseJson } from "../../input/text.ts";
import {
  type ChangeKind,
  type ChangeRequest,
  type ChangeRequestOfKind,
  COMPANY_TEXT_KEYS,
  isTariffEdit,
} from "../../operations/changes/change-request.ts";
import { applyChange, planChange } from "../../operations/changes/plan-and-apply.ts";
import { requirePermission } from "../../operations/permissions.ts";
import { type Workspace } from "../../operations/workspace.ts";
import { isDecimalString } from "../../pricing/changes/deep-diff.ts";
import { addFormAuthorToWorkspace, type DeskFormAction } from "../desk.ts";
import { type FormSubmission } from "../form-submission.ts";
import { requireIssuerOfFirstNotices } from "../missing-issuer.ts";
import { buildChangePlanPageUrl, isChangePlanPageUrl, parseChangeRequest } from "../plan-address.ts";
import { buildAppliedChangeFormResult } from "./change-reports.ts";

// The desk's one action that changes prices, figures or tariffs: it applies the plan that a form was drawn from.

const CHANGE_KINDS_THAT_NEED_A_REASON: readonly ChangeKind[] = [
  "correct",
  "let-stand",
  "withdraw",
  "send-back",
  "ask-again",
];

export const APPLY_CHANGE_FORM_ACTION: DeskFormAction = {
  title: "反映しています",
  permission: "submit-change",
  async perform(form, unsignedWorkspace) {
    const shownRequest = tryParseJson(form.getText("request"));
    const typedValues = readChangeRequestFormValues(shownRequest, form);
    const request = parseChangeRequest(Object.assign({}, shownRequest, typedValues));
    const reason = CHANGE_KINDS_THAT_NEED_A_REASON.includes(request.kind)
      ? form.requireText("reason")
      : readOptionalReason(form);
    const workspace = addFormAuthorToWorkspace(unsignedWorkspace, form);
    requirePermission(workspace, request.kind);
    if (request.kind === "publish" || request.kind === "approve") await requireIssuerOfFirstNotices(workspace);
    const confirmedDoubts = [...form.enteredValues.keys()];

    const shownFingerprint = form.getText("fingerprint");
    const fingerprint = typedValues
      ? await findFingerprintToApplyAtOnce(workspace, request, { shownFingerprint, confirmedDoubts })
      : shownFingerprint;
    if (!fingerprint) return { to: buildChangePlanPageUrl(request, isTariffEdit(request) ? reason : undefined) };
    const result = await applyChange(workspace, request, { fingerprint, confirmedDoubts, reason });
    const report = buildAppliedChangeFormResult(request, result);
    // A plan's own page has nothing left to show once the plan is applied.
    return { ...report, to: report.to ?? (isChangePlanPageUrl(form.getText("back")) ? "/" : undefined) };
  },
};

function readOptionalReason(form: FormSubmission): string | undefined {
  return form.getText("reason") === "" ? undefined : form.requireText("reason");
}

/**
 * Plans a request that was typed into a form, so that nobody has seen its plan yet. It gives the fingerprint only if
 * the plan has nothing new to check, and can therefore be applied at once.
 */
async function findFingerprintToApplyAtOnce(
  workspace: Workspace,
  request: ChangeRequest,
  { shownFingerprint, confirmedDoubts }: { shownFingerprint: string; confirmedDoubts: readonly string[] },
): Promise<string | undefined> {
  const { fingerprint, priceChanges, doubts } = await planChange(workspace, request);
  const hasUnseenEffects = priceChanges.length > 0 || doubts.some(({ id }) => !confirmedDoubts.includes(id));
  return fingerprint === shownFingerprint || !hasUnseenEffects ? fingerprint : undefined;
}

/** Reads the parts of a request that the clerk has typed or chosen in the form. Undefined if the form has none. */
function readChangeRequestFormValues(shownRequest: unknown, form: FormSubmission): object | undefined {
  if (form.hasField("figure")) return readFigureToRetract(form);
  if (form.hasField("remark")) return readMonthlyRemarkFromForm(form);
  if (form.hasField("month")) return { month: form.requireMonth("month") };
  if (form.hasField("tariffs")) return { withTariffs: form.getText("tariffs") === "backup" };
  const request = parseChangeRequest(shownRequest);
  if (request.kind === "import") {
    const dayError = "2026/11/27 のように、日付を入力してください。";
    const released = form.getText("released") === "" ? undefined : form.parseField("released", parseDay, dayError);
    return released === request.released ? undefined : { released };
  }
  return request.kind === "edit-company" && form.hasField("name") ? readCompanyChanges(request, form) : undefined;
}

/** `shownRemark` is the saved text that the field showed. Replacing or deleting any other saved text is a doubt. */
function readMonthlyRemarkFromForm(form: FormSubmission): Omit<ChangeRequestOfKind<"edit-company">, "kind"> {
  const month = form.requireMonth("month");
  return { remark: { month, text: form.getText("remark") }, seenRemarks: { [month]: form.getText("shownRemark") } };
}

/** The chosen option is "<name> <month> <value>". The value is the one that the clerk saw, and means to retract. */
function readFigureToRetract(form: FormSubmission): Omit<ChangeRequestOfKind<"retract">, "kind"> {
  const [name = "", month = "", value] = form.getText("figure").split(" ");
  if (!isMonth(month) || !value || !isDecimalString(value))
    throw new InputFieldRefusal("figure", keepUntranslated("取り消す値を選んでください。"));
  return { name, month, value };
}

/**
 * Reads only the fields that the clerk has changed, so that her form cannot undo what somebody else has saved since.
 * `seenTexts` has the fields that the form offered her.
 */
function readCompanyChanges(
  { seenTexts = {} }: ChangeRequestOfKind<"edit-company">,
  form: FormSubmission,
): Omit<ChangeRequestOfKind<"edit-company">, "kind"> {
  form.requireText("name");
  const changedKeys = COMPANY_TEXT_KEYS.filter((key) => key in seenTexts && form.getText(key) !== seenTexts[key]);
  const texts = Object.fromEntries(changedKeys.map((key) => [key, form.getText(key)]));
  return { texts, logo: form.findUploadId("logo") ?? (form.getText("no-logo") ? null : undefined) };
}
