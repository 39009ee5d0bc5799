import type { Month } from "../core/calendar.ts";
import { dayText, monthText } from "../core/calendar.ts";
import { exact, grouped, isFarFrom, percent, percentChange, plain } from "../core/decimal.ts";
import type { Words } from "../core/language.ts";
import { neutralJson, sentences } from "../core/language.ts";
import { present } from "../core/lists.ts";
import { sha256 } from "../input/file.ts";
import type { MonthRecord } from "../ledger/record.ts";
import { figuresOf, inputsOf, subsidiesIn } from "../pricing/figures.ts";
import { describeNeed, isFuel, keyOfNeed, meterMonthOf, shifted } from "../pricing/formula/needs.ts";
import type { Input, PricedMonth, Subsidy } from "../pricing/priced-month.ts";
import { round } from "../pricing/rounding.ts";
import { FUEL_NAMES } from "../pricing/terms.ts";
import { describeDisagreement } from "../statistics/disagreement.ts";
import type { FuelBook } from "../statistics/fuel-book.ts";
import { earliestAnnouncement } from "../statistics/schedule.ts";
import type { Area } from "../tariff/area.ts";
import { versionIn } from "../tariff/area.ts";
import { figuresWereEdited } from "../tariff/edits.ts";
import { unlikelySubsidy } from "../tariff/national.ts";
import type { HoldCause } from "./causes.ts";
import { disagreementsUnder } from "./disputes.ts";

const LARGEST_MOVE = "0.3";
/** An adjustment that the seller decides swings about zero, where any move is a large share. Yen per m³. */
const SMALL_DECIDED_MOVE = "20";
const LARGEST_MISS = "0.03";

/** A reason why a month must not go out unseen. */
export interface Hold {
  cause: HoldCause;
  detail: Words;
}

/** Every hold but a routine approval says that a figure may be wrong. */
export function isDoubtful({ cause }: Hold): boolean {
  return cause !== "approval";
}

export function isInDoubt({ holds }: { holds: readonly Hold[] }): boolean {
  return holds.some(isDoubtful);
}

/** `latest` is the area's newest record. */
export function holdsOn(area: Area, prices: PricedMonth, book: FuelBook, latest: MonthRecord | undefined): Hold[] {
  const holds = [...figureHolds(area, prices, book, latest), ...editHolds(area, prices, latest)];
  if (area.approval)
    holds.push({
      cause: "approval",
      detail: { en: "The area requires approval.", ja: "承認してから掲載する設定の区域です。" },
    });
  return holds;
}

/** Doubts about the figures that a month is priced from. Those that `published` has gone out with are settled. */
export function figureHolds(area: Area, prices: PricedMonth, book: FuelBook, published?: MonthRecord): Hold[] {
  const identity = (input: Input): string => `${keyOfNeed(input)} ${input.price}`;
  const settled = new Set(published && inputsOf(published.prices).map(identity));
  const fresh = inputsOf(prices).filter((input) => !settled.has(identity(input)));
  const isDecided = prices.averagePrice === null;
  return [
    ...disagreementHolds(prices, book),
    ...fresh.flatMap((input) => priceMoveHolds(input, book, isDecided)),
    ...fresh.flatMap((input) => announcementHolds(input, book)),
    ...subsidiesIn(prices).flatMap((subsidy) => subsidyHolds(area, subsidy)),
  ];
}

function subsidyHolds(area: Area, { month, yenPerM3, confirmed }: Subsidy & { month: Month }): Hold[] {
  const unlikely = unlikelySubsidy(yenPerM3);
  const detail = {
    en: `The subsidy of ${yenPerM3} yen for ${month} is unconfirmed. Confirm it by importing a table of 検針月 (or 使用月) and 支援単価.`,
    ja: `${monthText(month)}検針分の国の支援額（1m³あたり${yenPerM3}円）は、公式の発表を確認できていません。確認した金額を、「検針月」（または「使用月」）と「支援単価」の表で取り込んでください。`,
  };
  return present<Hold>(
    !confirmed && !area.sample && { cause: "subsidy-unconfirmed", detail },
    unlikely && { cause: "subsidy-unlikely", detail: unlikely },
  );
}

/** Overwritten prices would go out as the work of the fuels, with no word of a revision. */
function editHolds(area: Area, { month, versionFrom }: PricedMonth, latest: MonthRecord | undefined): Hold[] {
  if (!latest) return [];
  const published = latest.prices.month;
  const terms = versionIn(area, published);
  const restsOnIt = month > published || versionFrom === terms?.from;
  if (!restsOnIt || (terms && !figuresWereEdited(latest.terms, terms, published))) return [];
  const detail = {
    en: `The version from ${latest.terms.from}, under which ${published} was published, has been ${terms ? "edited" : "removed"} since.`,
    ja: `${monthText(published)}検針分の掲載に使った料金（${monthText(latest.terms.from)}検針分から適用）が、掲載の後で${terms ? "書き換えられて" : "削除されて"}います。`,
  };
  return [{ cause: "version-edited", detail }];
}

function disagreementHolds(prices: PricedMonth, book: FuelBook): Hold[] {
  const inputs = inputsOf(prices).flatMap(({ months = [] }) => months);
  // The sources may have come to agree on a new figure, while release day's is still the one that was contradicted.
  const withdrawn = book.withdrawn.filter(({ estat }) =>
    inputs.some(({ month, sha256 }) => month === estat.month && sha256 === estat.sha256),
  );
  const details = [
    ...disagreementsUnder(prices, book).map(describeDisagreement),
    ...withdrawn.map((old) =>
      sentences(describeDisagreement(old), {
        en: "e-Stat has changed it since, but this month rests on the first figure.",
        ja: "e-Statの数値はその後修正されましたが、この月は最初の数値で計算しています。",
      }),
    ),
  ];
  return details.map((detail) => ({ cause: "disagreement", detail }));
}

function priceMoveHolds(input: Input, book: FuelBook, isDecided: boolean): Hold[] {
  const { kind, name, label, unit = "", price, window } = input;
  const before = kind === "series" ? book.series.before(name, window.to) : book.read(shifted(input, -1))?.price;
  if (before === undefined || !isFarFrom(before, price, LARGEST_MOVE)) return [];
  if (isDecided && exact(price).minus(before).abs().lte(SMALL_DECIDED_MOVE)) return [];
  const [limit, what] = [percent(LARGEST_MOVE), describeNeed(input)];
  const [from, to] = [before, price].map((amount) => grouped(plain(round(exact(amount), "half-up 0.01"))));
  const detail = isFuel(name)
    ? {
        en: `${name} moved more than ${limit} in a month, from ${from} to ${to} yen a tonne.`,
        ja: `${FUEL_NAMES[name]}の平均価格が、前月の${from}円から${to}円へ、${limit}を超えて動いています。`,
      }
    : {
        en: `${what.en} (${label}) moved more than ${limit}, from ${from} to ${to}.`,
        ja: `${what.ja}が、前回の${from}${unit}から${to}${unit}へ、${limit}を超えて動いています。`,
      };
  return [{ cause: "price-move", detail }];
}

function announcementHolds(input: Input, book: FuelBook): Hold[] {
  const [{ name: fuel, price, basis, window }, month] = [input, meterMonthOf(input)];
  if (basis !== "announced" || !isFuel(fuel)) return [];
  const own = book.releaseDayPrice(fuel, window)?.price;
  const average = {
    en: `The average of ${grouped(price)} for ${fuel} in ${month}`,
    ja: `${monthText(month)}検針分の${FUEL_NAMES[fuel]}平均価格（${grouped(price)}円）`,
  };
  const earliest = earliestAnnouncement(month);
  return present<Hold>(
    book.isPremature(fuel, month) && {
      cause: "premature-average",
      detail: {
        en: `${average.en} was entered before ${earliest}, when none could have been announced. It may be a forecast.`,
        ja: `${average.ja}は、まだ公表されていない時期（${dayText(earliest)}より前）に入力されています。予測の値かもしれません。`,
      },
    },
    own &&
      isFarFrom(own, price, LARGEST_MISS) && {
        cause: "far-from-statistics",
        detail: {
          en: `${average.en} is more than ${percent(LARGEST_MISS)} from the ${grouped(own)} that the statistics give (${percentChange(own, price)}).`,
          ja: `${average.ja}が、貿易統計から計算した${grouped(own)}円と${percent(LARGEST_MISS)}を超えて異なります（${percentChange(own, price)}）。`,
        },
      },
  );
}

/** Changes whenever the figures or the reasons for holding them do. */
export function fingerprintOf(
  area: Area,
  month: string,
  prices: PricedMonth | undefined,
  holds: readonly Hold[],
): string {
  return sha256(neutralJson([area.id, month, prices && figuresOf(prices), holds])).slice(0, 12);
}
