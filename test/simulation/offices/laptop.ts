import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { filesUnder } from "../../support/folders.ts";
import { withFault } from "./faults.ts";

/** SQLite, and a site in a folder. */
export class Laptop {
  isLaptop = true;
  computers = 0;
  read = new Map();

  constructor(root, estat) {
    this.root = root;
    this.estat = estat;
    this.replace();
  }

  /** A new PC, with nothing on it. */
  replace() {
    const home = join(this.root, `pc${++this.computers}`);
    this.tariffs = join(home, "tariffs");
    this.data = join(home, "data");
    this.site = join(this.data, "site");
  }

  async gencho(args, occasion) {
    // Loaded on first use, so that `npm run compare` can extend this class without importing gencho's own modules.
    const { command } = await import("./command.ts");
    const here = ["--tariffs", this.tariffs, "--data", this.data];
    return withFault(occasion.fault, () => command([...args, ...here], occasion, this.estat.env));
  }

  twice(today) {
    return Promise.all([this.gencho(["run"], { today }), this.gencho(["run"], { today })]);
  }

  /** By path. A file that has not been written again is the same Buffer. */
  async files() {
    const paths = existsSync(this.site) ? filesUnder(this.site).filter((path) => !path.endsWith(".draft")) : [];
    return new Map(paths.map((path) => [path, this.bytesOf(join(this.site, path))]));
  }

  bytesOf(path) {
    const { ino, ctimeNs, size } = statSync(path, { bigint: true });
    const stamp = `${ino} ${ctimeNs} ${size}`;
    if (this.read.get(path)?.stamp !== stamp) this.read.set(path, { stamp, bytes: readFileSync(path) });
    return this.read.get(path).bytes;
  }

  close() {}
}
