import { formatJapaneseMonth } from "../../core/calendar.ts";
import { formatPercentChange, toDecimal } from "../../core/decimal.ts";
import { joinWithCommas } from "../../core/localization.ts";
import { MAX_IMPORTED_FIGURES_SHOWN, type NewlyImportedFigure } from "../../intake/imported-figures.ts";
import { formatJapaneseNumber } from "../../notice/japanese-format.ts";
import { EMPTY_CELL_DASH } from "../../notice/view/document.ts";
import { type ChangeRequestOfKind } from "../../operations/changes/change-request.ts";
import { type ChangePlanOfKind } from "../../operations/changes/plan-and-apply.ts";
import { JAPANESE_FUEL_NAMES } from "../../pricing/terms.ts";
import { describeMonthSpan, describeUsageMonthsOfSubsidy, type SubsidyRow } from "../../statistics/subsidy-rows.ts";
import { findImplausibleSubsidyWarning } from "../../tariff/national.ts";
import { TYPED_FIGURES_NAME_SUFFIX } from "../actions/figures.ts";
import {
  CancelChangePlanLink,
  ChangeForm,
  ChangePlanWarningsAndPrices,
  formatChangePlanPendingNote,
} from "../components/change-form.tsx";
import { formatMeterMonthWithWindow, InputField } from "../components/forms.tsx";
import { DeskTable } from "../components/layout.tsx";
import { AlertBoxes } from "../components/messages.tsx";
import { type DeskPage } from "../desk.ts";

/** Renders the figures that were read from an uploaded file, with the form that imports them. */
export function renderFigureImportPreviewPage(
  request: ChangeRequestOfKind<"import">,
  plan: ChangePlanOfKind<"import">,
): DeskPage {
  const { files, subsidies, standingZeroExceptions, replaces, figureCount, hasStatistics } = plan.details;
  const rows = [
    ...files
      .flatMap(({ figures }) => figures)
      .slice(-MAX_IMPORTED_FIGURES_SHOWN)
      .map(buildImportedFigureRow),
    ...subsidies.map(buildImportedSubsidyRow),
  ];
  // Typed figures have no headings of the clerk's own to explain.
  const wasTyped = files.every(({ file }) => file.endsWith(TYPED_FIGURES_NAME_SUFFIX));
  const columns = ["月", "項目", "値", "前月の値", "前月比"];
  const content = (
    <>
      <p>{`「${files.map(({ file }) => file).join("」「")}」から、${figureCount}件の値を読み取りました。${formatChangePlanPendingNote(plan, "まだ取り込んでいません。")}`}</p>
      {rows.length > 0 && <DeskTable caption="読み取った値" columns={columns} rows={rows} numericColumns={[2, 3, 4]} />}
      {rows.length < figureCount && <p class="note">すでに台帳にある値と、古い月の値は、表示を省いています。</p>}
      <AlertBoxes
        kind="caution"
        messages={subsidies.flatMap(({ yenPerM3 }) => findImplausibleSubsidyWarning(yenPerM3) ?? [])}
      />
      <AlertBoxes kind="caution" messages={standingZeroExceptions} />
      {replaces.length > 0 && (
        <p class="box caution">{`入力済みの値があります。${joinWithCommas(replaces).ja}置き換えます。月の選び間違いがないか、確かめてください。`}</p>
      )}
      <ChangePlanWarningsAndPrices plan={wasTyped ? { ...plan, columns: [] } : plan} />
      <ChangeForm request={request} plan={plan} primary button="この内容で取り込む">
        {hasStatistics && (
          <InputField
            name="released"
            label="統計の公表日"
            value={request.released}
            hint="今日公表されたものであれば、空欄のままにします。"
            short
          />
        )}
      </ChangeForm>
      <CancelChangePlanLink otherwise="/import" />
    </>
  );
  return { title: "取り込む内容の確認", content };
}

function buildImportedFigureRow(figure: NewlyImportedFigure): string[] {
  const { kind, month, price, previous } = figure;
  const name = kind === "series" ? figure.label : `${JAPANESE_FUEL_NAMES[figure.fuel]}（円/トン）`;
  const monthLabels = {
    average: formatMeterMonthWithWindow(month),
    imports: `${formatJapaneseMonth(month)}の輸入`,
    series: formatJapaneseMonth(month),
  };
  const change =
    previous && toDecimal(previous).gt(0) ? formatPercentChange(previous, price).replace("-", "△") : EMPTY_CELL_DASH;
  return [
    monthLabels[kind],
    name,
    formatJapaneseNumber(price),
    previous ? formatJapaneseNumber(previous) : EMPTY_CELL_DASH,
    change,
  ];
}

function buildImportedSubsidyRow(row: SubsidyRow): string[] {
  const { meterMonth, yenPerM3 } = row;
  return [
    `${describeUsageMonthsOfSubsidy(row).ja} ＝ ${describeMonthSpan(meterMonth, row, "検針分").ja}`,
    "国の支援（円/m³）",
    formatJapaneseNumber(yenPerM3),
    EMPTY_CELL_DASH,
    EMPTY_CELL_DASH,
  ];
}
