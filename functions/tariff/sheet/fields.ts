import { type Amount, exact, withSen } from "../../core/decimal.ts";
import { type Words } from "../../core/language.ts";
import { headerKey, parseQuantity } from "../../input/tables/cells.ts";
import { bare, tidy } from "../../input/values.ts";
import { textField } from "../../input/yaml/fields.ts";
import { type Formula, FUEL_NAMES, FUELS, type Fuel } from "../../pricing/terms.ts";
import { AREA_ID } from "../area.ts";
import { idField } from "../schema.ts";

// The columns of a sheet of areas: what each is called, and what it may hold.

export interface Field {
  /** As the export heads it. */
  title: string;
  /** Patterns of header keys, best first. */
  names: string[];
  parse(text: string): string | undefined;
  advice: Words;
}

export const NONE = "none";
const SAYS_NONE = /^(なし|無し?|none|固定(料金)?|対象外)$/i;

function choice(title: string, names: string, words: Record<string, RegExp>, advice: Words): Field {
  return {
    title,
    names: [names],
    parse: (text) => Object.keys(words).find((value) => words[value]?.test(headerKey(text))),
    advice,
  };
}

function numberIn(text: string, units: RegExp): Amount | undefined {
  const { amount = "-", unit = "" } = parseQuantity(text) ?? {};
  return /^\d{1,12}(\.|$)/.test(amount) && (unit === "" || units.test(unit)) ? amount : undefined;
}

function number(title: string, names: string[], example: string, units = /^円(\/1?m3|\/月)?$/): Field {
  const advice = {
    en: `Write a number alone, such as ${example}.`,
    ja: `${example} のように、数値だけを入力してください。`,
  };
  return { title, names, parse: (text) => numberIn(text, units), advice };
}

function words(title: string, names: string[]): Field {
  const advice = { en: "Write 500 characters at most.", ja: "500文字以内で入力してください。" };
  return {
    title,
    names,
    parse: (text) => textField.safeParse(text.replace(/^'(?=\s*[=+\-@＝＋－＠])/, "")).data,
    advice,
  };
}

function orNone(field: Field): Field {
  return { ...field, parse: (text) => (SAYS_NONE.test(tidy(text)) ? NONE : field.parse(text)) };
}

const FUEL_WORDS: [Fuel, RegExp][] = [
  ["lpgTotal", /^lpg(\(全品目\)|total)$/],
  ["lng", /^(lng|液化天然ガス)$/],
  ["lpg", /^(lpg|lpガス|液化石油ガス)$/],
  ["propane", /^(プロパン(ガス)?|propane|lpg\(プロパン\))$/],
  ["butane", /^(ブタン|butane)$/],
];

/** "プロパン", or "LNG×0.95＋LPG×0.05". */
export function parseWeights(text: string): Formula["fuels"] | undefined {
  const terms = tidy(text)
    .toLowerCase()
    .replace(/\s/g, "")
    .split(/[+、,]/);
  const weights = terms.flatMap((term) => {
    const [, name = "", weight = terms.length === 1 ? "1" : ""] =
      /^(.*?)(?:[×*x:](\d+(?:\.\d{1,8})?))?$/.exec(term) ?? [];
    const fuel = FUEL_WORDS.find(([, pattern]) => pattern.test(name))?.[0];
    return fuel && weight ? [[fuel, weight]] : [];
  });
  const fuels = Object.fromEntries(weights);
  return Object.keys(fuels).length === terms.length ? fuels : undefined;
}

export function weightsText(fuels: Formula["fuels"]): string {
  const terms = FUELS.flatMap((fuel) => (fuels[fuel] ? `${FUEL_NAMES[fuel]}×${fuels[fuel]}` : []));
  return terms.length === 1 ? terms.join().replace(/×1$/, "") : terms.join("＋");
}

/** "8.0", "8.0m³まで", or the end of "0～8.0". A range with no end is the open tier. */
function parseLimit(text: string): string | undefined {
  const written = tidy(text).replace(/m3|立方メートル|\s/g, "");
  if (/^(上限)?(なし|無し)$|^([\d.,]+)?([~〜]|超|以上|を?超える(場合|分)?)$/.test(written)) return NONE;
  return numberIn(written.replace(/^[\d.,]*([~〜]|を?超え?|から)/, "").replace(/(まで|以下)$/, ""), /^$/);
}

const PLACE = "(供給)?(団地|区域|地区|地点群?|エリア)";
const PER_TONNE = /^円\/(トン|t)$/;
const weight = (name: string, names: string): Field =>
  number(`${name}の係数`, [`(${names})の?(構成|換算)?(係数|比率?|割合)`], "0.9576", /^$/);

export const AREA_FIELDS = {
  code: {
    ...words("区域コード", [`${PLACE}(コード|id|番号|no\\.?|cd)|area(id|code)`, "コード|id|code"]),
    parse: (text) => AREA_ID.exec(bare(text))?.[0],
    advice: {
      en: 'A code becomes a web address. Write letters, digits and "-" alone.',
      ja: "コードはお知らせのアドレスの一部になります。英数字と「-」だけで入力してください。",
    },
  },
  name: words("区域名", [`${PLACE}の?(名称?)|areaname`, `${PLACE}|名称|物件名|name|area`]),
  fuels: orNone({
    title: "原料",
    names: ["(使用)?(原料|燃料)(の?種[類別]|名)?|fuels?"],
    parse: (text) => weightsText(parseWeights(text) ?? {}) || undefined,
    advice: {
      en: "Write プロパン, LPG or LNG, weights such as LNG×0.95＋LPG×0.05, or なし for fixed prices.",
      ja: "「プロパン」「LPG」「LNG」、または「LNG×0.95＋LPG×0.05」のように入力してください。原料費調整がなければ「なし」です。",
    },
  }),
  lng: weight("LNG", "lng"),
  lpg: weight("LPG", "lpg"),
  propane: weight("プロパン", "プロパン"),
  butane: weight("ブタン", "ブタン"),
  prices: choice(
    "消費税",
    "(消費|課)?税(区分|の扱い)?|税込・?/?税抜|tax",
    { included: /^(税込み?|込み?|内税|included)$/, excluded: /^(税抜き?|抜き?|税別|外税|excluded)$/ },
    { en: "Write 税込 or 税抜.", ja: "「税込」か「税抜」と入力してください。" },
  ),
  taxRate: {
    title: "消費税率",
    names: ["(消費)?税率|taxrate"],
    parse(text) {
      const rate = numberIn(text, /^%$/);
      return rate && withSen(exact(rate).div(exact(rate).gte(1) ? 100 : 1));
    },
    advice: { en: "Write a rate, such as 10%.", ja: "10% のように入力してください。" },
  },
  subsidy: choice(
    "国の支援",
    "(国|政府)?の?(支援|補助金?)(の?対象|の?有無)?|subsidy",
    { national: /^(対象|あり|有り?|[○〇◯]|national|yes)$/, none: /^(対象外|非対象|なし|無し?|[×✕x]|none|no)$/ },
    { en: "Write 対象 or 対象外.", ja: "「対象」か「対象外」と入力してください。" },
  ),
  basePrice: number("基準平均原料価格", ["基準(平均)?(原料)?価格|baseprice"], "62000", PER_TONNE),
  coefficient: number("係数", ["(調整|換算|原料費調整)?係数|調整単価|100円あたりの?調整額|coefficient"], "0.215"),
  cap: orNone(number("上限価格", ["上限(平均)?(原料)?価格|(平均)?原料価格の?上限|cap"], "99200", PER_TONNE)),
  perPriceChange: number("係数の単位（円）", ["係数の単位|変動額の単位|perpricechange"], "100"),
  perVolume: number("調整額の単位（m³）", ["調整額?の?単位|pervolume"], "0.1", /^m3$/),
  usage: number("標準家庭の使用量", ["(標準|モデル)(家庭|世帯)?の?(月間)?使用量|標準家庭|household"], "10", /^m3$/),
  source: words("料金の根拠", ["(料金の)?根拠(約款)?|source"]),
} satisfies Record<string, Field>;

export const PLAN_FIELDS = {
  planId: { ...words("プランID", ["(プラン|契約)(id|コード)|planid"]), parse: (text) => idField.safeParse(text).data },
  planName: words("プラン名", ["(料金)?(プラン|メニュー)名?|契約(種別|名)|料金種別|約款名|plan(name)?"]),
  equipmentCharge: orNone(number("設備料金", ["設備(使用)?料金?|equipmentcharge"], "200")),
} satisfies Record<string, Field>;

export const TIER_ID: Field = {
  title: "料金表",
  names: ["料金表|tier", "(使用量|料金表?|適用)?区分|ランク"],
  parse: (text) => idField.safeParse(tidy(text).replace(/^料金表\s*|表$/g, "")).data,
  advice: { en: "Write a short name, such as A.", ja: "A のように、短い名前を入力してください。" },
};

export const TIER_FIELDS = {
  upTo: {
    ...number("上限", ["(使用量の?)?上限(使用量)?|upto", "(適用)?(使用量|範囲)(の?範囲)?"], "8.0"),
    parse: parseLimit,
  },
  basicCharge: number("基本料金", ["基本料金?|basiccharge"], "935.00"),
  baseUnitPrice: number(
    "基準単位料金",
    ["基準(単位料金|単価|従量料金(単価)?)|baseunitprice", "単位料金|従量(料金)?(単価)?|単価"],
    "520.30",
  ),
} satisfies Record<string, Field>;

/** What a sheet's cells say, by field. A blank cell says nothing. */
export type Said<Fields> = Partial<Record<keyof Fields, string>>;

/** Stands in the name of the form's example, which is never imported. */
export const EXAMPLE_MARK = "記入例";
