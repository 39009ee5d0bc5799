import { type Month } from "../core/calendar.ts";
import { type Amount } from "../core/decimal.ts";
import { keepUntranslated, type Message } from "../core/localization.ts";
import { describeError, InputFieldRefusal, Refusal } from "../core/refusal.ts";
import { parseMonth } from "../input/dates.ts";
import { calculateSha256, type InputFile } from "../input/file.ts";
import { parseAmount } from "../input/typed-values.ts";
import { textFieldSchema } from "../input/yaml/fields.ts";

/**
 * The values that a form sent. A method that finds an invalid value throws a refusal that names the field, so that the
 * error is shown beside that field.
 */
export class FormSubmission {
  private readonly data: FormData | URLSearchParams;

  constructor(data: FormData | URLSearchParams) {
    this.data = data;
  }

  private get entries(): Iterable<[string, string | File]> {
    return this.data;
  }

  /** Every submitted value by field name, for filling the form in again. A file is represented by its name. */
  get enteredValues(): Map<string, string> {
    return new Map([...this.entries].map(([name, value]) => [name, typeof value === "string" ? value : value.name]));
  }

  /** A hash of the submission. A second click on the same form gives the same hash. */
  get contentHash(): string {
    return calculateSha256(
      JSON.stringify([...this.entries], (_, value) => (value instanceof File ? [value.name, value.size] : value)),
    );
  }

  hasField(name: string): boolean {
    return this.data.has(name);
  }

  /** Returns a field's trimmed text, or "" if the field is absent. */
  getText(name: string): string {
    const value = this.data.get(name);
    return typeof value === "string" ? value.trim() : "";
  }

  parseField<T>(name: string, parse: (text: string) => T | undefined, errorMessage: string): T {
    const value = parse(this.getText(name));
    if (value === undefined) throw new InputFieldRefusal(name, keepUntranslated(errorMessage));
    return value;
  }

  /** Returns a field's text, which must have 1 to 500 characters. */
  requireText(name: string): string {
    const errorMessage = "500文字以内で入力してください。空欄にはできません。";
    return this.parseField(name, (text) => textFieldSchema.safeParse(text).data, errorMessage);
  }

  requireMonth(name: string): Month {
    return this.parseField(name, parseMonth, "月を選んでください。");
  }

  /** Parses a field as a decimal number. Returns undefined if the field is empty. */
  parseOptionalAmount(name: string): Amount | undefined {
    return this.getText(name) === "" ? undefined : this.parseField(name, parseAmount, "数値だけを入力してください。");
  }

  /** Reads an uploaded file, if one was chosen. Folders and control characters are removed from its name. */
  async readOptionalFile(name: string): Promise<InputFile | undefined> {
    const file = this.data.get(name);
    if (!file || typeof file === "string" || file.name === "") return undefined;
    const safeName = file.name.replace(/^.*[\\/]|\p{Cc}/gu, "").slice(-200);
    return { name: safeName, bytes: new Uint8Array(await file.arrayBuffer()) };
  }

  async readRequiredFile(name: string): Promise<InputFile> {
    const file = await this.readOptionalFile(name);
    if (!file) throw new InputFieldRefusal(name, keepUntranslated("ファイルを選んでください。"));
    return file;
  }
}

/**
 * Awaits `work`, and makes any refusal that it throws appear beside `field`. A refusal that already names a field is
 * left as it is.
 */
export async function attachRefusalToField<T>(field: string, work: Promise<T>): Promise<T> {
  try {
    return await work;
  } catch (error) {
    throw error instanceof Refusal && !(error instanceof InputFieldRefusal)
      ? new InputFieldRefusal(field, error.reason)
      : error;
  }
}

/** The values with which a form is filled in when it is shown again, and the error if it was refused. */
export interface SubmittedFormState {
  enteredValues: ReadonlyMap<string, string>;
  error?: FormSubmissionError;
}

export interface FormSubmissionError {
  /** The field to show the error beside. Absent if the error concerns the whole form. */
  field?: string;
  reason: Message;
}

export function toFormSubmissionError(error: unknown): FormSubmissionError {
  const field = error instanceof InputFieldRefusal ? error.field : undefined;
  return { field, reason: describeError(error) };
}
