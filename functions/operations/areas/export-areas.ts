import writeXlsxFile, { type CellObject } from "write-excel-file/node";
import { type Fault } from "../../input/fault.ts";
import { asText, csvText } from "../../notice/csv-text.ts";
import { type Area } from "../../tariff/area.ts";
import { areaSheet, type SheetCell } from "../../tariff/sheet/write.ts";
import { faultsIn, loadTariffs } from "../../tariff/tariffs.ts";
import { type Workspace } from "../workspace.ts";

export interface AreasExport {
  bytes: Uint8Array;
  areas: number;
  partial: string[];
  /** Of the files that could not be read, and are not in the sheet. */
  faults: Fault[];
}

/** `isWanted` may leave areas out. With none left, the sheet is a form with an example. */
export async function exportAreas(
  { folders }: Workspace,
  format: "xlsx" | "csv",
  isWanted = (_: Area): boolean => true,
): Promise<AreasExport> {
  const tariffs = await loadTariffs(folders, { mayBeEmpty: true });
  const areas = tariffs.areas.filter(isWanted);
  const { rows, partial } = areaSheet(areas);
  const bytes =
    format === "xlsx"
      ? await formOf(rows)
      : Buffer.from(
          csvText(rows.map((row) => row.map((cell) => (typeof cell === "object" ? cell.figure : asText(cell))))),
        );
  return { bytes, areas: areas.length, partial, faults: faultsIn(tariffs) };
}

/** Excel would make 1 of a code 001, and 8 of a limit 8.0, so a form's empty rows have their formats too. */
const EMPTY_ROWS = 100;

function formOf([header = [], ...rows]: SheetCell[][]): Promise<Uint8Array> {
  const cellOf = (cell: SheetCell): CellObject | null => {
    if (typeof cell !== "object") return cell ? { value: asText(cell), type: String, format: "@" } : null;
    return { value: Number(cell.figure), type: Number, format: cell.figure.replace(/^\d+/, "0").replace(/\d/g, "0") };
  };
  const heading: CellObject = { type: String, fontWeight: "bold", backgroundColor: "#f2f2f2", wrap: true, height: 34 };
  const empty = header.map((title, index): CellObject | null =>
    index === 0 || String(title).endsWith("上限") ? { value: " ", type: String, format: "@" } : null,
  );
  const data = [
    header.map((title) => ({ ...heading, value: String(title) })),
    ...rows.map((row) => row.map(cellOf)),
    ...Array(rows.length > 1 ? 0 : EMPTY_ROWS).fill(empty),
  ];
  const columns = header.map((title) => ({ width: /名|根拠|備考/.test(String(title)) ? 28 : 13 }));
  return writeXlsxFile(
    data,
    { sheet: "区域一覧", columns, stickyRowsCount: 1, stickyColumnsCount: 2 },
    { fontFamily: "Yu Gothic", fontSize: 10 },
  ).toBuffer();
}
