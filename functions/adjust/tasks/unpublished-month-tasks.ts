import { describeMonthRanges } from "../../core/calendar.ts";
import { groupByKey, keepTruthy } from "../../core/lists.ts";
import { describeRemedy, joinLines, joinWithCommas, prefixWithLabel } from "../../core/localization.ts";
import { describeFault } from "../../input/fault.ts";
import { describeAreaName } from "../../pricing/price-month.ts";
import { type Terms } from "../../pricing/terms.ts";
import { describeAreaAheadOnSite } from "../../publish/site-agreement.ts";
import {
  calculateEarliestAllFiguresOutDay,
  calculateLatestDueMonth,
  calculatePublicationDeadline,
} from "../../statistics/release-schedule.ts";
import { isBeforePublishingStarts, versionIn } from "../../tariff/area.ts";
import { isTaxRateValidForMonth } from "../../tariff/national.ts";
import { listBrokenAreaFaults } from "../../tariff/tariffs.ts";
import { describeRefusedMonths, groupPublicationGapsByObstacle } from "../gap-messages.ts";
import { isPublicationLate, type PublicationGap } from "../gaps.ts";
import { type AreaAndMonth, describeAreaMonths, toAreaAndMonth, truncateDetailMessages } from "../grouped-messages.ts";
import { type AreaStatus } from "../status/area-status.ts";
import { type AllAreasPublicationStatus } from "../status/company-status.ts";
import { findUpcomingMonthsMissingSubsidy } from "../subsidy-warnings.ts";
import { listHoldTasks } from "./hold-tasks.ts";
import { type TaskAreaMonth, type TaskCode, type TaskDraft } from "./task.ts";

// The tasks that stand between a month and the site: a fault, a missing figure, a hold, or a run that is still to come.

/** What each kind of task below is found from. */
interface UnpublishedMonthTaskContext extends AllAreasPublicationStatus {
  gaps: PublicationGap[];
  findVersion(month: AreaAndMonth): Terms | undefined;
  toSubject(month: AreaAndMonth & { figuresHash?: string }): TaskAreaMonth;
}

/** Lists the tasks of the `workable` areas, and the task to restore the ledger for the others. */
export function listUnpublishedMonthTasks(status: AllAreasPublicationStatus, workable: AreaStatus[]): TaskDraft[] {
  const tariffsById = new Map(status.inputs.tariffs.areas.map((area) => [area.id, area]));
  const overdueMonthsByArea = new Map(status.areas.map(({ area, overdue }) => [area, overdue?.month]));
  const findVersion = ({ area, month }: AreaAndMonth): Terms | undefined => {
    const tariff = tariffsById.get(area);
    return tariff && versionIn(tariff, month);
  };
  const toSubject: UnpublishedMonthTaskContext["toSubject"] = ({ area, name, month, figuresHash }) => {
    const deadline = calculatePublicationDeadline(findVersion({ area, name, month }), month);
    return { area, name, month, deadline, isOverdue: overdueMonthsByArea.get(area) === month, figuresHash };
  };
  const months = { ...status, areas: workable, gaps: workable.flatMap(({ gaps }) => gaps), findVersion, toSubject };
  return [
    ...listLedgerRestoreTasks(months),
    ...listBrokenTariffTasks(months),
    ...listMissingTariffTasks(months),
    ...listRefusedMonthTasks(months),
    ...listLatePublishFromTasks(months),
    ...listMissingFigureTasks(months),
    ...listHoldTasks(
      workable.flatMap(({ held }) => held),
      toSubject,
    ),
    ...listComingSubsidyTasks(months),
    ...listPublishTasks(months),
  ];
}

function listLedgerRestoreTasks({ site, schedule, inputs, toSubject }: UnpublishedMonthTaskContext): TaskDraft[] {
  const ahead = [...site.ahead.values()];
  if (ahead.length === 0) return [];
  const month = calculateLatestDueMonth(inputs.today);
  const names = joinWithCommas(ahead.map(({ area, name }) => describeAreaName({ id: area, name })));
  const task: TaskDraft = {
    code: "restore",
    // On a laptop the clerk restores a backup herself, at the desk.
    role: schedule ? "engineer" : "clerk",
    subjects: ahead.map(({ area, name }) => toSubject({ area, name, month })),
    heading: {
      en: `The site has more than the ledger, so these areas are stopped: ${names.en}`,
      ja: `台帳がサイトより古いため、止めている区域があります：${names.ja}`,
    },
    details: truncateDetailMessages(ahead.map(describeAreaAheadOnSite)),
  };
  return [task];
}

function listBrokenTariffTasks({
  inputs: { tariffs, today },
  gaps,
  toSubject,
}: UnpublishedMonthTaskContext): TaskDraft[] {
  // An area that has never been published, or has ended, has no gap. Its task is then about the month that is due.
  const months = [...tariffs.broken.keys()].flatMap((area): AreaAndMonth[] => {
    const blocked = gaps.filter((gap) => gap.area === area && gap.obstacle.kind === "broken");
    return blocked.length > 0 ? blocked : [{ area, name: area, month: calculateLatestDueMonth(today) }];
  });
  if (months.length === 0) return [];
  const areaMonths = describeAreaMonths(months);
  const heading = {
    en: `Cannot be priced, because the area's file has a fault: ${areaMonths.en}`,
    ja: `料金表の設定に誤りがあるため、計算できません：${areaMonths.ja}`,
  };
  const details = [...listBrokenAreaFaults(tariffs).map(describeFault), describeRemedy("check")];
  return [{ code: "fix-tariff", cause: "broken", subjects: months.map(toSubject), heading, details }];
}

function listMissingTariffTasks(months: UnpublishedMonthTaskContext): TaskDraft[] {
  const gaps = months.gaps.filter(({ obstacle }) => obstacle.kind === "no-file");
  return listPublicationGapTasks("fix-tariff", gaps, months).map((task) => ({
    ...task,
    role: months.schedule ? "engineer" : "clerk",
  }));
}

/** The clerk can enter a change of tax herself. Any other reason why a tariff gives no price needs an engineer. */
function listRefusedMonthTasks({ areas, inputs, findVersion, toSubject }: UnpublishedMonthTaskContext): TaskDraft[] {
  const lacksTaxChange = ({ area, name, refused }: AreaStatus): boolean =>
    refused.every(({ month }) => {
      const terms = findVersion({ area, name, month });
      return terms && !isTaxRateValidForMonth(inputs.tariffs.national, month, terms.tax.rate);
    });
  const refusedAreas = areas.filter(({ refused }) => refused.length > 0);
  return [...groupByKey(refusedAreas, lacksTaxChange)].map(([isAboutTax, group]) => {
    const months = group.flatMap(({ area, name, refused }) => refused.map(({ month }) => ({ area, name, month })));
    return {
      code: "fix-tariff",
      ...(isAboutTax ? { cause: "tax-rate", role: "clerk" } : { cause: "refused" }),
      subjects: months.map(toSubject),
      heading: prefixWithLabel(
        { en: "The tariff cannot price", ja: "今の料金表では計算できません" },
        describeAreaMonths(months),
      ),
      details: group.flatMap(({ area, name, refused }) => describeRefusedMonths({ id: area, name }, refused)),
    };
  });
}

/** A `publishFrom` in the future stops an area that is already on the site, whose customers then see an old price. */
function listLatePublishFromTasks({ areas, inputs, toSubject }: UnpublishedMonthTaskContext): TaskDraft[] {
  const month = calculateLatestDueMonth(inputs.today);
  const outdatedIds = new Set(
    areas.filter(({ recorded, withdrawn }) => recorded && recorded < month && !withdrawn).map(({ area }) => area),
  );
  const months = inputs.tariffs.areas
    .filter((area) => outdatedIds.has(area.id) && versionIn(area, month) && isBeforePublishingStarts(area, month))
    .map((area) => toAreaAndMonth(area, month));
  if (months.length === 0) return [];
  const heading = prefixWithLabel(
    { en: "Not published, because publishFrom is later", ja: "掲載を始める検針月が先のため、掲載が止まっています" },
    describeAreaMonths(months),
  );
  const advice = {
    en: "Earlier months are on the site, so customers see an old price. Correct publishFrom in company.yaml or the area's file, or withdraw the area until then.",
    ja: "お客さまには、前の月の料金が表示されたままです。company.yaml か区域ファイルの publishFrom を直すか、それまで区域を掲載の対象から外してください。",
  };
  return [
    { code: "fix-tariff", cause: "late-publish-from", subjects: months.map(toSubject), heading, details: [advice] },
  ];
}

function listMissingFigureTasks(months: UnpublishedMonthTaskContext): TaskDraft[] {
  const gapsByCode = groupByKey(months.gaps, (gap) => chooseTaskForMissingFigures(gap, months));
  return [...gapsByCode].flatMap(([code, gaps]) => (code ? listPublicationGapTasks(code, gaps, months) : []));
}

/** Chooses the task of a month that waits for figures. There is none while a person could only wait too. */
function chooseTaskForMissingFigures(
  gap: PublicationGap,
  { inputs, schedule, findVersion }: UnpublishedMonthTaskContext,
): TaskCode | undefined {
  const { obstacle, urgency, month } = gap;
  if (!("needs" in obstacle) || urgency === "history") return undefined;
  if (obstacle.kind === "code-change") return "update-gencho";
  if (inputs.today < calculateEarliestAllFiguresOutDay(findVersion(gap), month)) return undefined;
  if (obstacle.kind === "revised" || obstacle.series.length > 0) return "enter-figures";
  const willScheduleFetch = schedule && !schedule.hasFetchFailed && !isPublicationLate(gap);
  return willScheduleFetch ? undefined : "import-statistics";
}

function listPublicationGapTasks(
  code: TaskCode,
  gaps: readonly PublicationGap[],
  { inputs, toSubject }: UnpublishedMonthTaskContext,
): TaskDraft[] {
  return groupPublicationGapsByObstacle(gaps, inputs.fuelPrices).map(
    ({ cause, gaps: group, heading, explanation }) => ({
      code,
      cause,
      subjects: group.map(toSubject),
      heading,
      details: [explanation],
      failsRun: code === "update-gencho",
    }),
  );
}

function listComingSubsidyTasks({ inputs, gaps, toSubject }: UnpublishedMonthTaskContext): TaskDraft[] {
  const missing = findUpcomingMonthsMissingSubsidy(inputs, gaps);
  if (missing.length === 0) return [];
  const months = describeMonthRanges(missing.map(({ month }) => month));
  const areaMonths = describeAreaMonths(missing);
  const heading = {
    en: `Will be held when the statistics come out: ${areaMonths.en}`,
    ja: `このままでは、貿易統計の公表日に保留になります：${areaMonths.ja}`,
  };
  const problem = {
    en: `The subsidy for meter month ${months.en} is not confirmed.`,
    ja: `${months.ja}検針分の国の支援額が、まだ確認できていません。`,
  };
  return [
    {
      code: "enter-subsidy",
      subjects: missing.map(toSubject),
      heading,
      details: [problem, describeRemedy("import-subsidy")],
    },
  ];
}

/** Makes one task of the months that are ready, and of whatever the ledger has that the site does not show yet. */
function listPublishTasks({ areas, site, inputs, gaps, toSubject }: UnpublishedMonthTaskContext): TaskDraft[] {
  const ready = areas.flatMap(({ area, name, ready }) => ready.map((month) => ({ area, name, month })));
  if (ready.length === 0 && !site.isSiteBehind) return [];
  const unpublished = gaps.filter(({ area, obstacle }) => obstacle.kind === "unpublished" && site.behind.has(area));
  // These areas have every month on the site, but a correction, a company's detail or an upgrade has outdated the
  // pages.
  const outdated = areas
    .filter(({ area }) => site.behind.has(area) && !unpublished.some((gap) => gap.area === area))
    .flatMap(({ area, name, recorded }) => (recorded ? { area, name, month: recorded } : []));
  const behindHeading = {
    en: unpublished.length > 0 ? "Recorded, but not on the site" : "The site's pages need to be rendered again",
    ja: "サイトに反映できていない内容があります",
  };
  const heading = joinLines(
    ready.length > 0 && prefixWithLabel({ en: "Ready to publish", ja: "掲載できます" }, describeAreaMonths(ready)),
    site.isSiteBehind && prefixWithLabel(behindHeading, describeAreaMonths([...unpublished, ...outdated])),
  );
  const subjects = [
    ...[...ready, ...unpublished].map(toSubject),
    ...outdated.map((month) => ({ ...toSubject(month), deadline: inputs.today })),
  ];
  return [{ code: "publish", subjects, heading, details: keepTruthy(site.readFailure, describeRemedy("run")) }];
}
