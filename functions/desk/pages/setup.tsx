import { type ComponentChildren, type VNode } from "preact";
import { useContext } from "preact/hooks";
import { type Day, getMonthOfDay } from "../../core/calendar.ts";
import { type LoadedCompanyFile } from "../../tariff/company.ts";
import { type AreaWithClosureLabel } from "../area-labels.ts";
import { AreaSheetUploadForm } from "../components/area-sheet-form.tsx";
import { PriceAuditUploadForm } from "../components/calculator-pages.tsx";
import { CompanyDetailsForm } from "../components/company-form.tsx";
import { MigrateFoundProjectForms } from "../components/folder-panels.tsx";
import { findSubmissionToRefill } from "../components/forms.tsx";
import { LinkButton } from "../components/layout.tsx";
import { PageRequestContext } from "../components/page-request-context.ts";

interface FirstTimeSetupProps {
  areas: readonly AreaWithClosureLabel[];
  company: LoadedCompanyFile;
  today: Day;
  /** True at the hosted desk, where restoring a backup is the engineer's work. */
  isHosted: boolean;
  /** The project folders of an earlier gencho release that were found on this computer. */
  projects: readonly string[];
}

/** Guides a new user through the steps up to the first notice. Each step collapses once it is done. */
export function FirstTimeSetupSteps({ areas, company, today, isHosted, projects }: FirstTimeSetupProps): VNode {
  const hasCompany = company.settings.name !== undefined;
  const hasAreas = areas.length > 0;
  const defaultStartMonth = areas[0]?.versions.at(-1)?.from ?? getMonthOfDay(today);
  return (
    <>
      {isHosted ? (
        !hasAreas && (
          <p class="box">
            以前からgenchoを使っている場合は、ここには何も入力せずに、システムのご担当者に「台帳の控え」を渡してください。
          </p>
        )
      ) : (
        <div class="box">
          <p>以前にgenchoを使っていて、パソコンを替えた場合は、入力し直さずに、保存しておいた控えから戻します。</p>
          <div class="row">
            <LinkButton href="/restore" label="控えから戻す" />
            <LinkButton href="/restore#take-over" label="以前のバージョンのフォルダーを引き継ぐ" />
          </div>
          <MigrateFoundProjectForms projects={projects} />
        </div>
      )}
      <p>初めての場合は、最初のお知らせを掲載するまで、上から順に進めてください。</p>
      <CollapsibleSetupStep
        formId="apply edit-company"
        title="1. 会社の情報を入力する"
        isDone={hasCompany}
        isOpen={!hasCompany}
      >
        <CompanyDetailsForm file={company} primary={!hasCompany} proposesApproval={!hasCompany && !hasAreas} />
      </CollapsibleSetupStep>
      <CollapsibleSetupStep
        formId="choose-sheet"
        title="2. 区域ごとの料金表を取り込む"
        isDone={hasAreas}
        isOpen={hasCompany && !hasAreas}
      >
        <AreaSheetUploadForm areas={areas} from={defaultStartMonth} today={today} primary={!hasAreas} />
      </CollapsibleSetupStep>
      <CollapsibleSetupStep formId="audit" title="3. 公表済みの料金と照らし合わせる" isOpen={hasAreas}>
        <p>すでに公表した単位料金の表を選んで、genchoの計算と1銭まで一致するか確かめます。</p>
        {hasAreas && <PriceAuditUploadForm today={today} />}
      </CollapsibleSetupStep>
      <CollapsibleSetupStep title="4. 最初のお知らせを掲載する" isOpen={hasAreas}>
        <p>
          一致したら、この下で金額を確認して掲載します。<strong>掲載した月の金額は、訂正でしか変えられません。</strong>
          {!isHosted && "以前にgenchoで掲載したことがある場合は、ここでやめて、上の「控えから戻す」を押してください。"}
        </p>
      </CollapsibleSetupStep>
    </>
  );
}

interface SetupStepProps {
  title: string;
  /** The id of the form inside the step, if it has one. */
  formId?: string;
  isDone?: boolean;
  isOpen: boolean;
  children: ComponentChildren;
}

/** One step of the setup. A step whose form is shown again stays open, so that its values and error are visible. */
function CollapsibleSetupStep({ title, formId, isDone, isOpen, children }: SetupStepProps): VNode {
  const pageRequest = useContext(PageRequestContext);
  const isRefilled = pageRequest && formId !== undefined && findSubmissionToRefill(pageRequest, formId) !== undefined;
  return (
    <details class="panel" open={isOpen || isRefilled}>
      <summary>{`${title}${isDone ? "（済み）" : ""}`}</summary>
      {children}
    </details>
  );
}
