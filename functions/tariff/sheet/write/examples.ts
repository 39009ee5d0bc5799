import { EXAMPLE_ROW_MARKER } from "../fields/main-sheet-fields.ts";

// The example rows of the blank form, keyed by their columns' headings. Every figure is invented.

export type SheetExampleRow = Record<string, string>;

const createExampleAreaCells = (code: string, name: string): SheetExampleRow => ({
  区域コード: code,
  区域名: `（${EXAMPLE_ROW_MARKER}）${name}`,
});
const EXAMPLE_HOUSING_ESTATE = createExampleAreaCells("901", "さくら台団地");
const EXAMPLE_CITY_GAS_AREA = createExampleAreaCells("902", "本社地区");
const EXAMPLE_LP_GAS_AREA = createExampleAreaCells("903", "LPガス");

function createExampleTierCells(...rows: string[][]): SheetExampleRow {
  const cells = rows.flatMap(([upTo = "", basicCharge = "", unitPrice = ""], index) => {
    const id = "ABC"[index];
    return [
      [`${id}上限`, upTo],
      [`${id}基本料金`, basicCharge],
      [`${id}基準単位料金`, unitPrice],
    ];
  });
  return Object.fromEntries(cells);
}

const EXAMPLE_STANDARD_TIERS = createExampleTierCells(["20", "800.00", "200.00"], ["", "1400.00", "170.00"]);

export const AREA_SHEET_EXAMPLE_ROWS: SheetExampleRow[] = [
  {
    ...EXAMPLE_HOUSING_ESTATE,
    原料: "プロパン",
    消費税: "税込",
    国の支援: "対象外",
    基準平均原料価格: "62000",
    係数: "0.215",
    上限価格: "なし",
    標準家庭の使用量: "10",
    ...createExampleTierCells(["8.0", "935.00", "520.30"], ["", "1463.00", "454.30"]),
    料金の根拠: "一般ガス供給約款",
  },
  {
    ...EXAMPLE_CITY_GAS_AREA,
    契約種別: "一般料金",
    原料: "LNG×0.95＋LPG×0.05",
    消費税: "税込",
    国の支援: "対象",
    基準平均原料価格: "85000",
    係数: "0.082",
    標準家庭の使用量: "30",
    割引: "セット割 3%（上限2500円）、口座振替割引 55円",
    遅収加算: "3%",
    ...EXAMPLE_STANDARD_TIERS,
    料金の根拠: "ガス小売供給約款",
  },
  {
    ...EXAMPLE_CITY_GAS_AREA,
    契約種別: "暖房料金",
    適用期間: "冬期（12月～3月）",
    ...createExampleTierCells(["20", "800.00", "200.00"], ["", "2000.00", "140.00"]),
  },
  { ...EXAMPLE_CITY_GAS_AREA, 契約種別: "暖房料金", 適用期間: "その他期", ...EXAMPLE_STANDARD_TIERS },
  {
    ...EXAMPLE_CITY_GAS_AREA,
    契約種別: "業務用",
    流量基本料金: "1100.00",
    ...createExampleTierCells(["", "11000.00", "110.00"]),
  },
  {
    ...EXAMPLE_LP_GAS_AREA,
    契約種別: "標準料金",
    料金方式: "段階別",
    原料: "CP平均×為替(-2)＋9000",
    消費税: "税抜",
    国の支援: "対象外",
    基準平均原料価格: "88000",
    係数: "0.2",
    標準家庭の使用量: "10",
    設備料金: "200",
    ...createExampleTierCells(["5.0", "1800", "660"], ["20.0", "", "620"], ["", "", "570"]),
    料金の根拠: "LPガス料金表",
    ガス料金の端数処理: "なし",
    消費税の端数処理: "なし",
    お支払額の端数処理: "1円未満切り捨て",
  },
];

export const DEDUCTION_SHEET_EXAMPLE_ROWS: SheetExampleRow[] = [
  {
    ...EXAMPLE_CITY_GAS_AREA,
    値引きの名称: "移行措置",
    検針月: "2027年4月～2027年6月",
    "1m³あたりの値引き（税込）": "5.00",
  },
  { ...EXAMPLE_LP_GAS_AREA, 値引きの名称: "県のLPガス料金支援", 検針月: "2027年2月", "1か月あたりの値引き": "1000" },
];

export const FORMULA_VARIABLE_EXAMPLE_ROWS: SheetExampleRow[] = [
  { ...EXAMPLE_LP_GAS_AREA, 式での名前: "CP", 表示名: "サウジCP", 単位: "ドル/トン" },
  { ...EXAMPLE_LP_GAS_AREA, 式での名前: "為替", 表示名: "為替（TTS）", 単位: "円/ドル" },
  {
    ...EXAMPLE_LP_GAS_AREA,
    式での名前: "CP平均",
    表示名: "CPの2か月平均",
    単位: "ドル/トン",
    計算式: "(CP(-2)＋CP(-1))÷2",
    端数処理: "なし",
  },
];
