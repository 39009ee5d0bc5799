import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Refusal } from "../../functions/core/refusal.ts";
import { parseStatisticsFileAllowingEmpty } from "../../functions/statistics/parse-file.ts";
import { createTestCompany } from "../support/gencho.ts";
import { buildTestWorkbook, editWorkbookParts, FIRST_SHEET_XML_PATH, toCsvText } from "../support/workbooks.ts";

// Checks that each figure in a clerk's table is read, reported as skipped, or makes gencho refuse the file.

const parseTableFile = (content) => parseStatisticsFileAllowingEmpty({ name: "f", bytes: Buffer.from(content) });
/** Parses a table, and gives one line for each figure in `read`, and one for each remark in `left` (left out). */
async function summarizeParsedTable(content) {
  const { imports, averages, subsidies, remarks } = await parseTableFile(content);
  return {
    read: [...imports, ...averages, ...subsidies].map((row) => Object.values(row).join(" ")),
    left: remarks.map(({ reason, rows, columns, sheet }) =>
      [reason, (rows && `rows ${rows}`) ?? (columns && `columns ${columns}`) ?? (reason !== "words" && sheet)]
        .filter(Boolean)
        .join(" "),
    ),
  };
}

const HEADER_ROW = ["検針月", "LNG"];
const [DECEMBER_ROW, JANUARY_ROW] = [
  ["2025年12月", 81230],
  ["2026年1月", 82340],
];
const TWO_MONTH_TABLE = [HEADER_ROW, DECEMBER_ROW, JANUARY_ROW];
const BOTH_MONTHS_FIGURES = ["2025-12 lng 81230", "2026-01 lng 82340"];

describe.each([
  ["a CSV", toCsvText],
  ["an .xlsx", (rows) => buildTestWorkbook({ 表: rows })],
  ["an .xls", (rows) => buildTestWorkbook({ 表: rows }, "biff8")],
  ["an .ods", (rows) => buildTestWorkbook({ 表: rows }, "ods")],
])("in %s", (_, save) => {
  test.each([
    ["a remark in a heading", [["検針月", "LNG平均価格（構成比95%）"], DECEMBER_ROW, JANUARY_ROW], []],

    [
      "the year in its own column",
      [
        ["年", ...HEADER_ROW],
        [2025, "12月", 81230],
        [2026, 1, 82340],
      ],
      [],
    ],
    ["the year on the first row only", [HEADER_ROW, DECEMBER_ROW, ["1月", 82340]], []],
    [
      "a fiscal year",
      [
        ["年度", ...HEADER_ROW],
        ["令和7年度", "12月", 81230],
        ["", "1月", 82340],
      ],
      [],
    ],
    [
      "months across",
      [
        ["検針月", "2025年12月", "2026年1月"],
        ["LNG", 81230, 82340],
      ],
      [],
    ],
    ["units in the cell", [HEADER_ROW, ["2025-12", "81,230円/トン"], ["2026-01", "８２，３４０ 円／ｔ"]], []],
    ["a figure that is not released yet", [...TWO_MONTH_TABLE, ["2026年2月", "未定"], ["2026年3月", "－"]], []],
    [
      "a header of two rows",
      [
        ["検針月", "LNG", ""],
        ["", "価格", "前月比"],
        [...DECEMBER_ROW, -120],
        [...JANUARY_ROW, 1110],
      ],
      ["comparison columns 3"],
    ],
    ["totals", [...TWO_MONTH_TABLE, ["しめて", 163570], ["下期平均", 81785]], ["total rows 4,5"]],
    ["a forecast", [...TWO_MONTH_TABLE, ["2026年2月（見込み）", 83450]], ["forecast rows 4"]],
    ["a section of forecasts", [...TWO_MONTH_TABLE, ["予測"], ["2026年2月", 83450]], ["forecast rows 5"]],
    [
      "a note beside the table",
      [HEADER_ROW, [...DECEMBER_ROW, "", "基準は 78,000 円"], JANUARY_ROW],
      ["outside columns 4"],
    ],
    [
      "a column that is not known",
      [[...HEADER_ROW, "為替"], [...DECEMBER_ROW, 151.2], JANUARY_ROW],
      ["unknown columns 3"],
    ],
  ])("%s", async (_, rows, left) => {
    expect(await summarizeParsedTable(save(rows))).toEqual({ read: BOTH_MONTHS_FIGURES, left });
  });

  test.each([
    ["a marked month", [HEADER_ROW, ["※2025年12月", 81230]], "Take the mark off"],
    ["a circled digit", [HEADER_ROW, ["2025-12", "8123①"]], 'holds "8123①"'],
    ["a superscript", [HEADER_ROW, ["2025-12", "8123²"]], 'holds "8123²"'],
    ["another unit", [HEADER_ROW, ["2025-12", "540ドル/トン"]], "540ドル/トン"],
    ["a month with no year", [HEADER_ROW, ["12月", 81230]], "Its year is not certain"],
    ["a mistyped month", [...TWO_MONTH_TABLE, ["2026年13月", 83450]], 'row 4, column "検針月"'],
    ["a figure with no month", [...TWO_MONTH_TABLE, ["", 83450]], 'row 4, column "検針月" is empty'],
    ["a five-digit Japanese era date", [HEADER_ROW, ["50712", 81230]], 'holds "50712"'],
    [
      "a usage month under a meter month heading",
      [HEADER_ROW, ["2025年11月使用分", 81230]],
      "gas used in March is read in April",
    ],
  ])("%s is refused", async (_, rows, message) => {
    await expect(parseTableFile(save(rows))).rejects.toThrow(message);
  });
});

test("a usage month is read as the next meter month, with a remark", async () => {
  expect(await summarizeParsedTable("使用月,LNG\n2025年11月,81230\n2025年12月,82340")).toEqual({
    read: BOTH_MONTHS_FIGURES,
    left: ["usage-month"],
  });
});

test("an unmatched quotation mark never makes a row disappear silently", async () => {
  const { read } = await summarizeParsedTable('検針月,LNG,備考\n2025-12,81230,"要確認\n2026-01,82340,2"管\n').catch(
    (error) => ({
      read: error.message,
    }),
  );
  expect(read).toEqual(expect.toBeOneOf([BOTH_MONTHS_FIGURES, expect.stringMatching(/^f:2: .*quot/)]));
});

describe("a workbook is read as Excel shows it", () => {
  const buildWorkbookWithCellXml = (xml) =>
    editWorkbookParts(buildTestWorkbook({ 表: TWO_MONTH_TABLE }), {
      [FIRST_SHEET_XML_PATH]: (text) => text.replace(/<c r="B3".*?<\/c>/, xml),
    });

  test.each([
    ['<c r="B3" t="e"><f>X1/0</f><v>#DIV/0!</v></c>', 'holds "#DIV/0!". That is a spreadsheet\'s error'],
    ['<c r="B3" t="e"><v>#N/A</v></c>', 'holds "#N/A"'],
    ['<c r="B3"><f>B2+1110</f></c>', "The formula has no value yet"],
  ])("%s refuses the file", async (xml, message) => {
    await expect(parseTableFile(buildWorkbookWithCellXml(xml))).rejects.toThrow(message);
  });

  test("a formula's value is read", async () => {
    expect(
      (await summarizeParsedTable(buildWorkbookWithCellXml('<c r="B3"><f>B2+1110</f><v>82340</v></c>'))).read,
    ).toEqual(BOTH_MONTHS_FIGURES);
  });

  test("hidden cells and unrelated sheets are skipped and reported", async () => {
    const rows = [[...HEADER_ROW, "LPG"], [...DECEMBER_ROW, 90000], ["2025年12月", 70000], JANUARY_ROW];
    const bytes = buildTestWorkbook({
      在庫: [
        ["年月", "品名", "個数"],
        ["2025-12", "メーター", 40],
      ],
      表: { rows, hiddenRows: [3], hiddenColumns: [3] },
      旧: { rows: [HEADER_ROW, ["2025-12", 60000]], hidden: true },
    });
    expect(await summarizeParsedTable(bytes)).toEqual({
      read: BOTH_MONTHS_FIGURES,
      left: ["hidden columns 3", "hidden rows 3", "no-table 在庫", "hidden 旧"],
    });
  });

  test.each(["xlsx", "biff8", "ods"])("cells merged downwards count in each row (%s)", async (type) => {
    const rows = [
      ["年", "検針月", "燃料", "価格"],
      [2026, "1月", "LNG", 82340],
      [null, null, "LPG", 91000],
      [null, "2月", "LNG", 83450],
    ];
    const { read } = await summarizeParsedTable(buildTestWorkbook({ 表: { rows, merges: ["A2:A4", "B2:B3"] } }, type));
    expect(read).toEqual(["2026-01 lng 82340", "2026-01 lpg 91000", "2026-02 lng 83450"]);
  });

  // 1 December 2025 is day 45,992 in Excel's 1900 date system, and 1,462 days fewer in its 1904 system.
  test.each(["1", "true"])("date1904=%s", async (flag) => {
    const bytes = editWorkbookParts(
      buildTestWorkbook({ 表: [HEADER_ROW, [{ t: "n", v: 44530, z: "yyyy/m" }, 81230]] }),
      {
        "xl/workbook.xml": (text) => text.replace("<workbookPr", `<workbookPr date1904="${flag}"`),
      },
    );
    expect((await summarizeParsedTable(bytes)).read).toEqual([BOTH_MONTHS_FIGURES[0]]);
  });

  test("formatting that extends to the last row is ignored", async () => {
    const bytes = editWorkbookParts(buildTestWorkbook({ 表: TWO_MONTH_TABLE }), {
      [FIRST_SHEET_XML_PATH]: (text) =>
        text
          .replace("A1:B3", "A1:XFD1048576")
          .replace("</sheetData>", '<row r="1048576"><c r="XFD1048576" s="0"/></row>$&'),
    });
    expect(await summarizeParsedTable(bytes)).toEqual({ read: BOTH_MONTHS_FIGURES, left: [] });
  });

  test("a chart sheet is skipped", async () => {
    const relation = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/chartsheet";
    const bytes = editWorkbookParts(buildTestWorkbook({ 表: TWO_MONTH_TABLE }), {
      "xl/chartsheets/sheet1.xml": () =>
        '<chartsheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"/>',
      "xl/workbook.xml": (text) => text.replace("<sheets>", '$&<sheet name="グラフ" sheetId="9" r:id="rId99"/>'),
      "xl/_rels/workbook.xml.rels": (text) =>
        text.replace(
          "</Relationships>",
          `<Relationship Id="rId99" Type="${relation}" Target="chartsheets/sheet1.xml"/>$&`,
        ),
    });
    expect(await summarizeParsedTable(bytes)).toEqual({ read: BOTH_MONTHS_FIGURES, left: [] });
  });
});

test("every figure is read unchanged, or refuses the file, or is reported as skipped", async () => {
  const heading = fc.constantFrom(
    "LNG",
    "LPG（構成比5%）",
    "プロパン価格",
    "ブタン 前月比",
    "LNG予測",
    "合計",
    "備考",
    "為替",
    "",
  );
  const label = fc.constantFrom(
    "@",
    "@",
    "@",
    "@",
    "※@",
    "@(速報)",
    "@ 見込み",
    "@ 試算",
    "計",
    "平均",
    "前年同月",
    "参考",
    "※注",
    "",
  );
  const shape = fc.record({
    headings: fc.uniqueArray(heading, { minLength: 1, maxLength: 4 }),
    labels: fc.array(label, { minLength: 1, maxLength: 6 }),
    hiddenRows: fc.subarray([2, 3, 4], { maxLength: 1 }),
    hiddenColumns: fc.subarray([2, 3], { maxLength: 1 }),
    across: fc.boolean(),
    asText: fc.boolean(),
  });
  let acceptedFiles = 0;
  await fc.assert(
    fc.asyncProperty(shape, async ({ headings, labels, across, asText, ...hidden }) => {
      const down = [
        ["検針月", ...headings],
        ...labels.map((text, row) => [
          text.replace("@", `2026年${row + 1}月`),
          ...headings.map((_, column) => 80000 + row * 1000 + column * 10),
        ]),
      ];
      const rows = across ? down[0].map((_, column) => down.map((row) => row[column])) : down;
      const contents = await parseTableFile(
        asText ? toCsvText(rows) : buildTestWorkbook({ 表: { rows, ...hidden } }),
      ).catch((error) => error);
      if (contents instanceof Error) return void expect(contents).toBeInstanceOf(Refusal);
      acceptedFiles++;
      for (const [row, cells] of rows.entries()) {
        for (const [column, cell] of cells.entries()) {
          if (typeof cell !== "number") continue;
          const month = `2026-0${across ? column : row}`;
          const isRead = contents.averages.some(
            ({ price, meterMonth }) => price === String(cell) && meterMonth === month,
          );
          const isReported = contents.remarks.some(
            (remark) => remark.rows?.includes(row + 1) || remark.columns?.includes(column + 1),
          );
          expect(isRead, `${cell} in\n${toCsvText(rows)}`).toBe(!isReported);
        }
      }
    }),
    { seed: 13, numRuns: 1500 },
  );
  expect(acceptedFiles).toBeGreaterThan(200);
});

test("fuel and import name what was left out", async () => {
  const company = createTestCompany();
  const content = "検針月,LNG\n2027-02,118000\n2027年3月 予測,119000\n";
  const file = company.file("価格.csv", content);
  const expectedRemark = /row 3 \("2027年3月 予測 119000"\) was left out: it is a forecast/;
  for (const command of ["fuel", "import"]) {
    expect((await company.say(command, file)).err).toMatch(expectedRemark);
    expect((await company.say(command, file, "--lang", "ja")).err).toContain("3行目");
  }
});
