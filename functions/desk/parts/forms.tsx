import { randomUUID } from "node:crypto";
import { type ComponentChildren, createContext, type VNode } from "preact";
import { useContext, useId } from "preact/hooks";
import { addMonths, type Month, monthsIn, monthText, windowOf, windowText } from "../../core/calendar.ts";
import { present } from "../../core/lists.ts";
import { meterMonthText } from "../../notice/japanese.ts";
import { type ActionName } from "../actions/actions.ts";
import { type Sent } from "../submission.ts";
import { Said, VisitContext } from "./said.tsx";

/** What this very form sent, where it is shown again. */
const SentContext = createContext<Sent | undefined>(undefined);

interface FormProps {
  action: ActionName;
  /** Tells apart several forms with one action on a page. */
  name?: string;
  button: string;
  /** The page's one next step. */
  primary?: boolean;
  hidden?: Record<string, string | undefined>;
  /** Asks who is doing this, for the ledger. */
  signed?: boolean;
  children?: ComponentChildren;
}

/** Its token makes a second click the same submission as the first. */
export function Form({ action, name = "", button, primary, hidden, signed, children }: FormProps): VNode {
  const { here = "/", job, desk, stamps = {} } = useContext(VisitContext) ?? {};
  const form = action + name;
  const refused = job?.fault && job.request.form === form ? { typed: job.request.typed, fault: job.fault } : undefined;
  const seen = Object.fromEntries(Object.entries<string>(stamps).map(([subject, stamp]) => [`seen:${subject}`, stamp]));
  return (
    <SentContext.Provider value={refused}>
      <form method="post" action={`/do/${action}`} enctype="multipart/form-data">
        <Hidden
          values={{
            ...hidden,
            ...seen,
            hidden: Object.keys(hidden ?? {}).join(" "),
            form,
            back: here,
            token: randomUUID(),
          }}
        />
        {children}
        {signed && (
          <Input name="by" label="担当者" value={desk?.operator} hint="履歴に残ります。サイトには載りません。" short />
        )}
        <button type="submit" class={primary ? "primary" : undefined}>
          {button}
        </button>
      </form>
    </SentContext.Provider>
  );
}

function Hidden({ values }: { values: Record<string, string | undefined> }): VNode[] {
  return Object.entries(values).map(([name, value]) => <input key={name} type="hidden" name={name} value={value} />);
}

interface QuestionProps extends Pick<FormProps, "button" | "primary" | "children"> {
  to: string;
  hidden?: Record<string, string>;
  sent?: Sent;
}

/** A form that changes nothing. Its answer is a page with an address of its own. */
export function Question({ to, button, primary, hidden = {}, sent, children }: QuestionProps): VNode {
  return (
    <SentContext.Provider value={sent}>
      <form method="get" action={to}>
        <Hidden values={hidden} />
        {children}
        <button type="submit" class={primary ? "primary" : undefined}>
          {button}
        </button>
      </form>
    </SentContext.Provider>
  );
}

/** A stale form keeps what she changed, and takes all else as it is now. She has to tick a box again. */
function refilled({ typed, fault }: Sent, { name, value, kind }: FieldProps): string | undefined {
  if (!fault?.isStale) return typed.get(name);
  const isChanged = typed.get(name) !== (typed.get(`was:${name}`) ?? "");
  return isChanged && kind !== "box" ? typed.get(name) : value;
}

/** What a form that is shown again has lost, or would write over. */
function caveatOf(sent: Sent, field: FieldProps): string | undefined {
  const { name, value = "", kind } = field;
  const typed = sent.typed.get(name) ?? "";
  if (kind === "file") return typed === "" ? undefined : `「${typed}」は、もう一度選んでください。`;
  const was = sent.typed.get(`was:${name}`) ?? "";
  if (!sent.fault?.isStale || typed === was || typed === value) return undefined;
  if (kind === "box") return "チェックは、元に戻っています。もう一度、確かめてください。";
  return value === was ? undefined : `この欄は、先に「${value || "空欄"}」に変更されています。`;
}

interface FieldProps {
  name: string;
  label: string;
  hint?: string;
  value?: string;
  short?: boolean;
  kind?: "box" | "file";
}

interface Control {
  id: string;
  name: string;
  "aria-describedby"?: string;
  "aria-invalid"?: true;
}

/** A label, a control and its fault. `draw` gets what was typed, where the form was refused. */
function Field(props: FieldProps & { draw(control: Control, value?: string): VNode }): VNode {
  const { name, label, hint, value, short, draw } = props;
  const id = useId();
  const sent = useContext(SentContext);
  const fault = sent?.fault?.field === name ? sent.fault.reason : undefined;
  const caveat = sent && !fault ? caveatOf(sent, props) : undefined;
  const describedBy = present(hint && `${id}-hint`, caveat && `${id}-caveat`, fault && "fault").join(" ") || undefined;
  const control: Control = { id, name, "aria-describedby": describedBy, "aria-invalid": fault ? true : undefined };
  return (
    <div class={present("field", short && "short").join(" ")}>
      <label for={id}>{label}</label>
      {hint && (
        <p id={`${id}-hint`} class="note">
          {hint}
        </p>
      )}
      {draw(control, sent ? refilled(sent, props) : value)}
      {value !== undefined && <Hidden values={{ [`was:${name}`]: value }} />}
      {caveat && (
        <p id={`${id}-caveat`} class="box caution">
          {caveat}
        </p>
      )}
      <Said messages={present(fault)} id="fault" kind="fault" role="alert" />
    </div>
  );
}

const INPUTS = {
  text: { type: "text", autocomplete: "off" },
  // A number field would refuse full-width digits and commas without a word.
  number: { type: "text", inputmode: "decimal", autocomplete: "off" },
  color: { type: "color" },
} as const;

export function Input({ type = "text", ...field }: FieldProps & { type?: keyof typeof INPUTS }): VNode {
  const draw = (control: Control, value?: string): VNode => <input {...control} {...INPUTS[type]} value={value} />;
  return <Field {...field} short={field.short ?? type !== "text"} draw={draw} />;
}

export function FileInput({ accept, ...field }: FieldProps & { accept: string }): VNode {
  return <Field {...field} kind="file" draw={(control) => <input {...control} type="file" accept={accept} />} />;
}

export const TABLE_FILES = ".xlsx,.xls,.ods,.csv,.txt";

export function Checkbox({ on = "yes", ...field }: FieldProps & { on?: string }): VNode {
  const draw = (control: Control, value?: string): VNode => (
    <input {...control} type="checkbox" value={on} checked={value === on} />
  );
  return (
    <div class="check">
      <Field {...field} kind="box" draw={draw} />
    </div>
  );
}

export function Select({ choices, ...field }: FieldProps & { choices: (readonly [string, string])[] }): VNode {
  const draw = (control: Control, chosen?: string): VNode => (
    <select {...control}>
      {choices.map(([value, words]) => (
        <option key={value} value={value} selected={value === chosen}>
          {words}
        </option>
      ))}
    </select>
  );
  return <Field {...field} draw={draw} />;
}

interface MonthProps extends Omit<FieldProps, "name"> {
  /** How many months before this one are offered, and how many after. */
  span: [around: Month, back: number, ahead: number];
  name?: string;
  words?(month: Month): string;
}

/** Newest first. */
export function MonthSelect({ span: [around, back, ahead], words = meterMonthText, ...field }: MonthProps): VNode {
  const months = monthsIn({ from: addMonths(around, -back), to: addMonths(around, ahead) }).reverse();
  const choices = months.map((month) => [month, words(month)] as const);
  return <Select name="month" short={words === meterMonthText || words === monthText} {...field} choices={choices} />;
}

/** Both names of a month, since taking one for the other is the usual slip. */
export function bothMonthsText(meterMonth: Month): string {
  return `${monthText(addMonths(meterMonth, -1))}使用分 ＝ ${meterMonthText(meterMonth)}`;
}

/** An average goes by its meter month, and its supplier by the months that it is of. */
export function averageMonthsText(meterMonth: Month): string {
  return `${meterMonthText(meterMonth)}（${windowText(windowOf(meterMonth))}の平均）`;
}
