import {
  addMonths,
  type Day,
  formatJapaneseDay,
  formatJapaneseMonth,
  type Month,
  toLocalizedMonth,
} from "../../core/calendar.ts";
import { type Amount, formatAsPercent } from "../../core/decimal.ts";
import {
  describeRemedy,
  joinMessages,
  joinSentences,
  joinWithCommas,
  type LocalizedText,
  type Message,
  prefixWithLabel,
  summariseNames,
} from "../../core/localization.ts";
import { describeFault, type Fault, quoteUserText } from "../../input/fault.ts";
import { type Plan, type Terms } from "../../pricing/terms.ts";
import { calculateLastMonthToPrice } from "../../statistics/release-schedule.ts";
import { type Area } from "../../tariff/area.ts";

// The refusals and warnings that importing the area sheet, or ending an area, can give about one area.

export const NEW_AREA_NEEDS_NAME_MESSAGE: LocalizedText = {
  en: "a new area needs its name (区域名).",
  ja: "新しい区域には、区域名を入力してください。",
};

export const DUPLICATE_AREA_MESSAGE: LocalizedText = {
  en: "this area is in the file twice. Keep one.",
  ja: "同じ区域が2か所に書かれています。どちらか一方にしてください。",
};

/** Explains that a row has the name of existing areas, but does not give the code of exactly one of them. */
export function describeAreaCodeConflict(areas: readonly Area[]): LocalizedText {
  const ids = joinWithCommas(areas.map(({ id }) => id));
  return {
    en: `an area of this name has the code ${ids.en}. Write its code, or give the new area a different name.`,
    ja: `この名前の区域は、コード ${ids.ja} で登録されています。そのコードを入力するか、別の区域であれば名前を変えてください。`,
  };
}

export function describeBrokenAreaFile(fault: Fault): Message {
  return joinSentences(
    { en: "an area file has to be fixed first.", ja: "先に、登録済みの料金表の誤りを直す必要があります。" },
    describeFault(fault),
  );
}

export function describeStartMonthAlreadyPublished(
  newestPublishedMonth: Month,
  today: Day,
  remedy: "backdate" | "move-published",
): Message {
  const next = addMonths(newestPublishedMonth, 1);
  const problem = {
    en: `${newestPublishedMonth} is already published, so a new version can begin in ${next} at the earliest.`,
    ja: `${formatJapaneseMonth(newestPublishedMonth)}検針分まで掲載済みのため、改定できるのは${formatJapaneseMonth(next)}検針分からです。`,
  };
  const earlyPublication = describeEarlyPublication(newestPublishedMonth, today);
  return joinSentences(
    problem,
    earlyPublication,
    describeRemedy(remedy),
    remedy === "backdate" && describeRemedy("mend-instead"),
  );
}

/** Explains a published month that gencho would not price yet. Undefined for any other month. */
function describeEarlyPublication(newestPublishedMonth: Month, today: Day): LocalizedText | undefined {
  if (newestPublishedMonth <= calculateLastMonthToPrice(today)) return undefined;
  return {
    en: `That month was published too early, so the clock ran fast then, or is wrong now (${today}).`,
    ja: `まだ掲載する時期ではない月ですので、掲載したときにパソコンの日付が進んでいたか、今の日付（${formatJapaneseDay(today)}）が誤っています。`,
  };
}

export function describeLaterVersionExists(from: Month): Message {
  const problem = {
    en: `there is a version from ${from} already.`,
    ja: `${formatJapaneseMonth(from)}検針分からの料金が、すでに登録されています。`,
  };
  return joinSentences(
    problem,
    describeRemedy("begin-later"),
    describeRemedy("insert-version"),
    describeRemedy("mend-earlier"),
  );
}

export function describeTariffStartMoveBlocked(
  movedFrom: Month,
  obstacleFrom: Month,
  isFirstVersion: boolean,
): Message {
  const isForward = obstacleFrom > movedFrom;
  const problem = {
    en: `there is a version from ${obstacleFrom} already, so the version from ${movedFrom} has to begin ${isForward ? "before" : "after"} that month.`,
    ja: `${formatJapaneseMonth(obstacleFrom)}検針分からの料金が登録されているため、${formatJapaneseMonth(movedFrom)}検針分からの料金は、その月より${isForward ? "前" : "後"}にしか変更できません。`,
  };
  return joinSentences(problem, describeRemedy(isFirstVersion ? "remove-and-add" : "move-past-version"));
}

export function describeTaxVersionNotMovable(from: Month, oldRate: Amount): Message {
  const changeMonth = addMonths(from, -1);
  const problem = {
    en: `the version from ${from} begins the new tax rate, so it cannot move. If the tax changes in another month, take this change back by entering ${formatAsPercent(oldRate)} from ${changeMonth}, and enter it again.`,
    ja: `${formatJapaneseMonth(from)}検針分からの料金は、新しい消費税率の始まりのため、月を変更できません。税率の変わる月が違う場合は、${formatJapaneseMonth(changeMonth)}からの税率を${formatAsPercent(oldRate)}と登録して取り消し、登録し直してください。`,
  };
  return joinSentences(
    problem,
    describeRemedy({ kind: "change-tax", rate: oldRate, from: changeMonth }),
    describeRemedy("insert-version"),
  );
}

export function describeDifferentStartMonths(groups: readonly { month: Month; names: string[] }[]): Message {
  const list = joinMessages(
    groups.map(({ month, names }) => prefixWithLabel(toLocalizedMonth(month), summariseNames(names))),
    { en: "; ", ja: "／" },
  );
  const problem = {
    en: `The versions that could be moved begin in different months (${list.en}).`,
    ja: `月を変更できる料金の開始月が、区域によって異なります（${list.ja}）。`,
  };
  return joinSentences(problem, describeRemedy("name-areas"));
}

export const NO_TARIFF_VERSION_TO_MOVE_MESSAGE: Message = joinSentences(
  { en: "There is no unpublished version to move.", ja: "月を変更できる、掲載前の料金がありません。" },
  describeRemedy("move-published"),
);

/** Warns that an upcoming version keeps its first month, in case the clerk meant to move it. */
export function describeUpcomingTariffNotMoved(from: Month, hasThesePrices: boolean): LocalizedText {
  if (hasThesePrices)
    return {
      en: `these prices are already in the version from ${from}, which still begins in that month.`,
      ja: `この料金は、${formatJapaneseMonth(from)}検針分からの料金として登録済みです。適用を始める月は、そのままです。`,
    };
  return {
    en: `the version from ${from} stays too, and this one follows it.`,
    ja: `${formatJapaneseMonth(from)}検針分からの改定も、そのまま残ります。今回の料金は、その次の改定になります。`,
  };
}

/** Warns that a tariff change is not fully cancelled, because the sheet has no columns for some of its items. */
export function describePartlyCancelledTariffChange(from: Month, items: readonly string[]): LocalizedText {
  const { en, ja } = joinWithCommas(items);
  return {
    en: `the tariff change from ${from} is not fully cancelled, since the sheet has no column for: ${en}. To cancel it, add those columns with their old values, or with なし (none).`,
    ja: `${formatJapaneseMonth(from)}検針分からの改定のうち、表にない次の項目は残ります：${ja}。改定を取りやめる場合は、これらの列も加えて、前の値か「なし」を入力してください。`,
  };
}

export const NEW_CUSTOMER_DAY_DROPPED_MESSAGE: LocalizedText = {
  en: "moving the version removes its start day for new customers. If there is one, write it under 新規のお客さまへの適用開始日.",
  ja: "月を変更すると、「新規のお客さまへの適用開始日」はなくなります。必要であれば、その列に新しい日付を入力してください。",
};

export const REMOVED_VERSION_NOT_RESTORED_MESSAGE: LocalizedText = {
  en: "A version that was removed when the area was ended does not come back. Import it again.",
  ja: "終了の登録で削除された改定があれば、元には戻りませんので、取り込み直してください。",
};

/** Warns that a row adds a new plan, in case its name is only a different spelling of an existing plan's. */
export function describeUnmatchedPricePlanAdded({ name }: Plan, previousVersion: Terms): LocalizedText {
  const ids = joinWithCommas(previousVersion.plans.map(({ id }) => id));
  const existingNames = joinWithCommas(previousVersion.plans.map((plan) => quoteUserText(plan.name)));
  return {
    en: `${quoteUserText(name).en} is added as a new plan, and ${existingNames.en} stays as it is. To change that one, write its name; to rename it, write its id under プランID: ${ids.en}.`,
    ja: `${quoteUserText(name).ja}を新しい契約種別として追加します。${existingNames.ja}は、そのまま残ります。そちらの改定であれば、名前を合わせてください。名前の変更であれば、「プランID」の列に、そのID（${ids.ja}）を入力します。`,
  };
}

export function describeEndedAreaSkipped(until: Month): LocalizedText {
  return {
    en: `its supply ends with ${until}, so its row was left out. To begin it again, write なし (none) under 最後の検針月 (last meter month).`,
    ja: `${formatJapaneseMonth(until)}検針分で供給を終える区域のため、この行は取り込みません。供給を再開する場合は、「最後の検針月」の列に「なし」と入力してください。`,
  };
}

export function describeAreaEndBeforePublishedMonth(newestPublishedMonth: Month, today: Day): Message {
  const problem = {
    en: `${newestPublishedMonth} is already published, so the last month cannot be earlier.`,
    ja: `${formatJapaneseMonth(newestPublishedMonth)}検針分まで掲載済みのため、最後の検針月は、その月以降にしてください。`,
  };
  const earlyPublication = describeEarlyPublication(newestPublishedMonth, today);
  return joinSentences(problem, earlyPublication, earlyPublication && describeRemedy("end-or-withdraw"));
}

export function describeAreaEndBeforeTariffStart(from: Month): LocalizedText {
  return {
    en: `there is a version from ${from}, so the last month cannot be earlier.`,
    ja: `${formatJapaneseMonth(from)}検針分からの料金が登録されているため、最後の検針月は、その月以降にしてください。`,
  };
}

export function describeNoVersionToMend(versions: readonly Terms[], month: Month): LocalizedText {
  const startMonths = joinWithCommas(versions.map(({ from }) => toLocalizedMonth(from)));
  return {
    en: `no version is in force in ${month}. Give a month in which the wrong version applies. The versions begin in ${startMonths.en}.`,
    ja: `${formatJapaneseMonth(month)}検針分の料金は、登録されていません。誤りのある期間を選び直すか、この行を消してください（登録されているのは、${startMonths.ja}からの料金です）。`,
  };
}

/**
 * Warns that later versions have the same wrong value as the version being mended. They can be mended together only
 * before the plan is applied, because afterwards the wrong value is no longer there to match.
 */
export function describeMistakeInLaterVersions(months: readonly Month[]): Message {
  const startMonths = joinWithCommas(months.map(toLocalizedMonth));
  const problem = {
    en: `the old value stays in the version from ${startMonths.en}.`,
    ja: `${startMonths.ja}検針分からの料金には、直す前の値が残っています。`,
  };
  const perVersionRemedies = months.map((month) => describeRemedy({ kind: "mend-version", month }));
  const afterwards = {
    en: "Once this mend is written, that no longer works.",
    ja: "反映した後は、一緒には直せません。",
  };
  return joinSentences(problem, describeRemedy("mend-later"), afterwards, ...perVersionRemedies);
}

/** Warns that `--mend-later` left a later version alone, because the sheet changed nothing in the earlier one. */
export function describeLaterVersionNotMended(month: Month): Message {
  const problem = {
    en: `nothing was mended, so the version from ${month} is unchanged too. Check it for mistakes.`,
    ja: `直すところがないため、${formatJapaneseMonth(month)}検針分からの料金も、そのままです。誤りが残っていないか、確かめてください。`,
  };
  return joinSentences(problem, describeRemedy({ kind: "mend-version", month }));
}

/**
 * Warns that a change cannot be copied to a later version. It alters the structure of a price table that has other
 * figures there, or a figure that was typed anew for another tax rate.
 */
export function describeLaterPriceTableNotMendable(month: Month): Message {
  const problem = {
    en: `this change is to a price table that has other figures in the version from ${month}, so it cannot be copied there. Check that version.`,
    ja: `${formatJapaneseMonth(month)}検針分からの料金は、変更する表の内容が異なるため、その表は一緒には直せません。そちらにも同じ変更が必要でないか、確かめてください。`,
  };
  return joinSentences(problem, describeRemedy({ kind: "mend-version", month }));
}

export function describeSheetResemblesOtherVersion(closerVersionMonth: Month, baseVersionMonth: Month): LocalizedText {
  return {
    en: `the sheet is more like the version from ${closerVersionMonth} than the one from ${baseVersionMonth}, which it would change or follow. Check that the sheet is for the right period.`,
    ja: `この表は、書き換えのもとになる${formatJapaneseMonth(baseVersionMonth)}検針分からの料金よりも、${formatJapaneseMonth(closerVersionMonth)}検針分からの料金に近い内容です。別の期間の表でないか、確かめてください。`,
  };
}

export function describeReservedWindowsFileName(code: string): LocalizedText {
  return {
    en: `Windows allows no file to be called "${code}". Give the area another code, such as ${code}-1.`,
    ja: `「${code}」は、Windowsでファイルの名前に使えないため、区域コードにできません。「${code}-1」など、別のコードにしてください。`,
  };
}
