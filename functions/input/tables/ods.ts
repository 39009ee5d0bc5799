// SheetJS reads an .ods without saying what is hidden, and writes out every repeated cell before it can be asked.

export interface Visibility {
  hidden: boolean;
  /** By index, from 0. */
  hiddenRows: Set<number>;
  hiddenColumns: Set<number>;
}

/** What each sheet hides, and how many cells hold something in all. */
export function surveyOds(content: string, mostCells: number): { sheets: Visibility[]; cells: number } {
  const hiddenStyles = [
    ...content.matchAll(/style:name="([^"]*)"[^<]*<style:table-properties[^<>]*table:display="false"/g),
  ].map(([, name]) => name);
  const sheets: Visibility[] = [];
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
