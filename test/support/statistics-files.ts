import iconv from "iconv-lite";

// Builds trade statistics files in the official layouts, from the description of those layouts. A year's figures are
// given by commodity code and month, as { code: [[tonnes, thousandYen], …] }.

const MONTH_ABBREVIATIONS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
export const [LNG_CODE, PROPANE_CODE, BUTANE_CODE] = ["271111000", "271112000", "271113020"];

const MONTHLY_TONNES_BY_CODE = { [LNG_CODE]: 5_000_000, [PROPANE_CODE]: 700_000, [BUTANE_CODE]: 80_000 };
const buildMonthlyImports = (code, price) => [
  MONTHLY_TONNES_BY_CODE[code] ?? 1000,
  ((MONTHLY_TONNES_BY_CODE[code] ?? 1000) * price) / 1000,
];

/** Builds a year's figures with the same tonnage in each month, LNG at the given prices and LPG at 100,000. */
export function buildYearFromLngPrices(...lngPrices) {
  const buildMonths = (code) =>
    lngPrices.map((price) => buildMonthlyImports(code, code === LNG_CODE ? price : 100_000));
  return Object.fromEntries([LNG_CODE, PROPANE_CODE, BUTANE_CODE].map((code) => [code, buildMonths(code)]));
}

export function renderEstatCsvRow(year, code, figures, country) {
  const months = MONTH_ABBREVIATIONS.map((_, index) => figures[index] ?? [0, 0]);
  const sumColumn = (at) => months.reduce((sum, month) => sum + month[at], 0);
  return [
    2,
    year,
    `'${code}'`,
    ...(country ? [country] : []),
    "  ",
    "MT",
    0,
    sumColumn(0),
    sumColumn(1),
    ...months.flatMap((month) => [0, ...month]),
  ].join();
}

export function renderEstatCsvHeader(byCountry = false) {
  const measures = ["Year", ...MONTH_ABBREVIATIONS].flatMap((name) =>
    ["Quantity1", "Quantity2", "Value"].map((measure) => `${measure}-${name}`),
  );
  return ["Exp or Imp", "Year", "HS", ...(byCountry ? ["Country"] : []), "Unit1", "Unit2", ...measures].join();
}

export function renderEstatCsv(year, figures) {
  const goods = [
    ["270900900", [[7, 7]]],
    ...Object.entries(figures).sort(),
    ["271119020", [[1, 999]]],
    ["27XXXXXXA", [[5, 5]]],
  ];
  return `${[renderEstatCsvHeader(), ...goods.map(([code, months]) => renderEstatCsvRow(year, code, months))].join("\r\n")}\r\n`;
}

/** Renders the customs site's time series in Shift_JIS. `years` maps each year to its figures. */
export function renderCustomsTimeSeriesCsv(years) {
  const rows = Object.entries(years).flatMap(([year, figures]) =>
    MONTH_ABBREVIATIONS.map((_, index) => {
      const others = Object.entries(figures).filter(([code]) => code !== LNG_CODE);
      const lpg = [0, 1].map((at) => others.reduce((sum, [, months]) => sum + (months[index]?.[at] ?? 0), 0));
      const cells = figures[LNG_CODE][index]
        ? [9, ...figures[LNG_CODE][index], ...lpg, 9].map((value) => `${value} `)
        : Array(6).fill("-");
      return [`${year}/${String(index + 1).padStart(2, "0")}`, ...cells].join();
    }),
  );
  const head = [
    "《世界》  【月別】  （輸入）,,,,,,",
    "概況品名,,液化天然ガス,,液化石油ガス,,石炭",
    "概況品コード,'0'～'9','3050103',,'3050101',,'30101'",
    ",金額,数量,金額,数量,金額,数量",
    "Years/Months,(千円),(単位：MT),(千円),(単位：MT),(千円),(単位：MT)",
  ];
  return iconv.encode(`${[...head, ...rows].join("\r\n")}\r\n`, "cp932");
}

export function renderCustomsSearchCsv(rows, { direction = "輸入", request = "2711" } = {}) {
  const lines = [
    "タイトル,統計品別推移表",
    `輸出入,${direction}`,
    "全国分・税関別,全国分",
    "世界・国別,世界",
    `品目,品目コード指定,'${request}`,
    "単位:(1000円)",
    "",
    "品目,暦年月,第１単位,第２単位,当月第１数量,当月第２数量,当月金額,累計第１数量,累計第２数量,累計金額",
    ...rows.map(([code, month, tonnes, value]) => `${code},'${month},,MT,,${tonnes},${value},,1,1`),
  ];
  return iconv.encode(lines.join("\r\n"), "cp932");
}

/** Pads real figures that start in July with six invented months. */
const buildYearWithFiguresFromJuly = (code, ...months) => ({
  [code]: [...Array(6).fill(buildMonthlyImports(code, 100_000)), ...months],
});
/**
 * July to October 2026 as released on 2026-11-27. Source: the Ministry of Finance's trade statistics
 * (出典：財務省貿易統計).
 */
export const OCTOBER_TRADE_STATISTICS = {
  ...buildYearWithFiguresFromJuly(
    LNG_CODE,
    [5013600, 547519156],
    [4990139, 588194049],
    [4778832, 590502038],
    [4273353, 531308246],
  ),
  ...buildYearWithFiguresFromJuly(
    PROPANE_CODE,
    [579135, 69019300],
    [526796, 56944370],
    [514436, 54501768],
    [718378, 91535963],
  ),
  ...buildYearWithFiguresFromJuly(271113010, [29794, 3847858], [20490, 2602401], [43312, 5212292], [2400, 243944]),
  ...buildYearWithFiguresFromJuly(BUTANE_CODE, [95787, 14087570], [65654, 7869774], [74475, 9192656], [13787, 2668820]),
  ...buildYearWithFiguresFromJuly(271119010, [15, 15938], [5, 19944], [1, 2414], [10, 15255]),
};

/** The release of 2026-10-29, before September's values were revised. */
export const SEPTEMBER_TRADE_STATISTICS = {
  ...Object.fromEntries(Object.entries(OCTOBER_TRADE_STATISTICS).map(([code, months]) => [code, months.slice(0, 9)])),
  [LNG_CODE]: [...OCTOBER_TRADE_STATISTICS[LNG_CODE].slice(0, 8), [4778832, 590561246]],
  [PROPANE_CODE]: [...OCTOBER_TRADE_STATISTICS[PROPANE_CODE].slice(0, 8), [514436, 54259004]],
};
