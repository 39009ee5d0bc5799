import { isMonth } from "../../core/calendar.ts";
import { type Amount } from "../../core/decimal.ts";
import { onLines, verbatim, type Words } from "../../core/language.ts";
import { distinct, groupBy, groupsOf } from "../../core/lists.ts";
import { FieldRefusal } from "../../core/refusal.ts";
import { parseDay } from "../../input/dates.ts";
import { type InputFile } from "../../input/file.ts";
import { readAll } from "../../intake/import-files.ts";
import { csvText } from "../../notice/csv-text.ts";
import { importStatistics, previewImport } from "../../operations/figures/import.ts";
import { describeRetracted, retractFigure } from "../../operations/figures/retract.ts";
import { foldersInForce } from "../../operations/stores/stores.ts";
import { type Workspace } from "../../operations/workspace.ts";
import { isAmount } from "../../pricing/changes/walk.ts";
import { implausiblePrice } from "../../statistics/contents.ts";
import { type Action, type Desk } from "../desk.ts";
import { type Done } from "../jobs.ts";
import { besideField, requireConfirmed } from "../submission.ts";

// Figures come in as a file, or from a small form that is made into one. Either is shown before it is confirmed.

async function shown(file: InputFile, workspace: Workspace, desk: Desk): Promise<Done> {
  await previewImport(workspace, file);
  return { to: `/import/${desk.keep({ file })}` };
}

/** A form with a month and a field `value:<column>` for each figure. The names of a further row end in `#<number>`. */
function typedIn(kind: string, monthColumn: string, doubtAbout?: (amount: Amount) => Words | undefined): Action {
  return {
    title: "入力した値を確認しています",
    restsOn: [],
    perform(form, workspace, desk) {
      const fields = [...form.typed.keys()].filter((name) => name.startsWith("value:"));
      const figures = fields.flatMap((field) => {
        const amount = form.amount(field);
        const doubt = amount && doubtAbout?.(amount);
        if (doubt) throw new FieldRefusal(field, doubt);
        const [, column = "", row = ""] = /^value:(.*?)(#\d+)?$/.exec(field) ?? [];
        return amount === undefined
          ? []
          : { column, amount, monthField: `month${row}`, month: form.month(`month${row}`) };
      });
      if (figures.length === 0) throw new FieldRefusal(fields[0] ?? "month", verbatim("数値を入力してください。"));
      const repeated = groupsOf(figures, ({ month, column }) => month + column)
        .find(({ length }) => length > 1)
        ?.at(-1);
      if (repeated)
        throw new FieldRefusal(repeated.monthField, verbatim("同じ月が2回選ばれています。どちらかを直してください。"));
      const columns = distinct(figures.map(({ column }) => column));
      const rows = [...groupBy(figures, ({ month }) => month)].map(([month, own]) => [
        month,
        ...columns.map((column) => own.find((each) => each.column === column)?.amount),
      ]);
      const file = { name: `${kind}（画面で入力）`, bytes: Buffer.from(csvText([[monthColumn, ...columns], ...rows])) };
      return besideField(fields[0] ?? "month", shown(file, workspace, desk));
    },
  };
}

export const FIGURE_ACTIONS = {
  "choose-figures": {
    title: "ファイルを読んでいます",
    restsOn: [],
    perform: async (form, workspace, desk) =>
      besideField("file", shown(await form.requiredFile("file"), workspace, desk)),
  },
  "type-averages": typedIn("平均価格", "検針月", implausiblePrice),
  "type-series": typedIn("算定に用いる値", "年月"),
  "type-subsidy": typedIn("国の支援額", "検針月"),
  retract: {
    title: "取り消しています",
    restsOn: ["figures"],
    async perform(form, workspace, desk) {
      const [name = "", month = "", expect] = form.text("figure").split(" ");
      if (!isMonth(month) || !expect || !isAmount(expect))
        throw new FieldRefusal("figure", verbatim("取り消す値を選んでください。"));
      const retracted = await retractFigure(workspace, { name, month, expect, signature: desk.sign(form) });
      return { to: "/", message: describeRetracted(retracted) };
    },
  },
  import: {
    title: "取り込んでいます",
    restsOn: ["figures"],
    async perform(form, workspace, desk) {
      const released =
        form.text("released") === ""
          ? undefined
          : form.read("released", parseDay, "2026/11/27 のように、日付を入力してください。");
      const files = await readAll([desk.upload(form.text("upload")).file], await foldersInForce(workspace));
      requireConfirmed(
        form,
        files.flatMap(({ contents }) => contents.remarks),
      );
      const results = await importStatistics(workspace, files, { released, signature: desk.sign(form) });
      return { to: "/", message: onLines(...results.map(({ summary }) => summary)) };
    },
  },
} satisfies Record<string, Action>;
