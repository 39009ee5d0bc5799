import pRetry from "p-retry";
import {
  ConcurrentSiteWriteError,
  type SiteFile,
  type SiteFolderSnapshot,
  type WebsiteFileStorage,
} from "./site-storage.ts";

/** Reads and writes one part of the site through a snapshot. It writes a file only if its content has changed. */
export interface SiteFolderReaderWriter
  extends Omit<SiteFolderSnapshot, "write">,
    Pick<WebsiteFileStorage, "read" | "cacheInvalidationCommand"> {
  /** Writes files in parallel. It waits for every write to end, and only then throws the first failure. */
  writeFiles(...files: SiteFile[]): Promise<void>;
}

/**
 * Writes to the site and counts the files written. If another run writes the same file meanwhile, it starts that piece
 * of work again.
 */
export class SiteWriter {
  private readonly site: WebsiteFileStorage;
  private readonly written = new Set<string>();

  constructor(site: WebsiteFileStorage) {
    this.site = site;
  }

  get filesWritten(): number {
    return this.written.size;
  }

  /**
   * Runs `work` on a fresh snapshot of an area's folder, or of the top of the site, and retries it after a conflict.
   * `work` must read the ledger itself, so that what it reads is no older than the snapshot.
   */
  editFolder<T>(area: string | undefined, work: (editor: SiteFolderReaderWriter) => Promise<T>): Promise<T> {
    return pRetry(async () => work(this.createEditor(await this.site.takeSnapshot(area))), {
      retries: 12,
      minTimeout: 50,
      maxTimeout: 2000,
      randomize: true,
      shouldRetry: ({ error }) => error instanceof ConcurrentSiteWriteError,
    });
  }

  private createEditor(snapshot: SiteFolderSnapshot): SiteFolderReaderWriter {
    const writeIfChanged = async (file: SiteFile): Promise<void> => {
      if (await snapshot.hasSameContent(file)) return;
      await snapshot.write(file);
      this.written.add(file.path);
    };
    const writeFiles = async (...files: SiteFile[]): Promise<void> => {
      const failure = (await Promise.allSettled(files.map(writeIfChanged))).find(
        (result) => result.status === "rejected",
      );
      if (failure) throw failure.reason;
    };
    return {
      listPaths: snapshot.listPaths,
      hasFile: snapshot.hasFile,
      hasSameContent: snapshot.hasSameContent,
      read: (path) => this.site.read(path),
      cacheInvalidationCommand: this.site.cacheInvalidationCommand,
      writeFiles,
    };
  }
}
