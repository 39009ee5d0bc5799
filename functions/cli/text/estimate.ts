import { grouped } from "../../core/decimal.ts";
import { labelled, type Message, onLines, paragraphs, sentences, type Words } from "../../core/language.ts";
import { meterMonthText } from "../../notice/japanese.ts";
import { type MonthEstimate, type TrialFigure } from "../../operations/quotes/estimate.ts";
import { describeBreakdown } from "../../pricing/changes/breakdown.ts";
import { describeNeed } from "../../pricing/formula/needs.ts";
import { areaWords } from "../../pricing/price-month.ts";
import { describeEstimate } from "../../statistics/estimate.ts";
import { changeText } from "./decisions.ts";
import { COLUMNS, table } from "./layout.ts";

export function estimateText({ month, figures, areas }: MonthEstimate): Message {
  const heading = {
    en: `An estimate for meter month ${month}. Do not bill from it.`,
    ja: `${meterMonthText(month)}の試算です。この金額で請求しないでください。`,
  };
  const rows = areas.map(({ prices: { area, name }, change, breakdown }) => [
    areaWords({ id: area, name }),
    changeText(change),
    breakdown ? describeBreakdown(breakdown) : "-",
  ]);
  const header = [
    COLUMNS.area,
    { en: "Unit price, from last month", ja: "単位料金の前月比" },
    { en: "A bill", ja: "ガス料金" },
  ];
  return paragraphs(heading, onLines(...figures.map(figureText)), table([header, ...rows]));
}

function figureText(figure: TrialFigure): Words {
  const { price, estimate } = figure;
  const value = { en: `${grouped(price ?? "-")}.`, ja: `${grouped(price ?? "-")}${figure.unit ?? ""}。` };
  const isEstimated = estimate !== undefined && estimate.price === price;
  return sentences(
    labelled(describeNeed(figure), value),
    isEstimated && describeEstimate(figure, estimate),
    figure.confirmed === false && { en: "It is unconfirmed.", ja: "国の発表は、確認できていません。" },
  );
}
