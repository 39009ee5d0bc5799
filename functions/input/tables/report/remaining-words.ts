import { keepTruthy, listDistinct } from "../../../core/lists.ts";
import { joinSentences, type LocalizedText } from "../../../core/localization.ts";
import { FileRefusal } from "../../fault.ts";
import { cellMayHoldFigure } from "../cell-text.ts";
import { buildSheetFault } from "../sheet.ts";
import { type RecognisedTableColumns } from "../table.ts";
import { type RecognisedInputTable } from "../table-kind.ts";
import { describeTableLabelAndLocation } from "../values/figure-messages.ts";
import { type InputTableRowsAndLabels } from "../values/rows.ts";
import { type QualifierLabel, type UnrecognisedTableProse } from "../words/labels.ts";
import {
  findNonFinalQualifier,
  findQualifiers,
  isNonFinalQualifier,
  namesBilledMonth,
  type Qualifier,
  type QualifierAspect,
  removeQualifiers,
  type TaxInclusion,
} from "../words/qualifiers.ts";
import { compareUnitInText } from "../words/units.ts";
import { type TableReadingWarning } from "./remarks.ts";

// Deals with the words that no figure has used: labels that cannot be true of the table, and prose that could change a
// price. UnrecognisedTableProse is quoted only if it disagrees with something that the table has left to be assumed.

const NON_FINAL_TABLE_ADVICE: LocalizedText = {
  en: "Figures that are not final cannot be used. If these are final, take the words out. If only some are not, write 暫定 beside them instead.",
  ja: "確定していない値は、取り込めません。確定した値であれば、この言葉を消してください。一部の値だけのことであれば、代わりに、その月の備考に「暫定」と書いてください。",
};

const USAGE_OR_METER_MONTH_ADVICE: LocalizedText = {
  en: "So the months could be those of use or of the meter reading. Head their column 使用月 or 検針月.",
  ja: "表の月が使用月か検針月かが、決まりません。月の見出しを「使用月」か「検針月」にしてください。",
};

/** Call this after the last figure is read. It refuses the file, or adds questions to the report. */
export function checkUnusedLabelsAndProse(
  body: InputTableRowsAndLabels,
  { allRows, rows, figures, report }: RecognisedInputTable,
  layout: RecognisedTableColumns,
  skippedColumns: readonly TableReadingWarning[],
): void {
  const refuse = (label: QualifierLabel, advice: LocalizedText): FileRefusal =>
    new FileRefusal(
      buildSheetFault(body.header.sheet, label.line, joinSentences(describeTableLabelAndLocation(label), advice)),
    );
  const assumptions = new Map(figures.assumptions);

  // Where rows or columns are marked as not final, a title's "forecast" speaks of those.
  const hasMarks =
    allRows.some(({ skip }) => skip?.words) || body.header.columns.some(({ title }) => findNonFinalQualifier(title));
  const nonFinal = body.labels.find((label) => isNonFinalQualifier(label) && !label.months);
  if (nonFinal && !hasMarks) throw refuse(nonFinal, NON_FINAL_TABLE_ADVICE);
  if (!hasMarks && !body.labels.some(({ aspect }) => aspect === "finality")) assumptions.set("finality", "final");

  const monthKinds = body.labels.filter(({ aspect, value }) => aspect === "month" && value !== "applied");
  const isMonthKindOpen =
    rows.some(({ isMonthKindAssumed }) => isMonthKindAssumed) && !monthKinds.some(({ value }) => value === "meter");
  if (isMonthKindOpen && monthKinds[0]) throw refuse(monthKinds[0], USAGE_OR_METER_MONTH_ADVICE);
  if (isMonthKindOpen) assumptions.set("month", "meter");

  const unusedUnit = figures.findUnusedUnitRefusal();
  // A unit in a title may be that of figures which are not read.
  if (unusedUnit && !skippedColumns.some(({ reason }) => /unknown|comparison/.test(reason))) throw unusedUnit;

  if (layout.isOnlyChecked) return;
  const askAbout = (prose: UnrecognisedTableProse, assumed: ReadonlyMap<QualifierAspect, string>): void => {
    const doubts = prose.pieces.flatMap((piece) =>
      listDisagreeingQualifiers(piece, prose.sentence, assumed, figures.units),
    );
    const [first, ...others] = listDistinct(doubts.map(({ value }) => value));
    const isOnlyAboutTax = others.length === 0 && assumed.get("tax") === "either" && doubts[0]?.aspect === "tax";
    if (first) report.askAboutProse(prose, isOnlyAboutTax ? (first as TaxInclusion) : undefined);
  };
  for (const prose of body.prose) askAbout(prose, assumptions);
  // What the table says of its figures in general does not settle whether one row's are final.
  const rowAssumptions = new Map(assumptions).set("finality", "final");
  for (const row of rows) {
    // A memo's "January's use" (1月使用分) may explain the row's month, or be what that month means.
    const usageLabels = row.labels.filter(({ value }) => value === "usage" && row.isMonthKindAssumed);
    const usageMemos = usageLabels.map(({ place, line, words }) => ({ place, line, sentence: words, pieces: [words] }));
    for (const prose of [...row.prose, ...usageMemos]) askAbout(prose, rowAssumptions);
  }
}

function listDisagreeingQualifiers(
  piece: string,
  sentence: string,
  assumed: ReadonlyMap<QualifierAspect, string>,
  units: ReadonlySet<string>,
): Pick<Qualifier, "aspect" | "value">[] {
  const qualifiers = findQualifiers(piece);
  const disagrees = (qualifier: Qualifier): boolean => {
    const { aspect, value, words } = qualifier;
    // A month's prices, over a column that does not say whether it holds base prices.
    if (aspect === "date") return assumed.get("price") === "base" && namesBilledMonth(qualifier);
    if (!assumed.has(aspect)) return false;
    if (aspect === "month") return value === "usage";
    if (aspect === "unit") return isUnitInDoubt(words, sentence, units);
    // In "遅収料金は早収料金の3%増し", the prices of the table are the ones named last.
    const isLast = aspect !== "payment" || qualifiers.findLast((other) => other.aspect === aspect) === qualifier;
    return isLast && value !== assumed.get(aspect);
  };
  // UnrecognisedTableProse has many ways to say that something is added, so a mention of it that is not understood counts as saying so.
  const unexplained = removeQualifiers(piece, "price", "tax");
  const mentions = keepTruthy<Pick<Qualifier, "aspect" | "value">>(
    assumed.get("price") === "base" &&
      /調整(額|料金|単価|費)/.test(unexplained) && { aspect: "price", value: "adjusted" },
    assumed.has("tax") && /消費税(?!率|[は:]?\d|$)/.test(unexplained) && { aspect: "tax", value: "excluded" },
  );
  return [...qualifiers.filter(disagrees), ...mentions];
}

/** A unit is in doubt if no figure was read in it, and it is a price's. One in a formula or beside a figure is not. */
function isUnitInDoubt(words: string, sentence: string, readUnits: ReadonlySet<string>): boolean {
  const comparisons = [...readUnits].map((unit) => compareUnitInText(words, unit));
  if (/[=×÷%]|\d円/.test(sentence) || cellMayHoldFigure(sentence) || comparisons.includes("same")) return false;
  return comparisons.includes("other") || words.includes("/");
}
