import { isMonth } from "../../core/calendar.ts";
import { type Amount } from "../../core/decimal.ts";
import { groupByKey, listDistinct, listGroupsByKey } from "../../core/lists.ts";
import { joinLines, keepUntranslated, type LocalizedText } from "../../core/localization.ts";
import { InputFieldRefusal } from "../../core/refusal.ts";
import { parseDay } from "../../input/dates.ts";
import { type InputFile } from "../../input/file.ts";
import { parseImportFiles } from "../../intake/import-files.ts";
import { renderCsvFile } from "../../notice/spreadsheet/csv-text.ts";
import { importStatisticsFiles, previewStatisticsImport } from "../../operations/imports/import.ts";
import { describeRetractionResult, retractImportedFigure } from "../../operations/imports/retract.ts";
import { loadActiveTariffSource } from "../../operations/storage/storage.ts";
import { type Workspace } from "../../operations/workspace.ts";
import { isDecimalString } from "../../pricing/changes/deep-diff.ts";
import { describeImplausibleFuelPrice } from "../../statistics/file-contents.ts";
import { attachRefusalToField, requireRemarksConfirmed } from "../form-submission.ts";
import { type FormActionResult } from "../jobs.ts";
import { type DeskFormAction, type DeskSession } from "../session.ts";

// The desk's actions for importing and retracting figures. Figures arrive as an uploaded file, or from a small form
// that is turned into a CSV file. In both cases the clerk sees a preview before she confirms the import.

export const FIGURE_IMPORT_FORM_ACTIONS = {
  "choose-figures": {
    title: "ファイルを読んでいます",
    dependsOn: [],
    perform: async (form, workspace, desk) =>
      attachRefusalToField("file", redirectToImportPreview(await form.readRequiredFile("file"), workspace, desk)),
  },
  "type-averages": createFigureEntryAction("平均価格", "検針月", describeImplausibleFuelPrice),
  "type-series": createFigureEntryAction("算定に用いる値", "年月"),
  "type-subsidy": createFigureEntryAction("国の支援額", "検針月"),
  retract: {
    title: "取り消しています",
    dependsOn: ["figures"],
    async perform(form, workspace, desk) {
      // The chosen option is "<name> <month> <value>". The value is the one that the clerk saw, and expects to
      // retract.
      const [name = "", month = "", expect] = form.getText("figure").split(" ");
      if (!isMonth(month) || !expect || !isDecimalString(expect))
        throw new InputFieldRefusal("figure", keepUntranslated("取り消す値を選んでください。"));
      const retracted = await retractImportedFigure(workspace, {
        name,
        month,
        expect,
        signature: desk.recordFormAuthor(form),
      });
      return { to: "/", message: describeRetractionResult(retracted) };
    },
  },
  import: {
    title: "取り込んでいます",
    dependsOn: ["figures"],
    async perform(form, workspace, desk) {
      const released =
        form.getText("released") === ""
          ? undefined
          : form.parseField("released", parseDay, "2026/11/27 のように、日付を入力してください。");
      const files = await parseImportFiles(
        [desk.requireUpload(form.getText("upload")).file],
        await loadActiveTariffSource(workspace),
      );
      requireRemarksConfirmed(
        form,
        files.flatMap(({ contents }) => contents.remarks),
      );
      const results = await importStatisticsFiles(workspace, files, {
        released,
        signature: desk.recordFormAuthor(form),
      });
      return { to: "/", message: joinLines(...results.map(({ summary }) => summary)) };
    },
  },
} satisfies Record<string, DeskFormAction>;

/**
 * Creates the action for a form in which the clerk types figures. The action turns them into a CSV file and previews
 * its import. The form has a field `month`, and a field `value:<column>` for each figure. In further rows the names
 * end in `#<number>`, such as `month#2`. `describeImplausible` gives the reason to refuse an amount.
 */
function createFigureEntryAction(
  figureKindLabel: string,
  monthHeading: string,
  describeImplausible?: (amount: Amount) => LocalizedText | undefined,
): DeskFormAction {
  return {
    title: "入力した値を確認しています",
    dependsOn: [],
    perform(form, workspace, desk) {
      const fields = [...form.enteredValues.keys()].filter((name) => name.startsWith("value:"));
      const figures = fields.flatMap((field) => {
        const amount = form.parseOptionalAmount(field);
        const problem = amount && describeImplausible?.(amount);
        if (problem) throw new InputFieldRefusal(field, problem);
        const [, column = "", rowSuffix = ""] = /^value:(.*?)(#\d+)?$/.exec(field) ?? [];
        return amount === undefined
          ? []
          : { column, amount, monthField: `month${rowSuffix}`, month: form.requireMonth(`month${rowSuffix}`) };
      });
      if (figures.length === 0)
        throw new InputFieldRefusal(fields[0] ?? "month", keepUntranslated("数値を入力してください。"));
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
        name: `${figureKindLabel}（画面で入力）`,
        bytes: Buffer.from(renderCsvFile([[monthHeading, ...columns], ...rows])),
      };
      return attachRefusalToField(fields[0] ?? "month", redirectToImportPreview(file, workspace, desk));
    },
  };
}

/** Checks that the file can be imported, stores it as an upload, and sends the clerk to its preview page. */
async function redirectToImportPreview(
  file: InputFile,
  workspace: Workspace,
  desk: DeskSession,
): Promise<FormActionResult> {
  await previewStatisticsImport(workspace, file);
  return { to: `/import/${desk.storeUpload({ file })}` };
}
