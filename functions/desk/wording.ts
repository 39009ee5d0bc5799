import { dayText, isDay } from "../core/calendar.ts";
import { type Amount, signed } from "../core/decimal.ts";
import { type Words } from "../core/language.ts";
import { distinct } from "../core/lists.ts";
import { NOTHING, textOf, yen } from "../notice/view/blocks.ts";
import { type Breakdown, describeBreakdown } from "../pricing/changes/breakdown.ts";
import { type PriceChange } from "../pricing/comparison.ts";

/** The operations' messages name commands. At the desk, each is a page or a button. */
const AT_THE_DESK: [command: RegExp, instead: string][] = [
  [/（(gencho [^）]*|--[a-z-]+)）/g, ""],
  [/「gencho run --fetch」で/g, "「貿易統計を取得する」のボタンで"],
  [/「検針月」（または「使用月」）と「支援単価」の表[でを]取り込んで/g, "「取り込み」の画面で入力して"],
  [/表は「gencho import ファイル名」で取り込みます（.*?）。/g, ""],
  [/「gencho import ファイル名」で/g, "「取り込み」の画面で"],

  [/「gencho run[^」]*」を実行して/g, "「計算して掲載する」を押して"],
  [/「gencho run[^」]*」/g, "「計算して掲載する」のボタン"],
  [/「gencho (status|check)[^」]*」/g, "「今月の作業」の画面"],
  [/「gencho calc」/g, "区域の画面"],
  [/「gencho correct」/g, "訂正の画面"],
  [/取り込むか、--allow-revised を付けて「参考値」として掲載して/g, "取り込んで"],
  [/取り込むか、series\.csv に書き足して/g, "取り込むか、「取り込み」の画面で入力して"],
  [/「npm run deploy」で反映するか、.*?指定して/g, "システムのご担当者に、AWSへの反映（デプロイ）を依頼して"],
  [/ versions の末尾に書き足して/g, "「料金表」の画面から改定として取り込んで"],
  [/区域ファイルで変更(してください|します)/g, "システムのご担当者に変更を依頼してください"],
  [/（(upTo|from|until|cap|basePrice|basicCharge)）/g, ""],
];

export function deskText({ ja }: Words): string {
  return AT_THE_DESK.reduce((text, [command, instead]) => text.replace(command, instead), ja);
}

export function changeText(change: PriceChange | undefined): string {
  return change ? `${distinct([change.least, change.most]).map(signed).join("～").replaceAll("-", "△")}円` : NOTHING;
}

export function yenOr(amount: Amount | null | undefined): string {
  return textOf(yen(amount));
}

const CLOCK = new Intl.DateTimeFormat("ja", { timeZone: "Asia/Tokyo", dateStyle: "long", timeStyle: "short" });

/** A moment in Japan's time, or a day alone. */
export function momentText(at: string): string {
  return isDay(at) ? dayText(at) : CLOCK.format(Date.parse(at));
}

export const NEEDS_DEPLOYMENT = "AWSで使われるのは、反映（デプロイ）の後です。システムのご担当者に依頼してください。";

export function partsText(breakdown: Breakdown | undefined): string {
  return breakdown ? describeBreakdown(breakdown).ja : NOTHING;
}
