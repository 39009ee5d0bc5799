import fc from "fast-check";
import { zipSync } from "fflate";
import { parse } from "node-html-parser";
import { describe, expect, test } from "vitest";
import { Refusal } from "../../functions/core/refusal.ts";
import { toEnglishFault } from "../../functions/input/fault.ts";
import { readAuditTable } from "../../functions/operations/audit/read-table.ts";
import { parseStatisticsFile } from "../../functions/statistics/parse-file.ts";
import { readAreaSheet } from "../../functions/tariff/sheet/read/read-area-sheet.ts";
import { getPageAddress, openDeskOverHttp } from "../support/desk.ts";
import { createTestCompany } from "../support/gencho.ts";
import { buildTestWorkbook, editWorkbookParts, FIRST_SHEET_XML_PATH, toCsvText } from "../support/workbooks.ts";

// Checks the words that qualify a table's figures, such as units, "before tax" or "provisional", in headings, titles
// and notes.

const SERIES_DEFINITIONS = [
  { name: "cp", label: "CP", unit: "ドル/トン", isLagged: true },
  { name: "mb", label: "MB", unit: "ドル/トン", isLagged: true },
  { name: "tts", label: "為替（TTS）", unit: "円/ドル", isLagged: true },
  { name: "given", label: "卸調整額", unit: "円/m³", isLagged: false },
];
const toInputFile = (content) => ({ name: "f", bytes: Buffer.from(content) });
const parseStatisticsTable = (content) => parseStatisticsFile(toInputFile(content), SERIES_DEFINITIONS);
/** Builds a workbook cell that holds the number `v` and shows it in Excel's number format `z`. */
const buildFormattedCell = (v, z) => ({ t: "n", v, z });

/** Parses a table, and gives its figures as text in `read`, and its remarks as text in `said`. */
async function summarizeParsedTable(content) {
  const { imports, averages, subsidies, series, remarks } = await parseStatisticsTable(content);
  const rows = [...imports, ...averages, ...subsidies, ...series.map(({ label, ...row }) => row)];
  return {
    read: rows.map((row) => Object.values(row).join(" ")).join("; "),
    said: remarks.map((remark) => `${remark.reason}: ${toEnglishFault(remark).message}`).join("\n"),
  };
}

const MARCH_FIGURES = "2026-03 lng 83930; 2026-03 lpg 78430";
const AVERAGES_CSV = "検針月,LNG,LPG\n2026年3月,83930,78430";
const SUBSIDY_CSV = "検針月,支援単価\n2027年2月,18";
const CONTRACT_PRICE_CSV = "年月,CP,MB\n2026年10月,570,412.5";

describe("qualifiers that match what gencho expects give no warning", () => {
  test.each([
    [
      `見本ガス株式会社\n2025年度 原料価格一覧表（単位：円/トン、税抜）\n${AVERAGES_CSV}\n※貿易統計の3か月平均です。`,
      MARCH_FIGURES,
    ],
    ["検針月,LNG平均価格（円/t・確定値）,LPG（1トンあたり）\n令和8年(2026年)3月,83930,78430", MARCH_FIGURES],
    ["検針月,算定期間,LNG,LPG\n単位,,円/トン,円/トン\n2026年3月,2025年10月～12月,83930,78430", MARCH_FIGURES],
    ["検針月,値引き単価（税込・円/m³）,確認\n2027年2月,18.0円,済", "2027-02 18"],
    ["2026年度,CP\n12月,610\n1月,625", "cp 2026-12 610; cp 2027-01 625"],
    ["2026年度,12月,1月\nCP,610,625\n※単位はドル/トン", "cp 2026-12 610; cp 2027-01 625"],
    ["年月,項目,値,単位\n2026-10,CP,570,$/MT\n2026-10,TTS,152.1,円/ドル", "cp 2026-10 570; tts 2026-10 152.1"],
    ["検針月,卸調整額\n2026-10,ー3.5", "given 2026-10 -3.5"],
    ["年月,CP,MB\n2026-10,570,未確定", "cp 2026-10 570"],
    ["2026年度検針月,支援単価\n5月,3\n2月,18", "2026-05 3; 2027-02 18"],
    ["電気・ガス料金支援\n作成日：2026/4/1\n検針月,国の補助による値引き単価\n2027-02,18\n以上", "2027-02 18"],
    ["年月,為替（ドル/円）\n2026-10,152.1", "tts 2026-10 152.1"],
    ["（単位：トン／千円）\n年月,LNG数量,LNG金額\n2026-03,5000000,450000000", "2026-03 lng 5000000 450000000"],
    [`${AVERAGES_CSV}\n※単位料金とガス料金の早見表は税込です`, MARCH_FIGURES],
    [`平均原料価格（確定値）\n${AVERAGES_CSV}\n※暫定値は含みません。速報は未定です。`, MARCH_FIGURES],
    ["年月,CP,備考\n2026-10,570,暫定値から修正", "cp 2026-10 570"],
    ["年月,サウジCP価格,為替TTS\n2026-10,570,152.1", "cp 2026-10 570; tts 2026-10 152.1"],
    ["検針月,支援単価\n2027年2月分（1月使用・2月検針分）,18.0円/1㎥税込", "2027-02 18"],
    ["年月,CP,\n,プロパン,ブタン\n2026-10,570,", "cp 2026-10 570"],
    ["適用,プロパン\n2026年3月検針分,78430", "2026-03 propane 78430"],
    [",,2026年1月29日\n項目,2026年3月検針分\nLNG,83930\nLPG,78430", MARCH_FIGURES],
    [
      "2026年の価格\n出典：貿易統計（2025年）\n2025年度の分は別紙です。\n検針月,LNG,LPG\n3月,83930,78430",
      MARCH_FIGURES,
    ],
    [
      "<html><body><h1>2026年の価格</h1><table><tr><th>検針月<th>LNG<th>LPG</tr><tr><td>3月</td><td>83,930</td><td>78,430</td></tr></table>",
      MARCH_FIGURES,
    ],
    ["検針月,LNG\n2026年3月,83930\n2026年4月,\n※4月以降は未確定です", "2026-03 lng 83930"],
  ])("%s", async (content, read) => {
    expect(await summarizeParsedTable(content)).toEqual({ read, said: "" });
  });
});

describe("a figure is read, with a remark on how it was interpreted", () => {
  test.each([
    ["検針月,支援単価（円/0.1m³）\n2027年2月,1.8", "2027-02 18", /^converted: .*"円\/0.1m3".*1.8 to 18/],
    ["検針月,支援単価\n2027年2月,1.8\n※金額は0.1m³あたりです", "2027-02 18", /converted: row 3/],
    ["検針月,LNG,LPG\n2026-03,83930,78.43\n※LPGは円/kg", MARCH_FIGURES, /^converted: .*column C/],
    [
      "検針月,LNG,単位,LPG,単位\n2026-03,83.93,千円/トン,78430,円/トン",
      MARCH_FIGURES,
      /^converted: [^\n]*column B[^\n]*$/,
    ],
    ["検針月,LNG,LPG平均価格（貿易統計基準）\n2026-03,83930,78430", MARCH_FIGURES, /^words: .*"貿易統計基準"/],
    [
      "検針月,LNG（備考参照）,LPG（調整額算定用）\n2026-03,83930,78430",
      MARCH_FIGURES,
      /"備考参照".*\n.*"調整額算定用"/,
    ],
    ["検針月,LNG,LPG,LPG（変動の参考）\n2026-03,83930,78430,70000", MARCH_FIGURES, /column D.* left out/],
    ["検針月,LNG,LPG,LPG（前年同月）\n2026-03,83930,78430,70000", MARCH_FIGURES, /^comparison: column D/],
    ["年月,CP（ブタン）\n2026-10,570", "cp 2026-10 570", /^words: .*"ブタン"/],
    ["年月,CP,為替（TTB）\n2026-10,570,150.1", "cp 2026-10 570", /^unknown: column C/],
    ["算定月,適用月,CP\n2026-10,2026-11,570", "cp 2026-10 570", /^other-month: column B/],
    ["算定月,適用月,卸調整額\n2026-10,2026-11,5", "given 2026-11 5", /^other-month: column A/],
    ["算定月,検針月,LNG,LPG\n2025-12,2026-03,83930,78430", MARCH_FIGURES, /^other-month: column A/],
    ["検針月,支援単価,単位\n2027年2月,1.8,円/0.1m³", "2027-02 18", /^converted: /],
    ["検針月,支援単価\n,0.1m³あたり\n2027年2月,1.8", "2027-02 18", /^converted: /],
    ["検針月,支援単価（税抜）,支援単価（税込）\n2027年2月,16.37,18", "2027-02 18", /column B.* left out/],
    ["年月,算定期間,CP\n2026-12,2026年10月,570", "cp 2026-10 570", /^other-month: column A/],
    ["年月,CP\n2026-10,570\n※年月は適用月です", "cp 2026-10 570", /^words: column A/],
    ["年月,CP\n2026年10月検針分,570", "cp 2026-10 570", /^words: column A/],
    ["年月,CP（翌月分）\n2026-10,570", "cp 2026-10 570", /^words: .*"翌月分"/],
    ["年月,CP,確定\n2026-10,570,済\n2026-11,595.5,未", "cp 2026-10 570", /^unconfirmed: row 3/],
    ["年月,MB\n2026-10,412.5\n※MBはセント/ガロンから換算済み", "mb 2026-10 412.5", /^words: row 3/],
    [`暫定税率廃止後の価格\n${AVERAGES_CSV}`, MARCH_FIGURES, /^words: row 1/],

    ["適用月,CP\n2026-11,570", "cp 2026-11 570", /^words: column A/],
    [
      "料金の推移（税込）\n検針月,LNG,LPG,単位料金\n2026-03,83930,78430,170.5",
      MARCH_FIGURES,
      /^unknown: column D[^\n]*$/,
    ],
    ["検針月,LNG,値引き単価\n2026-03,83930,5", "2026-03 lng 83930; 2026-03 5", /read as the national subsidy/],
    ["検針月,支援単価,値引き単価\n2027-02,18,5", "2027-02 18", /column C.* left out/],
    ["年月,CP,備考\n2026-10,570,卸元の暫定値を使用", "cp 2026-10 570", /^words: .*"卸元の暫定値を使用"/],
    [`${AVERAGES_CSV}\n※予測値（別シート参照）`, MARCH_FIGURES, /^words: row 3/],
    ["適用月,支援単価\n2027-02,18\n国の発表どおり使用分で書いています", "2027-02 18", /^words: row 3/],
    ["適用月,支援単価,備考\n2027-02,18,2月使用分", "2027-02 18", /^words: row 2/],
    [`電気料金の支援\n${SUBSIDY_CSV}`, "2027-02 18", /^words: row 1 speaks of electricity/],
    [`${AVERAGES_CSV}\n※次回（4月）は見込み`, MARCH_FIGURES, /^words: row 3/],
    [
      "年月,燃料,数量,金額\n（単位：千トン、百万円）\n2026年\n3月,LNG,5000,450000",
      "2026-03 lng 5000000 450000000",
      /^converted/,
    ],
    ["検針月,LNG\n2026年\n12月,90000\n2025年（参考）\n1月,85000", "2025-01 lng 85000; 2026-12 lng 90000", /^$/],
    [`${SUBSIDY_CSV}\n※経理では税抜で計上します`, "2027-02 18", /^words: row 3/],
  ])("%s", async (content, read, said) => {
    expect(await summarizeParsedTable(content)).toEqual({ read, said: expect.stringMatching(said) });
  });
});

describe("a figure that is not final is skipped and reported", () => {
  test.each([
    ["年月,CP,備考\n2026-10,570,\n2026-11,595.5,概算（15日まで）", "概算"],
    ["年月,CP\n2026-10,570\n2026年11月（暫定）,595.5", "暫定"],
    ["年月,CP\n2026-10,570\n2026-11,595.5（仮値）", "仮値"],
    ["年月,CP\n2026-10,570\n【2026年度の暫定値】\n2026-11,595.5", "暫定値"],
    ["年月,CP,MB（暫定）\n2026-10,570,412.5", "暫定"],
    ["年月,CP,備考\n2026-10,570,\n2026-11,595.5,暫定\n2026-12,600.5,〃", "暫定"],
    ["年月,CP,備考\n2026-10,570,\n2026-11,595.5,以下暫定\n2026-12,600.5,", "暫定"],
    ["年月,CP\n2026-10,570\n2026-11,595.5\n2026-12,600.5\n※11月以降は暫定値です", "暫定値"],
    ["年月,CP\n2026-10,570\n2026-11,595.5\n2026-12,600.5\n※11月・12月は 暫定値です", "暫定値"],
    ["年月,CP\n2026-10,570\n以下は暫定値です\n2026-11,595.5\n2027年\n1月,600.5", "暫定値"],
    ["備考,年月,CP\n暫定,2026-09,560.5\n,2026-10,570", "暫定"],
    ["2026年度,10月,11月\nCP,570,595.5\n区分,確定,未確定", "未確定"],
    [
      buildTestWorkbook({
        表: [
          ["年月", "CP"],
          ["2026-10", 570],
          ["2026-11", buildFormattedCell(595.5, '0.0"(暫定)"')],
        ],
      }),
      "暫定",
    ],
  ])("case %#", async (content, mark) => {
    expect(await summarizeParsedTable(content)).toEqual({
      read: "cp 2026-10 570",
      said: expect.stringMatching(`^unconfirmed: .*${mark}`),
    });
  });
});

describe("qualifiers that contradict what gencho expects refuse the file, and are quoted with their location", () => {
  test.each([
    ["検針月,支援単価（本体価格）\n2027年2月,16.37", 'column B ("支援単価(本体価格)") says "本体価格"'],
    [`支援額一覧（外税）\n${SUBSIDY_CSV}`, 'row 1 says "外税"'],
    [`${SUBSIDY_CSV}\n※消費税は含みません。`, 'row 3 says "消費税は含みません"'],
    ["検針月,支援単価,税区分\n2027年2月,16.37,税別", 'row 2, column "税区分" says "税別"'],
    ["検針月,支援単価,,（税抜）\n2027年2月,16.37", 'says "税抜"'],
    [
      buildTestWorkbook({
        税抜: [
          ["検針月", "支援単価"],
          ["2027-02", 16.37],
        ],
      }),
      'the sheet\'s name says "税抜"',
    ],
    ["検針月,LNG（税込）\n2026-03,92323", 'says "税込"'],
    ["検針月,LNG\n2026-03,92323円（税込）", 'says "税込"'],
    [`${CONTRACT_PRICE_CSV}\n※MBはセント/ガロン`, 'row 3 says "セント/ガロン"'],
    [`CP：ドル/トン、MB：セント/ガロン\n${CONTRACT_PRICE_CSV}`, 'row 1 says "セント/ガロン"'],
    ["年月,MB\n,¢/gal\n2026-10,79.5", 'says "¢/gal"'],
    ["2026年度,10月\nCP,570\n単位,円/トン", 'says "円/トン"'],
    [
      buildTestWorkbook({
        表: [
          ["年月", "CP"],
          ["2026-10", buildFormattedCell(570, '"¥"#,##0')],
        ],
      }),
      '("¥570") says "¥"',
    ],
    [
      buildTestWorkbook({
        表: [
          ["年月", "CP"],
          ["2026-10", buildFormattedCell(570, '0"%"')],
        ],
      }),
      '("570%") says "%"',
    ],
    [`原料価格（暫定）\n${AVERAGES_CSV}`, 'row 1 says "暫定"'],
    [`${AVERAGES_CSV}\n※数値は暫定値です`, 'row 3 says "暫定値"'],
    ["検針月,支援単価,消費税\n2027年2月,16.37,別", 'says "消費税別"'],
    ["検針月,支援単価（円/件）\n2027年2月,18", 'says "円/件"'],
    ["年月,MB（セント）\n2026-10,79.5", 'says "セント"'],
    [
      buildTestWorkbook({
        表: [
          ["検針月", "LNG（千円/t）"],
          ["2026-03", buildFormattedCell(83.93, "0")],
        ],
      }),
      'holds "83.93". Excel shows it as "84"',
    ],
    ["適用月,支援単価\n2027-01,18\n※月は使用月です", 'row 3 says "使用月"'],
    ["検針月,算定月,LNG,CP\n2026-03,2026-02,83930,570", "could both be the month"],
    ["検針月,LNG\n2026年(令和7年)3月,83930", 'holds "2026年(令和7年)3月"'],
    ["出典：貿易統計（2025年）\n検針月,LNG\n3月,83930", "Its year is not certain"],
    ["年月,CP\n2026-10,570 560", 'holds "570 560". That is two figures'],
    ["検針月,支援単価\n2027-02,18→6", "That is two figures"],
    [
      "<p>（税抜）</p><table><tr><td>検針月</td><td>支援単価</td></tr><tr><td>2027-02</td><td>16.37</td></tr></table>",
      'row 1 says "税抜"',
    ],
    [
      "<table><tr><td>年月</td><td>MB</td></tr><tr><td>2026-10</td><td>412.5<sup>1</sup></td></tr></table>",
      'holds "412.5¹"',
    ],
    [zipSync({ "価格.csv": Buffer.from(AVERAGES_CSV) }), "this is a zip archive"],
    ["締め月,エルエヌジー\n2026-03,83930", 'The headings of row 1 are "締め月", "エルエヌジー"'],
  ])("case %#", async (content, message) => {
    await expect(parseStatisticsTable(content)).rejects.toThrow(message);
  });
});

describe.each(["xlsx", "biff8"])("a cell is what Excel shows (%s)", (type) => {
  const buildWorkbookWithCell = (cell) =>
    buildTestWorkbook(
      {
        表: [
          ["検針月", "LNG"],
          ["2026-03", cell],
        ],
      },
      type,
    );

  test("a figure that its format rounds is read as it is shown, and both are quoted", async () => {
    expect(await summarizeParsedTable(buildWorkbookWithCell(buildFormattedCell(83929.6667, "#,##0")))).toEqual({
      read: "2026-03 lng 83930",
      said: expect.stringMatching(/^rounded: .*83930 where the cell holds 83929.6667/),
    });
  });

  test.each([
    ["#,##0,", 'holds "83930". Excel shows it as "84"'],
    ['"△"#,##0', 'Excel shows it as "△83,930"'],
    [";;;", 'Excel shows it as ""'],
  ])("the format %s, which shows another number, is refused", async (format, message) => {
    await expect(parseStatisticsTable(buildWorkbookWithCell(buildFormattedCell(83930, format)))).rejects.toThrow(
      message,
    );
  });

  // 83,929.4999999999999 has more than 15 digits, and Excel shows it as it shows 83,929.5.
  test("a figure is rounded from its first 15 digits", async () => {
    const cell = buildFormattedCell(83929.49999999999, "#,##0");
    expect((await summarizeParsedTable(buildWorkbookWithCell(cell))).read).toBe("2026-03 lng 83930");
  });

  test.each(['General"円(税込)"', '#,##0.0#"円(税込)"'])("the words of the format %s count", async (format) => {
    await expect(parseStatisticsTable(buildWorkbookWithCell(buildFormattedCell(92323, format)))).rejects.toThrow(
      'says "税込"',
    );
  });

  test("a unit in the format counts, and other words there are quoted", async () => {
    expect((await summarizeParsedTable(buildWorkbookWithCell(buildFormattedCell(83.93, '0.00"円/kg"')))).read).toBe(
      "2026-03 lng 83930",
    );
    expect((await summarizeParsedTable(buildWorkbookWithCell(buildFormattedCell(83930, '"約"#,##0')))).said).toMatch(
      /^words: .*"約"/,
    );
  });
});

describe("what SheetJS does not report of a workbook", () => {
  const workbook = buildTestWorkbook({
    表: [
      ["検針月", "支援単価"],
      ["2027-02", 18],
    ],
  });

  test("a raised footnote mark does not become a digit", async () => {
    const runs = '<r><t>1.8</t></r><r><rPr><vertAlign val="superscript"/></rPr><t>1</t></r>';
    const marked = editWorkbookParts(workbook, {
      [FIRST_SHEET_XML_PATH]: (xml) => xml.replace(/<c r="B2".*?<\/c>/, `<c r="B2" t="inlineStr"><is>${runs}</is></c>`),
    });
    await expect(parseStatisticsTable(marked)).rejects.toThrow('holds "1.8¹"');
  });

  test("a label in a text box acts", async () => {
    const boxed = editWorkbookParts(workbook, {
      "xl/worksheets/_rels/sheet1.xml.rels": () =>
        '<Relationships><Relationship Id="rId1" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/drawing" Target="../drawings/drawing1.xml"/></Relationships>',
      "xl/drawings/drawing1.xml": () =>
        "<xdr:wsDr><xdr:sp><xdr:txBody><a:p><a:r><a:t>支援額（税</a:t></a:r><a:r><a:t>抜）</a:t></a:r></a:p></xdr:txBody></xdr:sp></xdr:wsDr>",
    });
    await expect(parseStatisticsTable(boxed)).rejects.toThrow('a text box says "税抜"');
  });
});

const CLEAN_TABLES = [
  [parseStatisticsTable, ["検針月", "LNG平均価格", "LPG"], ["2026年3月", 83930, 78430], ["2026年4月", 84210, 79110]],
  [
    parseStatisticsTable,
    ["年月", "燃料", "数量(トン)", "金額(千円)"],
    ["2026年3月", "LNG", 5000000, 450000000],
    ["2026年4月", "LNG", 4900000, 460000000],
  ],
  [parseStatisticsTable, ["検針月", "支援単価"], ["2027年2月", 18], ["2027年3月", 6]],
  [parseStatisticsTable, ["年月", "CP", "為替（TTS）"], ["2026年10月", 570, 152.1], ["2026年11月", 595, 153.45]],
  [
    (content) => readAreaSheet(toInputFile(content)),
    ["団地コード", "団地名", "係数", "A上限", "A基本料金", "A単位料金"],
    [201, "北団地", 0.215, 8.5, 1046, 531.3],
    [202, "南団地", 0.215, 8.5, 990, 540.1],
  ],
  [
    (content) => readAuditTable(toInputFile(content)),
    ["検針月", "料金表", "単位料金"],
    ["2026年3月", "A", 176.38],
    ["2026年3月", "B", 150.2],
  ],
];

test("random prose around a clean table never changes what is read", async () => {
  // Each sentence has words that would act if they were a label, and a subject or a verb that makes it prose.
  const qualifier = fc.constantFrom(
    ..."税抜 税込 税抜料金 消費税別 円/kg 千円 セント/ガロン 0.1m³あたり 調整後 調整単位料金 基準単位料金 遅収料金 暫定値 見込み 予測値 未確定 使用分 2026年12月検針分 2025年度".split(
      " ",
    ),
  );
  const form = fc.constantFrom(
    "工事費は@です。",
    "@に@を加えた金額です",
    "@は含みません",
    "@については別紙をご覧ください。",
    "警報器のリース料は300円/月で@",
    "昨年の資料では@としていました",
    "@：別シート参照",
    "@で約2%の値上げ",
    "来期も@の予定、@は検討中",
  );
  const sentence = fc
    .tuple(form, qualifier, qualifier)
    .map(([text, one, other]) => text.replace("@", one).replace("@", other));
  const line = fc.tuple(fc.constantFrom("", "※", "注1 "), sentence).map((parts) => parts.join(""));
  const lines = fc.array(
    fc.tuple(fc.nat(2), line).map(([indent, text]) => [...Array(indent).fill(""), text]),
    { maxLength: 2 },
  );
  const surroundings = fc.record({
    table: fc.constantFrom(...CLEAN_TABLES),
    above: lines,
    between: lines,
    below: lines,
    memo: sentence,
    save: fc.constantFrom(toCsvText, (rows) => buildTestWorkbook({ 表: rows })),
  });
  const listFigures = ({ remarks, columns, ...figures }) =>
    JSON.stringify(figures, (key, value) => (value instanceof Map ? [...value] : key === "rowId" || value));
  let questions = 0;
  const property = fc.asyncProperty(
    surroundings,
    async ({ table: [read, head, first, second], above, between, below, memo, save }) => {
      const rows = [...above, [...head, "備考"], [...first, memo], ...between, second, ...below];
      const result = await read(save(rows));
      expect(listFigures(result), toCsvText(rows)).toBe(listFigures(await read(save([head, first, second]))));
      questions += result.remarks.filter(({ reason }) => reason === "words").length;
    },
  );
  await fc.assert(property, { seed: 41, numRuns: Number(process.env.PROSE_TABLES ?? 400) });
  expect(questions).toBeGreaterThan(50);
});

test("an unknown word in the heading of a column that is read is acted on or quoted", async () => {
  const letters = fc.constantFrom(..."社員向臨特卸様甲乙冬再割増半倍アイカタナンあくゆれxyzqw");
  const placement = fc.record({
    table: fc.constantFrom(...CLEAN_TABLES),
    word: fc.oneof(
      fc.string({ unit: letters, minLength: 2, maxLength: 5 }),
      fc.constantFrom("速報", "案", "非課税", "×1000", "遅収"),
    ),
    column: fc.nat(),
  });
  const property = fc.asyncProperty(placement, async ({ table: [read, head, ...rows], word, column }) => {
    const headings = head.map((heading, index) => (index === column % head.length ? `${heading}（${word}）` : heading));
    const result = await read(toCsvText([headings, ...rows])).catch((error) => error);
    if (result instanceof Error) expect(result).toBeInstanceOf(Refusal);
    expect(
      result.message ?? result.remarks.map((remark) => toEnglishFault(remark).message).join(),
      headings.join(),
    ).toContain(word);
  });
  await fc.assert(property, { seed: 41, numRuns: 300 });
});

test("every preview says how each column was read", async () => {
  const { shop: company, get, formOn } = await openDeskOverHttp(createTestCompany());
  const averages = company.file("価格.csv", "検針月,LNG（円/kg）\n2027-02,118");
  for (const command of ["fuel", "import --dry-run"])
    expect((await company.run(command, averages)).json.columns).toMatchObject([
      { heading: "検針月", description: "検針月: meter month" },
      { heading: "LNG(円/kg)", meaning: "lng price", tax: "excluded", unit: "円/トン", convertedFrom: "円/kg" },
    ]);

  const content = "区域コード,A基準単位料金\nnorth,201";
  const line = "A基準単位料金：税込、円/m³、調整前";
  expect(
    (await company.say("areas import --from 2027-04 --dry-run --lang ja", company.file("表.csv", content))).out,
  ).toContain(line);
  const chosen = await (
    await formOn("/tariffs", "choose-sheet", { file: new File([content], "表.csv"), from: "2027-04" })
  ).send();
  expect(parse(await (await get(getPageAddress(chosen))).text()).querySelector("#columns").text).toContain(line);
});

test("at the desk, words that gencho does not know have to be confirmed", async () => {
  const { shop: company, get, formOn } = await openDeskOverHttp(createTestCompany());
  const file = new File(["検針月,LNG（卸元の特値）\n2027-01,118000"], "価格.csv");
  const preview = getPageAddress(await (await formOn("/import", "choose-figures", { file })).send());
  const readImportedFigures = async () =>
    parse(await (await get("/import")).text()).querySelector("#entered")?.text ?? "";
  expect(await (await get(preview)).text()).toContain("「卸元の特値」");

  const unconfirmed = await (await formOn(preview, "import")).send();
  expect([await unconfirmed.text(), await readImportedFigures()]).toEqual([
    expect.stringContaining("チェックを入れてください"),
    "",
  ]);
  await (await formOn(preview, "import", { confirm: true })).send();
  expect(await readImportedFigures()).toContain("118,000");

  const sheet = new File(["区域コード,A基本料金（社員向け）\nnorth,810"], "一覧.csv");
  const chosen = await (await formOn("/tariffs", "choose-sheet", { file: sheet, from: "2027-04" })).send();
  const readBasicCharge = async () =>
    (await company.run("bill north --month 2027-04 --usage 0 --plan general --fuel lng=100000")).json.charge;
  await (await formOn(getPageAddress(chosen), "import-areas")).send();
  expect(await readBasicCharge()).toBe("800");
  await (await formOn(getPageAddress(chosen), "import-areas", { confirm: true })).send();
  expect(await readBasicCharge()).toBe("810");
});
