import { type RenderableProps, type VNode } from "preact";
import { type Block, type Mark, type Paper, type Section, type Table, textOf } from "../view/blocks.ts";
import { besideOf, cellClass, cellLabel } from "../view/cell-style.ts";
import { logoPathOf } from "../view/company.ts";
import { Prose } from "./prose.tsx";

type Letter = Pick<Paper, "company" | "retailer" | "subject" | "issued">;

/** `root` is the way up to the site's top. */
export function Letterhead({ paper, root }: { paper: Letter; root: string }): VNode {
  const { company, retailer, subject, issued } = paper;
  const logo = logoPathOf(company);
  return (
    <p class="issuer">
      <span>
        {logo && <img src={root + logo} alt="" width={company.logo?.width} height={company.logo?.height} />}
        {retailer}
        {retailer && subject && "　"}
        {subject && <strong>{subject}</strong>}
      </span>
      <span>{issued}</span>
    </p>
  );
}

export function NoticeHeader({ view, root, children }: RenderableProps<{ view: Paper; root: string }>): VNode {
  return (
    <header>
      <Letterhead paper={view} root={root} />
      <h1>
        <Prose>{view.title}</Prose>
      </h1>
      <Marks marks={view.marks} />
      {view.greeting && <p class="greeting">{view.greeting}</p>}
      <p class="lead">
        <Prose>{view.lead}</Prose>
      </p>
      {children}
    </header>
  );
}

export function Marks({ marks }: { marks: readonly Mark[] }): VNode[] {
  return marks.map(({ kind, label, text }) => (
    <p key={kind} class={`mark ${kind}`} role="note">
      <strong>{label}</strong> <span>{text}</span>
    </p>
  ));
}

/** `nested` sections stand under another heading, and may be on a page more than once. */
export function Sections({ sections, nested }: { sections: Section[]; nested?: boolean }): VNode[] {
  const Heading = nested ? "h3" : "h2";
  return sections.map(({ id, heading, blocks }) => (
    <section key={id} id={nested ? undefined : id}>
      <Heading>{heading}</Heading>
      {blocks.map(drawBlock)}
    </section>
  ));
}

export function drawBlock(block: Block): VNode {
  if (block.kind === "table") return <DataTable table={block} />;
  return <p class={block.kind}>{block.href ? <a href={block.href}>{block.text}</a> : <Prose>{block.text}</Prose>}</p>;
}

export function DataTable({ table }: { table: Table }): VNode {
  const { layout, caption, quiet, columns, rows, links } = table;
  const element = (
    <table class={layout}>
      <caption class={quiet ? "unseen" : undefined}>{caption}</caption>
      <thead>
        <tr>
          {columns.map((column, index) => (
            <th key={index} scope="col">
              <Prose>{column}</Prose>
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
                  {links ? <a href={links[rowIndex]}>{textOf(cell)}</a> : textOf(cell)}
                </th>
              ) : (
                <td key={index} class={cellClass(table, cell, index)} data-label={cellLabel(table, index)}>
                  {textOf(cell)}
                  {besideOf(cell) && <small>{besideOf(cell)}</small>}
                </td>
              ),
            )}
          </tr>
        ))}
      </tbody>
    </table>
  );
  if (layout !== "grid" && layout !== "list") return element;
  return (
    <>
      <p class={`note swipe ${layout}-swipe`}>表は左右にスクロールできます →</p>
      {/* A box that scrolls has to be reachable by keyboard. */}
      <section class="scroll" tabindex={0} aria-label={caption}>
        {element}
      </section>
    </>
  );
}
