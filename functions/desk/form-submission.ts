import { type Month } from "../core/calendar.ts";
import { type Amount } from "../core/decimal.ts";
import { keepUntranslated, type Message } from "../core/localization.ts";
import { describeError, InputFieldRefusal, Refusal } from "../core/refusal.ts";
import { parseMonth } from "../input/dates.ts";
import { quoteUserText } from "../input/fault.ts";
import { type InputFile } from "../input/file.ts";
import { type NumberInputExpectations, parseTypedNumber } from "../input/typed-number.ts";
import { MAX_YAML_TEXT_VALUE_LENGTH, yamlSingleLineTextSchema } from "../input/yaml/fields.ts";
import {
  describeImplausibleFigure,
  type FigureIdentity,
  getFigureUnitAndTax,
} from "../statistics/plausible-figures.ts";

/**
 * The values that a form sent. A method that finds an invalid value throws a refusal that names the field, so that the
 * error is shown beside that field.
 */
export class FormSubmission {
  /** Every submitted value by field name, for filling the form in again. A file is represented by its name. */
  readonly enteredValues: ReadonlyMap<string, string>;
  private readonly uploadIds: ReadonlyMap<string, string>;

  constructor(enteredValues: Record<string, string>, uploadIds: Record<string, string> = {}) {
    this.enteredValues = new Map(Object.entries(enteredValues));
    this.uploadIds = new Map(Object.entries(uploadIds));
  }

  hasField(name: string): boolean {
    return this.enteredValues.has(name);
  }

  /** Returns a field's trimmed text, or "" if the field is absent. */
  getText(name: string): string {
    return this.enteredValues.get(name)?.trim() ?? "";
  }

  parseField<T>(name: string, parse: (text: string) => T | undefined, errorMessage: string): T {
    const value = parse(this.getText(name));
    if (value === undefined) throw new InputFieldRefusal(name, keepUntranslated(errorMessage));
    return value;
  }

  /** Returns a field's text, which must be one line that is neither empty nor too long. */
  requireText(name: string): string {
    const text = this.getText(name);
    return this.parseField(name, () => yamlSingleLineTextSchema.safeParse(text).data, describeInvalidText(text));
  }

  requireMonth(name: string): Month {
    return this.parseField(name, parseMonth, "月を選んでください。");
  }

  /** Parses a field as a decimal number. Returns undefined if the field is empty. */
  parseOptionalAmount(name: string, meaning: NumberInputExpectations): Amount | undefined {
    const text = this.getText(name);
    if (text === "") return undefined;
    const expected = `${meaning.tax ? TAX_LABELS[meaning.tax] : ""}${meaning.unit ? `「${meaning.unit}」の` : ""}数値`;
    const errorMessage = `${quoteUserText(text).ja}は、読み取れません。${expected}を1つだけ入力してください。`;
    return this.parseField(name, () => parseTypedNumber(text, meaning), errorMessage);
  }

  /** Parses a field that holds a fuel price, a series or a subsidy, and refuses a value that cannot be real. */
  parseOptionalFigure(name: string, figure: FigureIdentity): Amount | undefined {
    const amount = this.parseOptionalAmount(name, getFigureUnitAndTax(figure));
    const problem = amount && describeImplausibleFigure(figure, amount);
    if (problem) throw new InputFieldRefusal(name, problem);
    return amount;
  }

  /** Gives the id of the file that was uploaded in a field, if one was chosen. */
  findUploadId(name: string): string | undefined {
    return this.uploadIds.get(name);
  }

  requireUploadId(name: string): string {
    return this.parseField(name, () => this.findUploadId(name), "ファイルを選んでください。");
  }
}

const TAX_LABELS = { included: "税込で、", excluded: "税抜で、" };

function describeInvalidText(text: string): string {
  if (text === "") return "空欄になっています。入力してください。";
  return text.length > MAX_YAML_TEXT_VALUE_LENGTH
    ? `${text.length}文字あります。${MAX_YAML_TEXT_VALUE_LENGTH}文字以内にしてください。`
    : "目に見えない制御文字が入っています。貼り付けずに、入力し直してください。";
}

/**
 * Splits a posted form into its values and its files. Folders and control characters are removed from a file's name.
 */
export async function readPostedForm(
  request: Request,
): Promise<{ enteredValues: Record<string, string>; files: Map<string, InputFile> }> {
  const formData = await request.formData().catch(() => {
    throw new Refusal(keepUntranslated("送られた内容を読み取れません。前の画面に戻って、やり直してください。"));
  });
  const values = new Map<string, string>();
  const files = new Map<string, InputFile>();
  for (const [field, value] of formData) {
    const text = typeof value === "string" ? value : value.name.replace(/^.*[\\/]|\p{Cc}/gu, "").slice(-200);
    values.set(field, text);
    if (typeof value !== "string" && text !== "")
      files.set(field, { name: text, bytes: new Uint8Array(await value.arrayBuffer()) });
  }
  return { enteredValues: Object.fromEntries(values), files };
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
