import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { listFilesRecursively } from "../../support/folders.ts";
import { runWithWriteFailure } from "./write-failures.ts";

/** Runs gencho as on a laptop, with an SQLite ledger and a site in a local folder. */
export class LaptopOffice {
  isLaptop = true;
  computers = 0;
  fileCache = new Map();

  constructor(root, estat) {
    this.root = root;
    this.estat = estat;
    this.switchToNewPc();
  }

  /** Moves to a new PC, with nothing on it. */
  switchToNewPc() {
    const home = join(this.root, `pc${++this.computers}`);
    this.tariffs = join(home, "tariffs");
    this.data = join(home, "data");
    this.site = join(this.data, "site");
  }

  async gencho(args, callOptions) {
    // Loaded on first use, so that `npm run compare` can extend this class without importing gencho's own modules.
    const { runGenchoInProcess } = await import("./command.ts");
    const folderOptions = ["--tariffs", this.tariffs, "--data", this.data];
    return runWithWriteFailure(callOptions.fault, () =>
      runGenchoInProcess([...args, ...folderOptions], callOptions, this.estat.env),
    );
  }

  /** Starts two runs at the same time. */
  twice(today) {
    return Promise.all([this.gencho(["run"], { today }), this.gencho(["run"], { today })]);
  }

  /** Returns the site's files by path. A file that has not been written again is the same Buffer as last time. */
  async files() {
    const paths = existsSync(this.site)
      ? listFilesRecursively(this.site).filter((path) => !path.endsWith(".draft"))
      : [];
    return new Map(paths.map((path) => [path, this.readCachedFile(join(this.site, path))]));
  }

  readCachedFile(path) {
    const { ino, ctimeNs, size } = statSync(path, { bigint: true });
    const stamp = `${ino} ${ctimeNs} ${size}`;
    if (this.fileCache.get(path)?.stamp !== stamp) this.fileCache.set(path, { stamp, bytes: readFileSync(path) });
    return this.fileCache.get(path).bytes;
  }

  close() {}
}
