import { type VNode } from "preact";
import { someOf } from "../../adjust/grouping.ts";
import { addMonths, monthsIn, windowText } from "../../core/calendar.ts";
import { type Amount } from "../../core/decimal.ts";
import { type Words } from "../../core/language.ts";
import { present } from "../../core/lists.ts";
import { FieldRefusal } from "../../core/refusal.ts";
import { parseMonth } from "../../input/dates.ts";
import { NOT_BELOW_ZERO } from "../../input/tables/column.ts";
import { Links } from "../../notice/html/page.tsx";
import { meterMonthText, numberText } from "../../notice/japanese.ts";
import { NOTHING } from "../../notice/view/blocks.ts";
import { changeText, firstTierOf, unitPriceColumn } from "../../notice/view/glance.ts";
import { isStarterArea } from "../../operations/project/start.ts";
import { estimateMonth, type MonthEstimate, type TrialFigure } from "../../operations/quotes/estimate.ts";
import { isFuel, keyOfNeed } from "../../pricing/formula/needs.ts";
import { type Need } from "../../pricing/priced-month.ts";
import { implausiblePrice } from "../../statistics/contents.ts";
import { describeEstimate } from "../../statistics/estimate.ts";
import { unlikelySubsidy } from "../../tariff/national.ts";
import { type Page, type Visit } from "../desk.ts";
import { partsText, yenOr } from "../figures.ts";
import { Input, Question } from "../parts/forms.tsx";
import { List, Panel } from "../parts/layout.tsx";
import { Boxes } from "../parts/said.tsx";
import { ask, Caveats, trialPage } from "../parts/trial.tsx";
import { type Submission } from "../submission.ts";

const fieldOf = (need: Need): string => `value:${keyOfNeed(need)}`;

function figureIn(form: Submission, need: Need): Amount | undefined {
  const amount = form.amount(fieldOf(need));
  const doubt = amount && doubtAbout(need, amount);
  if (doubt) throw new FieldRefusal(fieldOf(need), doubt);
  return amount;
}

function doubtAbout({ kind, name }: Need, amount: Amount): Words | undefined {
  if (kind === "subsidy") return amount.startsWith("-") ? NOT_BELOW_ZERO : unlikelySubsidy(amount);
  return isFuel(name) ? implausiblePrice(amount) : undefined;
}

export async function estimatePage(visit: Visit): Promise<Page> {
  const wanted = parseMonth(visit.parameters.month ?? "");
  const asked = await ask(visit, (form, workspace) =>
    estimateMonth(workspace, { month: wanted, given: (need) => figureIn(form, need) }),
  );
  const { answer, sent } = asked;
  const { month, coming, figures } =
    answer ?? (await estimateMonth(visit.workspace, { month: wanted, given: () => undefined }));
  const months = monthsIn({ from: addMonths(coming, -1), to: addMonths(coming, 2) });
  const content = (
    <>
      <Caveats {...asked} />
      <Links
        label="試算する月"
        kind="buttons"
        links={months.map((each) => [meterMonthText(each), `/trial?month=${each}`])}
      />
      {answer && <Changes {...answer} />}
      {figures.length > 0 && (
        <Panel id="figures" title="試算に使う値">
          <Question to="/trial" hidden={{ month }} sent={sent?.fault && sent} button="この値で試算する" primary>
            {figures.map((figure) => (
              <Input
                key={fieldOf(figure)}
                name={fieldOf(figure)}
                label={labelOfFigure(figure)}
                hint={hintOf(figure)}
                value={figure.price}
                type="number"
              />
            ))}
          </Question>
        </Panel>
      )}
    </>
  );
  return trialPage("/trial", content);
}

function labelOfFigure({ kind, label, unit, window }: TrialFigure): string {
  const months = kind === "subsidy" ? meterMonthText(window.to) : windowText(window);
  return `${label}（${present(months, unit).join("、")}）`;
}

function hintOf(figure: TrialFigure): string {
  const { known, estimate, kind } = figure;
  if (figure.confirmed === false) return "あらかじめ入れてある値は、国の発表を確認できていない見込みです。";
  if (known !== undefined) return `取り込み済みの値は、${numberText(known)}です。`;
  if (!estimate) return "もとにできる値がありません。入力してください。";
  const words = describeEstimate(figure, estimate).ja;
  return kind === "subsidy" ? words : `あらかじめ入れてある値（${numberText(estimate.price)}）は、${words}`;
}

function Changes({ month, figures, areas, failures }: MonthEstimate): VNode {
  const own = areas.filter(({ prices }) => !isStarterArea({ ...prices, id: prices.area }));
  const { heading, cellOf } = unitPriceColumn(own.map(({ prices }) => firstTierOf(prices)));
  const rows = own.map(({ prices, change, breakdown }) => [
    <span key="name">{prices.name}</span>,
    cellOf(firstTierOf(prices)),
    changeText(change),
    yenOr(prices.household?.charge),
    partsText(breakdown),
  ]);
  const caption = `${meterMonthText(month)}の見込み`;
  return (
    <>
      <h2>{caption}</h2>
      {figures.length > 0 && (
        <p>
          {`${figures.map((figure) => `${windowText(figure.window)}の${figure.label} ${numberText(figure.price ?? NOTHING)}${figure.unit ?? ""}`).join("、")}とした場合です。`}
          <a href="#figures">値を変える</a>
        </p>
      )}
      <Boxes kind="fault" items={someOf(failures)} />
      {rows.length > 0 ? (
        <List
          caption={caption}
          columns={["区域名", heading, "前月比", "標準家庭", "前月との差の内訳"]}
          rows={rows}
          figures={[1, 2, 3]}
        />
      ) : (
        <p>この月を試算できる区域はありません。</p>
      )}
      <p class="note">金額は税込の目安です。お客さまへのご案内や請求には、使わないでください。</p>
    </>
  );
}
