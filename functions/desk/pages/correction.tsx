import { someOf } from "../../adjust/grouping.ts";
import { verbatim } from "../../core/language.ts";
import { byName } from "../../core/names.ts";
import { Refusal } from "../../core/refusal.ts";
import { parseMonthRange } from "../../input/dates.ts";
import { meterMonthText } from "../../notice/japanese.ts";
import { textOf } from "../../notice/view/blocks.ts";
import { figureLabel, valueCell } from "../../notice/view/names.ts";
import { correctMonths, fingerprintOfCorrections } from "../../operations/decisions/correct.ts";
import { isLateSubsidy } from "../../pricing/comparison.ts";
import { changeCausesIn } from "../actions/month.ts";
import type { Page, Visit } from "../desk.ts";
import { Form, Input } from "../parts/forms.tsx";
import { Boxes, LinkButton, List, Panel } from "../parts/layout.tsx";

export async function correctionPage({ workspace, parameters }: Visit): Promise<Page> {
  const { area, causes } = parameters;
  const months = parseMonthRange(parameters.months ?? "");
  if (!months) throw new Refusal(verbatim("訂正する月が分かりません。「今月の作業」の画面から、選び直してください。"));
  const request = {
    area,
    months,
    causes: changeCausesIn(causes),
    dryRun: true,
    reason: "",
    signature: { by: "", at: "" },
  };
  const { decisions, failures } = await correctMonths(workspace, request);
  const isChange = decisions.every(
    ({ fields: { correction }, prices }) => correction && isLateSubsidy(correction.replaces, prices),
  );
  const word = isChange ? "変更" : "訂正";
  const content = (
    <>
      <Boxes kind="fault" items={failures} />
      <Boxes kind="caution" items={someOf(decisions.flatMap(({ holds }) => holds.map(({ detail }) => detail)))} />
      {decisions.some(({ holds }) => holds.length > 0) && (
        <LinkButton href="/import">入力の誤りであれば、正しい値を入力する</LinkButton>
      )}
      <Panel title={`${decisions.length}件のお知らせを${word}します`} kind="next">
        <p>
          {isChange
            ? "国の支援が増えただけですので、お知らせには「変更」と表示し、お詫びの文は載せません。"
            : "お知らせには「訂正」と表示し、お詫びの文、理由、前後の金額を載せます。訂正前のお知らせも残ります。"}
          前後の金額は、下の表のとおりです。
        </p>
        <Form
          action="correct"
          hidden={{ area, causes, months: parameters.months, fingerprint: fingerprintOfCorrections(decisions) }}
          primary
          signed
          button={`${word}して掲載する`}
        >
          <Input
            name="reason"
            label={`${word}の理由`}
            value={isChange ? "国の支援が決まったため" : undefined}
            hint="そのままお客さまへのお知らせに載ります。"
          />
        </Form>
      </Panel>
      {decisions
        .toSorted((a, b) => byName(a.area, b.area))
        .map(({ area: { id, name }, month, prices, differences, fields }) => {
          const caption = `${name}　${meterMonthText(month)}`;
          const rows = differences.map((each) => [
            figureLabel(each, prices, fields.correction?.replaces ?? prices),
            ...[each.before, each.after].map((value) => textOf(valueCell(each.name, value, each.caption))),
          ]);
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
