import { type RenderableProps, type VNode } from "preact";
import { getBeforeTaxText, getCellCssClass, getMobileCellLabel } from "../view/cell-style.ts";
import { getLogoFileName } from "../view/company.ts";
import {
  type DocumentBlock,
  type DocumentSection,
  type DocumentTable,
  EMPTY_CELL_DASH,
  getCellText,
  type NoticeBanner,
  type PrintableDocument,
} from "../view/document.ts";
import { TextWithUnbrokenMonths } from "./unbroken-text.tsx";

// The components that render a document's header, sections, tables and paragraphs as HTML.

type LetterheadDetails = Pick<PrintableDocument, "company" | "retailer" | "subject" | "issueDateText">;

/**
 * Shows the logo, the retailer, the area and the issue date. `root` is the relative path to the top of the site, such
 * as "../".
 */
export function CompanyLetterhead({ details, root }: { details: LetterheadDetails; root: string }): VNode {
  const { company, retailer, subject, issueDateText } = details;
  const logo = getLogoFileName(company);
  return (
    <p class="issuer">
      <span>
        {logo && <img src={root + logo} alt="" width={company.logo?.width} height={company.logo?.height} />}
        {retailer}
        {retailer && subject && "　"}
        {subject && <strong>{subject}</strong>}
      </span>
      <span>{issueDateText}</span>
    </p>
  );
}

export function NoticeHeader({
  view,
  root,
  children,
}: RenderableProps<{ view: PrintableDocument; root: string }>): VNode {
  return (
    <header>
      <CompanyLetterhead details={view} root={root} />
      <h1>
        <TextWithUnbrokenMonths>{view.title}</TextWithUnbrokenMonths>
      </h1>
      <NoticeBanners banners={view.banners} />
      {view.greeting && <p class="greeting">{view.greeting}</p>}
      <p class="lead">
        <TextWithUnbrokenMonths>{view.lead}</TextWithUnbrokenMonths>
      </p>
      {children}
    </header>
  );
}

export function NoticeBanners({ banners }: { banners: readonly NoticeBanner[] }): VNode[] {
  return banners.map(({ kind, label, text }) => (
    <p key={kind} class={`mark ${kind}`} role="note">
      <strong>{label}</strong> <span>{text}</span>
    </p>
  ));
}

/**
 * Renders sections with their headings. `nested` sections sit under another heading and get no id, because they may
 * appear more than once on a page.
 */
export function DocumentSections({ sections, nested }: { sections: DocumentSection[]; nested?: boolean }): VNode[] {
  const Heading = nested ? "h3" : "h2";
  return sections.map(({ id, heading, blocks }) => (
    <section key={id} id={nested ? undefined : id}>
      <Heading>{heading}</Heading>
      {blocks.map(renderHtmlBlock)}
    </section>
  ));
}

export function renderHtmlBlock(block: DocumentBlock): VNode {
  if (block.kind === "table") return <NoticeTable table={block} />;
  return (
    <p class={block.kind}>
      {block.href ? (
        <a href={block.href}>{block.text}</a>
      ) : (
        <TextWithUnbrokenMonths>{block.text}</TextWithUnbrokenMonths>
      )}
    </p>
  );
}

export function NoticeTable({ table }: { table: DocumentTable }): VNode {
  const { layout, caption, quiet, columns, rows, links } = table;
  const tableElement = (
    <table class={layout}>
      <caption class={quiet ? "unseen" : undefined}>{caption}</caption>
      <thead>
        <tr>
          {columns.map((column, index) => (
            <th key={index} scope="col">
              <TextWithUnbrokenMonths>{column}</TextWithUnbrokenMonths>
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row, rowIndex) => (
          <tr key={rowIndex}>
            {row.map((cell, index) =>
              index === 0 ? (
                <th key={index} scope="row">
                  {links ? <a href={links[rowIndex]}>{getCellText(cell)}</a> : getCellText(cell)}
                </th>
              ) : (
                <td
                  key={index}
                  class={getCellCssClass(table, cell, index)}
                  data-label={getMobileCellLabel(table, index)}
                  data-blank={(layout === "list" && (cell === "" || cell === EMPTY_CELL_DASH)) || undefined}
                >
                  {getCellText(cell)}
                  {getBeforeTaxText(cell) && <small>{getBeforeTaxText(cell)}</small>}
                </td>
              ),
            )}
          </tr>
        ))}
      </tbody>
    </table>
  );
  if (layout !== "grid") return tableElement;
  return (
    <>
      <p class="note swipe">表は左右にスクロールできます →</p>
      {/* A box that scrolls needs a tabindex, so that it can be reached by keyboard. */}
      <section class="scroll" tabindex={0} aria-label={caption}>
        {tableElement}
      </section>
    </>
  );
}
