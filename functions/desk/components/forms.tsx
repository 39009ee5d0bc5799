import { randomUUID } from "node:crypto";
import { type ComponentChildren, createContext, type VNode } from "preact";
import { useContext, useId } from "preact/hooks";
import {
  addMonths,
  formatJapaneseMonth,
  formatJapaneseMonthRange,
  listMonthsInRange,
  type Month,
  pickEarlierMonth,
  pickLaterMonth,
  windowOf,
} from "../../core/calendar.ts";
import { keepTruthy } from "../../core/lists.ts";
import { keepUntranslated, prefixWithLabel, stripRemedies } from "../../core/localization.ts";
import { refuseOversizedFile } from "../../input/file.ts";
import { formatMeterMonth } from "../../notice/japanese-format.ts";
import { type Permission } from "../../operations/permissions.ts";
import { type FormActionName, getFormAction, getUploadLimit } from "../actions/actions.ts";
import { type PageRequest } from "../desk.ts";
import { type SubmittedFormState } from "../form-submission.ts";
import { MessagesWithRemedyButtons } from "./messages.tsx";
import { PageRequestContext } from "./page-request-context.ts";
import { IfPermitted } from "./permissions.tsx";

// The desk's forms and fields. When a form is refused, it is shown again with what the clerk typed, and with the error
// beside its field. It also keeps what she typed when she comes back from its plan.

/** Gives a form's fields the values and the error of that form's last submission, when the form is shown again. */
const SubmittedFormContext = createContext<SubmittedFormState | undefined>(undefined);

/** Gives a form's file fields the largest size that the form may send. */
const UploadLimitContext = createContext(0);

export interface ActionFormProps {
  action: FormActionName;
  /** Distinguishes this form from other forms on the page that have the same action. */
  name?: string;
  /** The label of the submit button. */
  button: string;
  /** Highlights the button as the page's one next step. */
  primary?: boolean;
  /** Values that are sent with the form but not shown. */
  hidden?: Record<string, string | undefined>;
  /** Adds a field for the name that the ledger records, unless the person has signed in. */
  asksAuthor?: boolean;
  /** The permission that the form needs, where that is narrower than its action's. */
  permission?: Permission;
  /** Names the form's work to a person who may not do it, where the button's label does not. */
  purpose?: string;
  children?: ComponentChildren;
}

/**
 * A form that posts to one of the desk's actions. It carries a random token, so that a second click counts as the
 * same submission as the first. Autocomplete is off, so that Back shows the values that the desk gives the fields.
 */
export function ActionForm(props: ActionFormProps): VNode | null {
  const { action, name, button, primary, hidden, asksAuthor, children } = props;
  const pageRequest = useContext(PageRequestContext);
  if (!pageRequest) return null;
  const { currentUrl, planAttemptId, desk, workspace } = pageRequest;
  const formId = name ? `${action} ${name}` : action;
  const token = randomUUID();
  const submission = findSubmissionToRefill(pageRequest, formId);
  return (
    <IfPermitted permission={props.permission ?? getFormAction(action).permission} label={props.purpose ?? button}>
      <SubmittedFormContext.Provider value={submission}>
        <form method="post" action={`/do/${action}`} enctype="multipart/form-data" autocomplete="off">
          <HiddenInputs
            values={{
              ...hidden,
              // Lists the hidden fields, whose errors have to be shown at the top of the page.
              hidden: Object.keys(hidden ?? {}).join(" "),
              form: formId,
              back: currentUrl,
              token,
              attempt: planAttemptId ?? token,
            }}
          />
          {submission && !submission.error && <p class="box">先ほど入力した内容です。まだ反映していません。</p>}
          <UploadLimitContext.Provider value={getUploadLimit(desk, action)}>{children}</UploadLimitContext.Provider>
          {asksAuthor && !workspace.people && (
            <InputField
              name="by"
              label="担当者"
              value={workspace.person}
              hint="履歴に残ります。サイトには載りません。"
              short
            />
          )}
          <button type="submit" class={primary ? "primary" : undefined}>
            {button}
          </button>
        </form>
      </SubmittedFormContext.Provider>
    </IfPermitted>
  );
}

/** Finds the values with which a form is shown again: those that were refused, or that were sent and not confirmed. */
export function findSubmissionToRefill(
  { job, unconfirmedJob }: PageRequest,
  formId: string,
): SubmittedFormState | undefined {
  const refusedJob = job?.error && job;
  const sent = keepTruthy(refusedJob, unconfirmedJob).find(({ enteredValues }) => enteredValues.form === formId);
  return (
    sent && {
      enteredValues: new Map(Object.entries(sent.enteredValues)),
      error: sent === refusedJob ? sent.error : undefined,
    }
  );
}

/**
 * A hidden field that says what the person saw as she filled the form in. A form that is shown again with her values
 * has the old value here too, so that her values cannot pass for edits of what somebody else has saved since.
 */
export function HiddenOriginalValueField({ name, value }: { name: string; value: string }): VNode {
  const submitted = useContext(SubmittedFormContext)?.enteredValues.get(name);
  return <input type="hidden" name={name} value={submitted ?? value} />;
}

function HiddenInputs({ values }: { values: Record<string, string | undefined> }): VNode[] {
  return Object.entries(values).map(([name, value]) => <input key={name} type="hidden" name={name} value={value} />);
}

interface QueryFormProps extends Pick<ActionFormProps, "button" | "primary" | "children"> {
  /** The path of the page that shows the answer. */
  to: string;
  hidden?: Record<string, string>;
  submission?: SubmittedFormState;
}

/** A form that changes nothing. It is sent by GET, so its answer is a page with its own address. */
export function ReadOnlyQueryForm({ to, button, primary, hidden = {}, submission, children }: QueryFormProps): VNode {
  return (
    <SubmittedFormContext.Provider value={submission}>
      <form method="get" action={to} autocomplete="off">
        <HiddenInputs values={hidden} />
        {children}
        <button type="submit" class={primary ? "primary" : undefined}>
          {button}
        </button>
      </form>
    </SubmittedFormContext.Provider>
  );
}

interface FormFieldProps {
  name: string;
  label: string;
  hint?: string;
  value?: string;
  /** Makes the control narrow. */
  short?: boolean;
  isFile?: boolean;
  /** What an error calls the field. Default: its label. An empty text leaves the error without a name. */
  errorLabel?: string;
}

interface FormControlAttributes {
  id: string;
  name: string;
  "aria-describedby"?: string;
  "aria-invalid"?: true;
}

/**
 * Shows a label, a control and the control's error. `renderControl` receives the value to show, which is what was typed
 * if the form was refused.
 */
function LabelledFormField(
  props: FormFieldProps & { renderControl(control: FormControlAttributes, value?: string): VNode },
): VNode {
  const { name, label, errorLabel = label, hint, value, short, renderControl } = props;
  const id = useId();
  const submission = useContext(SubmittedFormContext);
  const reason = submission?.error?.field === name ? submission.error.reason : undefined;
  const fieldError = reason && errorLabel ? prefixWithLabel(keepUntranslated(errorLabel), reason) : reason;
  const warning = submission && !fieldError ? findLostFileWarning(submission, props) : undefined;
  const describedBy =
    keepTruthy(hint && `${id}-hint`, warning && `${id}-caveat`, fieldError && "fault").join(" ") || undefined;
  const control: FormControlAttributes = {
    id,
    name,
    "aria-describedby": describedBy,
    "aria-invalid": fieldError ? true : undefined,
  };
  return (
    <div class={keepTruthy("field", short && "short").join(" ")}>
      <label for={id}>{label}</label>
      {hint && (
        <p id={`${id}-hint`} class="note">
          {hint}
        </p>
      )}
      {renderControl(control, submission ? submission.enteredValues.get(name) : value)}
      {warning && (
        <p id={`${id}-caveat`} class="box caution">
          {warning}
        </p>
      )}
      <MessagesWithRemedyButtons messages={keepTruthy(fieldError)} id="fault" boxClass="fault" role="alert" />
    </div>
  );
}

/** A browser cannot put a file back into a form that is shown again, so the clerk is asked to choose it again. */
function findLostFileWarning(
  { enteredValues }: SubmittedFormState,
  { name, isFile }: FormFieldProps,
): string | undefined {
  const fileName = isFile && enteredValues.get(name);
  return fileName ? `「${fileName}」は、もう一度選んでください。` : undefined;
}

const INPUT_ATTRIBUTES_BY_TYPE = {
  text: { type: "text", autocomplete: "off" },
  // Numbers use a text input, because type="number" would silently reject full-width digits and commas.
  number: { type: "text", inputmode: "decimal", autocomplete: "off" },
  color: { type: "color" },
} as const;

export function InputField({
  type = "text",
  ...field
}: FormFieldProps & { type?: keyof typeof INPUT_ATTRIBUTES_BY_TYPE }): VNode {
  const renderControl = (control: FormControlAttributes, value?: string): VNode => (
    <input {...control} {...INPUT_ATTRIBUTES_BY_TYPE[type]} value={value} />
  );
  return <LabelledFormField {...field} short={field.short ?? type !== "text"} renderControl={renderControl} />;
}

/** A field for one file. Its data attributes are for the desk's script, which stops a file that is too large. */
export function FileUploadField({
  accept,
  maxFileBytes = Number.POSITIVE_INFINITY,
  ...field
}: FormFieldProps & { accept: string; maxFileBytes?: number }): VNode {
  const maxBytes = Math.min(useContext(UploadLimitContext), maxFileBytes);
  const renderControl = (control: FormControlAttributes): VNode => (
    <input
      {...control}
      type="file"
      accept={accept}
      data-max-bytes={maxBytes}
      data-too-large-message={stripRemedies(refuseOversizedFile("選んだファイル", maxBytes, accept).reason).ja}
    />
  );
  return <LabelledFormField errorLabel="" {...field} isFile renderControl={renderControl} />;
}

export const SPREADSHEET_FILE_EXTENSIONS = ".xlsx,.xls,.ods,.csv,.txt";

/** A checkbox. `checkedValue` is what it submits when it is ticked. */
export function CheckboxField({ checkedValue = "yes", ...field }: FormFieldProps & { checkedValue?: string }): VNode {
  const renderControl = (control: FormControlAttributes, value?: string): VNode => (
    <input {...control} type="checkbox" value={checkedValue} checked={value === checkedValue} />
  );
  return (
    <div class="check">
      <LabelledFormField {...field} errorLabel="" renderControl={renderControl} />
    </div>
  );
}

export function SelectField({ choices, ...field }: FormFieldProps & { choices: (readonly [string, string])[] }): VNode {
  const renderControl = (control: FormControlAttributes, chosen = field.value): VNode => (
    <select {...control}>
      {choices.map(([value, optionLabel]) => (
        <option key={value} value={value} selected={value === chosen}>
          {optionLabel}
        </option>
      ))}
    </select>
  );
  return <LabelledFormField {...field} renderControl={renderControl} />;
}

interface MonthSelectFieldProps extends Omit<FormFieldProps, "name"> {
  /** The months to offer. For example, ["2026-04", 2, 1] offers 2026-02 to 2026-05. It widens to include `value`. */
  span: [around: Month, monthsBefore: number, monthsAfter: number];
  name?: string;
  formatLabel?(month: Month): string;
}

/** A drop-down list of months, with the newest first. */
export function MonthSelectField({
  span: [around, monthsBefore, monthsAfter],
  formatLabel = formatMeterMonth,
  ...field
}: MonthSelectFieldProps): VNode {
  const { value: proposed = around } = field;
  const months = listMonthsInRange({
    from: pickEarlierMonth(proposed, addMonths(around, -monthsBefore)),
    to: pickLaterMonth(proposed, addMonths(around, monthsAfter)),
  }).reverse();
  const choices = months.map((month) => [month, formatLabel(month)] as const);
  return (
    <SelectField
      name="month"
      short={formatLabel === formatMeterMonth || formatLabel === formatJapaneseMonth}
      {...field}
      choices={choices}
    />
  );
}

/** Names a month as both its usage month and its meter month, because confusing the two is the most common mistake. */
export function formatUsageAndMeterMonth(meterMonth: Month): string {
  return `${formatJapaneseMonth(addMonths(meterMonth, -1))}使用分 ＝ ${formatMeterMonth(meterMonth)}`;
}

/**
 * Names a meter month together with its three-month window. gencho stores an announced average under the meter month,
 * but the supplier who announces it names it by the window.
 */
export function formatMeterMonthWithWindow(meterMonth: Month): string {
  return `${formatMeterMonth(meterMonth)}（${formatJapaneseMonthRange(windowOf(meterMonth))}の平均）`;
}
