import { readdir, readFile } from "node:fs/promises";
import { join, relative, sep } from "node:path";
import { memoizeByString } from "../core/cache.ts";
import { writeFileWithoutSync } from "../input/atomic-file.ts";
import { ignoreMissingFile } from "../input/file.ts";
import { hasExpectedFileEnding } from "./file-completeness.ts";
import { type SiteFolderSnapshot, type WebsiteFileStorage } from "./site-storage.ts";

/**
 * Stores the site in a local folder. The data folder's lock allows one command at a time, so no write here can conflict
 * with another run's.
 */
export class LocalFolderSiteStorage implements WebsiteFileStorage {
  private readonly root: string;

  constructor(root: string) {
    this.root = root;
  }

  read(path: string): Promise<string | undefined> {
    return ignoreMissingFile(readFile(join(this.root, path), "utf8"));
  }

  async takeSnapshot(area?: string): Promise<SiteFolderSnapshot> {
    const { root } = this;
    const entries = await ignoreMissingFile(
      readdir(join(root, area ?? ""), { recursive: area !== undefined, withFileTypes: true }),
    );
    const files = (entries ?? []).filter((entry) => entry.isFile());
    const paths = new Set(
      files.map(({ parentPath, name }) => relative(root, join(parentPath, name)).replaceAll(sep, "/")),
    );
    const isComplete = memoizeByString((path: string) => hasExpectedFileEnding(join(root, path)));
    const written = new Set<string>();
    return {
      listPaths: () => paths,
      hasFile: (path) => written.has(path) || (paths.has(path) && isComplete(path)),
      hasSameContent: async ({ path, body }) =>
        paths.has(path) && (await readFile(join(root, path))).equals(Buffer.from(body)),
      write: async ({ path, body }) => {
        await writeFileWithoutSync(join(root, path), body);
        paths.add(path);
        written.add(path);
      },
    };
  }
}
