import { z } from "zod";
import { type Disagreement, disagreementSchema } from "../statistics/entries.ts";

/** What a person saw, and released a month in spite of. Each hold keeps the figures that it was about. */
const acceptedSchema = z.looseObject({ cause: z.string(), disagreement: disagreementSchema.optional() });

export const approvalSchema = z.object({
  by: z.string(),
  at: z.string(),
  /** Formats 1 and 2 kept each hold as the English sentence that was shown. */
  holds: z.array(z.union([acceptedSchema, z.string()])),
});
export type StoredApproval = z.infer<typeof approvalSchema>;

/** How formats 1 and 2 wrote a disagreement. It is a stored form, and does not follow today's messages. */
const FORMER_DISAGREEMENT =
  / in (\d{4}-\d\d): e-Stat has (\S+) t for (\S+) thousand yen, customs (\S+) t for (\S+) thousand yen\./;

/** The month and the four figures. The fuel is left out, since 1.0.0 had another name for it. */
export function figuresOfDisagreement({ estat, customs }: Disagreement): string {
  return [estat.month, estat.tonnes, estat.thousandYen, customs.tonnes, customs.thousandYen].join(" ");
}

export function accepts(approval: StoredApproval | undefined, disagreement: Disagreement): boolean {
  const figuresIn = (hold: StoredApproval["holds"][number]): string | undefined => {
    if (typeof hold !== "string") return hold.disagreement && figuresOfDisagreement(hold.disagreement);
    return FORMER_DISAGREEMENT.exec(hold)?.slice(1).join(" ").replaceAll(",", "");
  };
  return (approval?.holds ?? []).some((hold) => figuresIn(hold) === figuresOfDisagreement(disagreement));
}
