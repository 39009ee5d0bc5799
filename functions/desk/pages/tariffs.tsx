import { type VNode } from "preact";
import { truncateDetailMessages } from "../../adjust/grouped-messages.ts";
import { compareByAreaName } from "../../core/area-order.ts";
import { DISABLED_CACHE, type ResultCacheLike } from "../../core/cache.ts";
import { addMonths, getMonthOfDay } from "../../core/calendar.ts";
import { keepTruthy } from "../../core/lists.ts";
import { joinSentences, keepUntranslated } from "../../core/localization.ts";
import { parseMonth } from "../../input/dates.ts";
import { describeFault } from "../../input/fault.ts";
import { renderHtmlBlock } from "../../notice/html/blocks.tsx";
import { buildTariffVersionSections } from "../../notice/view/tariff-versions.ts";
import { isStarterSampleArea } from "../../operations/project/init.ts";
import { calculatePublishingProgress } from "../../operations/status/monthly-progress.ts";
import { readWorkspaceStatus } from "../../operations/status/status.ts";
import { describeAreaName } from "../../pricing/price-month.ts";
import { listBrokenAreaFaults, loadTariffs } from "../../tariff/tariffs.ts";
import { type AreaWithClosureLabel, addClosureLabelsToAreas } from "../area-labels.ts";
import { AreaSheetUploadForm } from "../components/area-sheet-form.tsx";
import { CompanyDetailsForm } from "../components/company-form.tsx";
import { LinkButton, TitledPanel } from "../components/layout.tsx";
import { AlertBoxes } from "../components/messages.tsx";
import { MonthlyRemarkPanel } from "../components/monthly-remark.tsx";
import { IfPermitted } from "../components/permissions.tsx";
import { type DeskPage, type PageRequest } from "../desk.ts";
import { listUnchangedTariffPeriods } from "./tariff-slips.tsx";

const MAX_AREAS_EXPANDED = 3;
const UNDEPLOYED_DRAFT_MESSAGE = keepUntranslated("この画面の内容は、AWSのものと異なります。");

/** What can happen to a tariff, in the clerk's own words, with the place where each is dealt with. */
const TARIFF_EDIT_SCENARIO_LINKS = [
  { label: "これから料金が変わる", hint: "まだ掲載していない月からの改定や、区域の追加です。", href: "#revise" },
  { label: "改定を入れ忘れていた", hint: "改定前の料金のまま、掲載してしまったときです。", href: "/tariffs/forgotten" },
  {
    label: "数字や名前を間違えて登録した",
    hint: "その料金が始まった月から、ずっと誤っていたときです。",
    href: "#mend",
  },
  {
    label: "改定が始まる月を間違えた",
    hint: "改定の延期や、区域の最初の月の誤りも、こちらです。",
    href: "/tariffs/move",
  },
  { label: "消費税率が変わる", hint: "全区域の分を、一度に登録します。", href: "/tariffs/tax" },
  { label: "区域を間違えて登録した", hint: "試しに登録した区域などを削除します。", href: "/tariffs/remove" },
];

/**
 * Renders the page that shows every area's tariff, with the forms that change the tariffs and the company's details.
 */
export async function renderTariffsPage({ workspace, parameters }: PageRequest): Promise<DeskPage> {
  const status = await readWorkspaceStatus(workspace, { mayBeEmpty: true });
  const tariffs = status.draft ? await loadTariffs(workspace.folders) : status.tariffs;
  const company = tariffs.companyFile;
  const currentMonth = getMonthOfDay(status.today);
  const newestRecordedMonth = status.areas
    .flatMap(({ recorded }) => recorded ?? [])
    .sort()
    .at(-1);
  const areas = await addClosureLabelsToAreas(
    workspace,
    tariffs.areas.filter((area) => !isStarterSampleArea(area)),
  );
  const content = (
    <>
      <AlertBoxes
        kind="caution"
        messages={keepTruthy(status.draft && joinSentences(UNDEPLOYED_DRAFT_MESSAGE, status.draft))}
      />
      <AlertBoxes kind="fault" messages={listBrokenAreaFaults(tariffs).map(describeFault)} />
      {tariffs.warnings.length > 0 && (
        <details class="panel">
          <summary>{`設定についての注意が${tariffs.warnings.length}件あります（分からないものは、システムのご担当者へ）`}</summary>
          <AlertBoxes kind="caution" messages={truncateDetailMessages(tariffs.warnings.map(describeFault))} />
        </details>
      )}
      {areas.length > 0 && (
        <TitledPanel title="何がありましたか">
          <ul class="choices">
            {TARIFF_EDIT_SCENARIO_LINKS.map(({ label, hint, href }) => (
              <li key={href}>
                <a href={href}>{label}</a>
                <span class="note">{hint}</span>
              </li>
            ))}
          </ul>
        </TitledPanel>
      )}
      <TitledPanel id="revise" title="料金を改定する、区域を増やす">
        <AreaSheetUploadForm
          today={workspace.today}
          areas={areas}
          from={newestRecordedMonth ? addMonths(newestRecordedMonth, 1) : currentMonth}
        />
      </TitledPanel>
      {areas.length > 0 && (
        <>
          <TitledPanel id="mend" title="登録済みの料金の誤りを直す">
            <IfPermitted permission="edit-areas" label="誤りを直す">
              <p>誤りのある期間を選んでください。</p>
              <div class="row">
                {listUnchangedTariffPeriods(areas).map(({ from, label }) => (
                  <LinkButton key={from} href={`/tariffs/mend/${from}`} label={label} />
                ))}
              </div>
            </IfPermitted>
          </TitledPanel>
          <h2>登録されている料金</h2>
          {areas.toSorted(compareByAreaName).map((area) => (
            <AreaTariffVersionsPanel
              key={area.id}
              area={area}
              isOpen={areas.length <= MAX_AREAS_EXPANDED}
              cache={workspace.folders.cache ?? DISABLED_CACHE}
            />
          ))}
        </>
      )}
      <MonthlyRemarkPanel
        remarks={company.settings.remarks ?? {}}
        month={parseMonth(parameters.remark ?? "") ?? calculatePublishingProgress(status).month}
        currentMonth={currentMonth}
      />
      <TitledPanel id="company" title="会社情報">
        <p>お知らせに載る会社名や連絡先です。変えても、訂正にはなりません。</p>
        <CompanyDetailsForm file={company} proposesApproval={!company.settings.name && areas.length === 0} />
      </TitledPanel>
    </>
  );
  return { title: "料金表", content };
}

function AreaTariffVersionsPanel({
  area,
  isOpen,
  cache,
}: {
  area: AreaWithClosureLabel;
  isOpen: boolean;
  cache: ResultCacheLike;
}): VNode {
  const sections = cache.getOrCompute(`versions of ${area.id}`, [area.versions], () =>
    buildTariffVersionSections(area.versions),
  );
  return (
    <details class="panel tariff" open={isOpen}>
      <summary>{describeAreaName(area).ja + area.mark}</summary>
      {sections.map(({ heading, blocks }) => (
        <div key={heading}>
          <h3>{heading}</h3>
          {blocks.map(renderHtmlBlock)}
        </div>
      ))}
    </details>
  );
}
