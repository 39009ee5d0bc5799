import { extname } from "node:path";
import { Refusal } from "../core/refusal.ts";

export interface SiteFile {
  path: string;
  body: string | Uint8Array;
  /** Set for a revision's file, which is never rewritten and so may be cached for longer. */
  permanent?: boolean;
}

/** Where the site's files are stored: a local folder or an S3 bucket. */
export interface WebsiteFileStorage {
  /** The command to run after deleting files, so that the CDN forgets them. Absent if the site has no such cache. */
  readonly cacheInvalidationCommand?: string;
  read(path: string): Promise<string | undefined>;
  /** Takes a snapshot of an area's folder or, if no area is given, of the files at the top of the site. */
  takeSnapshot(area?: string): Promise<SiteFolderSnapshot>;
}

/**
 * A view of part of the site at one moment. A write fails with `ConcurrentSiteWriteError` if its file has changed since
 * that moment. A run that takes its snapshot before it reads the ledger can therefore never replace newer figures with
 * older ones.
 */
export interface SiteFolderSnapshot {
  listPaths(): Iterable<string>;
  /** Tells whether a file exists and is complete. It is false for a file that is cut short. */
  hasFile(path: string): boolean;
  /** Tells whether the site already has this file with exactly this content. */
  hasSameContent(file: SiteFile): Promise<boolean>;
  write(file: SiteFile): Promise<void>;
}

/** Thrown if another run has changed a file of the site since this run took its snapshot. */
export class ConcurrentSiteWriteError extends Refusal {
  constructor(path: string) {
    super({
      en: `Other runs keep changing ${path}. The next run finishes the work.`,
      ja: `ほかの処理が ${path} を更新し続けています。残りは次回の実行で仕上げます。`,
    });
  }
}

const CONTENT_TYPES_BY_EXTENSION: Record<string, string> = {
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

export function getContentType(path: string): string | undefined {
  return CONTENT_TYPES_BY_EXTENSION[extname(path)];
}

/**
 * Forbids the pages to load anything from other hosts. It has no frame-ancestors rule, because retailers put embed.html
 * in an iframe.
 */
export const CONTENT_SECURITY_POLICY = "default-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'none'";
