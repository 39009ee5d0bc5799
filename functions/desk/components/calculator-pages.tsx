import { type ComponentChildren, type VNode } from "preact";
import { addMonths, type Day, getMonthOfDay, listMonthsInRange } from "../../core/calendar.ts";
import { keepTruthy } from "../../core/lists.ts";
import { keepUntranslated, type Message } from "../../core/localization.ts";
import { Refusal } from "../../core/refusal.ts";
import { NavigationLinks } from "../../notice/html/page-layout.tsx";
import { formatMeterMonth } from "../../notice/japanese-format.ts";
import { type Workspace } from "../../operations/workspace.ts";
import { SILENT_JOB_RUNTIME } from "../../runtime/job-host.ts";
import { type DeskPage, type PageRequest } from "../desk.ts";
import { FormSubmission, type SubmittedFormState, toFormSubmissionError } from "../form-submission.ts";
import { ActionForm, FileUploadField, SelectField, SPREADSHEET_FILE_EXTENSIONS } from "./forms.tsx";
import { AlertBoxes, MessagesWithRemedyButtons } from "./messages.tsx";

// What the three calculator pages under the "Estimate" (試算) menu share: the estimate, the bill calculator and the
// audit. None of those pages saves anything.

const CALCULATOR_PAGE_TITLES = {
  "/trial": "この先の料金の見込み",
  "/trial/bill": "お客さまの料金の計算",
  "/trial/audit": "照らし合わせ",
};

/** Builds a calculator page from its body, adding the title and the links to the other calculators. */
export function buildCalculatorPage(path: keyof typeof CALCULATOR_PAGE_TITLES, body: ComponentChildren): DeskPage {
  const links = Object.entries(CALCULATOR_PAGE_TITLES).map(([href, label]): [string, string] => [label, href]);
  const content = (
    <>
      <NavigationLinks label="試算の種類" kind="buttons" links={links} />
      <p class="note">この画面では、何も保存しません。掲載した金額も変わりません。</p>
      {body}
    </>
  );
  return { title: `試算：${CALCULATOR_PAGE_TITLES[path]}`, content };
}

/** The outcome of a read-only form: its answer or its error, and any warnings. */
export interface FormQueryOutcome<Answer> {
  /** The submitted values, with the error if they were refused. Absent until the form has been submitted. */
  submission?: SubmittedFormState;
  answer?: Answer;
  warnings: Message[];
}

/**
 * Runs `work` on the form values in the page's query string. A refusal is returned instead of thrown, so that it is
 * shown with the form and does not replace the page.
 */
export async function runReadOnlyFormQuery<Answer>(
  { workspace: pageWorkspace, currentUrl }: PageRequest,
  work: (form: FormSubmission, workspace: Workspace) => Promise<Answer>,
): Promise<FormQueryOutcome<Answer>> {
  const form = new FormSubmission(Object.fromEntries(new URL(currentUrl, "http://desk").searchParams));
  const { enteredValues } = form;
  const warnings: Message[] = [];
  const workspace = {
    ...pageWorkspace,
    host: { ...SILENT_JOB_RUNTIME, warn: (message: Message) => void warnings.push(message) },
  };
  try {
    return { submission: { enteredValues }, answer: await work(form, workspace), warnings };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { submission: { enteredValues, error: toFormSubmissionError(error) }, warnings };
  }
}

/**
 * Shows a read-only form's error and the warnings about its answer. An error in one field is shown beside that field,
 * so here it gets only a general message.
 */
export function QueryErrorsAndWarnings({ submission, warnings }: FormQueryOutcome<unknown>): VNode {
  const error = submission?.error;
  const reason = error?.field ? keepUntranslated("入力の内容を確認してください。") : error?.reason;
  return (
    <>
      <MessagesWithRemedyButtons messages={keepTruthy(reason)} boxClass="box fault" role="alert" />
      <AlertBoxes kind="caution" messages={warnings} />
    </>
  );
}

/** The form that uploads a table of the retailer's own unit prices, to be compared with gencho's. */
export function PriceAuditUploadForm({ today, primary }: { today: Day; primary?: boolean }): VNode {
  const currentMonth = getMonthOfDay(today);
  const months = listMonthsInRange({ from: addMonths(currentMonth, -24), to: addMonths(currentMonth, 2) }).reverse();
  return (
    <ActionForm action="audit" button="照らし合わせる" primary={primary}>
      <FileUploadField
        name="file"
        label="単位料金の表"
        accept={SPREADSHEET_FILE_EXTENSIONS}
        hint="見出しの例：「区域名、A単位料金、B単位料金」や「検針月、区域名、契約種別、料金表、単位料金」"
      />
      <SelectField
        name="month"
        label="表の検針月"
        hint="表に検針月の列も、月の入った表題もないときに選びます。"
        choices={[["", "表に書かれた月"], ...months.map((month) => [month, formatMeterMonth(month)] as const)]}
        short
      />
    </ActionForm>
  );
}
