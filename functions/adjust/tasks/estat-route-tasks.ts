import { addMonths } from "../../core/calendar.ts";
import { describeTaskForEngineer, joinLines, joinSentences, type LocalizedText } from "../../core/localization.ts";
import { ESTAT_DOWNLOAD_ROUTE_NAMES, type EstatDownloadRouteName } from "../../statistics/downloading/estat-route.ts";
import { calculateEarliestAllFiguresOutDay, calculateLastMonthToPrice } from "../../statistics/release-schedule.ts";
import { type AllAreasPublicationStatus } from "../status/company-status.ts";
import { type TaskDraft } from "./task.ts";

const BROKEN_ESTAT_ROUTE_HEADINGS: Record<EstatDownloadRouteName, LocalizedText> = {
  api: {
    en: "e-Stat's API cannot be read. Its pages still work, so no price is delayed.",
    ja: "e-StatのAPIを利用できません。e-Statのページからは取得できているため、掲載は遅れません。",
  },
  page: {
    en: "e-Stat's pages cannot be read. Its API still works, so no price is delayed.",
    ja: "e-Statのページを読み取れません。APIからは取得できているため、掲載は遅れません。",
  },
};

const BOTH_ESTAT_ROUTES_BROKEN_HEADING: LocalizedText = {
  en: "Neither e-Stat's API nor its pages can be read, so no new statistics arrive.",
  ja: "e-StatのAPIからも、ページからも、貿易統計を取得できません。",
};

const BROKEN_ESTAT_ROUTE_ADVICE: Record<EstatDownloadRouteName, LocalizedText> = {
  api: {
    en: "Check the application id in GENCHO_ESTAT_APP_ID or, on a stack, in the parameter that estatAppIdParameter names.",
    ja: "アプリケーションID（パソコンでは GENCHO_ESTAT_APP_ID、AWSでは estatAppIdParameter のパラメーター）を確認してください。",
  },
  page: {
    en: "If e-Stat has changed its pages, gencho needs updating.",
    ja: "e-Statのページの作りが変わった場合は、genchoの更新が必要です。",
  },
};

const TASK_ENDS_BY_ITSELF_MESSAGE: LocalizedText = {
  en: "This task ends with the first fetch in which both routes work.",
  ja: "両方から取得できるようになれば、この作業はなくなります。",
};

/** Makes one task of the routes to e-Stat's files that failed in the last fetch. It is due before the next release. */
export function listEstatRouteTasks({ failedEstatRoutes, inputs: { today } }: AllAreasPublicationStatus): TaskDraft[] {
  const routes = ESTAT_DOWNLOAD_ROUTE_NAMES.filter((route) => failedEstatRoutes[route]);
  const [first, second] = routes;
  if (!first) return [];
  const findings = routes.map((route) => joinSentences(failedEstatRoutes[route], BROKEN_ESTAT_ROUTE_ADVICE[route]));
  const releaseDay = calculateEarliestAllFiguresOutDay(undefined, calculateLastMonthToPrice(today));
  const nextMonthsReleaseDay = calculateEarliestAllFiguresOutDay(
    undefined,
    addMonths(calculateLastMonthToPrice(today), 1),
  );
  return [
    {
      code: "fix-fetch",
      cause: routes.join(),
      subjects: [],
      // With no route left, this month's release is missed even if its earliest day has passed.
      deadline: second || today <= releaseDay ? releaseDay : nextMonthsReleaseDay,
      heading: second ? BOTH_ESTAT_ROUTES_BROKEN_HEADING : BROKEN_ESTAT_ROUTE_HEADINGS[first],
      details: [describeTaskForEngineer(joinLines(...findings)), TASK_ENDS_BY_ITSELF_MESSAGE],
    },
  ];
}
