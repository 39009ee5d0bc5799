import { hasDoubtfulHold } from "../../adjust/holds/hold.ts";
import { describeDoubtfulHolds } from "../../adjust/holds/hold-findings.ts";
import { compareByAreaName } from "../../core/area-order.ts";
import { keepUntranslated } from "../../core/localization.ts";
import { Refusal } from "../../core/refusal.ts";
import { parseMonthRange } from "../../input/dates.ts";
import { formatMeterMonth } from "../../notice/japanese-format.ts";
import { listCorrectedTariffClauses } from "../../notice/view/before-and-after.ts";
import { getFullCellText } from "../../notice/view/document.ts";
import { chooseCorrectedNoticeLabel } from "../../notice/view/issue-wording.ts";
import { correctPublishedMonths, fingerprintCorrections } from "../../operations/decisions/correct.ts";
import { parseChangeCauses } from "../actions/publishing.ts";
import { ActionForm, InputField } from "../components/forms.tsx";
import { FiguresVerifiedCheckbox } from "../components/holds.tsx";
import { DeskTable, LinkButton, TitledPanel } from "../components/layout.tsx";
import { AlertBoxes } from "../components/messages.tsx";
import { type DeskPage, type PageRequest } from "../session.ts";

/**
 * Renders the old and new figures of a correction, with the form that publishes it. If only the subsidy has risen, the
 * notice calls it a change (変更) and has no apology. Otherwise the notice calls it a correction (訂正).
 */
export async function renderCorrectionPreviewPage({ workspace, parameters }: PageRequest): Promise<DeskPage> {
  const { area, causes } = parameters;
  const months = parseMonthRange(parameters.months ?? "");
  if (!months)
    throw new Refusal(keepUntranslated("訂正する月が分かりません。「今月の作業」の画面から、選び直してください。"));
  const request = { area, months, causes: parseChangeCauses(causes), reason: "", signature: { by: "", at: "" } };
  const { decisions, failures } = await correctPublishedMonths(workspace, { ...request, dryRun: true });
  const isSubsidyIncreaseOnly = decisions.every(
    (decision) => chooseCorrectedNoticeLabel({ ...decision, ...decision.fields }) === "変更",
  );
  const hasDoubts = decisions.some(hasDoubtfulHold);
  const amendmentLabel = isSubsidyIncreaseOnly ? "変更" : "訂正";
  const fingerprint = fingerprintCorrections(decisions);
  const hidden = { area, causes, months: parameters.months, fingerprint, doubtful: hasDoubts ? "yes" : "" };
  const content = (
    <>
      <AlertBoxes kind="fault" messages={failures} />
      <AlertBoxes
        kind="caution"
        messages={describeDoubtfulHolds(decisions.map(({ area: { name }, holds }) => ({ name, holds })))}
      />
      {hasDoubts && <LinkButton href="/import" label="入力の誤りであれば、正しい値を入力する" />}
      <TitledPanel title={`${decisions.length}件のお知らせを${amendmentLabel}します`} kind="next">
        <p>
          {isSubsidyIncreaseOnly
            ? "国の支援が増えただけですので、お知らせには「変更」と表示し、お詫びの文は載せません。"
            : "お知らせには「訂正」と表示し、お詫びの文、理由、前後の金額を載せます。訂正前のお知らせも残ります。"}
          前後の金額は、下の表のとおりです。
        </p>
        <ActionForm action="correct" hidden={hidden} primary asksAuthor button={`${amendmentLabel}して掲載する`}>
          <InputField
            name="reason"
            label={`${amendmentLabel}の理由`}
            value={isSubsidyIncreaseOnly ? "国の支援が決まったため" : undefined}
            hint="そのままお客さまへのお知らせに載ります。"
          />
          {hasDoubts && <FiguresVerifiedCheckbox />}
        </ActionForm>
      </TitledPanel>
      {decisions
        .toSorted((a, b) => compareByAreaName(a.area, b.area))
        .map(({ area: { id, name }, month, terms, prices, fields }) => {
          const caption = `${name}　${formatMeterMonth(month)}`;
          const rows = listCorrectedTariffClauses({ ...fields, terms, prices }).map((row) => row.map(getFullCellText));
          return (
            <section key={id + month}>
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
