import { dayText, monthText } from "../../core/calendar.ts";
import { type Amount, exact, grouped, percent, percentChange, plain } from "../../core/decimal.ts";
import { labelled, sentences, verbatim, type Words } from "../../core/language.ts";
import { byName } from "../../core/names.ts";
import { type BillMove } from "../../pricing/changes/bill-moves.ts";
import { inputsOf, wasEntered } from "../../pricing/figures.ts";
import { describeNeed, isFuel, meterMonthOf } from "../../pricing/formula/needs.ts";
import { type Figures } from "../../pricing/priced-month.ts";
import { round } from "../../pricing/rounding.ts";
import { FUEL_NAMES } from "../../pricing/terms.ts";
import { describeDisagreement } from "../../statistics/disagreement.ts";
import { describeEntered } from "../../statistics/entered.ts";
import { describeDoubt } from "../../tariff/doubt-messages.ts";
import { describeUnlikelySubsidy } from "../../tariff/national.ts";
import { describeUnknownSubsidy } from "../../tariff/price-area.ts";
import { someOf } from "../grouping.ts";
import { type Hold, type HoldOf, isDoubtful } from "./hold.ts";

// What each hold found, in the clerk's terms.

/** Each finding once. One that is about an area's own tariff or bills names the area. */
export function describeFindings(months: readonly { name: string; holds: readonly Hold[] }[]): Words[] {
  const findings = months
    .toSorted(byName)
    .flatMap(({ name, holds }) =>
      holds.map((hold) => ("moves" in hold ? labelled(verbatim(name), describeHold(hold)) : describeHold(hold))),
    );
  return someOf(findings);
}

export function describeHold(hold: Hold): Words {
  switch (hold.cause) {
    case "approval":
      return { en: "The area requires approval.", ja: "承認してから掲載する設定の区域です。" };
    case "subsidy-unknown":
      return describeUnknownSubsidy(hold.month);
    case "subsidy-unconfirmed":
      return {
        en: `The subsidy of ${hold.yenPerM3} yen for ${hold.month} is unconfirmed.`,
        ja: `${monthText(hold.month)}検針分の国の支援額（1m³あたり${hold.yenPerM3}円）は、公式の発表を確認できていません。`,
      };
    case "subsidy-unlikely":
      return describeUnlikelySubsidy(hold.yenPerM3);
    case "version-edited":
      return describeEdit(hold);
    case "premature-average":
      return describePrematureAverage(hold);
    case "far-from-statistics":
      return describeFarAverage(hold);
    case "price-move":
      return describePriceMove(hold);
    case "retracted-figure":
      return {
        en: `The month carries on from ${grouped(hold.price)} as ${describeNeed(hold.figure).en}, which was published and then taken back or replaced.`,
        ja: `この月は、掲載済みの月で使った${describeNeed(hold.figure).ja}（${grouped(hold.price)}）を引き継ぎますが、その値は、取り消されたか、別の値に改められています。`,
      };
    case "disagreement":
      return sentences(describeDisagreement(hold.disagreement), hold.isWithdrawn && CHANGED_SINCE);
    case "large-revision":
      return describeRevision(hold);
    case "large-change":
      return describeChange(hold);
    case "tariff-doubt":
      return describeTariffDoubt(hold);
  }
}

const CHANGED_SINCE: Words = {
  en: "e-Stat has changed it since, but this month rests on the first figure.",
  ja: "e-Statの数値はその後修正されましたが、この月は最初の数値で計算しています。",
};

function describeEdit({ from, published, isRemoved, moves }: HoldOf<"version-edited">): Words {
  const edit = {
    en: `The version from ${from}, under which ${published} was published, has been ${isRemoved ? "removed" : "edited"} since.`,
    ja: `${monthText(published)}検針分の掲載に使った料金（${monthText(from)}検針分から適用）が、掲載の後で${isRemoved ? "削除されて" : "修正されて"}います。`,
  };
  return sentences(edit, describeMoves(moves));
}

function averageWords({ fuel, month, price }: Pick<HoldOf<"premature-average">, "fuel" | "month" | "price">): Words {
  return {
    en: `The average of ${grouped(price)} for ${fuel} in ${month}`,
    ja: `${monthText(month)}検針分の${FUEL_NAMES[fuel]}平均価格（${grouped(price)}円）`,
  };
}

function describePrematureAverage(hold: HoldOf<"premature-average">): Words {
  const { until, own } = hold;
  const average = averageWords(hold);
  return sentences(
    {
      en: `${average.en} was entered before ${until}, when none could have been announced. It may be a forecast.`,
      ja: `${average.ja}は、まだ公表されていない時期（${dayText(until)}より前）に入力されています。予測の値かもしれません。`,
    },
    own && { en: `The statistics give ${grouped(own)}.`, ja: `貿易統計から計算すると、${grouped(own)}円です。` },
  );
}

function describeFarAverage(hold: HoldOf<"far-from-statistics">): Words {
  const { own, price, limit } = hold;
  const average = averageWords(hold);
  return {
    en: `${average.en} is more than ${percent(limit)} from the ${grouped(own)} that the statistics give (${percentChange(own, price)}).`,
    ja: `${average.ja}が、貿易統計から計算した${grouped(own)}円と${percent(limit)}を超えて異なります（${percentChange(own, price)}）。`,
  };
}

function describePriceMove({ figure, before, after, limit }: HoldOf<"price-move">): Words {
  const { name, label, unit = "" } = figure;
  const shown = (amount: Amount): string => grouped(plain(round(exact(amount), "half-up 0.01")));
  if (isFuel(name))
    return {
      en: `${name} moved more than ${percent(limit)}, from ${shown(before)} to ${shown(after)} yen a tonne.`,
      ja: `${FUEL_NAMES[name]}の平均価格が、前回の${shown(before)}円から${shown(after)}円へ、${percent(limit)}を超えて動いています。`,
    };
  const what = describeNeed(figure);
  return {
    en: `${what.en} (${label}) moved more than ${percent(limit)}, from ${shown(before)} to ${shown(after)}.`,
    ja: `${what.ja}が、前回の${shown(before)}${unit}から${shown(after)}${unit}へ、${percent(limit)}を超えて動いています。`,
  };
}

function describeRevision({ from, moves, limit }: HoldOf<"large-revision">): Words {
  const revision = {
    en: `The version from ${from} moves a bill by more than ${percent(limit)}, on the same fuel prices.`,
    ja: `${monthText(from)}検針分からの改定で、同じ原料価格でも、料金が${percent(limit)}を超えて変わります。`,
  };
  return sentences(revision, describeMoves(moves));
}

function describeChange({ month, since, moves, limit }: HoldOf<"large-change">): Words {
  const change = {
    en: `From ${since} to ${month}, fuel and deductions move a bill by more than ${percent(limit)}.`,
    ja: `${monthText(month)}検針分は、原料価格や値引きによって、${monthText(since)}検針分より料金が${percent(limit)}を超えて変わります。`,
  };
  return sentences(change, describeMoves(moves));
}

function describeTariffDoubt({ from, doubt, moves }: HoldOf<"tariff-doubt">): Words {
  const version = { en: `The version from ${from}`, ja: `${monthText(from)}検針分からの料金` };
  const effect =
    moves.length > 0 && labelled({ en: "By this formula", ja: "この算定式による調整" }, describeMoves(moves));
  return sentences(labelled(version, describeDoubt(doubt)), effect);
}

const RATES: Record<Exclude<BillMove["of"], "bill">, Words> = {
  unitPrice: { en: "the last unit price", ja: "使用量が最も多い区分の単位料金" },
  maxHourly: { en: "the charge for the hourly maximum", ja: "流量基本料金単価" },
  daytime: { en: "the charge for the daytime volume", ja: "昼間基本料金単価" },
  nighttime: { en: "the charge for the night-time volume", ja: "夜間基本料金単価" },
};

function movedWords(move: BillMove): Words {
  if (move.of !== "bill") return RATES[move.of];
  const { usage, discount, isLate } = move;
  return {
    en: `the ${isLate ? "late-payment bill" : "bill"} for ${usage} m³${discount ? ` with ${discount}` : ""}`,
    ja: `月${usage}m³の${isLate ? "遅収料金" : "ガス料金"}${discount ? `（${discount}あり）` : ""}`,
  };
}

const MOST_MOVES = 4;

function describeMoves(moves: readonly BillMove[]): Words {
  const rest = moves.length - MOST_MOVES;
  const others = { en: `Other tables that move: ${rest}.`, ja: `ほかに${rest}件の料金表も変わります。` };
  return sentences(...moves.slice(0, MOST_MOVES).map(describeMove), rest > 0 && others);
}

function describeMove(move: BillMove): Words {
  const { plan, before, after } = move;
  const what = movedWords(move);
  const share = exact(before).isZero() ? undefined : percentChange(before, after);
  return {
    en: `On ${plan}, ${what.en} goes from ${grouped(before)} to ${grouped(after)} yen${share ? ` (${share})` : ""}.`,
    ja: `「${plan}」の${what.ja}が、${grouped(before)}円から${grouped(after)}円になります${share ? `（${share}）` : ""}。`,
  };
}

/** The figures of a month that a person entered, and gencho did not work out. */
export function describeTyped(prices: Figures): Words[] {
  return inputsOf(prices)
    .filter(wasEntered)
    .map((input) => {
      const month = input.kind === "series" ? input.window.to : meterMonthOf(input);
      const what = describeEntered({ ...input, month });
      const typed = {
        en: `Entered by hand: ${what.en}, ${grouped(input.price)}.`,
        ja: `手入力の値：${what.ja}　${grouped(input.price)}${input.unit ?? ""}。`,
      };
      const unchecked = {
        en: "The statistics are not in yet, so nothing has checked it.",
        ja: "貿易統計がまだないため、照合できていません。",
      };
      return sentences(typed, input.unchecked && !input.retracted && unchecked);
    });
}

/** The findings that say a figure may be wrong. */
export function describeDoubts(months: readonly { name: string; holds: readonly Hold[] }[]): Words[] {
  return describeFindings(months.map(({ name, holds }) => ({ name, holds: holds.filter(isDoubtful) })));
}
