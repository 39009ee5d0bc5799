import { hasDoubtfulHold } from "../../adjust/holds/hold.ts";
import { hasPriceOrBillChanges } from "../../adjust/reprice.ts";
import { compareByAreaName } from "../../core/area-order.ts";
import { formatMeterMonth } from "../../notice/japanese-format.ts";
import { listCorrectedTariffClauses } from "../../notice/view/before-and-after.ts";
import { getFullCellText } from "../../notice/view/document.ts";
import { chooseCorrectedNoticeLabel } from "../../notice/view/issue-wording.ts";
import { type ChangeRequestOfKind } from "../../operations/changes/change-request.ts";
import { type ChangePlanOfKind } from "../../operations/changes/plan-and-apply.ts";
import { toCorrectedRecord } from "../../operations/decisions/correct.ts";
import { ChangeForm, ChangePlanWarningsAndPrices } from "../components/change-form.tsx";
import { InputField } from "../components/forms.tsx";
import { DeskTable, LinkButton, TitledPanel } from "../components/layout.tsx";
import { AlertBoxes } from "../components/messages.tsx";
import { type DeskPage } from "../desk.ts";

/**
 * Renders the old and new figures of a correction, with the form that publishes it. If only the subsidy has risen, the
 * notice calls it a change (変更) and has no apology. Otherwise the notice calls it a correction (訂正).
 */
export function renderCorrectionPreviewPage(
  request: ChangeRequestOfKind<"correct">,
  plan: ChangePlanOfKind<"correct">,
): DeskPage {
  const { months: corrections, failures } = plan.details;
  const isSubsidyIncreaseOnly = corrections.every(
    (each) => chooseCorrectedNoticeLabel(toCorrectedRecord(each)) === "変更",
  );
  const amendmentLabel = isSubsidyIncreaseOnly ? "変更" : "訂正";
  const isWordingOnly = !corrections.some(hasPriceOrBillChanges);
  const explanation = explainCorrection({ isSubsidyIncreaseOnly, isWordingOnly });
  const content = (
    <>
      <AlertBoxes kind="fault" messages={failures} />
      <ChangePlanWarningsAndPrices plan={plan} />
      {corrections.some(hasDoubtfulHold) && (
        <LinkButton href="/import" label="入力の誤りであれば、正しい値を入力する" permission="import" />
      )}
      <TitledPanel title={`${corrections.length}件のお知らせを${amendmentLabel}します`} kind="next">
        <p>{explanation}</p>
        <ChangeForm request={request} plan={plan} primary button={`${amendmentLabel}して掲載する`}>
          <InputField
            name="reason"
            label={`${amendmentLabel}の理由`}
            value={isSubsidyIncreaseOnly ? "国の支援が決まったため" : undefined}
            hint="そのままお客さまへのお知らせに載ります。"
          />
        </ChangeForm>
        {isWordingOnly && <LinkButton href="/" label="訂正しない" />}
      </TitledPanel>
      {corrections.toSorted(compareByAreaName).map((correction) => {
        const { area, name, month } = correction;
        const caption = `${name}　${formatMeterMonth(month)}`;
        const rows = hasPriceOrBillChanges(correction)
          ? listCorrectedTariffClauses(toCorrectedRecord(correction)).map((row) => row.map(getFullCellText))
          : correction.rewordedItems.map(({ item, before, after }) => [item, before, after]);
        return (
          <section key={area + month}>
            <h2>{caption}</h2>
            <DeskTable
              caption={caption}
              columns={["項目", `${amendmentLabel}前`, `${amendmentLabel}後`]}
              rows={rows}
              numericColumns={[1, 2]}
            />
          </section>
        );
      })}
    </>
  );
  return { title: `お知らせの${amendmentLabel}`, content };
}

function explainCorrection({
  isSubsidyIncreaseOnly,
  isWordingOnly,
}: Record<"isSubsidyIncreaseOnly" | "isWordingOnly", boolean>): string {
  if (isWordingOnly)
    return "金額は変わらず、下の表の記載だけを直します。お知らせには「訂正」と表示し、理由を載せます。訂正しなくても、「次にすること」には残りません。";
  return isSubsidyIncreaseOnly
    ? "国の支援が増えただけですので、お知らせには「変更」と表示し、お詫びの文は載せません。前後の金額は、下の表のとおりです。"
    : "お知らせには「訂正」と表示し、お詫びの文、理由、前後の金額を載せます。訂正前のお知らせも残ります。前後の金額は、下の表のとおりです。";
}
