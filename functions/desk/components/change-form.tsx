import { type VNode } from "preact";
import { useContext } from "preact/hooks";
import { type ChangePlan } from "../../adjust/change-plan.ts";
import { toLocalizedText } from "../../core/localization.ts";
import { type ChangeRequest, isTariffEdit } from "../../operations/changes/change-request.ts";
import { tabulatePriceChanges } from "../../operations/changes/price-change-table.ts";
import { toSafeDeskRedirectPath } from "../jobs.ts";
import { buildChangePlanPageUrl } from "../plan-address.ts";
import { ActionForm, type ActionFormProps, CheckboxField, HiddenOriginalValueField, InputField } from "./forms.tsx";
import { ColumnInterpretationList, DeskTable, LinkButton } from "./layout.tsx";
import { AlertBoxes } from "./messages.tsx";
import { PageRequestContext } from "./page-request-context.ts";

interface ChangeFormProps extends Pick<ActionFormProps, "name" | "button" | "primary" | "permission" | "children"> {
  /** The request, or as much of it as is known before the form's fields are filled in. */
  request: Partial<ChangeRequest> & Pick<ChangeRequest, "kind">;
  /** The plan that the page shows. Without it, the plan is shown after the button, if it has anything to confirm. */
  plan?: ChangePlan;
}

/**
 * The form of every change. It carries the fingerprint of the plan that the person saw, and has a checkbox for each of
 * that plan's doubts. A change of the tariffs also gets a field for its reason.
 */
export function ChangeForm({ request, plan, name = request.kind, children, ...form }: ChangeFormProps): VNode {
  const hidden = plan && { request: JSON.stringify(request), fingerprint: plan.fingerprint };
  const permission = plan?.permission ?? form.permission ?? request.kind;
  const typedReason = useContext(PageRequestContext)?.parameters.reason;
  return (
    <ActionForm {...form} action="apply" name={name} permission={permission} hidden={hidden} asksAuthor>
      {!plan && <HiddenOriginalValueField name="request" value={JSON.stringify(request)} />}
      {children}
      {isTariffEdit(request) && (
        <InputField
          name="reason"
          label="変更の理由（任意）"
          value={typedReason}
          hint="履歴に残ります。サイトには載りません。"
        />
      )}
      {plan?.doubts.map(({ id, confirmation }) => (
        <CheckboxField key={id} name={id} label={confirmation.ja} />
      ))}
    </ActionForm>
  );
}

/** Leaves a plan unapplied. It returns to the form that led here, with what was typed, or else to `otherwise`. */
export function CancelChangePlanLink({ otherwise }: { otherwise: string }): VNode {
  const { back, attempt } = useContext(PageRequestContext)?.unconfirmedJob?.enteredValues ?? {};
  return (
    <LinkButton href={back ? addFormAttemptIdToUrl(toSafeDeskRedirectPath(back), attempt) : otherwise} label="やめる" />
  );
}

/** Links to the plan of a variant of the page's request. Applying either plan finishes the same attempt. */
export function AlternativeChangePlanLink({ request, label }: { request: ChangeRequest; label: string }): VNode {
  const attemptId = useContext(PageRequestContext)?.planAttemptId;
  return <LinkButton href={addFormAttemptIdToUrl(buildChangePlanPageUrl(request), attemptId)} label={label} />;
}

function addFormAttemptIdToUrl(address: string, attempt = ""): string {
  return `${address}${address.includes("?") ? "&" : "?"}${new URLSearchParams({ attempt })}`;
}

/** Says whether the plan on the page is still to be applied. `pending` is the sentence for a plan that is. */
export function formatChangePlanPendingNote({ changesNothing }: ChangePlan, pending: string): string {
  return changesNothing ? "この内容は、すでに登録されています。" : pending;
}

/**
 * Shows the parts that every plan has: its doubts and warnings, the prices that it changes, and how a table was read.
 */
export function ChangePlanWarningsAndPrices({
  plan: { doubts, warnings, priceChanges, columns = [] },
}: {
  plan: ChangePlan;
}): VNode {
  return (
    <>
      {doubts.length > 0 && <h2>確かめていただきたい点</h2>}
      <AlertBoxes kind="caution" messages={doubts.map(({ message }) => message)} />
      {warnings.length > 0 && <h2>ご注意</h2>}
      <AlertBoxes kind="caution" messages={warnings} />
      {tabulatePriceChanges(priceChanges).map(({ title, headings, rows, omission }) => (
        <section key={title.ja}>
          <h2>{title.ja}</h2>
          <DeskTable
            caption={title.ja}
            columns={headings.map(({ ja }) => ja)}
            rows={rows.map((row) => row.map((cell) => toLocalizedText(cell).ja))}
            numericColumns={[2, 3]}
          />
          {omission && <p class="note">{omission.ja}</p>}
        </section>
      ))}
      <ColumnInterpretationList columns={columns} />
    </>
  );
}
