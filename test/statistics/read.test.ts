import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { strToU8, unzipSync, zipSync } from "fflate";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { Refusal } from "../../functions/core/refusal.ts";
import { parseStatisticsFile } from "../../functions/statistics/parse-file.ts";
import { createTemporaryFile } from "../support/folders.ts";
import { GENCHO_BIN_PATH, runGencho } from "../support/gencho.ts";
import { buildPeakMemoryReportFlags } from "../support/peak-memory.ts";
import {
  buildYearFromLngPrices,
  OCTOBER_TRADE_STATISTICS,
  renderCustomsSearchCsv,
  renderCustomsTimeSeriesCsv,
  renderEstatCsv,
  renderEstatCsvHeader,
  renderEstatCsvRow,
} from "../support/statistics-files.ts";
import { buildTestWorkbook } from "../support/workbooks.ts";

// Checks the parsing of statistics files: official downloads, a clerk's tables, and damaged or oversized files.

const parseFileContent = (content) => parseStatisticsFile({ name: "f.csv", bytes: Buffer.from(content) });
const parseFigureLines = async (content) => {
  const { imports, averages } = await parseFileContent(content);
  return [...imports, ...averages].map((row) => Object.values(row).join(" "));
};
const buildSingleSheetWorkbook = (rows) => buildTestWorkbook({ Sheet1: rows });

const NOVEMBER_IMPORTS = ["2024-11 lng 5049815 483820218", "2024-11 propane 698778 66208339"];
const NOVEMBER_AVERAGES = ["2024-11 lng 94610", "2024-11 lpg 95700"];

describe("official files", () => {
  const october = renderEstatCsv(2026, OCTOBER_TRADE_STATISTICS);

  test("each fuel is the sum of its codes, and an unpublished month is no figure", async () => {
    const { json } = await runGencho(["fuel --json", createTemporaryFile("any-name.txt", october)]);
    expect(json.months.slice(-5)).toEqual([
      { month: "2026-10", fuel: "lng", tonnes: "4273353", thousandYen: "531308246" },
      { month: "2026-10", fuel: "lpg", tonnes: "732165", thousandYen: "94204783" },
      { month: "2026-10", fuel: "propane", tonnes: "718378", thousandYen: "91535963" },
      { month: "2026-10", fuel: "butane", tonnes: "13787", thousandYen: "2668820" },
      { month: "2026-10", fuel: "lpgTotal", tonnes: "734575", thousandYen: "94463982" },
    ]);
  });

  test("an e-Stat file reads the same after Excel has saved it", async () => {
    const cells = october
      .trim()
      .split("\r\n")
      .map((line) => line.split(",").map((cell) => cell.replaceAll("'", "").trim()));
    const asNumbers = cells.map((row) => row.map((cell) => (/^\d+$/.test(cell) ? Number(cell) : cell || null)));
    const withSeparators = asNumbers
      .map((row) => row.map((cell) => `"${cell?.toLocaleString("en") ?? ""}"`).join())
      .join("\n");
    const saved = [
      october.replaceAll(",'", ",").replaceAll("Apr", "Apl"),
      iconv.encode(october.replaceAll(",", "\t"), "utf16"),
      withSeparators,
    ];
    for (const content of [...saved, buildSingleSheetWorkbook(asNumbers)])
      expect(await parseFigureLines(content)).toEqual(await parseFigureLines(october));
  });

  test("the table by commodity and country (品別国別表) is summed over its countries, and the old propane codes count", async () => {
    const rows = [
      renderEstatCsvRow(2014, "271112010", [[100, 9000]], 103),
      renderEstatCsvRow(2014, "271112020", [[300, 27000]], 103),
      renderEstatCsvRow(2014, "271112020", [[0, 5]], 304),
    ];
    expect(await parseFigureLines([renderEstatCsvHeader(true), ...rows].join("\n"))).toEqual([
      "2014-01 propane 400 36005",
    ]);
  });

  test("the customs time series gives LNG and the LPG total", async () => {
    expect(await parseFigureLines(renderCustomsTimeSeriesCsv({ 2026: buildYearFromLngPrices(90_000) }))).toEqual([
      "2026-01 lng 5000000 450000000",
      "2026-01 lpgTotal 780000 78000000",
    ]);
  });

  test("a customs search gives LPG only where it asked for all of it", async () => {
    const rows = [["2711.12-000", "2024/11", 698778, 66208339]];
    expect(await parseFigureLines(renderCustomsSearchCsv(rows, { request: "2711.12" }))).toEqual([NOVEMBER_IMPORTS[1]]);
    const withButane = [...rows, ["2711.13-020", "2024/11", 1000, 100_000]];
    expect(await parseFigureLines(renderCustomsSearchCsv(withButane))).toEqual([
      "2024-11 lpg 699778 66308339",
      NOVEMBER_IMPORTS[1],
      "2024-11 butane 1000 100000",
      "2024-11 lpgTotal 699778 66308339",
    ]);
  });
});

describe("a clerk's custom table", () => {
  test.each([
    "Value (thousand yen),FUEL,Quantity (t),Month\n483820218,LNG,5049815,Nov-24\n66208339,Propane,698778,Nov-24",
    "輸入実績\n\n年月,ＬＮＧ数量,ＬＮＧ金額,プロパン数量,プロパン金額,前月比\n2024年11月,5049815,483820218,698778,66208339,1.2\n2024年12月,-,-,,\n合計,1,1,1,1\n\n※12月は未公表",
    ",液化天然ガス,,プロパン,\n年月,数量,金額,数量,金額\n,(トン),(千円),(トン),(千円)\nR6.11,5049815,483820218,698778,66208339",
    "年月,LNG,,プロパン,\n,数量,金額,数量,金額\n202411,5049815,483820218,698778,66208339",
    "月;品目;数量（kg）;金額（円）\n2024/11;LNG;5,049,815,000;483,820,218,000円\n2024/11;プロパン;698,778,000;66,208,339,000円",
    "輸入実績（千トン、百万円）\n月,燃料,数量,金額\n2024-11,LNG,5049.815,483820.218\n2024-11,プロパン,698.778,66208.339",
    "月,燃料,数量,金額\n2024-11,LNG,5049.815,483820.218\n月,燃料,数量,金額\n2024-11,プロパン,698.778,66208.339\n単位：千トン、百万円",
    "単位：千トン、百万円\n月,燃料,数量,金額\n45597,LNG,5049.815,483820.218\n2024/11/1,プロパン,698.778,66208.339",
  ])("of monthly imports (%#)", async (content) => {
    expect(await parseFigureLines(content)).toEqual(NOVEMBER_IMPORTS);
  });

  test.each([
    "検針月,LPG,LNG\n令和6年11月検針分,95700,94610",
    "検針月,LNG平均価格（円/トン）,LPG（トンあたり）,平均原料価格\n2024-11,94610,95700,95100",
    "検針月,算定期間,LNG 算定期間平均,LNG価格(前年),LPG\n2024-11,6～8月,94610,88040,95700",
    "検針月,LNG(円/kg),LPG(千円/t)\n2024-11,94.61,95.7",
    "Meter Month,Fuel,Price\n2024-11,lng,94610\n2024-11,LPG,95700\n2024-11,LPG,95700",
  ])("of announced averages (%#)", async (content) => {
    expect(await parseFigureLines(content)).toEqual(NOVEMBER_AVERAGES);
  });

  test("in a workbook, with a real date", async () => {
    const rows = [
      ["平均原料価格"],
      [],
      ["検針月", "ＬＮＧ", "ＬＰＧ"],
      [new Date("2024-11-01"), 94610.00000000001, "９５，７００円"],
    ];
    expect(await parseFigureLines(buildSingleSheetWorkbook(rows))).toEqual(NOVEMBER_AVERAGES);
    await expect(parseFileContent(buildSingleSheetWorkbook([...rows, ["2024-12", "約9万"]]))).rejects.toThrow(
      'row 5, column "LNG" holds "約9万"',
    );
  });

  test("reads the same in any encoding, separator, line end, spelling and order", async () => {
    const toFullWidth = (text) =>
      text.replace(/[!-~]/g, (letter) => String.fromCharCode(letter.charCodeAt(0) + 0xfee0));
    const style = fc.record({
      encoding: fc.constantFrom("utf8", "cp932", "utf16le", "utf16be"),
      addBOM: fc.boolean(),
      separator: fc.constantFrom(",", "\t", ";"),
      lineEnd: fc.constantFrom("\n", "\r\n", "\r"),
      month: fc.constantFrom(
        "2024-11",
        "2024/11",
        "202411",
        "2024年11月",
        "R6.11",
        "令和6年11月",
        "Nov-24",
        "２０２４／１１",
      ),
      number: fc.constantFrom(
        String,
        (n) => `"${n.toLocaleString("en")}円"`,
        (n) => toFullWidth(n.toLocaleString("en")),
        (n) => ` ${n} `,
      ),
      order: fc.shuffledSubarray([0, 1, 2], { minLength: 3 }),
      above: fc.subarray(["原料費調整の資料", "", "作成 2024年9月27日"]),
      below: fc.subarray(["", "※速報値, 税抜", "出典：貿易統計"]),
    });
    await fc.assert(
      fc.asyncProperty(style, async ({ encoding, addBOM, separator, lineEnd, month, number, order, above, below }) => {
        const rows = [
          ["検針月", "液化天然ガス", "ｌｐｇ"],
          [month, number(94610), number(95700)],
        ];
        const text = [...above, ...rows.map((row) => order.map((index) => row[index]).join(separator)), ...below].join(
          lineEnd,
        );
        expect(await parseFigureLines(iconv.encode(text, encoding, { addBOM }))).toEqual(NOVEMBER_AVERAGES);
      }),
    );
  });
});

test.each([
  ["検針月,LNG\n2024-11,9999", 'f.csv:2: row 2, column "LNG" holds "9999". That gives 9,999 yen a tonne, outside'],
  ["検針月,LNG\n2024-11,500001", "outside 10,000 to 500,000"],
  ["検針月,LNG\n2024-11,94,610", "has 3 columns, but the header has 2"],
  ["検針月,LNG\n2024-11,94610\n2024/11,94620", "Row 2 gives other figures"],
  ["検針月,LNG\n01/02/2024,94610", "can be read one way only"],
  ["検針月,LNG\n2024.1,94610", "can be read one way only"],
  ["検針月,LNG\n2024-10,93830\n2024-11 94610", "can be read one way only"],
  ["検針月,LNG,LPG\n2024-10,93830,97380\n\n検針月,プロパン,LNG\n2024-11,94820,94610", "row 4 starts another table"],
  ["検針月,LNG\n2024-10,93830\n※2024-11,94610", 'holds "※2024-11"'],
  ["検針月,LNG,プロパン 仕入\n2024-11,94610,94820", "names a fuel, but not what it holds"],
  ["検針月,LNG,液化天然ガス\n2024-11,94610,94610", "mean the same"],
  ["検針月,LNG・プロパン価格\n2024-11,94820", "names two fuels"],
  ["年月,LNG\n2024-11,94610", "by month of import or by meter month"],
  ["年月,燃料,数量,金額\n2024-11,LNG,5049815,4.8382E+11", "lost digits"],
  ["年月,燃料,数量,金額\n2024-11,LNG,5049815,483820218000", "outside 10,000"],
  ["年月,燃料,数量(KL),金額\n2024-11,LNG,5049815,483820218", "are taken in トン"],
  ['検針月,LNG\n2024-10,93830\n2024-11,"94610\n', "f.csv:3: a quotation mark"],
  ["", "no table of fuel imports"],
  [renderCustomsSearchCsv([["8708.10-000", "2025/01", 1, 1]], { direction: "輸出" }), "these are exports"],
  [renderCustomsSearchCsv([["8708.10-000", "2025/01", 1, 1]]), "holds no figure"],
  [Buffer.from("d0cf11e0a1b11ae1", "hex"), "Save it as .xlsx"],
])("a file that is ambiguous or wrong is refused whole (%#)", async (content, message) => {
  await expect(parseFileContent(content)).rejects.toThrow(message);
});

test("the bounds of a plausible price are themselves accepted", async () => {
  expect(await parseFigureLines("検針月,LNG,LPG\n2024-11,10000,500000")).toEqual([
    "2024-11 lng 10000",
    "2024-11 lpg 500000",
  ]);
});

describe("damage", () => {
  const createDamagedBytesArbitrary = (bytes) =>
    fc
      .tuple(
        fc.nat(bytes.length - 1),
        fc.constantFrom("cut", "drop", "change", "insert"),
        fc.constantFrom(...Buffer.from('0159,"\n\0 -.xé')),
      )
      .map(([at, damageKind, byte]) => {
        const rest = {
          cut: [],
          drop: bytes.subarray(at + 1),
          change: [byte, ...bytes.subarray(at + 1)],
          insert: [byte, ...bytes.subarray(at)],
        }[damageKind];
        return Buffer.concat([bytes.subarray(0, at), Buffer.from(rest)]);
      });
  const parseFiguresUnlessRefused = (content) =>
    parseFigureLines(content).catch((error) => (error instanceof Refusal ? [] : Promise.reject(error)));

  test("to an e-Stat file is refused, or changes no figure", async () => {
    const intactFile = Buffer.from(renderEstatCsv(2026, OCTOBER_TRADE_STATISTICS));
    const correctFigures = await parseFigureLines(intactFile);
    // A code that turns into another commodity's leaves a valid file. Only the cross-check can see that.
    const keepsCommodityCodes = (bytes) =>
      bytes.length < intactFile.length - 1 ||
      Object.keys(OCTOBER_TRADE_STATISTICS).every((code) => bytes.includes(code));
    const property = fc.asyncProperty(
      createDamagedBytesArbitrary(intactFile).filter(keepsCommodityCodes),
      async (bytes) => {
        expect(correctFigures).toEqual(expect.arrayContaining(await parseFiguresUnlessRefused(bytes)));
      },
    );
    await fc.assert(property, { numRuns: 1500 });
  });

  test("to a workbook is refused, or changes no figure", async () => {
    const intactFile = buildSingleSheetWorkbook([
      ["検針月", "LNG", "LPG"],
      ["2024-11", 94610, 95700],
    ]);
    await fc.assert(
      fc.asyncProperty(createDamagedBytesArbitrary(intactFile), async (bytes) => {
        expect(NOVEMBER_AVERAGES).toEqual(expect.arrayContaining(await parseFiguresUnlessRefused(bytes)));
      }),
    );
  });

  test("to a table with no totals never crashes, and never yields an impossible figure", async () => {
    const tables = [
      renderCustomsTimeSeriesCsv({ 2026: buildYearFromLngPrices(90_000, 91_000) }),
      renderCustomsSearchCsv([["2711.11-000", "2024/11", 1000, 90_000]]),
      Buffer.from("検針月,LNG\n2024-11,94610\n"),
    ];
    await fc.assert(
      fc.asyncProperty(fc.oneof(...tables.map(createDamagedBytesArbitrary), fc.uint8Array()), async (bytes) => {
        for (const line of await parseFiguresUnlessRefused(bytes)) {
          const [, , first, second] = line.split(" ");
          const price = second ? (second * 1000) / first : Number(first);
          expect(price >= 10_000 && price <= 500_000, line).toBe(true);
        }
      }),
      { numRuns: 1000 },
    );
  });
});

describe("limits", () => {
  test("a file over 50 MB is refused, zipped or not", async () => {
    const big = Buffer.alloc(50 * 1024 * 1024 + 1, "0");
    for (const content of [big, zipSync({ "xl/worksheets/sheet1.xml": big })]) {
      expect(await runGencho(["fuel", createTemporaryFile("big", content)])).toMatchObject({
        code: 1,
        err: expect.stringContaining("limit of 50 MB"),
      });
    }
  });

  test("a workbook with one far-off cell is refused", async () => {
    const parts = unzipSync(buildSingleSheetWorkbook([["検針月"]]));
    parts["xl/worksheets/sheet1.xml"] = strToU8(
      '<worksheet><sheetData><row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData></worksheet>',
    );
    await expect(parseFileContent(zipSync(parts))).rejects.toThrow("span over");
  });

  test("ten times the real file is read in under 300 MB", () => {
    const filler = Array.from({ length: 75_000 }, (_, index) =>
      renderEstatCsvRow(2026, 300_000_000 + index, Array(10).fill([123_456, 1_234_567])),
    );
    const content = renderEstatCsv(2026, buildYearFromLngPrices(90_000)) + filler.join("\r\n");
    expect(content.length).toBeGreaterThan(15_000_000);
    const peak = createTemporaryFile("peak", "Infinity");
    const out = execFileSync(
      process.execPath,
      [...buildPeakMemoryReportFlags(peak), GENCHO_BIN_PATH, "fuel", createTemporaryFile("big.csv", content)],
      {
        encoding: "utf8",
      },
    );
    expect(out).toContain("90,000");
    expect(Number(readFileSync(peak))).toBeLessThan(300);
  });
});
