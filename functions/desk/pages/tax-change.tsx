import { compareByAreaName } from "../../core/area-order.ts";
import { addMonths, formatJapaneseMonth, getMonthOfDay } from "../../core/calendar.ts";
import { formatAsPercent } from "../../core/decimal.ts";
import { parseMonth } from "../../input/dates.ts";
import { formatMeterMonth } from "../../notice/japanese-format.ts";
import { type ChangeRequestOfKind } from "../../operations/changes/change-request.ts";
import { type ChangePlanOfKind } from "../../operations/changes/plan-and-apply.ts";
import { AreaTariffChangesPanel } from "../components/area-changes.tsx";
import {
  CancelChangePlanLink,
  ChangeForm,
  ChangePlanWarningsAndPrices,
  formatChangePlanPendingNote,
} from "../components/change-form.tsx";
import {
  ActionForm,
  FileUploadField,
  InputField,
  MonthSelectField,
  SPREADSHEET_FILE_EXTENSIONS,
} from "../components/forms.tsx";
import { LinkButton, TitledPanel } from "../components/layout.tsx";
import { type DeskPage, type PageRequest } from "../desk.ts";

// The two pages of a change of the consumption tax: the form for the rate, and the plan.

const MAX_AREAS_EXPANDED = 3;

export async function renderTaxChangePage({ workspace, parameters }: PageRequest): Promise<DeskPage> {
  const from = parseMonth(parameters.from ?? "") ?? addMonths(getMonthOfDay(workspace.today), 1);
  const content = (
    <>
      <p>一度の登録で、全区域の料金を新しい税率に切り替えます。次の画面で、区域ごとの金額を確かめられます。</p>
      <ActionForm action="choose-tax" primary button="内容を確認する" purpose="消費税率の変更">
        <InputField name="rate" label="新しい消費税率（%）" type="number" value={parameters.rate?.replace("%", "")} />
        <MonthSelectField
          name="from"
          label="税率が変わる月"
          hint="法律で税率が変わる月です。その月の検針分までは前の税率、翌月の検針分から新しい税率になります。"
          value={from}
          span={[from, 24, 24]}
          formatLabel={formatJapaneseMonth}
        />
      </ActionForm>
      <p class="note">登録した変更を取り消すときは、同じ月を選び、前の税率を入力します。</p>
      <LinkButton href="/tariffs" label="やめる" />
    </>
  );
  return { title: "消費税率が変わる", content };
}

export function renderTaxChangePreviewPage(
  request: ChangeRequestOfKind<"change-tax">,
  plan: ChangePlanOfKind<"change-tax">,
): DeskPage {
  const { from, rate, firstMonth, areas } = plan.details;
  const changed = areas.filter(({ status }) => status === "changed").sort(compareByAreaName);
  const proposalUrl = `/files/areas.xlsx?${new URLSearchParams({ month: firstMonth, taxRate: rate })}`;
  const content = (
    <>
      <h2>{`変更${changed.length}区域・変更なし${areas.length - changed.length}区域`}</h2>
      <p>{`${formatMeterMonth(firstMonth)}から、消費税率を${formatAsPercent(rate)}にします。${formatMeterMonth(from)}までの税率は、変わりません。${formatChangePlanPendingNote(plan, "まだ反映していません。")}`}</p>
      <ChangePlanWarningsAndPrices plan={{ ...plan, priceChanges: [] }} />
      {changed.map((change) => (
        <AreaTariffChangesPanel key={change.area} change={change} isOpen={changed.length <= MAX_AREAS_EXPANDED} />
      ))}
      <ChangePlanWarningsAndPrices plan={{ ...plan, doubts: [], warnings: [], columns: [] }} />
      {changed.length > 0 && (
        <TitledPanel title="約款の金額と違うとき">
          <p>換算した金額の表をExcelで開き、約款の金額に書き換えて保存します。</p>
          <LinkButton href={proposalUrl} label="換算した金額の表をダウンロード" />
          <ActionForm action="choose-tax" hidden={{ rate, from }} button="この表の金額で確認する">
            <FileUploadField name="file" label="約款の金額に直した一覧表" accept={SPREADSHEET_FILE_EXTENSIONS} />
          </ActionForm>
        </TitledPanel>
      )}
      <TitledPanel title="反映する" kind="next">
        {plan.changesNothing ? (
          <p>反映するものはありません。</p>
        ) : (
          <ChangeForm request={request} plan={plan} primary button="この内容で反映する" />
        )}
        <CancelChangePlanLink otherwise="/tariffs" />
      </TitledPanel>
    </>
  );
  return { title: "消費税率の変更の確認", content };
}
