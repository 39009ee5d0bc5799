import { type VNode } from "preact";
import { truncateDetailMessages } from "../../adjust/grouped-messages.ts";
import { compareByAreaName } from "../../core/area-order.ts";
import { describeMonthRanges, formatJapaneseMonth } from "../../core/calendar.ts";
import { keepTruthy, listDistinct } from "../../core/lists.ts";
import { joinSentences, keepUntranslated, removeDuplicateMessages } from "../../core/localization.ts";
import { parseMonth } from "../../input/dates.ts";
import { describeFault } from "../../input/fault.ts";
import { formatMeterMonth, formatYen } from "../../notice/japanese-format.ts";
import { auditUnitPriceFile, type FileAuditResult } from "../../operations/audit/audit.ts";
import { type UnitPriceMismatch } from "../../operations/audit/compare.ts";
import { describePricingMistake } from "../../operations/audit/mistakes.ts";
import { isStarterSampleArea } from "../../operations/project/init.ts";
import { type Area, versionIn } from "../../tariff/area.ts";
import {
  buildCalculatorPage,
  PriceAuditUploadForm,
  QueryErrorsAndWarnings,
  runReadOnlyFormQuery,
} from "../components/calculator-pages.tsx";
import { ColumnInterpretationList, DeskTable, ImportRemarkWarnings, TitledPanel } from "../components/layout.tsx";
import { AlertBoxes } from "../components/messages.tsx";
import { type DeskPage, type PageRequest } from "../desk.ts";

const PRICE_AUDIT_PAGE_PATH = "/trial/audit";

/** Renders the page that compares an uploaded table of the retailer's unit prices with gencho's calculated prices. */
export async function renderPriceAuditPage(pageRequest: PageRequest): Promise<DeskPage> {
  const { workspace, desk, parameters } = pageRequest;
  const file = parameters.upload === undefined ? undefined : await desk.requireUpload(parameters.upload);
  const outcome =
    file &&
    (await runReadOnlyFormQuery(pageRequest, (_, queryWorkspace) =>
      auditUnitPriceFile(queryWorkspace, undefined, file, parseMonth(parameters.month ?? "")),
    ));
  const remarks = outcome?.answer?.remarks ?? [];
  const remarkMessages = removeDuplicateMessages(remarks.map(describeFault));
  // Leaves out the warnings that repeat a remark, because the remarks are shown separately.
  const warnings = removeDuplicateMessages([...remarkMessages, ...(outcome?.warnings ?? [])]).slice(
    remarkMessages.length,
  );
  const content = (
    <>
      {outcome && <QueryErrorsAndWarnings {...outcome} warnings={warnings} />}
      {outcome?.answer && <PriceAuditFindings {...outcome.answer} />}
      <ImportRemarkWarnings remarks={remarks} />
      <ColumnInterpretationList columns={outcome?.answer?.columns ?? []} />
      <TitledPanel title={file ? "別の表を照らし合わせる" : "お手元の表と照らし合わせる"}>
        <p>お手元のExcelで計算した単位料金を、全区域・全料金表まとめて、genchoの計算と1銭まで比べます。</p>
        <PriceAuditUploadForm today={workspace.today} primary={!file} />
      </TitledPanel>
    </>
  );
  return buildCalculatorPage(PRICE_AUDIT_PAGE_PATH, content);
}

/** Shows an audit's verdict, the unit prices that do not match, and whatever could not be compared. */
function PriceAuditFindings({ audits: unsorted, unlistedAreas, uncheckedRows, remarks }: FileAuditResult): VNode {
  const audits = unsorted.toSorted((a, b) => compareByAreaName(a.area, b.area));
  const checkedCount = audits.reduce((count, each) => count + each.checked, 0);
  const rowCount = audits.reduce((count, each) => count + each.checkedRows, 0);
  const months = listDistinct(audits.flatMap((each) => each.months.map(({ month }) => month)));
  const mismatchRows = audits.flatMap(({ area, mismatches }) =>
    mismatches.map((each) => [
      area.name,
      formatJapaneseMonth(each.month),
      formatPlanAndTierName(area, each),
      formatYen(each.found),
      formatYen(each.expected),
      describePricingMistake(each).ja,
    ]),
  );
  const uncheckedMessages = audits.flatMap(({ area, unchecked }) =>
    unchecked.map(({ month, reason }) =>
      joinSentences(
        keepUntranslated(`${area.name}の${formatMeterMonth(month)}は、照らし合わせられませんでした。`),
        reason,
      ),
    ),
  );
  const namesNotInTable = [
    ...unlistedAreas
      .filter((area) => !isStarterSampleArea(area))
      .sort(compareByAreaName)
      .map(({ name }) => name),
    ...audits.flatMap(({ area, absent }) =>
      listDistinct(absent.map((each) => `${area.name}の${formatPlanAndTierName(area, each)}`)),
    ),
  ];
  const isPartial =
    uncheckedMessages.length + uncheckedRows.length > 0 ||
    remarks.some(({ rows, reason }) => rows && reason !== "note") ||
    audits.some(({ outdated }) => outdated.length > 0);
  const matchVerdict = isPartial
    ? { kind: "caution", text: "その範囲では一致しましたが、あわせて表示した注意を確かめてください。" }
    : { kind: "done", text: "すべて一致しました。" };
  const verdict =
    mismatchRows.length > 0 ? { kind: "fault", text: `${mismatchRows.length}件が一致しません。` } : matchVerdict;
  return (
    <>
      {checkedCount > 0 && (
        <p class={`box ${verdict.kind}`} role="status">
          {`${describeMonthRanges(months).ja}検針分の単位料金を、表の${rowCount}行について${checkedCount}件照らし合わせました。${verdict.text}`}
        </p>
      )}
      {mismatchRows.length > 0 && (
        <>
          <DeskTable
            caption="一致しない単位料金"
            columns={["区域名", "検針月", "料金表", "お手元の値", "genchoの計算", "考えられる原因"]}
            rows={mismatchRows}
            numericColumns={[3, 4]}
          />
          <p>
            お手元の値が正しければ、登録した料金表を約款と見比べてください。卸元などの平均価格を使っている場合は、先に「取り込み」の画面で入力します。
          </p>
        </>
      )}
      <AlertBoxes kind="fault" messages={truncateDetailMessages([...uncheckedRows, ...uncheckedMessages])} />
      {namesNotInTable.length > 0 && (
        <p class="box caution">{`表にないため、照らし合わせていないもの：${namesNotInTable.join("、")}`}</p>
      )}
    </>
  );
}

/** Names a tier or a block. The plan's name comes first, unless the area has only one plan. */
function formatPlanAndTierName(
  area: Area,
  { month, plan, tier }: Pick<UnitPriceMismatch, "month" | "plan" | "tier">,
): string {
  const plans = versionIn(area, month)?.plans ?? [];
  const name = plans.length > 1 ? plans.find(({ id }) => id === plan)?.name : undefined;
  return keepTruthy(name, tier.endsWith("段階") ? tier : `料金表${tier}`).join(" ");
}
