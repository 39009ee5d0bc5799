import { type Amount } from "../core/decimal.ts";
import { type Words } from "../core/language.ts";
import { quoted } from "../input/fault.ts";

// What `formula-rules.ts` finds, in words.

export const FORMULA_FAULTS = {
  notOneKind: (kind?: string, another?: string): Words => ({
    en: `${kind ? `${kind} and ${another} exclude each other` : "fuels is missing"}. Give one of fuels, averagePrice and amount.`,
    ja: "原料の係数（fuels）、平均原料価格の式（averagePrice）、調整額の式（amount）のうち、どれか1つを書いてください。",
  }),
  noFuel: {
    en: "fuels is empty. Give a weight, such as { lng: 1 }.",
    ja: "原料（fuels）が空です。{ lng: 1 } のように、原料と係数を書いてください。",
  },
  idleKey: (key: string, kind?: string): Words => ({
    en: `${key} does nothing beside ${kind}. Remove it, or write the formula as averagePrice.`,
    ja: `${key} は、${kind} と一緒には使えません。削除するか、平均原料価格の式（averagePrice）で書いてください。`,
  }),
  missingKey: (key: string): Words => ({
    en: `adjustment.${key} is missing. Add it: a number above 0.`,
    ja: `adjustment.${key} がありません。0より大きい数を書いてください。`,
  }),
  capBelowBase: (cap: Amount, basePrice: Amount): Words => ({
    en: `cap ${cap} is below basePrice ${basePrice}. Give the highest average price, in yen a tonne.`,
    ja: `上限価格の${cap}円が、基準平均原料価格の${basePrice}円を下回っています。平均原料価格の上限を、1トンあたりの円で書いてください。`,
  }),
  noCap: {
    en: "capPassThrough has no cap. Add cap, or remove it.",
    ja: "超過分の反映率（capPassThrough）がありますが、上限（cap）がありません。cap を書くか、この行を削除してください。",
  },
  unfitName: (name: string): Words => ({
    en: `${quoted(name).en} cannot stand in a formula. Use half-width letters and digits, such as cp.`,
    ja: `${quoted(name).ja}は、式の中で使えない名前です。cp のように、半角の英数字にしてください。`,
  }),
  takenName: (name: string): Words => ({
    en: `the name "${name}" is taken by a fuel, the subsidy, a series or a step. Choose another.`,
    ja: `「${name}」は、原料、国の支援、ほかの series や steps の名前と重なっています。別の名前にしてください。`,
  }),
  noWindow: (written: string, name: string, longest: number): Words => ({
    en: `${written} is no window of ${longest} months or fewer. Give its first and last month, such as ${name}(-4, -3).`,
    ja: `「${written}」の期間は、${name}(-4, -3) のように、最初と最後の月を${longest}か月以内で指定してください。`,
  }),
  notOneMonth: (written: string, name: string): Words => ({
    en: `${written} needs one month, such as ${name}(-1). For a mean, add the months and divide.`,
    ja: `「${written}」には、${name}(-1) のように月を1つ指定してください。平均は、各月を足してから割ります。`,
  }),
  stepWithMonths: (written: string, name: string): Words => ({
    en: `${written}: a step has no months. Write ${name} alone.`,
    ja: `「${written}」：steps の名前には月を付けられません。${name} とだけ書いてください。`,
  }),
  unknownName: (name: string): Words => ({
    en: `the name "${name}" is unknown: it is no series, earlier step or fuel.`,
    ja: `「${name}」という名前は、series にも、これより前の steps にも、原料にもありません。`,
  }),
};
