import { type Month } from "../core/calendar.ts";
import { type Amount } from "../core/decimal.ts";
import { type Message, verbatim } from "../core/language.ts";
import { FieldRefusal, Refusal, reasonOf } from "../core/refusal.ts";
import { parseMonth } from "../input/dates.ts";
import { type InputFile, sha256 } from "../input/file.ts";
import { quotesWords, type Remark } from "../input/tables/account.ts";
import { parseAmount } from "../input/values.ts";
import { textField } from "../input/yaml/fields.ts";

/** What a form sent. Each reader refuses with the field's name, so that the fault is shown beside it. */
export class Submission {
  private readonly data: FormData | URLSearchParams;

  constructor(data: FormData | URLSearchParams) {
    this.data = data;
  }

  private get entries(): Iterable<[string, string | File]> {
    return this.data;
  }

  /** All that was typed, to put back into the form. Of a file there is only its name. */
  get typed(): Map<string, string> {
    return new Map([...this.entries].map(([name, sent]) => [name, typeof sent === "string" ? sent : sent.name]));
  }

  /** The same for a second click on one form. */
  get identity(): string {
    return sha256(
      JSON.stringify([...this.entries], (_, sent) => (sent instanceof File ? [sent.name, sent.size] : sent)),
    );
  }

  text(name: string): string {
    const value = this.data.get(name);
    return typeof value === "string" ? value.trim() : "";
  }

  read<T>(name: string, parse: (text: string) => T | undefined, advice: string): T {
    const value = parse(this.text(name));
    if (value === undefined) throw new FieldRefusal(name, verbatim(advice));
    return value;
  }

  words(name: string): string {
    const advice = "500文字以内で入力してください。空欄にはできません。";
    return this.read(name, (text) => textField.safeParse(text).data, advice);
  }

  month(name: string): Month {
    return this.read(name, parseMonth, "月を選んでください。");
  }

  /** Undefined where the field is empty. */
  amount(name: string): Amount | undefined {
    return this.text(name) === "" ? undefined : this.read(name, parseAmount, "数値だけを入力してください。");
  }

  async file(name: string): Promise<InputFile | undefined> {
    const file = this.data.get(name);
    if (!file || typeof file === "string" || file.name === "") return undefined;
    const ownName = file.name.replace(/^.*[\\/]|\p{Cc}/gu, "").slice(-200);
    return { name: ownName, bytes: new Uint8Array(await file.arrayBuffer()) };
  }

  async requiredFile(name: string): Promise<InputFile> {
    const file = await this.file(name);
    if (!file) throw new FieldRefusal(name, verbatim("ファイルを選んでください。"));
    return file;
  }
}

/** Shows whatever refuses some work beside one field. */
export async function besideField<T>(field: string, work: Promise<T>): Promise<T> {
  try {
    return await work;
  } catch (error) {
    throw error instanceof Refusal && !(error instanceof FieldRefusal) ? new FieldRefusal(field, error.reason) : error;
  }
}

/** The box that says that the clerk has looked at the words which gencho did not act on. */
export const CONFIRMS_WORDS = "words";

export function requireConfirmed(form: Submission, remarks: readonly Remark[]): void {
  if (!remarks.some(quotesWords) || form.text(CONFIRMS_WORDS) !== "") return;
  const advice =
    "言葉を確かめてから、印を付けてください。数値の意味が変わる場合は、「やめる」を押して、ファイルを直します。";
  throw new FieldRefusal(CONFIRMS_WORDS, verbatim(advice));
}

/** The page was drawn before another change, which its form would undo or pass over. */
export class StaleForm extends Refusal {}

/** What a form is filled with when it is shown again, and why it was refused, if it was. */
export interface Sent {
  typed: ReadonlyMap<string, string>;
  fault?: FormFault;
}

export interface FormFault {
  field?: string;
  reason: Message;
  isStale: boolean;
}

export function faultOf(error: unknown): FormFault {
  const field = error instanceof FieldRefusal ? error.field : undefined;
  return { field, reason: reasonOf(error), isStale: error instanceof StaleForm };
}
