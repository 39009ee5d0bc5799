import { z } from "zod";
import { CORRECTION_CAUSES, HOLD_CAUSES } from "../../adjust/decision-causes.ts";
import { amountSchema, daySchema, monthSchema, STATISTICS_RELEASE_STAGES } from "../../pricing/priced-month-schema.ts";

// The requests for every change that a person can make. A request is plain data. It names a file by its path or, at the
// desk, by the id of its upload.

const monthRangeSchema = z.object({ from: monthSchema, to: monthSchema });

/** The areas and months that a decision about prices covers. */
const decisionScopeSchema = z.object({
  /** The area's id or name. Absent means every area. */
  area: z.string().optional(),
  months: monthRangeSchema,
  /** Decide only the months that have no cause besides these. */
  causes: z.array(z.enum([...HOLD_CAUSES, ...CORRECTION_CAUSES])).optional(),
});
export type DecisionScope = z.infer<typeof decisionScopeSchema>;

/** Narrows a scope to the months of the one task that has this cause. */
const taskCauseSchema = z.string().optional();

/** Names some months of some areas: the months, by area id. */
const monthsByAreaSchema = z.record(z.string(), z.array(monthSchema));

/** The keys of company.yaml that each hold one string. Saving an empty string removes the key. */
export const COMPANY_TEXT_KEYS = ["name", "contact", "homepage", "siteUrl", "colour", "approval"] as const;
const companyTextsSchema = z.partialRecord(z.enum(COMPANY_TEXT_KEYS), z.string());

export const changeRequestSchema = z.discriminatedUnion("kind", [
  /** Record and publish the months that are ready, as a run does. */
  z.object({ kind: z.literal("publish") }),
  decisionScopeSchema.extend({
    kind: z.literal("approve"),
    allowRevised: z.boolean().optional(),
    task: taskCauseSchema,
    /** Narrows the scope to these months. */
    only: monthsByAreaSchema.optional(),
  }),
  /** Return held months to the clerk. */
  z.object({ kind: z.literal("send-back"), only: monthsByAreaSchema }),
  /** Ask again for approval of months that were sent back, with their figures as they are. */
  z.object({ kind: z.literal("ask-again"), only: monthsByAreaSchema }),
  decisionScopeSchema.extend({
    kind: z.literal("correct"),
    /** Also correct the months of which only the wording differs. A request that names its area always does. */
    includesWording: z.boolean().optional(),
  }),
  decisionScopeSchema.omit({ causes: true }).extend({ kind: z.literal("let-stand"), task: taskCauseSchema }),
  z.object({
    kind: z.literal("import"),
    files: z.array(z.string()),
    released: daySchema.optional(),
    stage: z.enum(STATISTICS_RELEASE_STAGES).optional(),
  }),
  z.object({
    kind: z.literal("retract"),
    /** Which figure to retract: a fuel, a series by its name or label, or the subsidy. */
    name: z.string(),
    /** For a series, the month of its figure. For an average or a subsidy, the meter month. */
    month: monthSchema,
    /** The value that the person means. The request is refused if the newest import has another value. */
    value: amountSchema.optional(),
  }),
  z.object({
    kind: z.literal("import-areas"),
    /** A move needs no sheet. */
    file: z.string().optional(),
    /** The ids or names of the only areas that may change. Default: every area of the sheet. */
    areas: z.array(z.string()).optional(),
    /** The first meter month in which the sheet's prices apply. */
    from: monthSchema,
    /** The first meter month that is published for the areas which the sheet adds. */
    publishFrom: monthSchema.optional(),
    /** The id or name of an area from which a new area copies whatever the sheet leaves blank. */
    like: z.string().optional(),
    /** Edit the version that is in force in `from` in place, because it was typed wrongly, and add no version. */
    mend: z.boolean().optional(),
    /** Let the change reach published months, and come before later versions. */
    backdate: z.boolean().optional(),
    /** With `mend` or `backdate`: also edit the later versions that have the same wrong value. */
    mendLater: z.boolean().optional(),
    /** Move an unpublished version so that it begins in `from`, and give it the sheet's prices. */
    move: z.boolean().optional(),
    /** With `move`: move only the versions that now begin in this month, and leave the other areas alone. */
    movedFrom: monthSchema.optional(),
    /** Hide the invented sample area that `gencho init` created. */
    replacesStarter: z.boolean().optional(),
  }),
  z.object({
    kind: z.literal("end-area"),
    area: z.string(),
    /** The last meter month. Without it the area's end is removed, so that its supply continues. */
    month: monthSchema.optional(),
  }),
  z.object({ kind: z.literal("remove-area"), area: z.string() }),
  z.object({
    kind: z.literal("change-tax"),
    /** The new rate, such as "0.12". */
    rate: z.string().regex(/^0\.\d+$/),
    /** The month in which the law changes the rate. The new rate is billed from the meter month after it. */
    from: monthSchema,
    /** An area sheet whose figures replace the converted ones. */
    file: z.string().optional(),
  }),
  z.object({ kind: z.literal("withdraw"), area: z.string() }),
  z.object({ kind: z.literal("reinstate"), area: z.string() }),
  z.object({
    kind: z.literal("edit-company"),
    texts: companyTextsSchema.optional(),
    /** The values that the person saw. Overwriting a value that has changed since then is a doubt. */
    seenTexts: companyTextsSchema.optional(),
    /** The remarks that the person saw, by month. */
    seenRemarks: z.record(z.string(), z.string()).optional(),
    /** The file of the new logo. Null removes the logo. */
    logo: z.string().nullish(),
    /** A sentence to add to one month's notices. Empty text removes that month's sentence. */
    remark: z.object({ month: monthSchema, text: z.string() }).optional(),
  }),
  /** Bring the files that one change touched back to their state before it. The first change has the number 1. */
  z.object({ kind: z.literal("revert-tariffs"), change: z.number().int().min(1) }),
  /** Replace the folder in a stack's ledger with the one on this computer. */
  z.object({ kind: z.literal("push") }),
  z.object({
    kind: z.literal("restore"),
    file: z.string(),
    /** Move the present local ledger aside first, whatever it holds. */
    replace: z.boolean(),
    /** Whether to write the backup's tariff folder over one that has areas. If absent, gencho chooses the safer. */
    withTariffs: z.boolean().optional(),
    /** Move the local site aside too, if it belongs to a ledger that was started separately from the backup's. */
    replacesTrialSite: z.boolean().optional(),
    /** The project that the backup was made from, which the restore takes over and retires. */
    project: z.object({ folder: z.string(), hash: z.string() }).optional(),
  }),
]);
export type ChangeRequest = z.infer<typeof changeRequestSchema>;
export type ChangeKind = ChangeRequest["kind"];
export type ChangeRequestOfKind<Kind extends ChangeKind> = Extract<ChangeRequest, { kind: Kind }>;

const TARIFF_EDIT_KINDS: readonly ChangeKind[] = [
  "import-areas",
  "end-area",
  "remove-area",
  "change-tax",
  "edit-company",
  "revert-tariffs",
  "push",
];

export function isTariffEdit({ kind }: Pick<ChangeRequest, "kind">): boolean {
  return TARIFF_EDIT_KINDS.includes(kind);
}
