import pRetry from "p-retry";
import { Overtaken, type Site, type SiteFile, type Snapshot } from "./site.ts";

/** A snapshot that writes only what has changed. */
export interface Draft extends Omit<Snapshot, "write">, Pick<Site, "read" | "afterDeleting"> {
  /** Writes side by side, and returns when every write has ended, well or not. */
  put(...files: SiteFile[]): Promise<void>;
}

/** Counts the files that a run writes, and starts a piece of work again when another run overtakes it. */
export class SiteWriter {
  private readonly site: Site;
  private readonly written = new Set<string>();

  constructor(site: Site) {
    this.site = site;
  }

  get filesWritten(): number {
    return this.written.size;
  }

  /** `work` must read the ledger itself, so that what it reads is no older than the snapshot. */
  edit<T>(area: string | undefined, work: (draft: Draft) => Promise<T>): Promise<T> {
    return pRetry(async () => work(this.draftOf(await this.site.snapshot(area))), {
      retries: 12,
      minTimeout: 50,
      maxTimeout: 2000,
      randomize: true,
      shouldRetry: ({ error }) => error instanceof Overtaken,
    });
  }

  private draftOf(snapshot: Snapshot): Draft {
    const putOne = async (file: SiteFile): Promise<void> => {
      if (await snapshot.holds(file)) return;
      await snapshot.write(file);
      this.written.add(file.path);
    };
    const put = async (...files: SiteFile[]): Promise<void> => {
      const failure = (await Promise.allSettled(files.map(putOne))).find((result) => result.status === "rejected");
      if (failure) throw failure.reason;
    };
    return {
      paths: snapshot.paths,
      has: snapshot.has,
      holds: snapshot.holds,
      read: (path) => this.site.read(path),
      afterDeleting: this.site.afterDeleting,
      put,
    };
  }
}
