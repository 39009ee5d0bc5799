import { randomUUID } from "node:crypto";
import { type ComponentChildren, createContext, type VNode } from "preact";
import { useContext, useId } from "preact/hooks";
import { addMonths, type Month, monthsIn, monthText } from "../../core/calendar.ts";
import { present } from "../../core/lists.ts";
import { meterMonthText } from "../../notice/japanese.ts";
import { type ActionName } from "../actions/actions.ts";
import { type Job } from "../jobs.ts";
import { Said, VisitContext } from "./said.tsx";

/** The work that this very form asked for, where it was refused. */
const RefusedContext = createContext<Job | undefined>(undefined);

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
  const { here = "/", job, desk } = useContext(VisitContext) ?? {};
  const form = action + name;
  const refused = job?.fault && job.request.form === form ? job : undefined;
  return (
    <RefusedContext.Provider value={refused}>
      <form method="post" action={`/do/${action}`} enctype="multipart/form-data">
        {Object.entries({ ...hidden, form, back: here, token: randomUUID() }).map(([key, value]) => (
          <input key={key} type="hidden" name={key} value={value} />
        ))}
        {children}
        {signed && (
          <Input name="by" label="担当者" value={desk?.operator} hint="履歴に残ります。サイトには載りません。" short />
        )}
        <button type="submit" class={primary ? "primary" : undefined}>
          {button}
        </button>
      </form>
    </RefusedContext.Provider>
  );
}

interface FieldProps {
  name: string;
  label: string;
  hint?: string;
  value?: string;
  short?: boolean;
}

interface Control {
  id: string;
  name: string;
  "aria-describedby"?: string;
  "aria-invalid"?: true;
}

/** A label, a control and its fault. `draw` gets what was typed, where the form was refused. */
function Field({
  name,
  label,
  hint,
  value,
  short,
  draw,
}: FieldProps & { draw(control: Control, value?: string): VNode }): VNode {
  const id = useId();
  const refused = useContext(RefusedContext);
  const fault = refused?.fault?.field === name ? refused.fault.reason : undefined;
  const describedBy = present(hint && `${id}-hint`, fault && "fault").join(" ") || undefined;
  return (
    <div class={present("field", short && "short").join(" ")}>
      <label for={id}>{label}</label>
      {hint && (
        <p id={`${id}-hint`} class="note">
          {hint}
        </p>
      )}
      {draw(
        { id, name, "aria-describedby": describedBy, "aria-invalid": fault ? true : undefined },
        refused ? refused.request.typed.get(name) : value,
      )}
      <Said messages={present(fault)} id="fault" kind="fault" role="alert" />
    </div>
  );
}

export function Input({ type = "text", ...field }: FieldProps & { type?: "text" | "number" | "color" }): VNode {
  const draw = (control: Control, value?: string): VNode =>
    type === "color" ? (
      <input {...control} type="color" value={value} />
    ) : (
      // A number field would refuse full-width digits and commas without a word.
      <input
        {...control}
        type="text"
        value={value}
        inputmode={type === "number" ? "decimal" : undefined}
        autocomplete="off"
      />
    );
  return <Field {...field} short={field.short ?? type !== "text"} draw={draw} />;
}

export function FileInput({ accept, ...field }: FieldProps & { accept: string }): VNode {
  return <Field {...field} draw={(control) => <input {...control} type="file" accept={accept} />} />;
}

export const TABLE_FILES = ".xlsx,.xls,.ods,.csv,.txt";

export function Checkbox({ on = "yes", ...field }: FieldProps & { on?: string }): VNode {
  return (
    <div class="check">
      <Field
        {...field}
        draw={(control, value) => <input {...control} type="checkbox" value={on} checked={value === on} />}
      />
    </div>
  );
}

export function Select({
  choices,
  ...field
}: FieldProps & { choices: (readonly [value: string, words: string])[] }): VNode {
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

/** The months from `back` before one to `ahead` after it, newest first. */
export function monthChoices(around: Month, back: number, ahead: number, words = meterMonthText): [Month, string][] {
  return monthsIn({ from: addMonths(around, -back), to: addMonths(around, ahead) })
    .reverse()
    .map((month) => [month, words(month)]);
}

/** Both names of a month, since taking one for the other is the usual slip. */
export function bothMonthsText(meterMonth: Month): string {
  return `${monthText(addMonths(meterMonth, -1))}使用分 ＝ ${meterMonthText(meterMonth)}`;
}
