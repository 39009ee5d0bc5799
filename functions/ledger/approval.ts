import { z } from "zod";
import { type SourceDisagreement, sourceDisagreementSchema } from "../statistics/ledger-entries/entries.ts";

/** A hold that a person saw, and approved the month in spite of. It is stored with the figures that it was about. */
const approvedHoldSchema = z.looseObject({ cause: z.string(), disagreement: sourceDisagreementSchema.optional() });

/** Who approved a month, when, and which holds they accepted. */
export const storedApprovalSchema = z.object({
  by: z.string(),
  at: z.string(),
  /** Ledger formats 1 and 2 stored each hold as the English sentence that was shown. */
  holds: z.array(z.union([approvedHoldSchema, z.string()])),
});
export type StoredApproval = z.infer<typeof storedApprovalSchema>;

/**
 * Matches the sentence in which ledger formats 1 and 2 stored a disagreement. This is a stored form, so it must not
 * change with today's messages.
 */
const LEGACY_DISAGREEMENT_PATTERN =
  / in (\d{4}-\d\d): e-Stat has (\S+) t for (\S+) thousand yen, customs (\S+) t for (\S+) thousand yen\./;

/**
 * Builds a key that identifies a disagreement, from its month and the tonnes and yen of both sources. The fuel is left
 * out, because gencho 1.0.0 had another name for it.
 */
function buildDisagreementKey({ estat, customs }: SourceDisagreement): string {
  return [estat.month, estat.tonnes, estat.thousandYen, customs.tonnes, customs.thousandYen].join(" ");
}

/** Tells whether the person who approved a month was shown this same disagreement. */
export function approvalCoversDisagreement(
  approval: StoredApproval | undefined,
  disagreement: SourceDisagreement,
): boolean {
  const findDisagreementKey = (hold: StoredApproval["holds"][number]): string | undefined => {
    if (typeof hold !== "string") return hold.disagreement && buildDisagreementKey(hold.disagreement);
    return LEGACY_DISAGREEMENT_PATTERN.exec(hold)?.slice(1).join(" ").replaceAll(",", "");
  };
  return (approval?.holds ?? []).some((hold) => findDisagreementKey(hold) === buildDisagreementKey(disagreement));
}
