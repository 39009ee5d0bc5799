import { type ComponentChildren, type VNode } from "preact";
import { useContext } from "preact/hooks";
import { type Day, monthOf } from "../../core/calendar.ts";
import { type Area } from "../../tariff/area.ts";
import { type CompanyFile } from "../../tariff/company.ts";
import { type ActionName } from "../actions/actions.ts";
import { CompanyForm } from "../parts/company-form.tsx";
import { LinkButton } from "../parts/layout.tsx";
import { FoundProjects } from "../parts/places.tsx";
import { VisitContext } from "../parts/said.tsx";
import { SheetForm } from "../parts/sheet-form.tsx";
import { AuditForm } from "../parts/trial.tsx";

interface SetupProps {
  areas: readonly Area[];
  company: CompanyFile;
  today: Day;
  /** Those of an earlier version that were found on this computer. */
  projects: readonly string[];
}

/** Leads to the first notice. Each step that is done folds away. */
export function Setup({ areas, company, today, projects }: SetupProps): VNode {
  const hasCompany = company.files.length > 0;
  const hasAreas = areas.length > 0;
  const first = areas[0]?.versions.at(-1)?.from ?? monthOf(today);
  return (
    <>
      <div class="box">
        <p>以前にgenchoを使っていて、パソコンを替えた場合は、入力し直さずに、保存しておいた控えから戻します。</p>
        <div class="row">
          <LinkButton href="/restore" label="控えから戻す" />
          <LinkButton href="/restore#take-over" label="以前のバージョンのフォルダーを引き継ぐ" />
        </div>
        <FoundProjects projects={projects} />
      </div>
      <p>初めての場合は、最初のお知らせを掲載するまで、上から順に進めてください。</p>
      <Stage form="company" title="1. 会社の情報を入力する" isDone={hasCompany} isOpen={!hasCompany && !hasAreas}>
        <CompanyForm file={company} primary={!hasAreas} />
      </Stage>
      <Stage
        form="choose-sheet"
        title="2. 区域ごとの料金表を取り込む"
        isDone={hasAreas}
        isOpen={hasCompany && !hasAreas}
      >
        <SheetForm areas={areas} from={first} primary={!hasAreas} />
      </Stage>
      <Stage form="audit" title="3. 公表済みの料金と照らし合わせる" isOpen={hasAreas}>
        <p>すでに公表した単位料金の表を選んで、genchoの計算と1銭まで一致するか確かめます。</p>
        {hasAreas && <AuditForm today={today} />}
      </Stage>
      <Stage title="4. 最初のお知らせを掲載する" isOpen={hasAreas}>
        <p>
          一致したら、この下で金額を確認して掲載します。<strong>掲載した月の金額は、訂正でしか変えられません。</strong>
          以前にgenchoで掲載したことがある場合は、ここでやめて、上の「控えから戻す」を押してください。
        </p>
      </Stage>
    </>
  );
}

interface StageProps {
  title: string;
  form?: ActionName;
  isDone?: boolean;
  isOpen: boolean;
  children: ComponentChildren;
}

/** A step whose form was just refused stays open, so that its fault shows. */
function Stage({ title, form, isDone, isOpen, children }: StageProps): VNode {
  const job = useContext(VisitContext)?.job;
  const wasRefused = job?.fault !== undefined && job.request.form === form;
  return (
    <details class="panel" open={isOpen || wasRefused}>
      <summary>{`${title}${isDone ? "（済み）" : ""}`}</summary>
      {children}
    </details>
  );
}
