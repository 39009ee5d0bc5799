import { readdir, readFile } from "node:fs/promises";
import { join, relative, sep } from "node:path";
import { remembered } from "../core/remember.ts";
import { writeLightly } from "../input/atomic-file.ts";
import { unlessMissing } from "../input/file.ts";
import { type Site, type Snapshot } from "./site.ts";
import { isWholeFile } from "./whole-file.ts";

/** The lock on the data folder admits one command at a time, so no write here is ever overtaken. */
export class FolderSite implements Site {
  private readonly root: string;

  constructor(root: string) {
    this.root = root;
  }

  read(path: string): Promise<string | undefined> {
    return unlessMissing(readFile(join(this.root, path), "utf8"));
  }

  async snapshot(area?: string): Promise<Snapshot> {
    const { root } = this;
    const entries = await unlessMissing(
      readdir(join(root, area ?? ""), { recursive: area !== undefined, withFileTypes: true }),
    );
    const files = (entries ?? []).filter((entry) => entry.isFile());
    const paths = new Set(
      files.map(({ parentPath, name }) => relative(root, join(parentPath, name)).replaceAll(sep, "/")),
    );
    const isWhole = remembered((path: string) => isWholeFile(join(root, path)));
    const written = new Set<string>();
    return {
      paths: () => paths,
      has: (path) => written.has(path) || (paths.has(path) && isWhole(path)),
      holds: async ({ path, body }) => paths.has(path) && (await readFile(join(root, path))).equals(Buffer.from(body)),
      write: async ({ path, body }) => {
        await writeLightly(join(root, path), body);
        paths.add(path);
        written.add(path);
      },
    };
  }
}
