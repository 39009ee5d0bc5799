import { joinSentences } from "../../../core/localization.ts";
import { ENGLISH_MONTH_ABBREVIATIONS, parseDay, parseMonth } from "../../../input/dates.ts";
import { type FigureExpectations } from "../../../input/tables/table.ts";
import { normaliseUserEnteredText, stripExcelTextMarkers } from "../../../input/typed-values.ts";
import { AREA_ID_PATTERN } from "../../area.ts";
import { idFieldSchema } from "../../schemas/area-schema.ts";
import { parseDiscountsCell } from "../phrases/discounts.ts";
import { formatFuelWeights, parseCustomFormulaText, parseFuelWeights } from "../phrases/formula.ts";
import { parseSeasonCell } from "../phrases/season.ts";
import {
  type AreaSheetFieldDefinition,
  allowNoneInAreaSheetField,
  createAreaSheetChoiceField,
  createAreaSheetCountField,
  createAreaSheetNumberField,
  createAreaSheetPercentField,
  createAreaSheetRoundingField,
  createAreaSheetTextField,
  EXPECT_M3_PER_MONTH,
  EXPECT_YEN_PER_M3,
  EXPECT_YEN_PER_MONTH,
  EXPECT_YEN_PER_TONNE,
  parseTierLimit,
  wrapParserAsJson,
} from "./sheet-field.ts";

// Defines the columns of the area sheet's main table: what each is headed, and what it may hold. docs/company.md
// explains the Japanese headings.

/** Matches the words for an area, such as estate (団地) and district (区域). */
const AREA_WORD_PATTERN = "(供給)?(団地|区域|地区|地点群?|エリア)";
const COEFFICIENT_UNIT_ADVICE = {
  en: "A coefficient per 0.1 m³ needs no unit in its heading, but a column 調整額の単位.",
  ja: "係数が0.1m³あたりの場合は、見出しには書かずに、「調整額の単位」の列に 0.1 と入力します。",
};
const COEFFICIENT_UNIT_EXPECTATION: FigureExpectations = {
  unit: "円/m³",
  tax: "excluded",
  standsApart: true,
  decimals: 4,
  advice: COEFFICIENT_UNIT_ADVICE,
};
/** Matches a code that Excel has turned into a date. For example, Excel saves 1-2 as 2-Jan. */
const EXCEL_MANGLED_DATE_PATTERN = new RegExp(
  `^(\\d\\d?-(${ENGLISH_MONTH_ABBREVIATIONS.join("|")})|(${ENGLISH_MONTH_ABBREVIATIONS.join("|")})-\\d\\d)$`,
  "i",
);
const createAreaSheetFuelWeightField = (fuelName: string, fuelPattern: string): AreaSheetFieldDefinition => ({
  ...createAreaSheetNumberField(`${fuelName}の係数`, [`(${fuelPattern})の?(構成|換算)?(係数|比率?|割合)`], "0.9576", {
    unit: "",
    converts: true,
    decimals: 4,
  }),
  extraHeadingPattern: fuelPattern,
});

const MEMO_COLUMN_ADVICE = {
  en: "If the column is only a memo, give it the heading 備考 (notes).",
  ja: "覚え書きの列であれば、見出しを「備考」に変えてください。",
};

export const FORMULA_SYNTAX_ADVICE = {
  en: "Write arithmetic in which each value has its month, such as (CP(-2)＋CP(-1))÷2×為替(-2)＋9000. -1 is the month before the meter month.",
  ja: "式は「(CP(-2)＋CP(-1))÷2×為替(-2)＋9000」のように、値の名前の後ろに、検針月の何か月前かを付けて入力してください。",
};

/** The columns that say which area a row belongs to. */
export const AREA_CODE_AND_NAME_FIELDS = {
  code: {
    ...createAreaSheetTextField("区域コード", [
      `${AREA_WORD_PATTERN}(コード|id|番号|no\\.?|cd)|area(id|code)`,
      "コード|id|code",
    ]),
    parse: (text) =>
      EXCEL_MANGLED_DATE_PATTERN.test(stripExcelTextMarkers(text))
        ? undefined
        : AREA_ID_PATTERN.exec(stripExcelTextMarkers(text))?.[0],
    advice: {
      en: 'A code becomes a web address. Write letters, digits and "-" alone. If Excel has turned it into a date, format the column as text.',
      ja: "コードはお知らせのアドレスの一部になります。英数字と「-」だけで入力してください。Excelで日付に変わる場合は、列の表示形式を「文字列」にします。",
    },
  },
  name: createAreaSheetTextField("区域名", [
    `${AREA_WORD_PATTERN}の?(名称?)|areaname`,
    `${AREA_WORD_PATTERN}|名称|物件名|name|area`,
  ]),
} satisfies Record<string, AreaSheetFieldDefinition>;

/** The columns whose values apply to a whole area. */
export const AREA_WIDE_SHEET_FIELDS = {
  ...AREA_CODE_AND_NAME_FIELDS,
  /**
   * What the average price is made from: one fuel, weighted fuels or a custom expression. "None" means fixed
   * prices.
   */
  fuels: allowNoneInAreaSheetField({
    title: "原料",
    headingPatterns: ["(使用)?(原料|燃料)(の?種[類別]|名)?|fuels?", "平均原料価格の?(算定|計算)式"],
    parse: (text) =>
      formatFuelWeights(parseFuelWeights(text) ?? {}) || parseCustomFormulaText(text)?.match(/.*\p{L}.*/u)?.[0],
    advice: joinSentences(
      {
        en: "Write プロパン, LPG or LNG, weights such as LNG×0.95＋LPG×0.05, or なし for fixed prices.",
        ja: "「プロパン」「LPG」「LNG」、または「LNG×0.95＋LPG×0.05」のように入力してください。原料費調整がなければ「なし」です。",
      },
      FORMULA_SYNTAX_ADVICE,
    ),
    choices: ["プロパン", "LPG", "LNG", "ブタン", "なし"],
  }),
  lng: createAreaSheetFuelWeightField("LNG", "lng"),
  lpg: createAreaSheetFuelWeightField("LPG", "lpg"),
  propane: createAreaSheetFuelWeightField("プロパン", "プロパン"),
  butane: createAreaSheetFuelWeightField("ブタン", "ブタン"),
  /** A custom expression for the adjustment itself, in place of an average price. */
  amount: {
    title: "調整額の算定式",
    headingPatterns: ["調整額の?(算定|計算)式"],
    parse: parseCustomFormulaText,
    advice: FORMULA_SYNTAX_ADVICE,
  },
  /** Whether the prices include tax. */
  prices: createAreaSheetChoiceField("消費税", "(消費|課)?税(区分|の扱い)?|税込・?/?税抜|tax", {
    included: ["税込", /^(税込み?|込み?|内税|included)$/],
    excluded: ["税抜", /^(税抜き?|抜き?|税別|外税|excluded)$/],
  }),
  taxRate: createAreaSheetPercentField("消費税率", ["(消費)?税率|taxrate"], "10%"),
  subsidy: createAreaSheetChoiceField("国の支援", "(国|政府)?の?(支援|補助金?)(の?対象|の?有無)?|subsidy", {
    national: ["対象", /^(対象|あり|有り?|[○〇◯]|national|yes)$/],
    none: ["対象外", /^(対象外|非対象|なし|無し?|[×✕x]|none|no)$/],
  }),
  basePrice: createAreaSheetNumberField(
    "基準平均原料価格",
    ["基準(平均)?(原料)?価格|baseprice"],
    "62000",
    EXPECT_YEN_PER_TONNE,
  ),
  coefficient: {
    ...createAreaSheetNumberField(
      "係数",
      ["(調整|換算|原料費調整)?係数|調整単価|100円あたりの?調整額|coefficient"],
      "0.215",
      COEFFICIENT_UNIT_EXPECTATION,
    ),
    extraHeadingPattern: "(円(/m3)?/|変動額)?100円(/(t|トン))?(あたり|当た?り|につき|ごと)?",
  },
  cap: allowNoneInAreaSheetField(
    createAreaSheetNumberField(
      "上限価格",
      ["上限(平均)?(原料)?価格|(平均)?原料価格の?上限|cap"],
      "99200",
      EXPECT_YEN_PER_TONNE,
    ),
  ),
  capPassThrough: createAreaSheetPercentField("上限超過分の反映率", ["(上限を?)?(超過|超えた)分の?反映率"], "50%"),
  perPriceChange: createAreaSheetNumberField("係数の単位（円）", ["係数の単位|変動額の単位|perpricechange"], "100", {
    unit: "円/トン",
    decimals: 0,
  }),
  perVolume: {
    ...createAreaSheetNumberField("調整額の単位（m³）", ["調整額?の?単位|pervolume"], "0.1", {
      unit: "m³",
      decimals: 1,
    }),
    choices: ["1", "0.1"],
  },
  /** The number of months from one price review to the next. */
  every: {
    ...createAreaSheetCountField(
      "見直しの間隔",
      "(調整額の)?見直し(の?(間隔|周期))?",
      12,
      /[かヶカケ]月(ごと|毎)?$/,
      "3か月ごと",
    ),
    choices: ["毎月", "2か月ごと", "3か月ごと", "6か月ごと", "12か月ごと"],
  },
  deadBand: allowNoneInAreaSheetField(
    createAreaSheetNumberField("据え置き幅", ["据え?置き?(幅|額)"], "5", { unit: "円/m³", decimals: 2 }),
  ),
  movingBase: createAreaSheetChoiceField("調整額の積み上げ", "(調整額の?)?積み?上げ", {
    yes: ["あり", /^(あり|有り?|する)$/],
    none: ["なし", /^(なし|無し?|しない)$/],
  }),
  averagePriceRounding: createAreaSheetRoundingField("平均原料価格", "平均原料価格", "10", "1"),
  priceChangeRounding: createAreaSheetRoundingField("原料価格変動額", "(原料価格)?変動額", "100", "10"),
  adjustmentBeforeTaxRounding: createAreaSheetRoundingField("税抜調整額", "税抜の?調整額", "0.01", "0.1", "1"),
  adjustmentRounding: createAreaSheetRoundingField("調整額", "(税込の?)?調整額", "0.01", "0.1", "1"),
  unitPriceBeforeTaxRounding: createAreaSheetRoundingField(
    "税抜単位料金",
    "税抜の?(調整)?単位料金",
    "0.01",
    "0.1",
    "1",
  ),
  unitPriceRounding: createAreaSheetRoundingField("単位料金", "(税込の?)?(調整)?単位料金", "0.01", "0.1", "1"),
  /** The standard household's monthly usage. */
  usage: allowNoneInAreaSheetField(
    createAreaSheetNumberField(
      "標準家庭の使用量",
      ["(標準|モデル)(家庭|世帯)?の?(月間)?使用量|標準家庭|household"],
      "10",
      EXPECT_M3_PER_MONTH,
    ),
  ),
  householdPlan: createAreaSheetTextField("標準家庭の契約", ["標準家庭の?(契約(種別)?|プラン)"]),
  newCustomersFrom: allowNoneInAreaSheetField({
    title: "新規のお客さまへの適用開始日",
    headingPatterns: ["新規(のお客(さま|様)への|契約の?)?適用(開始)?日"],
    parse: parseDay,
    takesDates: true,
    advice: { en: "Write a day, such as 2027/3/1.", ja: "2027/3/1 のように、日付を入力してください。" },
  }),
  until: allowNoneInAreaSheetField({
    title: "最後の検針月",
    headingPatterns: ["(最後の|最終)検針月"],
    parse: parseMonth,
    takesDates: true,
    advice: { en: "Write a month, such as 2027年3月.", ja: "「2027年3月」のように、検針月を入力してください。" },
  }),
  source: createAreaSheetTextField("料金の根拠", ["(料金の)?根拠(約款)?|source"]),
} satisfies Record<string, AreaSheetFieldDefinition>;

/** The columns whose values apply to one plan. */
export const PRICE_PLAN_SHEET_FIELDS = {
  planId: {
    ...createAreaSheetTextField("プランID", ["(プラン|契約)(id|コード)|planid"]),
    parse: (text) => idFieldSchema.safeParse(text).data,
  },
  planName: createAreaSheetTextField("契約種別", [
    "(料金)?(プラン|メニュー)名?|契約(種別|名)|料金種別|約款名|plan(name)?",
  ]),
  equipmentCharge: allowNoneInAreaSheetField(
    createAreaSheetNumberField("設備料金", ["設備(使用)?料金?|equipmentcharge"], "200", EXPECT_YEN_PER_MONTH),
  ),
  discounts: allowNoneInAreaSheetField({
    title: "割引",
    headingPatterns: ["割引(制度|内容)?"],
    parse: wrapParserAsJson(parseDiscountsCell),
    expectations: EXPECT_YEN_PER_MONTH,
    advice: joinSentences(
      {
        en: "Write each discount's name and size, as in セット割 3%（上限2500円）、口座振替割引 55円. A rate is of the whole gas charge, and an amount is for a month. A name that holds a figure or a condition goes in 「」.",
        ja: "「セット割 3%（上限2500円）、口座振替割引 55円」のように、割引の名前と、率か金額を入力してください。率はガス料金の全体に掛かり、金額は1か月あたりです。名前に数字などを含むときは、名前をかぎかっこで囲みます。",
      },
      MEMO_COLUMN_ADVICE,
    ),
  }),
  latePayment: allowNoneInAreaSheetField(
    createAreaSheetPercentField("遅収加算", ["遅収(料金の?)?(加算率?|割増率?)"], "3%"),
  ),
  earlyPaymentDays: allowNoneInAreaSheetField(
    createAreaSheetCountField("早収期間", "早収期間", 365, /日(間|以内)?$/, "20日"),
  ),
  basicChargeRounding: createAreaSheetRoundingField("基本料金", "基本料金", "1", "0.01"),
  volumeChargeRounding: createAreaSheetRoundingField("従量料金", "従量料金", "1", "0.01"),
  chargeRounding: createAreaSheetRoundingField("ガス料金", "(税[込抜]の?)?(ガス|早収)?料金", "1", "10"),
  taxRounding: createAreaSheetRoundingField("消費税", "消費税(等相当額|額)?", "1"),
  totalRounding: createAreaSheetRoundingField("お支払額", "お?支払い?額|請求額|(税込の?)?(合計|総額)", "1", "10"),
} satisfies Record<string, AreaSheetFieldDefinition>;

/** The columns whose values apply to one price table, which belongs to a plan or to one of its seasons. */
export const PRICE_TABLE_COLUMN_FIELDS = {
  /** The season in which the table applies. */
  period: {
    title: "適用期間",
    headingPatterns: ["適用期間|季節(区分)?|シーズン"],
    parse: wrapParserAsJson(parseSeasonCell),
    advice: joinSentences(
      {
        en: "Write meter months (not months of use), as in 12月～3月 or 冬期（12月～3月）, or その他期 for the rest.",
        ja: "「12月～3月」「冬期（12月～3月）」のように、検針月（使用分の月ではありません）を入力してください。残りの月は「その他期」です。",
      },
      MEMO_COLUMN_ADVICE,
    ),
    choices: ["通年", "12月～3月", "12月～4月", "その他期"],
  },
  /** How usage is priced. `dropped` removes the plan, and `none` means that the area publishes only its adjustment. */
  method: createAreaSheetChoiceField("料金方式", "料金(の?計算)?方式|従量料金の?方式", {
    tiers: ["区分別", /^(区分別|複数二部|二部)(料金)?制?$/],
    blocks: ["段階別", /^(段階別?|ブロック)(料金)?制?$/],
    dropped: ["廃止", /^廃止$/],
    none: ["調整額のみ", /^調整額のみ$/],
  }),
  maxHourly: allowNoneInAreaSheetField(
    createAreaSheetNumberField("流量基本料金", ["流量基本料金?(単価)?"], "1100", EXPECT_YEN_PER_M3),
  ),
  daytime: allowNoneInAreaSheetField(
    createAreaSheetNumberField("昼間基本料金", ["昼間基本料金?(単価)?"], "2.33", EXPECT_YEN_PER_M3),
  ),
  nighttime: allowNoneInAreaSheetField(
    createAreaSheetNumberField("夜間基本料金", ["夜間基本料金?(単価)?"], "2.21", EXPECT_YEN_PER_M3),
  ),
  tierNames: createAreaSheetTextField("料金表の名前", ["料金表の(名前|名称)"]),
} satisfies Record<string, AreaSheetFieldDefinition>;

/** Matches the heading of a column of usage ranges, such as "monthly usage" (月間使用量). */
export const USAGE_HEADING_PATTERN = "(適用|月間|1[かヶカケヵ]月の?)?(ガス)?ご?(使用量|範囲)(の?(範囲|区分|帯))?";

/** The column that names the tier, in a sheet that has a row for each tier. */
export const TIER_ID_COLUMN_FIELD: AreaSheetFieldDefinition = {
  title: "料金表",
  headingPatterns: ["料金表|tier", "(料金表?)?区分|ランク", "(使用量|適用)区分"],
  parse: (text) => idFieldSchema.safeParse(normaliseUserEnteredText(text).replace(/^料金表\s*|表$/g, "")).data,
  advice: { en: "Write a short name, such as A.", ja: "A のように、短い名前を入力してください。" },
};

/** The columns of one tier: its usage limit, its basic charge and its base unit price. */
export const TIER_COLUMN_FIELDS = {
  upTo: {
    title: "上限",
    headingPatterns: ["(使用量の?)?上限(使用量)?|upto", `${USAGE_HEADING_PATTERN}|適用区分`],
    parse: parseTierLimit,
    advice: {
      en: "Write the tier's highest usage, such as 8.0, or its band, such as 8m³を超え30m³まで.",
      ja: "「8.0」のように使用量の上限を入力するか、「8m³を超え30m³まで」のように範囲を入力してください。区切りの使用量は、下の料金表に含めます。",
    },
    expectations: EXPECT_M3_PER_MONTH,
    extraHeadingPattern: "まで|以下",
  },
  basicCharge: createAreaSheetNumberField("基本料金", ["(定額)?基本料金?|basiccharge"], "935.00", EXPECT_YEN_PER_MONTH),
  baseUnitPrice: createAreaSheetNumberField(
    "基準単位料金",
    ["基準(単位料金|単価|従量料金(単価)?)|baseunitprice", "単位料金|従量(料金)?(単価)?|単価"],
    "520.30",
    { ...EXPECT_YEN_PER_M3, price: "base" },
  ),
} satisfies Record<string, AreaSheetFieldDefinition>;

/** The word "example", which marks the area name of the blank form's example rows. Such rows are never imported. */
export const EXAMPLE_ROW_MARKER = "記入例";

/** The name of the workbook's help sheet, "How to fill in". */
export const HELP_SHEET_NAME = "書き方";
