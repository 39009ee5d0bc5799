import { existsSync, readFileSync, realpathSync, rmSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { createTemporaryFolder, listFilesRecursively, writeFileWithFolders } from "../support/folders.ts";
import { type CommandResult, type CommandRunner } from "./command-runner.ts";
import { compareFiles, compareResults, type Difference } from "./differences.ts";
import { isPrivateStorage } from "./ignored.ts";
import { type Report } from "./report.ts";

export interface Builds {
  release: CommandRunner;
  checkout: CommandRunner;
}

/** Maps each file's path to a text that changes whenever the file is written. */
type Snapshot = Map<string, string>;

/**
 * A working folder for each build. A scenario edits files in the checkout's folder alone. Each command first repeats
 * those edits in the release's folder, then runs in both, and then has its output and its files compared.
 */
export class MirroredFolders {
  readonly checkoutFolder: string;
  private readonly releaseFolder = realpathSync(createTemporaryFolder());
  private readonly scenario: string;
  private readonly builds: Builds;
  private readonly report: Report;
  private releaseSnapshot: Snapshot = new Map();
  private checkoutSnapshot: Snapshot = new Map();
  private commandCount = 0;
  /** For each fingerprint that the checkout printed, the one that the release printed in its place. */
  private readonly releaseFingerprints = new Map<string, string>();

  constructor(scenario: string, builds: Builds, report: Report, checkoutFolder = createTemporaryFolder()) {
    this.scenario = scenario;
    this.builds = builds;
    this.report = report;
    this.checkoutFolder = checkoutFolder;
  }

  /** Runs a command with `--json` in both builds, reports the differences, and returns the checkout's result. */
  async runInBoth(words: string[], today: string, env: Record<string, string> = {}): Promise<CommandResult> {
    this.copyEditsToRelease();
    // Paths are made relative, so that they fit the folder of either build.
    const args = [...words.map((word) => word.replace(`${this.checkoutFolder}/`, "")), "--json", "--today", today];
    // Each build is given its own fingerprint. Otherwise one that differs would make the release refuse the change, and
    // the two histories could not be compared from then on.
    const releaseArgs = args.map((word) => this.releaseFingerprints.get(word) ?? word);
    const runIn = async (runner: CommandRunner, folder: string, ownArgs: string[]): Promise<CommandResult> => {
      const result = await runner.run({ args: ownArgs, folder, today, env });
      const stdout = result.stdout.replaceAll(realpathSync(folder), ".").replaceAll(runner.packageFolder, "<package>");
      return { ...result, stdout };
    };
    const [release, checkout] = await Promise.all([
      runIn(this.builds.release, this.releaseFolder, releaseArgs),
      runIn(this.builds.checkout, this.checkoutFolder, args),
    ]);
    this.pairFingerprints(release, checkout);
    this.report.counts.commands++;
    if (release.exitCode !== 0) this.report.counts.refusals++;
    this.report.addDifferences(`${this.scenario}, command ${++this.commandCount}: gencho ${args.join(" ")}`, [
      ...compareResults(release, checkout),
      ...this.compareChangedFiles(),
    ]);
    return checkout;
  }

  /** Has both builds export their ledgers, which compares them like any other file, and counts the items. */
  async compareLedgers(folderOptions: string[], today: string): Promise<void> {
    const file = `exported-ledger-${this.commandCount}.jsonl`;
    const { exitCode, stderr } = await this.runInBoth(["export", file, ...folderOptions], today);
    if (exitCode !== 0) throw new Error(`The ledger could not be exported: ${stderr}`);
    const lines = readFileSync(join(this.checkoutFolder, file), "utf8").trimEnd().split("\n");
    // The closing line is a checksum, not an item.
    this.report.counts.ledgerItems += lines.length - 1;
  }

  private pairFingerprints(release: CommandResult, checkout: CommandResult): void {
    const [ofRelease, ofCheckout] = [release, checkout].map(({ stdout }) => JSON.parse(stdout || "{}").fingerprint);
    if (ofRelease && ofCheckout) this.releaseFingerprints.set(ofCheckout, ofRelease);
  }

  private copyEditsToRelease(): void {
    const snapshot = takeSnapshot(this.checkoutFolder);
    for (const path of listChangedPaths(this.checkoutSnapshot, snapshot)) {
      const bytes = readIfPresent(join(this.checkoutFolder, path));
      if (bytes) writeFileWithFolders(join(this.releaseFolder, path), bytes);
      else this.removeFromRelease(path);
    }
    this.checkoutSnapshot = snapshot;
    this.releaseSnapshot = takeSnapshot(this.releaseFolder);
  }

  /** Removes a deleted file, together with any folders above it that the scenario deleted too. */
  private removeFromRelease(path: string): void {
    if (existsSync(join(this.checkoutFolder, dirname(path))))
      rmSync(join(this.releaseFolder, path), { recursive: true, force: true });
    else this.removeFromRelease(dirname(path));
  }

  /** Compares every file that the last command wrote or removed in either folder. */
  private compareChangedFiles(): Difference[] {
    const checkoutSnapshot = takeSnapshot(this.checkoutFolder);
    const changed = new Set([
      ...listChangedPaths(this.releaseSnapshot, takeSnapshot(this.releaseFolder)),
      ...listChangedPaths(this.checkoutSnapshot, checkoutSnapshot),
    ]);
    this.checkoutSnapshot = checkoutSnapshot;
    const paths = [...changed].filter((path) => !isPrivateStorage(path));
    this.report.counts.files += paths.length;
    return paths.flatMap((path) =>
      compareFiles(path, readIfPresent(join(this.releaseFolder, path)), readIfPresent(join(this.checkoutFolder, path))),
    );
  }
}

function takeSnapshot(folder: string): Snapshot {
  return new Map(
    listFilesRecursively(folder).map((path: string) => {
      const { ino, ctimeNs, size } = statSync(join(folder, path), { bigint: true });
      return [path, `${ino} ${ctimeNs} ${size}`];
    }),
  );
}

function listChangedPaths(before: Snapshot, after: Snapshot): string[] {
  return [...new Set([...before.keys(), ...after.keys()])].filter((path) => before.get(path) !== after.get(path));
}

function readIfPresent(path: string): Buffer | undefined {
  return existsSync(path) ? readFileSync(path) : undefined;
}
