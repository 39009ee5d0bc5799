import { sentences } from "../../core/language.ts";
import { MONTH_NAMES, parseDay, parseMonth } from "../../input/dates.ts";
import { type Wanted } from "../../input/qualifiers/wanted.ts";
import { bare, tidy } from "../../input/values.ts";
import { AREA_ID } from "../area.ts";
import { idField } from "../schema.ts";
import {
  A_CUBIC_METRE,
  A_MONTH,
  A_TONNE,
  asJson,
  choice,
  count,
  type Field,
  number,
  orNone,
  parseLimit,
  rounding,
  share,
  VOLUME,
  words,
} from "./field.ts";
import { parseDiscounts } from "./phrases/discounts.ts";
import { parseFormula, parseWeights, weightsText } from "./phrases/formula.ts";
import { parsePeriod } from "./phrases/season.ts";

// The columns of a sheet of areas: what each is called, and what it may hold.

const PLACE = "(供給)?(団地|区域|地区|地点群?|エリア)";
const PER_M3_ADVICE = {
  en: "A coefficient per 0.1 m³ needs no unit in its heading, but a column 調整額の単位.",
  ja: "係数が0.1m³あたりの場合は、見出しには書かずに、「調整額の単位」の列に 0.1 と入力します。",
};
const OF_THE_FORMULA: Wanted = {
  unit: "円/m³",
  tax: "excluded",
  standsApart: true,
  decimals: 4,
  advice: PER_M3_ADVICE,
};
/** Excel saves 1-2 as 2-Jan. */
const WAS_A_DATE = new RegExp(`^(\\d\\d?-(${MONTH_NAMES.join("|")})|(${MONTH_NAMES.join("|")})-\\d\\d)$`, "i");
const weight = (name: string, names: string): Field => ({
  ...number(`${name}の係数`, [`(${names})の?(構成|換算)?(係数|比率?|割合)`], "0.9576", {
    unit: "",
    converts: true,
    decimals: 4,
  }),
  harmless: names,
});

const IF_A_MEMO = {
  en: "If the column is only a memo, head it 備考.",
  ja: "覚え書きの列であれば、見出しを「備考」に変えてください。",
};

export const FORMULA_ADVICE = {
  en: "Write arithmetic in which each value has its month, such as (CP(-2)＋CP(-1))÷2×為替(-2)＋9000. -1 is the month before the meter month.",
  ja: "式は「(CP(-2)＋CP(-1))÷2×為替(-2)＋9000」のように、値の名前の後ろに、検針月の何か月前かを付けて入力してください。",
};

export const KEY_FIELDS = {
  code: {
    ...words("区域コード", [`${PLACE}(コード|id|番号|no\\.?|cd)|area(id|code)`, "コード|id|code"]),
    parse: (text) => (WAS_A_DATE.test(bare(text)) ? undefined : AREA_ID.exec(bare(text))?.[0]),
    advice: {
      en: 'A code becomes a web address. Write letters, digits and "-" alone. If Excel has turned it into a date, format the column as text.',
      ja: "コードはお知らせのアドレスの一部になります。英数字と「-」だけで入力してください。Excelで日付に変わる場合は、列の表示形式を「文字列」にします。",
    },
  },
  name: words("区域名", [`${PLACE}の?(名称?)|areaname`, `${PLACE}|名称|物件名|name|area`]),
} satisfies Record<string, Field>;

export const AREA_FIELDS = {
  ...KEY_FIELDS,
  fuels: orNone({
    title: "原料",
    names: ["(使用)?(原料|燃料)(の?種[類別]|名)?|fuels?", "平均原料価格の?(算定|計算)式"],
    parse: (text) => weightsText(parseWeights(text) ?? {}) || parseFormula(text)?.match(/.*\p{L}.*/u)?.[0],
    advice: sentences(
      {
        en: "Write プロパン, LPG or LNG, weights such as LNG×0.95＋LPG×0.05, or なし for fixed prices.",
        ja: "「プロパン」「LPG」「LNG」、または「LNG×0.95＋LPG×0.05」のように入力してください。原料費調整がなければ「なし」です。",
      },
      FORMULA_ADVICE,
    ),
    choices: ["プロパン", "LPG", "LNG", "ブタン", "なし"],
  }),
  lng: weight("LNG", "lng"),
  lpg: weight("LPG", "lpg"),
  propane: weight("プロパン", "プロパン"),
  butane: weight("ブタン", "ブタン"),
  amount: { title: "調整額の算定式", names: ["調整額の?(算定|計算)式"], parse: parseFormula, advice: FORMULA_ADVICE },
  prices: choice("消費税", "(消費|課)?税(区分|の扱い)?|税込・?/?税抜|tax", {
    included: ["税込", /^(税込み?|込み?|内税|included)$/],
    excluded: ["税抜", /^(税抜き?|抜き?|税別|外税|excluded)$/],
  }),
  taxRate: share("消費税率", ["(消費)?税率|taxrate"], "10%"),
  subsidy: choice("国の支援", "(国|政府)?の?(支援|補助金?)(の?対象|の?有無)?|subsidy", {
    national: ["対象", /^(対象|あり|有り?|[○〇◯]|national|yes)$/],
    none: ["対象外", /^(対象外|非対象|なし|無し?|[×✕x]|none|no)$/],
  }),
  basePrice: number("基準平均原料価格", ["基準(平均)?(原料)?価格|baseprice"], "62000", A_TONNE),
  coefficient: {
    ...number(
      "係数",
      ["(調整|換算|原料費調整)?係数|調整単価|100円あたりの?調整額|coefficient"],
      "0.215",
      OF_THE_FORMULA,
    ),
    harmless: "(円(/m3)?/|変動額)?100円(/(t|トン))?(あたり|当た?り|につき|ごと)?",
  },
  cap: orNone(number("上限価格", ["上限(平均)?(原料)?価格|(平均)?原料価格の?上限|cap"], "99200", A_TONNE)),
  capPassThrough: share("上限超過分の反映率", ["(上限を?)?(超過|超えた)分の?反映率"], "50%"),
  perPriceChange: number("係数の単位（円）", ["係数の単位|変動額の単位|perpricechange"], "100", {
    unit: "円/トン",
    decimals: 0,
  }),
  perVolume: { ...number("調整額の単位（m³）", ["調整額?の?単位|pervolume"], "0.1", VOLUME), choices: ["1", "0.1"] },
  every: {
    ...count("見直しの間隔", "(調整額の)?見直し(の?(間隔|周期))?", 12, /[かヶカケ]月(ごと|毎)?$/, "3か月ごと"),
    choices: ["毎月", "2か月ごと", "3か月ごと", "6か月ごと", "12か月ごと"],
  },
  deadBand: orNone(number("据え置き幅", ["据え?置き?(幅|額)"], "5", { unit: "円/m³", decimals: 2 })),
  movingBase: choice("調整額の積み上げ", "(調整額の?)?積み?上げ", {
    yes: ["あり", /^(あり|有り?|する)$/],
    none: ["なし", /^(なし|無し?|しない)$/],
  }),
  averagePriceRounding: rounding("平均原料価格", "平均原料価格", "10", "1"),
  priceChangeRounding: rounding("原料価格変動額", "(原料価格)?変動額", "100", "10"),
  adjustmentBeforeTaxRounding: rounding("税抜調整額", "税抜の?調整額", "0.01", "0.1", "1"),
  adjustmentRounding: rounding("調整額", "(税込の?)?調整額", "0.01", "0.1", "1"),
  unitPriceBeforeTaxRounding: rounding("税抜単位料金", "税抜の?(調整)?単位料金", "0.01", "0.1", "1"),
  unitPriceRounding: rounding("単位料金", "(税込の?)?(調整)?単位料金", "0.01", "0.1", "1"),
  usage: orNone(
    number("標準家庭の使用量", ["(標準|モデル)(家庭|世帯)?の?(月間)?使用量|標準家庭|household"], "10", VOLUME),
  ),
  householdPlan: words("標準家庭の契約", ["標準家庭の?(契約(種別)?|プラン)"]),
  newCustomersFrom: orNone({
    title: "新規のお客さまへの適用開始日",
    names: ["新規(のお客(さま|様)への|契約の?)?適用(開始)?日"],
    parse: parseDay,
    takesDates: true,
    advice: { en: "Write a day, such as 2027/3/1.", ja: "2027/3/1 のように、日付を入力してください。" },
  }),
  until: orNone({
    title: "最後の検針月",
    names: ["(最後の|最終)検針月"],
    parse: parseMonth,
    takesDates: true,
    advice: { en: "Write a month, such as 2027年3月.", ja: "「2027年3月」のように、検針月を入力してください。" },
  }),
  source: words("料金の根拠", ["(料金の)?根拠(約款)?|source"]),
} satisfies Record<string, Field>;

export const PLAN_FIELDS = {
  planId: { ...words("プランID", ["(プラン|契約)(id|コード)|planid"]), parse: (text) => idField.safeParse(text).data },
  planName: words("契約種別", ["(料金)?(プラン|メニュー)名?|契約(種別|名)|料金種別|約款名|plan(name)?"]),
  equipmentCharge: orNone(number("設備料金", ["設備(使用)?料金?|equipmentcharge"], "200", A_MONTH)),
  discounts: orNone({
    title: "割引",
    names: ["割引(制度|内容)?"],
    parse: asJson(parseDiscounts),
    wanted: A_MONTH,
    advice: sentences(
      {
        en: "Write each discount's name and size, as in セット割 3%（上限2500円）、口座振替割引 55円. A rate is of the whole gas charge, and an amount is for a month. A name that holds a figure or a condition goes in 「」.",
        ja: "「セット割 3%（上限2500円）、口座振替割引 55円」のように、割引の名前と、率か金額を入力してください。率はガス料金の全体に掛かり、金額は1か月あたりです。名前に数字などを含むときは、名前をかぎかっこで囲みます。",
      },
      IF_A_MEMO,
    ),
  }),
  latePayment: orNone(share("遅収加算", ["遅収(料金の?)?(加算率?|割増率?)"], "3%")),
  earlyPaymentDays: orNone(count("早収期間", "早収期間", 365, /日(間|以内)?$/, "20日")),
  basicChargeRounding: rounding("基本料金", "基本料金", "1", "0.01"),
  volumeChargeRounding: rounding("従量料金", "従量料金", "1", "0.01"),
  chargeRounding: rounding("ガス料金", "(税[込抜]の?)?(ガス|早収)?料金", "1", "10"),
  taxRounding: rounding("消費税", "消費税(等相当額|額)?", "1"),
  totalRounding: rounding("お支払額", "お?支払い?額|請求額|(税込の?)?(合計|総額)", "1", "10"),
} satisfies Record<string, Field>;

export const TABLE_FIELDS = {
  period: {
    title: "適用期間",
    names: ["適用期間|季節(区分)?|シーズン"],
    parse: asJson(parsePeriod),
    advice: sentences(
      {
        en: "Write meter months (not months of use), as in 12月～3月 or 冬期（12月～3月）, or その他期 for the rest.",
        ja: "「12月～3月」「冬期（12月～3月）」のように、検針月（使用分の月ではありません）を入力してください。残りの月は「その他期」です。",
      },
      IF_A_MEMO,
    ),
    choices: ["通年", "12月～3月", "12月～4月", "その他期"],
  },
  method: choice("料金方式", "料金(の?計算)?方式|従量料金の?方式", {
    tiers: ["区分別", /^(区分別|複数二部|二部)(料金)?制?$/],
    blocks: ["段階別", /^(段階別?|ブロック)(料金)?制?$/],
    dropped: ["廃止", /^廃止$/],
    none: ["調整額のみ", /^調整額のみ$/],
  }),
  maxHourly: orNone(number("流量基本料金", ["流量基本料金?(単価)?"], "1100", A_CUBIC_METRE)),
  daytime: orNone(number("昼間基本料金", ["昼間基本料金?(単価)?"], "2.33", A_CUBIC_METRE)),
  nighttime: orNone(number("夜間基本料金", ["夜間基本料金?(単価)?"], "2.21", A_CUBIC_METRE)),
  tierNames: words("料金表の名前", ["料金表の(名前|名称)"]),
} satisfies Record<string, Field>;

export const USAGE = "(適用|月間|1[かヶカケヵ]月の?)?(ガス)?ご?(使用量|範囲)(の?(範囲|区分|帯))?";

export const TIER_ID: Field = {
  title: "料金表",
  names: ["料金表|tier", "(料金表?)?区分|ランク", "(使用量|適用)区分"],
  parse: (text) => idField.safeParse(tidy(text).replace(/^料金表\s*|表$/g, "")).data,
  advice: { en: "Write a short name, such as A.", ja: "A のように、短い名前を入力してください。" },
};

export const TIER_FIELDS = {
  upTo: {
    title: "上限",
    names: ["(使用量の?)?上限(使用量)?|upto", `${USAGE}|適用区分`],
    parse: parseLimit,
    advice: {
      en: "Write the most that the tier is for, such as 8.0, or its band, such as 8m³を超え30m³まで.",
      ja: "「8.0」のように使用量の上限を入力するか、「8m³を超え30m³まで」のように範囲を入力してください。区切りの使用量は、下の料金表に含めます。",
    },
    wanted: VOLUME,
    harmless: "まで|以下",
  },
  basicCharge: number("基本料金", ["(定額)?基本料金?|basiccharge"], "935.00", A_MONTH),
  baseUnitPrice: number(
    "基準単位料金",
    ["基準(単位料金|単価|従量料金(単価)?)|baseunitprice", "単位料金|従量(料金)?(単価)?|単価"],
    "520.30",
    { ...A_CUBIC_METRE, price: "base" },
  ),
} satisfies Record<string, Field>;

/** Stands in the name of the form's examples, which are never imported. */
export const EXAMPLE_MARK = "記入例";

/** The form's sheet of help. */
export const HELP_SHEET = "書き方";
