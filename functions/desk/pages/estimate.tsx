import { type VNode } from "preact";
import { truncateDetailMessages } from "../../adjust/grouped-messages.ts";
import { addMonths, formatJapaneseMonthRange, listMonthsInRange } from "../../core/calendar.ts";
import { type Amount } from "../../core/decimal.ts";
import { keepTruthy } from "../../core/lists.ts";
import { InputFieldRefusal } from "../../core/refusal.ts";
import { parseMonth } from "../../input/dates.ts";
import { NavigationLinks } from "../../notice/html/page-layout.tsx";
import { formatJapaneseNumber, formatMeterMonth } from "../../notice/japanese-format.ts";
import { EMPTY_CELL_DASH } from "../../notice/view/document.ts";
import {
  buildHeadlinePriceColumn,
  formatPriceChangeRange,
  getHeadlineUnitPrice,
} from "../../notice/view/headline-price.ts";
import {
  type EstimateInputFigure,
  estimateMonthPrices,
  type MonthEstimateResult,
} from "../../operations/calculations/estimate.ts";
import { isStarterSampleArea } from "../../operations/project/init.ts";
import { toNeededFigureKey } from "../../pricing/formula/needs.ts";
import { type Need } from "../../pricing/priced-month-schema.ts";
import { describeFigureEstimate } from "../../statistics/price-lookup/estimate.ts";
import { findImplausibleSubsidyWarning } from "../../tariff/national.ts";
import { buildCalculatorPage, QueryErrorsAndWarnings, runReadOnlyFormQuery } from "../components/calculator-pages.tsx";
import { InputField, ReadOnlyQueryForm } from "../components/forms.tsx";
import { DeskTable, TitledPanel } from "../components/layout.tsx";
import { AlertBoxes } from "../components/messages.tsx";
import { type DeskPage, type PageRequest } from "../desk.ts";
import { type FormSubmission } from "../form-submission.ts";
import { formatBracketedSuffixes, formatBreakdownOrDash, formatYenOrDash } from "../formatting.ts";

const getFigureFieldName = (need: Need): string => `value:${toNeededFigureKey(need)}`;

/** Renders the page that estimates every area's prices for a coming month, from figures that the clerk can change. */
export async function renderEstimatePage(pageRequest: PageRequest): Promise<DeskPage> {
  const requestedMonth = parseMonth(pageRequest.parameters.month ?? "");
  const outcome = await runReadOnlyFormQuery(pageRequest, (form, workspace) =>
    estimateMonthPrices(workspace, {
      month: requestedMonth,
      getOverride: (figure) => parseEstimateFigureField(form, figure),
    }),
  );
  const { answer, submission } = outcome;
  // If the clerk's values were refused, an estimate without them still gives the month and the form's fields.
  const { month, firstIncompleteMonth, figures } =
    answer ??
    (await estimateMonthPrices(pageRequest.workspace, { month: requestedMonth, getOverride: () => undefined }));
  const months = listMonthsInRange({
    from: addMonths(firstIncompleteMonth, -1),
    to: addMonths(firstIncompleteMonth, 2),
  });
  const content = (
    <>
      <QueryErrorsAndWarnings {...outcome} />
      <NavigationLinks
        label="試算する月"
        kind="buttons"
        links={months.map((each) => [formatMeterMonth(each), `/trial?month=${each}`])}
      />
      {answer && <EstimatedPricesTable {...answer} />}
      {figures.length > 0 && (
        <TitledPanel id="figures" title="試算に使う値">
          <ReadOnlyQueryForm
            to="/trial"
            hidden={{ month }}
            submission={submission?.error && submission}
            button="この値で試算する"
            primary
          >
            {figures.map((figure) => (
              <InputField
                key={getFigureFieldName(figure)}
                name={getFigureFieldName(figure)}
                label={formatFigureFieldLabel(figure)}
                hint={formatFigureFieldHint(figure)}
                value={figure.price}
                type="number"
              />
            ))}
          </ReadOnlyQueryForm>
        </TitledPanel>
      )}
    </>
  );
  return buildCalculatorPage("/trial", content);
}

function formatFigureFieldLabel({ kind, label, unit, window }: EstimateInputFigure): string {
  const months = kind === "subsidy" ? formatMeterMonth(window.to) : formatJapaneseMonthRange(window);
  return `${label}（${keepTruthy(months, unit).join("、")}）`;
}

/** Explains where the value that is filled into a figure's field comes from. */
function formatFigureFieldHint(figure: EstimateInputFigure): string {
  const { known, estimate, kind } = figure;
  if (figure.confirmed === false) return "あらかじめ入れてある値は、国の発表を確認できていない見込みです。";
  if (known !== undefined) return `取り込み済みの値は、${formatJapaneseNumber(known)}です。`;
  if (!estimate) return "もとにできる値がありません。入力してください。";
  const explanation = describeFigureEstimate(figure, estimate).ja;
  return kind === "subsidy"
    ? explanation
    : `あらかじめ入れてある値（${formatJapaneseNumber(estimate.price)}）は、${explanation}`;
}

function EstimatedPricesTable({ month, figures, areas, failures }: MonthEstimateResult): VNode {
  const realAreas = areas.filter(({ prices }) => !isStarterSampleArea({ ...prices, id: prices.area }));
  const { heading, formatCell } = buildHeadlinePriceColumn(realAreas.map(({ prices }) => getHeadlineUnitPrice(prices)));
  const rows = realAreas.map(({ prices, change, breakdown, marks, previousMarks }) => [
    <span key="name">{prices.name + formatBracketedSuffixes(marks)}</span>,
    formatCell(getHeadlineUnitPrice(prices)),
    formatPriceChangeRange(change),
    formatYenOrDash(prices.household?.charge),
    formatBreakdownOrDash(breakdown) +
      formatBracketedSuffixes(previousMarks.filter((mark) => !marks.includes(mark)).map((mark) => `前月は${mark}`)),
  ]);
  const caption = `${formatMeterMonth(month)}の見込み`;
  const formatAssumedFigure = ({ window, label, price, unit }: EstimateInputFigure): string =>
    `${formatJapaneseMonthRange(window)}の${label} ${formatJapaneseNumber(price ?? EMPTY_CELL_DASH)}${unit ?? ""}`;
  return (
    <>
      <h2>{caption}</h2>
      {figures.length > 0 && (
        <p>
          {`${figures.map(formatAssumedFigure).join("、")}とした場合です。`}
          <a href="#figures">値を変える</a>
        </p>
      )}
      <AlertBoxes kind="fault" messages={truncateDetailMessages(failures)} />
      {rows.length > 0 ? (
        <DeskTable
          caption={caption}
          columns={["区域名", heading, "前月比", "標準家庭", "前月との差の内訳"]}
          rows={rows}
          numericColumns={[1, 2, 3]}
        />
      ) : (
        <p>この月を試算できる区域はありません。</p>
      )}
      <p class="note">金額は税込の目安です。お客さまへのご案内や請求には、使わないでください。</p>
    </>
  );
}

/**
 * Reads the value that the clerk typed for a figure. Returns undefined for an empty field, and throws for an
 * implausible value.
 */
function parseEstimateFigureField(form: FormSubmission, figure: EstimateInputFigure): Amount | undefined {
  const field = getFigureFieldName(figure);
  const amount = form.parseOptionalFigure(field, figure);
  const problem = amount && figure.kind === "subsidy" && findImplausibleSubsidyWarning(amount);
  if (problem) throw new InputFieldRefusal(field, problem);
  return amount;
}
