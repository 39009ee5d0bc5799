import { type VNode } from "preact";
import { describePublicationObstacle } from "../../adjust/gap-messages.ts";
import { toRemedyMonthAndAreaArguments } from "../../adjust/grouped-messages.ts";
import { findOpenCorrectionDoubt, fingerprintHeldMonth } from "../../adjust/holds/approval-plan.ts";
import { hasDoubtfulHold } from "../../adjust/holds/hold.ts";
import { isMonthCorrectable } from "../../adjust/reprice.ts";
import { selectPriceProblemsOfMonths } from "../../adjust/status/area-status.ts";
import { listPublishedPriceTasks } from "../../adjust/tasks/published-price-tasks.ts";
import { TASK_KINDS } from "../../adjust/tasks/task.ts";
import { formatJapaneseMonth } from "../../core/calendar.ts";
import { keepTruthy } from "../../core/lists.ts";
import { joinLines, keepUntranslated } from "../../core/localization.ts";
import { Refusal } from "../../core/refusal.ts";
import { parseMonth } from "../../input/dates.ts";
import { DocumentSections, NoticeBanners } from "../../notice/html/blocks.tsx";
import { NavigationLinks } from "../../notice/html/page-layout.tsx";
import { formatMeterMonth } from "../../notice/japanese-format.ts";
import { readAreaStatusAndNotice } from "../../operations/status/status.ts";
import { type AreaAheadOnSite, describeAreaAheadOnSite } from "../../publish/site-agreement.ts";
import { getAreaEndMonth } from "../../tariff/area.ts";
import { ChangeForm } from "../components/change-form.tsx";
import {
  ApproveMonthsForm,
  DoubtReasonsAndAdvice,
  formatHeldMonthsStatusLabel,
  HandEnteredFiguresWarning,
  MonthReviewLinks,
  RequestApprovalAgainForm,
} from "../components/holds.tsx";
import { LinkButton, TitledPanel } from "../components/layout.tsx";
import { AlertBoxes, MessagesWithRemedyButtons } from "../components/messages.tsx";
import { IfPermitted } from "../components/permissions.tsx";
import { type DeskPage, type PageRequest } from "../desk.ts";
import { formatBreakdownOrDash } from "../formatting.ts";
import { buildCorrectionPageUrl } from "../message-formatter.ts";
import { buildChangePlanPageUrl } from "../plan-address.ts";

const MAX_MONTH_LINKS = 12;

/**
 * Renders one area's notice for a month, with any hold or difference that needs a decision, and links to end or
 * withdraw the area.
 */
export async function renderAreaMonthPage({ workspace, parameters }: PageRequest): Promise<DeskPage> {
  const requestedMonth = parseMonth(parameters.month ?? "");
  const { status, months, month, view, reworded } = await readAreaStatusAndNotice(
    workspace,
    parameters.id ?? "",
    requestedMonth,
  );
  const [area] = status.areas;
  const ledgerProblem = status.site.ahead.get(parameters.id ?? "");
  if (ledgerProblem && (ledgerProblem.isWithdrawalLost || !area))
    return {
      title: area?.name ?? "台帳にない区域",
      content: <LedgerBehindSitePanels problem={ledgerProblem} />,
    };
  if (!area) throw new Refusal(keepUntranslated("この区域は見つかりません。"));
  const areaParameter = { area: area.area };
  const noticePdfUrl = `/files/notices.pdf?${new URLSearchParams({ ...areaParameter, month, draft: "yes" })}`;
  if (area.withdrawn) {
    const content = [
      <p key="state">この区域は、掲載を終了しています。</p>,
      <ChangeForm key="form" request={{ kind: "reinstate", ...areaParameter }} button="掲載を再開する" />,
    ];
    return { title: area.name, content };
  }

  const tariff = status.tariffs.areas.find(({ id }) => id === area.area);
  const lastSupplyMonth = tariff && getAreaEndMonth(tariff);
  const held = area.held.find((each) => each.month === month);
  const priceTasks = listPublishedPriceTasks([selectPriceProblemsOfMonths(area.openProblems, [month])]);
  const isStanding = area.differing.some(
    (each) => each.month === month && isMonthCorrectable(each) && !area.openProblems.differing.includes(each),
  );
  const obstacle = view ? undefined : area.gaps.find((gap) => gap.month === month)?.obstacle;
  const refusal = area.refused.find((each) => each.month === month)?.reason;
  const noNoticeReason =
    refusal ?? (obstacle && describePublicationObstacle(obstacle, [month], status.inputs.fuelPrices));
  const content = (
    <>
      <AlertBoxes kind="fault" messages={keepTruthy(ledgerProblem && describeAreaAheadOnSite(ledgerProblem))} />
      <NavigationLinks
        label="検針月"
        kind="buttons"
        links={months.slice(-MAX_MONTH_LINKS).map((each) => [formatJapaneseMonth(each), `/areas/${area.area}/${each}`])}
      />
      {held && (
        <TitledPanel
          title={`${formatHeldMonthsStatusLabel([held])}${hasDoubtfulHold(held) ? "：掲載を止めています" : ""}`}
          kind={hasDoubtfulHold(held) ? "doubt" : "next"}
        >
          {hasDoubtfulHold(held) ? (
            <DoubtReasonsAndAdvice months={[held]} />
          ) : (
            <p>下の下書きを確認して、承認してください。</p>
          )}
          {held.breakdown && <p>{`ガス料金：${formatBreakdownOrDash(held.breakdown)}`}</p>}
          <HandEnteredFiguresWarning
            summaries={area.listMonthSummaries().filter((each) => each.month === month)}
            name="held"
          />
          <p class="note">{`確認番号 ${fingerprintHeldMonth(held)}（この画面を開いた後に金額が変わると、承認されません）`}</p>
          <AlertBoxes kind="caution" messages={keepTruthy(findOpenCorrectionDoubt([held])?.message)} />
          <RequestApprovalAgainForm months={[held]} />
          <ApproveMonthsForm months={[held]} />
          <MonthReviewLinks months={[held]} area={area.area} />
        </TitledPanel>
      )}
      {priceTasks.map(({ code, cause, heading, details }) => (
        <TitledPanel key={code + cause} title={TASK_KINDS[code].title.ja} kind="doubt">
          <MessagesWithRemedyButtons messages={[joinLines(heading, ...details)]} />
        </TitledPanel>
      ))}
      {isStanding && (
        <TitledPanel title="掲載した金額のままにしています">
          <p>今の設定で計算すると金額が異なりますが、訂正しないと決めた月です。</p>
          <LinkButton
            href={`/correct?${new URLSearchParams({ ...areaParameter, months: month })}`}
            label="訂正の内容を確認する"
          />
        </TitledPanel>
      )}
      {reworded.length > 0 && (
        <TitledPanel title="掲載した後に、名前などの記載が変わっています">
          <p>金額は変わりません。掲載済みのお知らせの記載も直すかどうかは、任意です。</p>
          <LinkButton
            href={buildCorrectionPageUrl(toRemedyMonthAndAreaArguments(reworded))}
            label="記載の訂正を確認する"
          />
        </TitledPanel>
      )}
      {view ? (
        <article class="panel">
          <h2>{view.title}</h2>
          <NoticeBanners banners={view.banners} />
          <p>{view.lead}</p>
          <div class="row">
            <LinkButton href={noticePdfUrl} newTab label="PDFで見る" />
            <LinkButton href={`${noticePdfUrl}&only=adjustment`} newTab label="掲示・配布用の調整額表（PDF）" />
          </div>
          <DocumentSections sections={view.sections.filter(({ id }) => id !== "quick")} nested />
        </article>
      ) : (
        <AlertBoxes kind="caution" messages={[noNoticeReason ?? keepUntranslated("この月のお知らせはありません。")]} />
      )}
      <TitledPanel title="この区域をやめるとき">
        <p>
          {lastSupplyMonth
            ? `この区域は、${formatMeterMonth(lastSupplyMonth)}で供給を終了します。`
            : "供給を終えるときは、最後の検針月を決めます。それまでのお知らせは、そのまま残ります。"}
        </p>
        <div class="row">
          {tariff && (
            <LinkButton
              href={`/end/${area.area}`}
              label={lastSupplyMonth ? "供給の終了を変更する" : "供給を終了する"}
              permission="end-area"
            />
          )}
          {area.months.length === 0 && (
            <LinkButton
              href={buildChangePlanPageUrl({ kind: "remove-area", ...areaParameter })}
              label="この区域を削除する"
              permission="remove-area"
            />
          )}
          <IfPermitted permission="withdraw" label="掲載を終了する">
            <a href={`/withdraw/${area.area}`}>過去の分も含めて、掲載を終了する</a>
          </IfPermitted>
        </div>
      </TitledPanel>
    </>
  );
  return { title: `${area.name}　${formatMeterMonth(month)}`, content, shownWarnings: status.cautions };
}

/**
 * Shown when the site has something of an area that the ledger lacks, as after restoring an old backup. Only a person
 * can decide whether the area should then be withdrawn or reinstated.
 */
function LedgerBehindSitePanels({ problem }: { problem: AreaAheadOnSite }): VNode {
  const { area, isWithdrawalLost } = problem;
  return (
    <>
      <AlertBoxes kind="fault" messages={[describeAreaAheadOnSite(problem)]} />
      <TitledPanel title="この区域を、掲載終了にする">
        <LinkButton href={`/withdraw/${area}`} label="掲載終了の内容を確認する" />
      </TitledPanel>
      {isWithdrawalLost && (
        <TitledPanel title="この区域を、掲載中にする">
          <ChangeForm request={{ kind: "reinstate", area }} button="掲載を再開する" />
        </TitledPanel>
      )}
    </>
  );
}
