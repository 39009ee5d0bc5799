import { type Amount, exact, withSen } from "../../core/decimal.ts";
import { joined, type Words } from "../../core/language.ts";
import { parseBand } from "../../input/qualifiers/bands.ts";
import { type Wanted } from "../../input/qualifiers/wanted.ts";
import { headerKey, parseQuantity } from "../../input/tables/cells.ts";
import { parseAmount, tidy } from "../../input/values.ts";
import { textField, wholeNumberField } from "../../input/yaml/fields.ts";
import { nameKey } from "../area.ts";
import { parseRounding } from "./phrases/rounding.ts";
export interface Field {
  /** As the export heads it. */
  title: string;
  /** Patterns of header keys, best first. */
  names: string[];
  parse(text: string): string | undefined;
  advice: Words;
  /** What the form offers in a list. */
  choices?: string[];
  /** What the words around its cells are held against. */
  wanted?: Wanted;
  /** Its cells hold a number, which `parse` is given in the wanted unit. */
  isFigure?: boolean;
  takesDates?: boolean;
  /** Further words that its heading may have. */
  harmless?: string;
}

const OF_THE_TARIFF = { tax: "either", decimals: 2 } as const;
export const A_MONTH: Wanted = { ...OF_THE_TARIFF, unit: "円/月" };
export const A_CUBIC_METRE: Wanted = { ...OF_THE_TARIFF, unit: "円/m³" };
export const A_TONNE: Wanted = { unit: "円/トン", tax: "excluded", standsApart: true, decimals: 0 };
export const VOLUME: Wanted = { unit: "m³/月", decimals: 1 };

export const NONE = "none";
const SAYS_NONE = /^(なし|無し?|none|固定(料金)?|対象外)$/i;

export function choice(title: string, names: string, words: Record<string, [shown: string, others: RegExp]>): Field {
  const choices = Object.values(words).map(([shown]) => shown);
  const all = joined(
    choices.map((shown) => ({ en: shown, ja: `「${shown}」` })),
    { en: " or ", ja: "か" },
  );
  return {
    title,
    names: [names],
    parse: (text) => Object.keys(words).find((value) => words[value]?.[1].test(headerKey(text))),
    advice: { en: `Write ${all.en}.`, ja: `${all.ja}と入力してください。` },
    choices,
  };
}

function numberIn(text: string, units: RegExp): Amount | undefined {
  const { amount = "-", unit = "" } = parseQuantity(text) ?? {};
  return /^\d{1,12}(\.|$)/.test(amount) && (unit === "" || units.test(unit)) ? amount : undefined;
}

export function number(title: string, names: string[], example: string, wanted: Wanted): Field {
  const advice = {
    en: `Write a number alone, such as ${example}.`,
    ja: `${example} のように、数値だけを入力してください。`,
  };
  return { title, names, parse: (text) => numberIn(text, /^$/), advice, wanted, isFigure: true };
}

export function words(title: string, names: string[]): Field {
  const advice = { en: "Write 500 characters at most.", ja: "500文字以内で入力してください。" };
  return {
    title,
    names,
    parse: (text) => textField.safeParse(text.replace(/^'(?=\s*[=+\-@＝＋－＠])/, "")).data,
    advice,
  };
}

export function orNone(field: Field): Field {
  return { ...field, parse: (text) => (SAYS_NONE.test(tidy(text)) ? NONE : field.parse(text)) };
}

/** A tier's upper limit, from whatever says its band. */
export function parseLimit(text: string): string | undefined {
  const band = parseBand(text);
  return band && (band.upTo === undefined ? NONE : numberIn(band.upTo, /^$/));
}

/** "3%", "3" and "0.03" are all 0.03. */
export function share(title: string, names: string[], example: string): Field {
  const parse = (text: string): string | undefined => {
    const rate = numberIn(tidy(text).replace(/(割り?)?増し?$|加算$/, ""), /^%$/);
    const isPercent = /%/.test(tidy(text)) || exact(rate ?? "0").gte(1);
    return rate && withSen(exact(rate).div(isPercent ? 100 : 1));
  };
  return {
    title,
    names,
    parse,
    wanted: { unit: "%" },
    advice: { en: `Write a rate, such as ${example}.`, ja: `${example} のように入力してください。` },
  };
}

export function rounding(title: string, names: string, ...units: string[]): Field {
  const choices = units.flatMap((unit) => ["切り捨て", "四捨五入", "切り上げ"].map((mode) => `${unit}円未満${mode}`));
  return {
    title: `${title}の端数処理`,
    names: [`(${names})の?端数(処理)?`],
    parse: parseRounding,
    advice: {
      en: "Write a rounding, such as 1円未満切り捨て or 10円未満四捨五入, or なし.",
      ja: "「1円未満切り捨て」「10円未満四捨五入」のように入力してください。端数処理をしない場合は「なし」です。",
    },
    choices: [...choices, "なし"],
  };
}

/** A cell that holds more than one value is carried as JSON. */
export function asJson<T>(parse: (text: string) => T | undefined): Field["parse"] {
  return (text) => JSON.stringify(parse(text));
}

/** What a sheet's cells say, by field. A blank cell says nothing. */
export type Said<Fields> = Partial<Record<keyof Fields, string>>;

export function isSame(a: string, b: string): boolean {
  const first = parseAmount(a);
  const second = parseAmount(b);
  return first !== undefined && second !== undefined ? exact(first).eq(second) : nameKey(a) === nameKey(b);
}

/** Takes a figure from the sheet, and keeps the tariff's own spelling where the two are equal. */
export function taken<T extends string | undefined>(said: string | undefined, own: T): string | T {
  return said === undefined || (own !== undefined && isSame(said, own)) ? own : said;
}

/** The same, for what なし removes. */
export function takenOrNone(said: string | undefined, own: string | undefined): string | undefined {
  return said === NONE ? undefined : taken(said, own);
}

export function count(title: string, names: string, most: number, unit: RegExp, example: string): Field {
  const parse = (text: string): string | undefined =>
    wholeNumberField(1, most)
      .safeParse(
        tidy(text)
          .replace(/^毎月$/, "1")
          .replace(unit, ""),
      )
      .data?.toString();
  return {
    title,
    names: [names],
    parse,
    advice: { en: `Write it as in ${example}.`, ja: `「${example}」のように入力してください。` },
  };
}
