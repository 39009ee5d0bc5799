/** The remedies that need no more said than their kind. */
export type PlainRemedy =
  | (
      | "run"
      | "run-first"
      | "status"
      | "check"
      | "calc"
      | "deploy"
      | "print-draft"
      | "bundle-all"
      | "export"
      | "second-place"
    )
  | ("fetch" | "fetch-year" | "fetch-later" | "date-the-file" | "retract-or-confirm")
  | ("import-figure" | "import-subsidy" | "import-series" | "import-announced" | "update-gencho")
  | ("correct" | "revise-instead" | "begin-later" | "move" | "end-instead")
  | ("mend-instead" | "mend-earlier" | "mend-later" | "mend-a-figure")
  | ("put-back-or-withdraw" | "add-areas" | "newer-backup" | "finish-restore" | "enter-tariffs" | "enter-company");

/** What to do about a fault. It is data, so that each front end words it in its own way, and has to word them all. */
export type Remedy =
  | { kind: PlainRemedy }
  | { kind: "replace-revised"; by: "averages" | "release" }
  | { kind: "until-updated"; by: "averages" | "months" }
  | { kind: "approve"; area: string; month: string; fingerprint: string }
  | { kind: "mend-version"; month: string }
  | { kind: "review-holds"; months: string; causes: readonly string[] }
  | { kind: "review-correction"; area?: string; months: string; causes: readonly string[] }
  | { kind: "reinstate" | "decide-again" | "withdraw-stray"; area: string }
  /** With no names: whatever the areas in service need. */
  | { kind: "put-back"; names?: readonly string[] }
  /** Files beside a stack that have fallen behind the deployed ones. */
  | { kind: "follow-stack"; names: readonly string[] }
  | { kind: "restore" | "keep-backup"; backup?: string }
  /** `command` is the AWS CLI's. */
  | { kind: "sign-in" | "new-keys"; command: string }
  /** A change of the tariff that the sheet of areas can make too. `how` is in the terms of the area's file. */
  | { kind: "mend-tariff"; how: { en: string; ja: string } }
  /** Addresses and error codes, which help only someone who looks into a fault. */
  | { kind: "particulars"; how: { en: string; ja: string } }
  /** An option of the command, for which the desk has a field. */
  | { kind: "give-option"; how: { en: string; ja: string } }
  /** What only someone with a terminal and an editor can do. `how` is in their terms. */
  | { kind: "keeper" | "no-newer-backup"; how: { en: string; ja: string } };

/** One entry for each kind, which gets that kind's own fields. */
export type RemedyTable<Result> = {
  [Kind in Remedy["kind"]]: Result | ((remedy: Remedy & { kind: Kind }) => Result);
};

export function lookUp<Result extends object>(table: RemedyTable<Result>, remedy: Remedy): Result {
  // The compiler cannot see that an entry and the remedy that picked it are of one kind.
  const entry = table[remedy.kind] as Result | ((remedy: Remedy) => Result);
  return typeof entry === "function" ? entry(remedy) : entry;
}

/** A file or a folder, and maybe a line in it. */
export interface Place {
  file: string;
  line?: number;
}
