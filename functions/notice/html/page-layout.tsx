import { type ComponentChildren, type VNode } from "preact";
import { render } from "preact-render-to-string";
import { calculateDataFingerprint } from "../../input/file.ts";

export interface SitePageOptions {
  title: string;
  description?: string;
  /** The relative path from this page to the top of the site: "", "../" or "../../". */
  root: string;
  /** Keeps the page out of search results, where a customer could, for example, take a sample for real prices. */
  noindex: boolean;
  /** The breadcrumb links to the pages above this one, from the top down. */
  trail?: [label: string, href: string][];
  /** The page's own scripts. Every page also gets pages.js. */
  scripts?: string[];
  /** Widens the page, for the all-areas list. */
  wide?: boolean;
}

/**
 * Renders a page of the public site, with the site's style sheet and breadcrumbs around the content. The page carries a
 * hash of itself, by which pages.js tells whether the browser is showing an old copy.
 */
export function renderSitePage(options: SitePageOptions, content: ComponentChildren): string {
  const { title, root, trail, scripts = [], wide } = options;
  const html = renderHtmlDocument(
    title,
    { ...options, stylesheet: `${root}style.css`, scripts: ["pages.js", ...scripts].map((name) => root + name) },
    <body class={wide ? "wide" : undefined}>
      {trail && <NavigationLinks label="現在の位置" kind="trail" links={trail} />}
      <main>{content}</main>
    </body>,
  );
  return html.replace("</head>", `<meta name="gencho-edition" content="${calculateDataFingerprint(html)}"/></head>`);
}

type HtmlHeadOptions = Partial<Pick<SitePageOptions, "description" | "noindex" | "scripts">> & { stylesheet: string };

export function renderHtmlDocument(
  title: string,
  { description, noindex, stylesheet, scripts }: HtmlHeadOptions,
  body: VNode,
): string {
  const html = (
    <html lang="ja">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>{title}</title>
        {description && <meta name="description" content={description} />}
        {noindex && <meta name="robots" content="noindex" />}
        <link rel="icon" href="data:," />
        <link rel="stylesheet" href={stylesheet} />
        {scripts?.map((script) => (
          <script key={script} src={script} defer />
        ))}
      </head>
      {body}
    </html>
  );
  return `<!doctype html>\n${render(html)}\n`;
}

interface NavigationLinksProps {
  label: string;
  kind: "trail" | "buttons";
  links: [label: string, href: string, download?: string][];
}

export function NavigationLinks({ label, kind, links }: NavigationLinksProps): VNode {
  return (
    <nav class={kind} aria-label={label}>
      <ul>
        {links.map(([linkText, href, download]) => (
          <li key={href}>
            <a href={href} download={download}>
              {linkText}
            </a>
          </li>
        ))}
      </ul>
    </nav>
  );
}

/** A footer that links to the CSV and JSON files. It comes last because few customers want those files. */
export function DataDownloadLinks({ links }: Pick<NavigationLinksProps, "links">): VNode {
  return (
    <footer class="source">
      <NavigationLinks label="データのダウンロード" kind="buttons" links={links} />
    </footer>
  );
}
