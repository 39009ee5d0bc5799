import { type Amount } from "../../core/decimal.ts";
import { groupByKey, listDistinct, listGroupsByKey } from "../../core/lists.ts";
import { keepUntranslated } from "../../core/localization.ts";
import { InputFieldRefusal } from "../../core/refusal.ts";
import { renderCsvFile } from "../../notice/spreadsheet/csv-text.ts";
import { readStatisticsFiles } from "../../operations/imports/import.ts";
import { loadActiveTariffSource } from "../../operations/storage/storage.ts";
import { type Workspace } from "../../operations/workspace.ts";
import { type FigureIdentity } from "../../statistics/plausible-figures.ts";
import { describeInvalidSubsidySpan, describeMonthSpan, toSubsidySpan } from "../../statistics/subsidy-rows.ts";
import { loadDeclaredSeries } from "../../tariff/folder/declared-series.ts";
import { type DeskFormAction } from "../desk.ts";
import { attachRefusalToField, type FormSubmission } from "../form-submission.ts";
import { type FormActionResult } from "../jobs.ts";
import { buildChangePlanPageUrl } from "../plan-address.ts";

// The desk's actions that lead to the plan of an import. Figures arrive as an uploaded file, or from a small form that
// is turned into a CSV file.

/** Ends the name of the file that is made from typed figures: "entered on the screen". */
export const TYPED_FIGURES_NAME_SUFFIX = "（画面で入力）";

export const FIGURE_IMPORT_FORM_ACTIONS = {
  "choose-figures": {
    title: "ファイルを読んでいます",
    permission: "import",
    readsOnly: true,
    perform: async (form, workspace) =>
      attachRefusalToField("file", redirectToImportPreview(form.requireUploadId("file"), workspace)),
  },
  "type-averages": createFigureEntryAction("average", "平均価格", "検針月"),
  "type-series": createFigureEntryAction("series", "算定に用いる値", "年月"),
  "type-subsidy": createFigureEntryAction("subsidy", "国の支援額", "検針月"),
} satisfies Record<string, DeskFormAction>;

/**
 * Creates the action for a form in which the clerk types figures. The action turns them into a CSV file and previews
 * its import. The form has a field `month`, and a field `value:<column>` for each figure. In further rows the names
 * end in `#<row>`, such as `month#2`. A subsidy's row also has a field `span`.
 */
function createFigureEntryAction(
  kind: FigureIdentity["kind"],
  figureKindLabel: string,
  monthHeading: string,
): DeskFormAction {
  return {
    title: "入力した値を確認しています",
    permission: "import",
    readsOnly: true,
    async perform(form, workspace, desk) {
      const fields = [...form.enteredValues.keys()].filter((name) => name.startsWith("value:"));
      const series = kind === "series" ? loadDeclaredSeries(await loadActiveTariffSource(workspace)) : [];
      const figures = fields.flatMap((field) => {
        const [, column = "", rowSuffix = ""] = /^value:(.*?)(#.+)?$/.exec(field) ?? [];
        const amount = form.parseOptionalFigure(field, {
          ...series.find(({ name }) => name === column),
          kind,
          name: column,
        });
        if (amount === undefined) return [];
        return { column, amount, monthField: `month${rowSuffix}`, month: readMonthCellText(form, rowSuffix, amount) };
      });
      if (figures.length === 0)
        throw new InputFieldRefusal(
          fields[0] ?? "month",
          keepUntranslated("どの欄も空欄です。数値を入力してください。"),
        );
      const repeated = listGroupsByKey(figures, ({ month, column }) => month + column)
        .find(({ length }) => length > 1)
        ?.at(-1);
      if (repeated)
        throw new InputFieldRefusal(
          repeated.monthField,
          keepUntranslated("同じ月が2回選ばれています。どちらかを直してください。"),
        );
      const columns = listDistinct(figures.map(({ column }) => column));
      const rows = [...groupByKey(figures, ({ month }) => month)].map(([month, figuresOfMonth]) => [
        month,
        ...columns.map((column) => figuresOfMonth.find((each) => each.column === column)?.amount),
      ]);
      const file = {
        name: figureKindLabel + TYPED_FIGURES_NAME_SUFFIX,
        bytes: Buffer.from(renderCsvFile([[monthHeading, ...columns], ...rows])),
      };
      return attachRefusalToField(
        fields[0] ?? "month",
        redirectToImportPreview(await desk.storeUpload(file), workspace),
      );
    },
  };
}

/** Gives the text of a row's month cell: one month, or the span of months that the clerk chose for a subsidy. */
function readMonthCellText(form: FormSubmission, rowSuffix: string, amount: Amount): string {
  const month = form.requireMonth(`month${rowSuffix}`);
  const choice = form.getText(`span${rowSuffix}`);
  const length = choice === "open" ? choice : Number.parseInt(choice, 10) || undefined;
  const problem = describeInvalidSubsidySpan(length, amount);
  if (problem) throw new InputFieldRefusal(`span${rowSuffix}`, problem);
  return describeMonthSpan(month, toSubsidySpan(month, length)).ja;
}

/** Checks that an upload can be imported, and sends the clerk to its plan. */
async function redirectToImportPreview(uploadId: string, workspace: Workspace): Promise<FormActionResult> {
  const files = [uploadId];
  await readStatisticsFiles(workspace, files);
  return { to: buildChangePlanPageUrl({ kind: "import", files }) };
}
