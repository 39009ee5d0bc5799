import { formatMeterMonth } from "./japanese-format.ts";

/**
 * Returns the Japanese file name under which a browser saves a month's all-areas list. Undefined for any other path of
 * the site.
 */
export function findDownloadFileName(path: string): string | undefined {
  const [, month, extension] = /^_all\/(\d{4}-\d\d)\/prices(\.\w+)$/.exec(path) ?? [];
  return month && `${formatMeterMonth(month)}の料金一覧${extension}`;
}

/**
 * Formats the Content-Disposition header that gives a file its name. A file that a browser can display, such as a PDF,
 * still opens inline.
 */
export function formatContentDisposition(name: string): string {
  const kind = /\.(zip|xlsx|csv|jsonl|txt)$/.test(name) ? "attachment" : "inline";
  return `${kind}; filename*=UTF-8''${encodeURIComponent(name)}`;
}
