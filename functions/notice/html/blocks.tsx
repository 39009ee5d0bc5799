import type { ComponentChildren, VNode } from "preact";
import { type Block, type Mark, type Section, type Table, textOf } from "../view/blocks.ts";
import { cellClass, cellLabel } from "../view/cell-style.ts";
import type { NoticeView } from "../view/view.ts";

export function NoticeHeader({ view, children }: { view: NoticeView; children?: ComponentChildren }): VNode {
  return (
    <header>
      <p class="issuer">
        <span>{view.issuer}</span>
        <span>{view.issued}</span>
      </p>
      <h1>{view.title}</h1>
      {view.marks.map((mark) => (
        <MarkBox key={mark.kind} mark={mark} />
      ))}
      <p class="lead">{view.lead}</p>
      {children}
    </header>
  );
}

function MarkBox({ mark }: { mark: Mark }): VNode {
  return (
    <p class={`mark ${mark.kind}`} role="note">
      <strong>{mark.label}</strong> <span>{mark.text}</span>
    </p>
  );
}

export function Sections({ sections }: { sections: Section[] }): VNode {
  return (
    <>
      {sections.map(({ id, heading, blocks }) => (
        <section key={id} id={id}>
          <h2>{heading}</h2>
          {blocks.map(drawBlock)}
        </section>
      ))}
    </>
  );
}

function drawBlock(block: Block): VNode {
  return block.kind === "table" ? <DataTable table={block} /> : <p class={block.kind}>{block.text}</p>;
}

export function DataTable({ table }: { table: Table }): VNode {
  const { layout, caption, quiet, columns, rows } = table;
  const element = (
    <table class={layout}>
      <caption class={quiet ? "unseen" : undefined}>{caption}</caption>
      <thead>
        <tr>
          {columns.map((column, index) => (
            <th key={index} scope="col">
              {column}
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
                  {textOf(cell)}
                </th>
              ) : (
                <td key={index} class={cellClass(table, cell, index)} data-label={cellLabel(table, index)}>
                  {textOf(cell)}
                </td>
              ),
            )}
          </tr>
        ))}
      </tbody>
    </table>
  );
  if (layout !== "grid") return element;
  return (
    // A box that scrolls has to be reachable by keyboard.
    <section class="scroll" tabindex={0} aria-label={caption}>
      {element}
    </section>
  );
}
