import { meterMonthText } from "./japanese.ts";

/** What a browser calls a month's table of all areas when it saves it. Undefined for any other file of the site. */
export function downloadNameOf(path: string): string | undefined {
  const [, month, extension] = /^_all\/(\d{4}-\d\d)\/prices(\.\w+)$/.exec(path) ?? [];
  return month && `${meterMonthText(month)}の料金一覧${extension}`;
}

/** The header that gives a file its name. A browser still shows what it can. */
export function dispositionOf(name: string): string {
  const kind = /\.(zip|xlsx|csv|jsonl|txt)$/.test(name) ? "attachment" : "inline";
  return `${kind}; filename*=UTF-8''${encodeURIComponent(name)}`;
}
