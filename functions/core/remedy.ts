/**
 * The kinds of remedy that carry no data. command-line-formatter.ts has the text of each, which is the quickest way to
 * see what a kind means.
 */
export type ParameterlessRemedyKind =
  // Running and publishing.
  | ("run" | "run-first" | "status" | "check" | "calc" | "deploy" | "print-draft" | "bundle-all" | "update-gencho")
  // Getting the statistics and other figures.
  | ("fetch" | "fetch-year" | "fetch-later" | "date-the-file" | "retract-or-confirm")
  | ("import-figure" | "import-subsidy" | "import-series" | "import-announced")
  // Changing a tariff or a published month. "revise-instead" means to add a version and leave the old one unedited.
  | ("add-areas" | "correct" | "revise-instead" | "begin-later" | "move" | "end-instead")
  | (
      | "backdate"
      | "insert-version"
      | "move-published"
      | "move-past-version"
      | "remove-and-add"
      | "name-areas"
      | "end-or-withdraw"
    )
  | ("mend-instead" | "mend-earlier" | "mend-later" | "mend-period" | "mend-a-figure")
  // Keeping a folder on this computer in step with the one in a stack's ledger.
  | ("pull" | "push")
  // Backups and recovery. "second-place" is about the second folder that backups are copied to.
  | ("export" | "second-place" | "newer-backup" | "finish-restore")
  | ("put-back-or-withdraw" | "enter-tariffs" | "enter-company" | "name-company");

/**
 * What the user can do about a problem. A remedy is data, so that each front end can word it in its own way, and the
 * compiler checks that each front end words every kind.
 */
export type Remedy =
  | { kind: ParameterlessRemedyKind }
  /** Replace revised statistics with the announced averages, or with the month's first release. */
  | { kind: "replace-revised"; by: "averages" | "release" }
  /** Until gencho is updated, import the announced averages, or the monthly imports, by hand. */
  | { kind: "until-updated"; by: "averages" | "months" }
  | { kind: "approve"; area: string; month: string; fingerprint: string }
  /** Get rid of an area that may be a conflict copy of another area's file. */
  | { kind: "remove-copy"; area: string }
  | { kind: "mend-version"; month: string }
  /** Enter a change of the consumption tax. `from` is absent where gencho cannot know the month of the change. */
  | { kind: "change-tax"; rate: string; from?: string }
  /** Correct the words of published notices, which is optional. */
  | { kind: "correct-wording"; area?: string; months: string }
  | { kind: "review-holds"; months: string; cause: string }
  | { kind: "review-correction"; area?: string; months: string; causes: readonly string[] }
  | { kind: "let-stand"; area?: string; months: string; task: string }
  /** Undo an area's withdrawal, decide afresh whether it is withdrawn, or withdraw one published as a test. */
  | { kind: "reinstate" | "decide-again" | "withdraw-stray"; area: string }
  /**
   * Recover files of the tariff folder from the ledger. With no `names`, recover whatever the areas in service need.
   */
  | { kind: "put-back"; names?: readonly string[] }
  /** Update local tariff files that are older than the ones deployed on the stack. */
  | { kind: "follow-stack"; names: readonly string[] }
  | { kind: "restore" | "keep-backup"; backup?: string }
  /** Renew the AWS credentials. `command` is the AWS CLI command that does so. */
  | { kind: "sign-in" | "new-keys"; command: string }
  /** Make an edit to the tariff that the area sheet can make too. `how` describes the edit to the area's YAML file. */
  | { kind: "mend-tariff"; how: { en: string; ja: string } }
  /** Technical details such as URLs and error codes, which help only someone who investigates the problem. */
  | { kind: "particulars"; how: { en: string; ja: string } }
  /** Pass a command-line option, or fill in the desk's field for that option. */
  | { kind: "give-option"; how: { en: string; ja: string } }
  /** Something that only an engineer with a terminal and an editor can do. `how` is written for that engineer. */
  | { kind: "keeper" | "no-newer-backup"; how: { en: string; ja: string } };

/** A front end's wording of every kind of remedy. An entry is a fixed value, or a function of that kind's fields. */
export type RemedyWordingTable<Result> = {
  [Kind in Remedy["kind"]]: Result | ((remedy: Remedy & { kind: Kind }) => Result);
};

export function lookUpRemedyWording<Result extends object>(table: RemedyWordingTable<Result>, remedy: Remedy): Result {
  // The cast is needed because the compiler cannot see that the entry and the remedy that selected it are of the same
  // kind.
  const entry = table[remedy.kind] as Result | ((remedy: Remedy) => Result);
  return typeof entry === "function" ? entry(remedy) : entry;
}

/** A file or a folder, and optionally a line in the file. */
export interface FileLocation {
  file: string;
  line?: number;
}
