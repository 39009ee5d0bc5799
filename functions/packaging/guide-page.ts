import { readFileSync } from "node:fs";
import { join } from "node:path";
import { marked } from "marked";

const CLERK_GUIDE_CSS = `body{max-width:56rem;margin:0 auto;padding:1rem;font:16px/1.7 "BIZ UDPGothic",Meiryo,sans-serif;color:#1a1a1a}
h2{margin-top:2em;border-bottom:2px solid #0031d8}img{max-width:100%;border:1px solid #999}
table{border-collapse:collapse}th,td{padding:.4em .6em;border:1px solid #999;text-align:left}th{background:#f2f2f2}
pre{padding:.6em;background:#f2f2f2;white-space:pre-wrap;overflow-wrap:anywhere}`;

/** Renders the clerk's Japanese guide as a single HTML file, with its pictures embedded. */
export function renderClerkGuideHtml(): string {
  // Bold text is converted here, because Markdown's rule for emphasis expects spaces around it and Japanese has none.
  const source = readFileSync("docs/guide.ja.md", "utf8").replace(/\*\*(.+?)\*\*/g, "<strong>$1</strong>");
  const body = marked
    .parse(source, { async: false })
    .replace(
      /(?<=src=")images\/[^"]+/g,
      (path) => `data:image/png;base64,${readFileSync(join("docs", path), "base64")}`,
    );
  return `<!doctype html>
<html lang="ja"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>gencho 料金ご担当者の手引き</title><style>${CLERK_GUIDE_CSS}</style></head>
<body><main>${body}</main></body></html>
`;
}
