import { type Difference } from "./differences.ts";

/** Prints differences as they are found, counts what was compared, and decides whether the comparison passed. */
export class Report {
  readonly counts = { commands: 0, refusals: 0, files: 0, ledgerItems: 0 };
  private differenceCount = 0;
  private scenarioFailureCount = 0;
  private readonly print: (text: string) => void;

  constructor(print: (text: string) => void) {
    this.print = print;
  }

  addDifferences(heading: string, differences: Difference[]): void {
    if (differences.length > 0) this.print(`\n${heading}`);
    for (const { location, release, checkout } of differences)
      this.print(`  ${location}\n    release:  ${release}\n    checkout: ${checkout}`);
    this.differenceCount += differences.length;
  }

  /** Notes a scenario that stopped early or lost its way. What it was meant to reach may not have been compared. */
  addScenarioFailure(scenario: string, error: unknown): void {
    this.print(`\n${scenario} did not go as planned: ${error instanceof Error ? error.message : error}`);
    this.scenarioFailureCount++;
  }

  /** Prints the totals, and returns the exit code. */
  finish(): number {
    const { commands, refusals, files, ledgerItems } = this.counts;
    this.print(
      `\nCompared ${commands} commands (${refusals} refused), ${files} files and ${ledgerItems} ledger items.`,
    );
    const failures: string[] = [];
    if (commands === 0 || files === 0 || ledgerItems === 0)
      failures.push("commands, files and ledger items must each be compared at least once");
    if (this.differenceCount > 0) failures.push(`differences: ${this.differenceCount}`);
    if (this.scenarioFailureCount > 0) failures.push(`scenario failures: ${this.scenarioFailureCount}`);
    this.print(failures.length > 0 ? `FAILED: ${failures.join("; ")}.` : "No differences.");
    return failures.length > 0 ? 1 : 0;
  }
}
