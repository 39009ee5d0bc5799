import { isInDoubt } from "../../adjust/holds/hold.ts";
import { describeDoubts } from "../../adjust/holds/hold-details.ts";
import { verbatim } from "../../core/language.ts";
import { byName } from "../../core/names.ts";
import { Refusal } from "../../core/refusal.ts";
import { parseMonthRange } from "../../input/dates.ts";
import { meterMonthText } from "../../notice/japanese.ts";
import { wholeTextOf } from "../../notice/view/blocks.ts";
import { amendmentOf } from "../../notice/view/occasion.ts";
import { correctedClauses } from "../../notice/view/revisions.ts";
import { correctMonths, fingerprintOfCorrections } from "../../operations/decisions/correct.ts";
import { changeCausesIn } from "../actions/month.ts";
import { type Page, type Visit } from "../desk.ts";
import { Form, Input } from "../parts/forms.tsx";
import { Checked } from "../parts/holds.tsx";
import { LinkButton, List, Panel } from "../parts/layout.tsx";
import { Boxes } from "../parts/said.tsx";

export async function correctionPage({ workspace, parameters }: Visit): Promise<Page> {
  const { area, causes } = parameters;
  const months = parseMonthRange(parameters.months ?? "");
  if (!months) throw new Refusal(verbatim("訂正する月が分かりません。「今月の作業」の画面から、選び直してください。"));
  const request = { area, months, causes: changeCausesIn(causes), reason: "", signature: { by: "", at: "" } };
  const { decisions, failures } = await correctMonths(workspace, { ...request, dryRun: true });
  const isChange = decisions.every((decision) => amendmentOf({ ...decision, ...decision.fields }) === "変更");
  const hasDoubts = decisions.some(isInDoubt);
  const word = isChange ? "変更" : "訂正";
  const fingerprint = fingerprintOfCorrections(decisions);
  const hidden = { area, causes, months: parameters.months, fingerprint, doubtful: hasDoubts ? "yes" : "" };
  const content = (
    <>
      <Boxes kind="fault" items={failures} />
      <Boxes kind="caution" items={describeDoubts(decisions.map(({ area: { name }, holds }) => ({ name, holds })))} />
      {hasDoubts && <LinkButton href="/import" label="入力の誤りであれば、正しい値を入力する" />}
      <Panel title={`${decisions.length}件のお知らせを${word}します`} kind="next">
        <p>
          {isChange
            ? "国の支援が増えただけですので、お知らせには「変更」と表示し、お詫びの文は載せません。"
            : "お知らせには「訂正」と表示し、お詫びの文、理由、前後の金額を載せます。訂正前のお知らせも残ります。"}
          前後の金額は、下の表のとおりです。
        </p>
        <Form action="correct" hidden={hidden} primary signed button={`${word}して掲載する`}>
          <Input
            name="reason"
            label={`${word}の理由`}
            value={isChange ? "国の支援が決まったため" : undefined}
            hint="そのままお客さまへのお知らせに載ります。"
          />
          {hasDoubts && <Checked />}
        </Form>
      </Panel>
      {decisions
        .toSorted((a, b) => byName(a.area, b.area))
        .map(({ area: { id, name }, month, terms, prices, fields }) => {
          const caption = `${name}　${meterMonthText(month)}`;
          const rows = correctedClauses({ ...fields, terms, prices }).map((row) => row.map(wholeTextOf));
          return (
            <section key={id + month}>
              <h2>{caption}</h2>
              <List caption={caption} columns={["項目", `${word}前`, `${word}後`]} rows={rows} figures={[1, 2]} />
            </section>
          );
        })}
    </>
  );
  return { title: `お知らせの${word}`, content };
}
