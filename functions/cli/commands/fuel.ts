import { type ReadFile, readAll } from "../../adjust/import-files.ts";
import { type InputFile, readInputFile } from "../../input/file.ts";
import { MAX_TABLE_BYTES } from "../../input/sheet.ts";
import { grouped } from "../../pricing/decimal.ts";
import { averageFuelPrice } from "../../pricing/fuel-price.ts";
import { type Contents, CREDIT } from "../../statistics/contents.ts";
import { defineCommand } from "../command.ts";
import { figure, lines, paragraphs, table } from "../text/layout.ts";

const FORMAT_NAMES: Record<Contents["format"], string> = {
  "e-stat": "an e-Stat table of imports",
  "customs-series": "the customs time series",
  "customs-search": "a customs search download",
  "monthly-table": "a table of monthly imports",
  "averages-table": "a table of announced averages",
};

export async function readStatisticsFiles(paths: string[]): Promise<ReadFile[]> {
  const files: InputFile[] = [];
  for (const path of paths) files.push(await readInputFile(path, MAX_TABLE_BYTES));
  return readAll(files);
}

export const fuel = defineCommand({
  usage: "fuel <files...>",
  summary: "Show what statistics files hold. Records nothing.",
  examples: ["fuel tariffs/fuel-prices/announced.csv", "fuel download.csv 平均原料価格.xlsx --json"],

  async run(_, paths) {
    const files = await readStatisticsFiles(paths);
    const months = files.flatMap(({ contents }) => contents.imports);
    const averages = files.flatMap(({ contents }) =>
      contents.averages.map(({ meterMonth, fuel, price }) => ({ meterMonth, fuel, price })),
    );
    return { json: { months, averages }, text: paragraphs(...files.map(describe), months.length > 0 && CREDIT) };
  },
});

function describe({ file, contents: { format, imports, averages } }: ReadFile): string {
  const importRows = imports.map((row) => [
    row.month,
    row.fuel,
    ...[row.tonnes, row.thousandYen, averageFuelPrice([row], "revised")?.price].map(figure),
    `${row.stage ?? ""} ${row.released ?? ""}`,
  ]);
  const averageRows = averages.map(({ meterMonth, fuel, price }) => [meterMonth, fuel, grouped(price)]);
  return lines(
    `${file.name} is ${FORMAT_NAMES[format]}.`,
    imports.length > 0 && table([["Month", "Fuel", "Tonnes", "Thousand yen", "Yen a tonne"], ...importRows]),
    averages.length > 0 && table([["Meter month", "Fuel", "Yen a tonne"], ...averageRows]),
  );
}
