import { extname } from "node:path";
import { Refusal } from "../core/refusal.ts";

export interface SiteFile {
  path: string;
  body: string | Uint8Array;
  /** A revision's file, which is never rewritten and may be cached for longer. */
  permanent?: boolean;
}

/** Where the notices are kept: a folder or a bucket. */
export interface Site {
  /** The command that makes a cache forget deleted files, where there is one. */
  readonly afterDeleting?: string;
  read(path: string): Promise<string | undefined>;
  /** Notes what lies under an area's folder, or with no area at the top of the site. */
  snapshot(area?: string): Promise<Snapshot>;
}

/**
 * Part of the site at one moment. A write fails with `Overtaken` if its file has changed since. So a run that takes its
 * snapshot before it reads the ledger can never replace newer figures with older ones.
 */
export interface Snapshot {
  paths(): Iterable<string>;
  /** False also for a file that is there, but not whole. */
  has(path: string): boolean;
  holds(file: SiteFile): Promise<boolean>;
  write(file: SiteFile): Promise<void>;
}

export class Overtaken extends Refusal {
  constructor(path: string) {
    super({
      en: `Other runs keep changing ${path}. The next run finishes the work.`,
      ja: `ほかの処理が ${path} を更新し続けています。残りは次回の実行で仕上げます。`,
    });
  }
}

const CONTENT_TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".json": "application/json; charset=utf-8",
  ".csv": "text/csv; charset=utf-8",
  ".png": "image/png",
  ".jpg": "image/jpeg",
  ".pdf": "application/pdf",
  ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
};

export function contentTypeOf(path: string): string | undefined {
  return CONTENT_TYPES[extname(path)];
}

/** Pages load nothing from other hosts. There is no frame-ancestors, because retailers put embed.html in an iframe. */
export const CONTENT_SECURITY_POLICY = "default-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'none'";
