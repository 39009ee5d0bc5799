import { listed, sentences, type Words } from "../../core/language.ts";
import { distinct } from "../../core/lists.ts";
import { quoted } from "../fault.ts";
import { type Statement } from "./statements.ts";
import { type Wanted } from "./wanted.ts";

/** A note is quoted whole, since its last words may be the ones that matter. */
const LONGEST_QUOTED = 300;
const MOST_QUOTED = 50;

/** `column B ("LNG") says "税抜".` */
export function describeSaid({ place, words }: Pick<Statement, "place" | "words">): Words {
  const { en, ja } = quoted(words);
  return { en: `${place.en} says ${en}.`, ja: `${place.ja}に、${ja}とあります。` };
}

export function describeUnknown(place: Words, phrases: readonly string[]): Words {
  const all = distinct(phrases).map((phrase) => quoted(phrase, LONGEST_QUOTED));
  const { en, ja } = listed(all.length > MOST_QUOTED ? [...all.slice(0, MOST_QUOTED), "…"] : all);
  return {
    en: `${place.en} says ${en}, of which gencho cannot tell the meaning. Check that these words do not change what the figures are.`,
    ja: `${place.ja}の${ja}には、genchoが意味を判断できない言葉があります。この言葉で数値の意味が変わらないか、確かめてください。`,
  };
}

const WANTED: Record<string, (column: Words) => Words> = {
  included: ({ en, ja }) => ({
    en: `Give the figures of ${en} with tax.`,
    ja: `${ja}には、税込の金額を入力してください。`,
  }),
  excluded: ({ en, ja }) => ({
    en: `Give the figures of ${en} before tax.`,
    ja: `${ja}には、税抜の値を入力してください。`,
  }),
  base: ({ en, ja }) => ({
    en: `So ${en} seems to hold a month's adjusted prices, to which the adjustment would be added again. Give the base prices of the terms, and head the column 基準単位料金.`,
    ja: `${ja}の金額は、原料費調整の後の単位料金のようです。このまま取り込むと、調整額が二重に加わります。約款の基準単位料金を入力し、見出しを「基準単位料金」にしてください。`,
  }),
  adjusted: ({ en, ja }) => ({
    en: `Give the prices that were billed in ${en}, after the adjustment.`,
    ja: `${ja}には、請求に使った、原料費調整の後の単位料金を入力してください。`,
  }),
  early: ({ en, ja }) => ({
    en: `Give the prices for prompt payment (早収料金) in ${en}.`,
    ja: `${ja}には、遅収料金ではなく、早収料金を入力してください。`,
  }),
};

/** Words in a heading or a cell have named their column already. */
function columnAfter({ level }: Statement, column: Words): Words {
  return level === "heading" || level === "cell" ? { en: "that column", ja: "この項目" } : column;
}

export function describeContradiction(said: Statement, column: Words, wanted: string): Words {
  return sentences(describeSaid(said), WANTED[wanted]?.(columnAfter(said, column)));
}

export function describeDisagreement(one: Statement, other: Statement, column: Words): Words {
  return sentences(describeSaid(one), describeSaid(other), {
    en: `Both cannot be true of ${column.en}. Mend one.`,
    ja: `${column.ja}について、この2つは食い違っています。どちらかを直してください。`,
  });
}

export function describeOtherUnit(said: Statement, column: Words, { unit, advice }: Wanted): Words {
  const { en, ja } = columnAfter(said, column);
  const convert = {
    en: `The figures of ${en} are taken in ${unit || "plain numbers"}. Convert them, and mend the unit.`,
    ja: `${ja}には、「${unit || "単位なし"}」の値を入力します。換算して、単位の表記も直してください。`,
  };
  return sentences(describeSaid(said), convert, advice);
}

export function describeConverted(said: Statement, column: Words, unit: string, example: [string, string]): Words {
  const [before, after] = example;
  const { en, ja } = columnAfter(said, column);
  return sentences(describeSaid(said), {
    en: `So ${en} was converted, such as ${before} to ${after}${unit && ` ${unit}`}.`,
    ja: `${ja}は、換算して読み込みました（${before} → ${after}${unit}）。`,
  });
}

export function describeRounded(column: Words, shown: string, held: string): Words {
  return {
    en: `${column.en} was read as Excel shows it, such as ${shown} where the cell holds ${held}.`,
    ja: `${column.ja}は、Excelに表示されている値で読み込みました（セルの中身が${held}のところを、${shown}）。`,
  };
}

export const NOT_AS_SHOWN: Words = {
  en: "Type the figure that is meant, or give the cell a format that shows just what it holds.",
  ja: "正しいほうの値を入力し直すか、セルの中身がそのまま見える表示形式に変えてください。",
};

export const WHICH_ARE_UNFINAL: Words = {
  en: "Figures that are not final cannot be used. If these are final, take the words out. If only some are not, write 暫定 beside them instead.",
  ja: "確定していない値は、取り込めません。確定した値であれば、この言葉を消してください。一部の値だけのことであれば、代わりに、その月の備考に「暫定」と書いてください。",
};

export const WHICH_MONTH: Words = {
  en: "So the months could be those of use or of the meter reading. Head their column 使用月 or 検針月.",
  ja: "表の月が使用月か検針月かが、決まりません。月の見出しを「使用月」か「検針月」にしてください。",
};

export function describeDate(shown: string): Words {
  const { en, ja } = quoted(shown);
  return {
    en: `Excel has turned what was typed into a date (${en}). Format the column as text (文字列), and type it again.`,
    ja: `入力した内容が、Excelで日付（${ja}）に変わっています。列の表示形式を「文字列」にして、入力し直してください。`,
  };
}
