import { type ComponentChildren } from "preact";
import { type ChangePlan } from "../../adjust/change-plan.ts";
import { CORRECTION_CAUSES } from "../../adjust/decision-causes.ts";
import { formatJapaneseMonth } from "../../core/calendar.ts";
import { type Amount } from "../../core/decimal.ts";
import { describeRemedy, joinSentences, keepUntranslated } from "../../core/localization.ts";
import { Refusal } from "../../core/refusal.ts";
import { parseMonthRange } from "../../input/dates.ts";
import { tryParseJson } from "../../input/text.ts";
import { formatMeterMonth, formatYen } from "../../notice/japanese-format.ts";
import { EMPTY_CELL_DASH } from "../../notice/view/document.ts";
import {
  type ChangeRequest,
  type ChangeRequestOfKind,
  type DecisionScope,
} from "../../operations/changes/change-request.ts";
import { type ChangePlanOfKind, planChange } from "../../operations/changes/plan-and-apply.ts";
import { describeRetraction } from "../../operations/imports/retract.ts";
import { hasPermission, requirePermission } from "../../operations/permissions.ts";
import { type Workspace } from "../../operations/workspace.ts";
import {
  CancelChangePlanLink,
  ChangeForm,
  ChangePlanWarningsAndPrices,
  formatChangePlanPendingNote,
} from "../components/change-form.tsx";
import { ChangeSummaryLines } from "../components/change-summary.tsx";
import { InputField } from "../components/forms.tsx";
import { DeskTable } from "../components/layout.tsx";
import { type DeskPage, type PageRequest } from "../desk.ts";
import { parseChangeRequest } from "../plan-address.ts";
import { renderAreaSheetImportPreview } from "./area-sheet-plan.tsx";
import { renderCorrectionPreviewPage } from "./correction-plan.tsx";
import { renderFigureImportPreviewPage } from "./import-plan.tsx";
import { renderBackupRestorePreviewPage } from "./restore-plan.tsx";
import { renderTaxChangePreviewPage } from "./tax-change.tsx";

// The pages that show a change's plan, with the form that applies it. Opening one changes nothing.

export function renderChangePlanPageFromUrl({ workspace, parameters }: PageRequest): Promise<DeskPage> {
  return renderChangePlanPage(workspace, parseChangeRequest(tryParseJson(parameters.request)));
}

export function renderCorrectionPage({ workspace, parameters }: PageRequest): Promise<DeskPage> {
  const causes = CORRECTION_CAUSES.filter((cause) => parameters.causes?.split(",").includes(cause));
  return renderChangePlanPage(workspace, {
    kind: "correct",
    ...parseAreaAndMonths(parameters),
    causes: causes.length > 0 ? causes : undefined,
    includesWording: parameters.wording ? true : undefined,
  });
}

export function renderStandingPricePage({ workspace, parameters }: PageRequest): Promise<DeskPage> {
  return renderChangePlanPage(workspace, {
    kind: "let-stand",
    ...parseAreaAndMonths(parameters),
    task: parameters.task,
  });
}

export function renderWithdrawAreaPage({ workspace, parameters: { id = "" } }: PageRequest): Promise<DeskPage> {
  return renderChangePlanPage(workspace, { kind: "withdraw", area: id });
}

function parseAreaAndMonths({ area, months: text = "" }: PageRequest["parameters"]): DecisionScope {
  const months = parseMonthRange(text);
  if (!months)
    throw new Refusal(keepUntranslated("対象の月が分かりません。「今月の作業」の画面から、選び直してください。"));
  return { area, months };
}

async function renderChangePlanPage(workspace: Workspace, request: ChangeRequest): Promise<DeskPage> {
  switch (request.kind) {
    case "correct":
      return renderCorrectionPreviewPage(request, await planChange(workspace, request));
    case "import":
      return renderFigureImportPreviewPage(request, await planChange(workspace, request));
    case "import-areas":
      return renderAreaSheetImportPreview(
        request,
        await planChange(workspace, request),
        hasPermission(workspace, "edit-settings"),
      );
    case "change-tax":
      return renderTaxChangePreviewPage(request, await planChange(workspace, request));
    case "remove-area": {
      const plan = await planChange(workspace, request);
      return renderSimpleChangePlanPage(request, plan, {
        title: `${plan.details.name}を削除する`,
        button: "この区域を削除する",
        back: "/tariffs",
      });
    }
    case "restore":
      // This plan reads the folders that its request names.
      requirePermission(workspace, "use-folders");
      return renderBackupRestorePreviewPage(request, await planChange(workspace, request));
    case "let-stand":
      return renderLetPriceStandPreviewPage(request, await planChange(workspace, request));
    case "retract": {
      const plan = await planChange(workspace, request);
      const lead = describeRetraction(plan.details, false).ja;
      return renderSimpleChangePlanPage(request, plan, {
        title: "取り消す内容の確認",
        lead,
        button: "この値を取り消す",
        back: "/import",
      });
    }
    case "end-area": {
      const plan = await planChange(workspace, request);
      const { area, name } = plan.details;
      const lead = request.month
        ? `${name}は、${formatMeterMonth(request.month)}で供給を終了します。`
        : `${name}の供給の終了を、取り消します。`;
      return renderSimpleChangePlanPage(request, plan, {
        title: "供給の終了の確認",
        lead,
        button: "この内容で登録する",
        back: `/areas/${area}`,
      });
    }
    case "withdraw": {
      const plan = await planChange(workspace, request);
      const { area, name } = plan.details;
      const fields = (
        <InputField
          name="reason"
          label="終了する理由"
          hint="履歴に残ります。サイトには載りません。後から再開できます。"
        />
      );
      return renderSimpleChangePlanPage(request, plan, {
        title: `${name}の掲載を終了する`,
        fields,
        button: "掲載を終了する",
        back: `/areas/${area}`,
      });
    }
    case "reinstate": {
      const plan = await planChange(workspace, request);
      return renderSimpleChangePlanPage(request, plan, {
        title: "掲載の再開の確認",
        lead: `${plan.details.name}のお知らせを、過去の分も含めて、もう一度サイトに載せます。`,
        button: "掲載を再開する",
        back: `/areas/${plan.details.area}`,
      });
    }
    case "edit-company":
      return renderSimpleChangePlanPage(request, await planChange(workspace, request), {
        title: request.remark ? "一言の変更の確認" : "会社情報の変更の確認",
        button: "この内容で保存する",
        back: "/tariffs",
      });
    case "revert-tariffs":
      return renderTariffRevertPreviewPage(request, await planChange(workspace, request));
    default:
      throw new Refusal(
        joinSentences(keepUntranslated("この操作には、確認だけの画面がありません。"), describeRemedy("status")),
      );
  }
}

interface SimpleChangePlanPageLayout {
  title: string;
  lead?: string;
  details?: ComponentChildren;
  fields?: ComponentChildren;
  button: string;
  /** The page that the cancel button returns to, if no form led to the plan. */
  back: string;
}

/** Renders a plan that has little to show besides what every plan has. */
function renderSimpleChangePlanPage(
  request: ChangeRequest,
  plan: ChangePlan,
  { title, lead = "", details, fields, button, back }: SimpleChangePlanPageLayout,
): DeskPage {
  const content = (
    <>
      <p>{lead + formatChangePlanPendingNote(plan, "まだ何も変更していません。")}</p>
      <ChangePlanWarningsAndPrices plan={plan} />
      {details}
      <ChangeForm request={request} plan={plan} button={button}>
        {fields}
      </ChangeForm>
      <CancelChangePlanLink otherwise={back} />
    </>
  );
  return { title, content };
}

function renderTariffRevertPreviewPage(
  request: ChangeRequestOfKind<"revert-tariffs">,
  plan: ChangePlanOfKind<"revert-tariffs">,
): DeskPage {
  const title = "前の内容に戻す";
  if (plan.changesNothing)
    return { title, content: <p>戻すものはありません。すでに前の内容になっているか、その後に削除されています。</p> };
  return renderSimpleChangePlanPage(request, plan, {
    title,
    lead: `${plan.subject.ja}を、選んだ変更の前の内容に戻します。掲載済みの金額は、訂正するまで変わりません。`,
    details: <ChangeSummaryLines summaries={plan.details.summaries} isOpen />,
    button: "この内容に戻す",
    back: "/history",
  });
}

function renderLetPriceStandPreviewPage(
  request: ChangeRequestOfKind<"let-stand">,
  plan: ChangePlanOfKind<"let-stand">,
): DeskPage {
  const formatPrice = (price: Amount | null): string => (price === null ? EMPTY_CELL_DASH : formatYen(price));
  const rows = plan.details.differing.flatMap(({ name, month, differences }) => {
    const first = differences.find((each) => each.name === "unitPrice");
    return first ? [[name, formatJapaneseMonth(month), formatPrice(first.before), formatPrice(first.after)]] : [];
  });
  const columns = ["区域名", "検針月", "掲載した単位料金", "今の計算"];
  return renderSimpleChangePlanPage(request, plan, {
    title: "掲載した金額のままにする",
    lead: "訂正しないと決めたことを記録します。お知らせは変わりません。数値がまた変わったときは、改めてお知らせします。",
    details: rows.length > 0 && (
      <DeskTable caption="金額の違い" columns={columns} rows={rows} numericColumns={[2, 3]} />
    ),
    fields: <InputField name="reason" label="訂正しない理由" hint="履歴に残ります。サイトには載りません。" />,
    button: "この金額のままにする",
    back: "/",
  });
}
