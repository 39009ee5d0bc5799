import { type Amount } from "../../core/decimal.ts";
import { type LocalizedText } from "../../core/localization.ts";
import { quoteUserText } from "../../input/fault.ts";

// The messages for the faults that `formula-rules.ts` finds.

export const FORMULA_RULE_MESSAGES = {
  describeNotOneFormulaKind: (kind?: string, another?: string): LocalizedText => ({
    en: `${kind ? `${kind} and ${another} exclude each other` : "fuels is missing"}. Give one of fuels, averagePrice and amount.`,
    ja: "原料の係数（fuels）、平均原料価格の式（averagePrice）、調整額の式（amount）のうち、どれか1つを書いてください。",
  }),
  noFuel: {
    en: "fuels is empty. Give a weight, such as { lng: 1 }.",
    ja: "原料（fuels）が空です。{ lng: 1 } のように、原料と係数を書いてください。",
  },
  describeInapplicableKey: (key: string, kind?: string): LocalizedText => ({
    en: `${key} has no effect together with ${kind}. Remove it, or write the formula as averagePrice.`,
    ja: `${key} は、${kind} と一緒には使えません。削除するか、平均原料価格の式（averagePrice）で書いてください。`,
  }),
  describeMissingKey: (key: string): LocalizedText => ({
    en: `adjustment.${key} is missing. Add it: a number above 0.`,
    ja: `adjustment.${key} がありません。0より大きい数を書いてください。`,
  }),
  describeCapBelowBasePrice: (cap: Amount, basePrice: Amount): LocalizedText => ({
    en: `cap ${cap} is below basePrice ${basePrice}. Give the highest average price, in yen a tonne.`,
    ja: `上限価格の${cap}円が、基準平均原料価格の${basePrice}円を下回っています。平均原料価格の上限を、1トンあたりの円で書いてください。`,
  }),
  passThroughWithoutCap: {
    en: "capPassThrough has no cap. Add cap, or remove it.",
    ja: "超過分の反映率（capPassThrough）がありますが、上限（cap）がありません。cap を書くか、この行を削除してください。",
  },
  describeInvalidName: (name: string): LocalizedText => ({
    en: `${quoteUserText(name).en} is not a valid name in a formula. Use half-width letters and digits, such as cp.`,
    ja: `${quoteUserText(name).ja}は、式の中で使えない名前です。cp のように、半角の英数字にしてください。`,
  }),
  describeDuplicateName: (name: string): LocalizedText => ({
    en: `the name "${name}" is taken by a fuel, the subsidy, a series or a step. Choose another.`,
    ja: `「${name}」は、原料、国の支援、ほかの series や steps の名前と重なっています。別の名前にしてください。`,
  }),
  describeInvalidMonthRange: (reference: string, name: string, longest: number): LocalizedText => ({
    en: `${reference} is not a window of ${longest} months or fewer. Give its first and last month, such as ${name}(-4, -3).`,
    ja: `「${reference}」の期間は、${name}(-4, -3) のように、最初と最後の月を${longest}か月以内で指定してください。`,
  }),
  describeSingleMonthNeeded: (reference: string, name: string): LocalizedText => ({
    en: `${reference} needs one month, such as ${name}(-1). For a mean, add the months and divide.`,
    ja: `「${reference}」には、${name}(-1) のように月を1つ指定してください。平均は、各月を足してから割ります。`,
  }),
  describeStepWithMonths: (reference: string, name: string): LocalizedText => ({
    en: `${reference}: a step has no months. Write ${name} alone.`,
    ja: `「${reference}」：steps の名前には月を付けられません。${name} とだけ書いてください。`,
  }),
  describeUnknownName: (name: string): LocalizedText => ({
    en: `the name "${name}" is unknown: it is not a series, an earlier step or a fuel.`,
    ja: `「${name}」という名前は、series にも、これより前の steps にも、原料にもありません。`,
  }),
};
