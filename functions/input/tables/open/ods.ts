// Inspects the XML of an .ods spreadsheet directly. SheetJS does not report what such a file hides, and it expands
// every repeated cell before the file's size can be checked.

export interface WorksheetVisibility {
  hidden: boolean;
  /** The indexes, from 0, of the hidden rows. */
  hiddenRows: Set<number>;
  hiddenColumns: Set<number>;
}

/** Finds what each sheet of an .ods hides, and counts the filled cells of all its sheets. */
export function scanOdsVisibilityAndSize(
  content: string,
  mostCells: number,
): { sheets: WorksheetVisibility[]; cells: number } {
  const hiddenStyles = [
    ...content.matchAll(/style:name="([^"]*)"[^<]*<style:table-properties[^<>]*table:display="false"/g),
  ].map(([, name]) => name);
  const sheets: WorksheetVisibility[] = [];
  const next = { row: 0, column: 0 };
  let cells = 0;
  let rowsRepeated = 1;
  for (const [, tag, attributes = ""] of content.matchAll(
    /<table:(table(?:-row|-column|-cell)?)(?=[\s/>])([^<>]*)>/g,
  )) {
    const repeats = Number(/number-(?:rows|columns)-repeated="(\d+)"/.exec(attributes)?.[1] ?? 1);
    if (tag === "table") {
      const hidden = hiddenStyles.includes(/table:style-name="([^"]*)"/.exec(attributes)?.[1]);
      sheets.push({ hidden, hiddenRows: new Set(), hiddenColumns: new Set() });
      Object.assign(next, { row: 0, column: 0 });
    } else if (tag === "table-cell") {
      cells += attributes.endsWith("/") ? 0 : rowsRepeated * repeats;
    } else {
      const axis = tag === "table-row" ? "row" : "column";
      const hidden = sheets.at(-1)?.[axis === "row" ? "hiddenRows" : "hiddenColumns"];
      if (axis === "row") rowsRepeated = repeats;
      if (/table:visibility="(collapse|filter)"/.test(attributes))
        for (let step = 0; step < repeats && (hidden?.size ?? 0) < mostCells; step++) hidden?.add(next[axis] + step);
      next[axis] += repeats;
    }
  }
  return { sheets, cells };
}
