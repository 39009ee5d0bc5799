import {
  addMonths,
  type Day,
  describeMonthRanges,
  formatJapaneseDay,
  formatJapaneseMonth,
  getMonthOfDay,
  type Month,
} from "../../core/calendar.ts";
import { type Amount, formatAsPercent } from "../../core/decimal.ts";
import {
  describeRemedy,
  describeTaskForEngineer,
  joinSentences,
  joinWithCommas,
  type LocalizedText,
  type Message,
} from "../../core/localization.ts";
import { quoteUserText } from "../../input/fault.ts";
import { suggestClosestName } from "../../input/suggestion.ts";
import { type Plan } from "../../pricing/terms.ts";

// The messages for the faults that `area-rules.ts` finds, and for the warnings that `area-warnings.ts` finds.

export const AREA_RULE_MESSAGES = {
  describeVersionsOutOfOrder: (from: Month, earlier: Month): LocalizedText => ({
    en: `from ${from} is not after ${earlier}. Put the versions in order, oldest first.`,
    ja: `適用開始月（from）の${formatJapaneseMonth(from)}が、その前の料金の${formatJapaneseMonth(earlier)}より後になっていません。古い順に並べてください。`,
  }),
  describeOverlappingVersions: (from: Month, until: Month): LocalizedText => ({
    en: `from ${from} overlaps the version that runs until ${until}. End that one earlier.`,
    ja: `適用開始月（from）の${formatJapaneseMonth(from)}が、${formatJapaneseMonth(until)}まで続く前の料金と重なっています。前の料金の until を早めてください。`,
  }),
  describeEndBeforeStart: (from: Month, until: Month): LocalizedText => ({
    en: `until ${until} is before from ${from}. Correct one of them.`,
    ja: `最後の検針月（until）の${formatJapaneseMonth(until)}が、適用開始月（from）の${formatJapaneseMonth(from)}より前です。どちらかを直してください。`,
  }),
  describeLateNewCustomerDate: (from: Month, day: Day): LocalizedText => ({
    en: `newCustomersFrom ${day} is after from ${from}. Give an earlier day.`,
    ja: `新規のお客さまへの適用日（newCustomersFrom）の${formatJapaneseDay(day)}が、適用開始月（from）の${formatJapaneseMonth(from)}より後です。それより前の日付にしてください。`,
  }),
  describeLateFirstReview: (from: Month, reviewsFrom: Month): LocalizedText => ({
    en: `reviewsFrom ${reviewsFrom} is after from ${from}. Give the month of the first price review, or remove it.`,
    ja: `見直しの起点（reviewsFrom）の${formatJapaneseMonth(reviewsFrom)}が、適用開始月（from）の${formatJapaneseMonth(from)}より後です。最初の見直しの月にするか、削除してください。`,
  }),
  describePlanWithContractCharges: (id: string): LocalizedText => ({
    en: `the plan "${id}" has contract charges, so usage alone gives no bill. Name a plan that has none.`,
    ja: `契約種別「${id}」は契約使用量に応じた基本料金があり、使用量だけでは料金が決まりません。一般の契約種別を指定してください。`,
  }),
  describeUnknownPlan: (id: string, known: string[]): LocalizedText =>
    joinSentences(
      { en: `this version has no plan "${id}".`, ja: `この料金には、「${id}」という契約種別がありません。` },
      suggestClosestName(id, known),
    ),
  describeDuplicateId: (id: string): LocalizedText => ({
    en: `the id "${id}" is used twice. Give each item its own id.`,
    ja: `id「${id}」が2回使われています。それぞれ別の id にしてください。`,
  }),
  contractWithoutCharges: {
    en: "contract needs contractCharges. Add them to this plan.",
    ja: "契約の条件（contract）には、契約使用量に応じた基本料金（contractCharges）が必要です。この契約種別に書き足してください。",
  },
  contractWithBlocks: {
    en: "a contract's settlements need one unit price a month. Use tiers in place of blocks.",
    ja: "契約の精算（contract）は、段階別の単位料金（blocks）では計算できません。料金表（tiers）で書いてください。",
  },
  contractWithSeasonalCharges: {
    en: "a contract's settlements need the same contractCharges all year. Take them out of the seasons.",
    ja: "契約の精算（contract）は、季節ごとに異なる流量基本料金では計算できません。contractCharges は、契約種別にだけ書いてください。",
  },
  seasonNeedsExactlyOneTable: {
    en: "a season has either tiers or blocks. Give exactly one of them.",
    ja: "季節には、料金表（tiers）か、段階別の単位料金（blocks）のどちらか1つを書いてください。",
  },
  needsExactlyOneTable: {
    en: "a plan has either tiers or seasons or blocks. Give exactly one of them.",
    ja: "契約種別には、料金表（tiers）、季節別の料金表（seasons）、段階別の単位料金（blocks）のどれか1つを書いてください。",
  },
  blocksWithoutBasicCharge: {
    en: "a plan with blocks needs its basicCharge. Add it.",
    ja: "段階別の単位料金（blocks）の契約種別には、基本料金（basicCharge）を書いてください。",
  },
  misplacedBasicCharge: {
    en: "each tier has its own basicCharge. Remove this one.",
    ja: "基本料金（basicCharge）は、料金表ごとに書きます。この行は削除してください。",
  },
  unclearDiscount: {
    en: "a discount has either a rate, with its max and rounding, or an amount. Give one of the two.",
    ja: "割引には、割引率（rate。上限 max と端数処理 rounding を付けられます）か、定額（amount）のどちらか一方を書いてください。",
  },
  describeTierLimitOutOfOrder: (limit: Amount, lower: Amount): LocalizedText => ({
    en: `upTo ${limit} does not rise above ${lower}. List the tiers from the smallest usage up.`,
    ja: `使用量の上限の${limit}m³が、その前の料金表の${lower}m³より大きくありません。使用量の少ない順に並べてください。`,
  }),
  lastTierHasLimit: {
    en: "the last tier is closed, so a larger usage has no price. Remove its upTo.",
    ja: "最後の料金表に上限があると、それを超える使用量の料金が決まりません。上限を削除してください。",
  },
  tierWithoutLimit: {
    en: "only the last tier may be open. Add upTo to this one.",
    ja: "使用量の上限がない料金表があります。省けるのは最後の料金表だけです。",
  },
  describeMonthInTwoSeasons: (month: number): LocalizedText => ({
    en: `month ${month} is in the seasons twice. Keep it in one.`,
    ja: `${month}月が、2つの季節に入っています。どちらか一方にしてください。`,
  }),
  describeMonthsInNoSeason: (months: number[]): LocalizedText => ({
    en: `the seasons miss month ${months.join(", ")}. Put each of the 12 months in one season.`,
    ja: `${months.join("、")}月が、どの季節にも入っていません。12か月すべてを、どれかの季節に入れてください。`,
  }),
};

export const DROPPED_AMOUNT_ADVICE: Message = joinSentences(
  {
    en: "If it continues, add it to the version that applies then. If it does not, remove those months.",
    ja: "続ける場合は、その月に適用する料金にも加えてください。続けない場合は、その月の分を削除します。",
  },
  describeRemedy("mend-period"),
);

export const AREA_WARNING_MESSAGES = {
  describeMidMonthStart: (day: Day): Message =>
    joinSentences(
      {
        en: `from ${day} is in the middle of a month, but the version is applied to the whole of meter month ${getMonthOfDay(day)}.`,
        ja: `適用開始が月の途中の ${day} ですが、${formatJapaneseMonth(day)}検針分の全体に適用されます。`,
      },
      describeTaskForEngineer({
        en: `If it should begin with the next, write ${addMonths(getMonthOfDay(day), 1)}.`,
        ja: `翌月の検針分からであれば、${addMonths(getMonthOfDay(day), 1)} と書いてください。`,
      }),
    ),
  describeWrongTaxRate: (rate: Amount, from: Month, remedy: Message): Message =>
    joinSentences(
      {
        en: `${formatAsPercent(rate)} is not the tax rate of ${from}, so that month cannot be priced. Correct the rate if it is mistyped.`,
        ja: `${formatAsPercent(rate)}は${formatJapaneseMonth(from)}の消費税率として登録されていないため、この月は計算できません。入力の誤りであれば、税率を直してください。`,
      },
      remedy,
    ),
  describeVersionSpanningTaxChange: (from: Month, change: { from: Month; rate: Amount }): Message =>
    joinSentences(
      {
        en: `the version from ${from} runs past the change of tax rate to ${formatAsPercent(change.rate)} in ${change.from}, and later months cannot be priced.`,
        ja: `${formatJapaneseMonth(from)}検針分からの料金が、${formatJapaneseMonth(change.from)}の消費税率の変更（${formatAsPercent(change.rate)}）をまたいでいるため、その後の月は計算できません。`,
      },
      describeRemedy({ kind: "change-tax", ...change }),
    ),
  movingBaseRestarted: {
    en: "a moving base begins afresh in each version, so the adjustments so far are dropped. To keep them, give the current base price and unit prices.",
    ja: "調整額の積み上げは、改定のたびに最初からやり直します。これまでの分を引き継ぐには、改定時点の基準平均原料価格と単位料金を書いてください。",
  },
  describeDeductionOutsideVersion: (from: Month): LocalizedText => ({
    en: `no month of this deduction is in the version from ${from}. Correct the months, or remove it.`,
    ja: `この値引きの月は、どれも${formatJapaneseMonth(from)}検針分からの料金の期間に入っていません。月を直すか、値引きを削除してください。`,
  }),
  describeDroppedAmounts: (label: string, months: readonly Month[], versionFrom: Month): Message =>
    joinSentences(
      {
        en: `${quoteUserText(label).en} has an amount for ${describeMonthRanges(months).en}, but the version from ${versionFrom} applies then and lacks it, so it is not given.`,
        ja: `${quoteUserText(label).ja}は${describeMonthRanges(months).ja}検針分にも登録されていますが、その月に適用する${formatJapaneseMonth(versionFrom)}検針分からの料金にはないため、差し引かれません。`,
      },
      DROPPED_AMOUNT_ADVICE,
    ),
  describeDroppedPlans: (plans: readonly Plan[]): LocalizedText => ({
    en: `this version drops the plan ${joinWithCommas(plans.map(({ id }) => quoteUserText(id))).en}, which then leaves the notice. If it goes on unchanged, write it here too.`,
    ja: `前の料金にあった契約種別${joinWithCommas(plans.map(({ name }) => quoteUserText(name))).ja}が改定後の料金にないため、お知らせに載らなくなります。変更なく続ける場合も、改定後の料金に書いてください。`,
  }),
};
