import { type Amount } from "../core/decimal.ts";
import { type LocalizedText, type Message } from "../core/localization.ts";
import { calculateDataFingerprint } from "../input/file.ts";
import { type ColumnInterpretation } from "../input/tables/report/column-readings.ts";
import { type AreaAndMonth } from "./grouped-messages.ts";

// The types that every change plan shares. A plan is plain data, because it may be shown in one process and applied in
// another.

/** Something about a change that the person must confirm. A script is only warned of it. */
export interface ChangePlanDoubt {
  /** The kind of doubt, such as "open-correction" or the cause of a hold. */
  code: string;
  /** Identifies this doubt in a confirmation. It changes whenever what is doubted does. */
  id: string;
  message: Message;
  /** What the person states by confirming the doubt. It labels the desk's checkbox. */
  confirmation: LocalizedText;
}

/** A published price that a change would make wrong, or an unpublished price that it would set or move. */
export interface PlannedPriceChange extends AreaAndMonth {
  state: "published" | "waiting";
  /** The first unit price, which stands for the month. Null where the month has no price. */
  before: Amount | null;
  after: Amount | null;
}

/**
 * The permission that the result of a tariff edit needs. "edit-company" covers the company's name, contact and logo.
 * "edit-settings" covers its other settings, and exempting an area from approval.
 */
export type TariffEditPermission = "edit-areas" | "edit-company" | "edit-settings";

/** All that a change would do. `Details` is what this kind of change shows of itself. */
export interface ChangePlan<Details = unknown> {
  /** What the change is about, for the history: areas and months, or a file. */
  subject: LocalizedText;
  details: Details;
  priceChanges: PlannedPriceChange[];
  doubts: ChangePlanDoubt[];
  /** What the person should know, but need not confirm. */
  warnings: Message[];
  /** How each column was read, for a change that comes from a table. */
  columns?: ColumnInterpretation[];
  /** Present where who may apply the change depends on its result, and not only on its kind. */
  permission?: TariffEditPermission;
  /** True where everything is already as the request asks. */
  changesNothing: boolean;
  /** The 確認番号: a hash of what would be written, the price changes and the doubts. */
  fingerprint: string;
}

interface ChangePlanDraft<Details>
  extends Pick<ChangePlan<Details>, "subject" | "details">,
    Partial<Pick<ChangePlan, "priceChanges" | "doubts" | "warnings" | "columns" | "permission">> {
  /** One entry for each thing that would be written, without the time, the person or the typed reason. */
  writes: readonly unknown[];
}

/** Completes a plan with its fingerprint. No other code makes a plan's fingerprint. */
export function buildChangePlan<Details>(kind: string, draft: ChangePlanDraft<Details>): ChangePlan<Details> {
  const { subject, details, writes, columns, permission, priceChanges = [], doubts = [], warnings = [] } = draft;
  const fingerprint = calculateDataFingerprint([kind, writes, priceChanges, doubts.map(({ id }) => id)]);
  const changesNothing = writes.length === 0;
  return { subject, details, priceChanges, doubts, warnings, columns, permission, changesNothing, fingerprint };
}

/**
 * Builds a doubt. `evidence` is what is doubted, and defaults to the message. A plan that is printed and signed should
 * give figures instead, so that its fingerprint survives a release that rewords the message.
 */
export function buildChangePlanDoubt(
  code: string,
  message: Message,
  confirmation: LocalizedText,
  evidence: unknown = message,
): ChangePlanDoubt {
  return { code, id: `${code}-${calculateDataFingerprint(evidence)}`, message, confirmation };
}
