import { type ComponentChildren, type VNode } from "preact";
import { render } from "preact-render-to-string";

export interface PageOptions {
  title: string;
  description?: string;
  /** The way from this page up to the site's top: "", "../" or "../../". */
  root: string;
  /** Keeps samples out of search results, where a customer could take them for real prices. */
  noindex: boolean;
  /** The pages above this one, from the top down. */
  trail?: [label: string, href: string][];
  scripts?: string[];
  wide?: boolean;
}

export function page(options: PageOptions, content: ComponentChildren): string {
  const { title, root, trail, scripts = [], wide } = options;
  return documentOf(
    title,
    { ...options, stylesheet: `${root}style.css`, scripts: scripts.map((name) => root + name) },
    <body class={wide ? "wide" : undefined}>
      {trail && <Links label="現在の位置" kind="trail" links={trail} />}
      <main>{content}</main>
    </body>,
  );
}

type Head = Partial<Pick<PageOptions, "description" | "noindex" | "scripts">> & { stylesheet: string };

export function documentOf(title: string, { description, noindex, stylesheet, scripts }: Head, body: VNode): string {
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

interface LinksProps {
  label: string;
  kind: "trail" | "buttons";
  links: [label: string, href: string, download?: string][];
}

export function Links({ label, kind, links }: LinksProps): VNode {
  return (
    <nav class={kind} aria-label={label}>
      <ul>
        {links.map(([words, href, download]) => (
          <li key={href}>
            <a href={href} download={download}>
              {words}
            </a>
          </li>
        ))}
      </ul>
    </nav>
  );
}

/** Files for programs, which few customers want, and so come last. */
export function DataLinks({ links }: Pick<LinksProps, "links">): VNode {
  return (
    <footer class="source">
      <Links label="データのダウンロード" kind="buttons" links={links} />
    </footer>
  );
}
