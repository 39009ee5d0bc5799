import { type Decimal } from "decimal.js";
import { type VNode } from "preact";
import { type HeldMonth } from "../../adjust/assess-months.ts";
import { describeHoldOrCorrectionCauses } from "../../adjust/decision-causes.ts";
import { findOpenCorrectionDoubt } from "../../adjust/holds/approval-plan.ts";
import {
  hasDoubtfulHold,
  hashSentBackFigures,
  isDoubtfulHold,
  isMonthSentBackToClerk,
} from "../../adjust/holds/hold.ts";
import { describeDoubtfulHolds } from "../../adjust/holds/hold-findings.ts";
import { describeHoldAdvice } from "../../adjust/holds/hold-messages.ts";
import { type AreaMonthSummary, type AreaStatus } from "../../adjust/status/area-status.ts";
import { listAreasNotAheadOfLedger } from "../../adjust/status/company-status.ts";
import { compareByAreaName } from "../../core/area-order.ts";
import { addMonths, type Month } from "../../core/calendar.ts";
import { sumAmounts } from "../../core/decimal.ts";
import { groupByKey, keepTruthy, listDistinct } from "../../core/lists.ts";
import { keepUntranslated, type Message } from "../../core/localization.ts";
import { Refusal } from "../../core/refusal.ts";
import { parseMonth } from "../../input/dates.ts";
import { TextWithUnbrokenFigures } from "../../notice/html/unbroken-text.tsx";
import { formatMeterMonth, formatYen } from "../../notice/japanese-format.ts";
import { formatPriceChangeRange } from "../../notice/view/headline-price.ts";
import { hasPermission } from "../../operations/permissions.ts";
import { readWorkspaceStatus } from "../../operations/status/status.ts";
import { listFuelPrices } from "../../pricing/figures.ts";
import { JAPANESE_FUEL_NAMES } from "../../pricing/terms.ts";
import {
  ApproveMonthsForm,
  formatHeldMonthsStatusLabel,
  RequestApprovalAgainForm,
  SendMonthsBackToClerkForm,
} from "../components/holds.tsx";
import { LinkButton, renderAreaPageLink, TitledPanel } from "../components/layout.tsx";
import { AlertBoxes, MessagesWithRemedyButtons } from "../components/messages.tsx";
import { type DeskPage, type PageRequest } from "../desk.ts";
import { formatBracketedSuffixes, formatBreakdownOrDash } from "../formatting.ts";

// The page to which the e-mail about a held month links. It is made for a phone, whose first screen has to show any
// doubt, what has changed and why, and the standard household's bill.

/** Further areas are folded away, so that the buttons stay within reach. */
const MAX_AREAS_UNFOLDED = 3;

/** One area's held month, with the figures of that month and of the month before, where it has them. */
interface HeldMonthWithSummaries extends HeldMonth {
  summary?: AreaMonthSummary;
  previousSummary?: AreaMonthSummary;
}

export async function renderMonthReviewPage({ workspace, parameters }: PageRequest): Promise<DeskPage> {
  const month = parseMonth(parameters.month ?? "");
  if (!month)
    throw new Refusal(keepUntranslated("対象の月が分かりません。「今月の作業」の画面から、選び直してください。"));
  const status = await readWorkspaceStatus(workspace, { mayBeEmpty: true, area: parameters.area });
  const areas = listAreasNotAheadOfLedger(status);
  const reviewed = areas.flatMap((area) => findHeldMonthWithSummaries(area, month) ?? []);
  // A doubt comes before the routine approvals, and the months that wait for the clerk come last.
  const rank = (held: HeldMonth): number => (isMonthSentBackToClerk(held) ? 2 : Number(!hasDoubtfulHold(held)));
  const groups = [...groupByKey(reviewed, rank)].sort(([a], [b]) => a - b);
  const publishedCount = areas.filter(({ months }) => months.includes(month)).length;
  const content = (
    <>
      {groups.map(([groupRank, months]) => (
        <HeldMonthsPanel
          key={groupRank}
          name={`review-${groupRank}`}
          months={months}
          mayImport={hasPermission(workspace, "import")}
        />
      ))}
      {groups.length === 0 && <p>この月に、承認を待っている区域はありません。</p>}
      {publishedCount > 0 && <p>{`${publishedCount}区域の料金は、確定しています。`}</p>}
      <LinkButton href="/" label="今月の作業を開く" />
    </>
  );
  return { title: `${formatMeterMonth(month)}の確認`, content, showsTasks: groups.length > 0 };
}

function findHeldMonthWithSummaries(area: AreaStatus, month: Month): HeldMonthWithSummaries | undefined {
  const held = area.held.find((each) => each.month === month);
  const findSummary = (wanted: Month): AreaMonthSummary | undefined =>
    area.listMonthSummaries().find((each) => each.month === wanted);
  return held && { ...held, summary: findSummary(month), previousSummary: findSummary(addMonths(month, -1)) };
}

interface HeldMonthsPanelProps {
  months: readonly HeldMonthWithSummaries[];
  /** Tells this panel's forms from those of the page's other panels. */
  name: string;
  /** True where the reader can fix a figure, and so is told how. */
  mayImport: boolean;
}

function HeldMonthsPanel({ months, name, mayImport }: HeldMonthsPanelProps): VNode {
  const calculateBillMove = ({ breakdown }: HeldMonth): Decimal =>
    sumAmounts(breakdown?.parts.map(({ amount }) => amount) ?? []).abs();
  const largestMoveFirst = months.toSorted(
    (a, b) => calculateBillMove(b).comparedTo(calculateBillMove(a)) || compareByAreaName(a, b),
  );
  const folded = largestMoveFirst.slice(MAX_AREAS_UNFOLDED);
  const doubtfulHolds = months.flatMap(({ holds }) => holds.filter(isDoubtfulHold));
  return (
    <TitledPanel
      title={`${formatHeldMonthsStatusLabel(months)}（${months.length}区域）`}
      kind={doubtfulHolds.length > 0 ? "doubt" : "next"}
    >
      <DoubtSummary months={months} />
      <p class="said compact">{listDistinct(months.flatMap(formatFuelPriceLines)).join("\n")}</p>
      <AreaPriceList months={largestMoveFirst.slice(0, MAX_AREAS_UNFOLDED)} />
      {folded.length > 0 && (
        <details>
          <summary>{`ほかの${folded.length}区域（変動が同じか、より小さい区域）`}</summary>
          <AreaPriceList months={folded} />
        </details>
      )}
      <p class="said compact">{listDistinct(months.flatMap(formatManualEntryAndSendBackLines)).join("\n")}</p>
      {mayImport && doubtfulHolds.length > 0 && (
        <MessagesWithRemedyButtons messages={[describeHoldAdvice(doubtfulHolds)]} />
      )}
      <RequestApprovalAgainForm months={months} />
      <ApproveMonthsForm months={months} name={`approve-${name}`} />
      <SendMonthsBackToClerkForm months={months} name={`send-back-${name}`} />
    </TitledPanel>
  );
}

/** Shows the first doubt in full. The others are folded under their causes, so that the bill stays on the screen. */
function DoubtSummary({ months }: { months: readonly HeldMonth[] }): VNode {
  const [first, ...others] = keepTruthy<Message>(
    ...describeDoubtfulHolds(months),
    findOpenCorrectionDoubt(months)?.message,
  );
  const causes = listDistinct(months.flatMap(({ holds }) => holds.filter(isDoubtfulHold).map(({ cause }) => cause)));
  return (
    <div class="compact">
      <AlertBoxes kind="caution" messages={keepTruthy(first)} />
      {others.length > 0 && (
        <details>
          <summary>{`ほかの注意も見る（${describeHoldOrCorrectionCauses(causes).ja}）`}</summary>
          <AlertBoxes kind="caution" messages={others} />
        </details>
      )}
    </div>
  );
}

/** Lists each area's standard household's bill and unit price, with their changes from last month and the causes. */
function AreaPriceList({ months }: { months: readonly HeldMonthWithSummaries[] }): VNode {
  return (
    <ul class="area-prices">
      {months.map(({ summary, ...held }) => (
        <li key={held.area}>
          {renderAreaPageLink(held)}
          {formatBracketedSuffixes(summary?.marks)}
          {summary?.household && <strong>{`標準家庭 ${formatYen(summary.household)}`}</strong>}
          <p class="said compact">
            <TextWithUnbrokenFigures>
              {summary ? formatPriceLines(summary).join("\n") : "まだ計算できません。"}
            </TextWithUnbrokenFigures>
          </p>
        </li>
      ))}
    </ul>
  );
}

function formatPriceLines({ firstTier, change, breakdown, isRevised }: AreaMonthSummary): string[] {
  const changeNote = change ? `（前月比 ${formatPriceChangeRange(change)}）` : "";
  return keepTruthy(
    isRevised && "この月から、料金を改定します。",
    breakdown && formatBreakdownOrDash(breakdown),
    firstTier && `${firstTier.name}：${formatYen(firstTier.unitPrice)}/m³${changeNote}`,
  );
}

function formatFuelPriceLines({ summary, previousSummary }: HeldMonthWithSummaries): string[] {
  return listFuelPrices({ fuels: summary?.fuels ?? {} }).map(([fuel, { price }]) => {
    const previous = previousSummary?.fuels[fuel]?.price;
    return `${JAPANESE_FUEL_NAMES[fuel]}：1トン${formatYen(price)}${previous ? `（前月 ${formatYen(previous)}）` : ""}`;
  });
}

/** Names any figure that was typed in, and says what became of an earlier sending back. */
function formatManualEntryAndSendBackLines(reviewed: HeldMonthWithSummaries): string[] {
  const { summary, priced, lastSentBack } = reviewed;
  const earlierReturn = isMonthSentBackToClerk(reviewed) ? undefined : lastSentBack;
  const hasSameFigures = priced && earlierReturn?.figuresHash === hashSentBackFigures(priced);
  const outcome = hasSameFigures ? `料金のご担当者の返答：${earlierReturn.answer}` : "その後、数値が変わりました。";
  return keepTruthy(
    ...(summary?.typed.map(({ ja }) => ja) ?? []),
    earlierReturn && `前回の差し戻し：${earlierReturn.comment}\n${outcome}`,
  );
}
