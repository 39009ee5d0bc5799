import { rangeOf } from "../../adjust/grouping.ts";
import { verbatim } from "../../core/language.ts";
import { distinct, present } from "../../core/lists.ts";
import { FieldRefusal } from "../../core/refusal.ts";
import { parseAmount } from "../../input/values.ts";
import { meterMonthText, yenText } from "../../notice/japanese.ts";
import { NOT_BROUGHT_BACK } from "../../operations/areas/area-messages.ts";
import { type AreaChange } from "../../operations/areas/change.ts";
import { endArea } from "../../operations/areas/end-area.ts";
import { importAreas } from "../../operations/areas/import-areas.ts";
import { MISTAKES } from "../../operations/audit/mistakes.ts";
import { spotCheck } from "../../operations/audit/spot-check.ts";
import { COMPANY_KEYS, saveCompany } from "../../operations/project/company.ts";
import { readStatus } from "../../operations/status/status.ts";
import { type Workspace } from "../../operations/workspace.ts";
import { readAreaSheet } from "../../tariff/sheet/read.ts";
import { type Action } from "../desk.ts";
import { besideField, requireConfirmed } from "../submission.ts";
import { correctionAddress, NEEDS_DEPLOYMENT } from "../voice.ts";

// The sheet of areas, the company's details, and the check before the first notice.

function saved(workspace: Workspace, words: string): string {
  return workspace.storage.isDeployed ? `${words}${NEEDS_DEPLOYMENT}` : words;
}

/** The page that corrects what those areas have published, if any of it now differs. */
async function correctionAfter(workspace: Workspace, mended: readonly AreaChange[]): Promise<string | undefined> {
  const { areas } = await readStatus(workspace, {});
  const months = areas
    .filter(({ area }) => mended.some((each) => each.area === area))
    .flatMap(({ differing }) => differing)
    .filter(({ refusal }) => !refusal);
  const [only, another] = distinct(months.map(({ area }) => area));
  if (!only) return undefined;
  return correctionAddress({
    area: another ? undefined : only,
    months: rangeOf(months),
    causes: distinct(months.flatMap(({ causes }) => causes)),
  });
}

export const TARIFF_ACTIONS = {
  "choose-sheet": {
    title: "一覧表を確認しています",
    async perform(form, workspace, desk) {
      const file = await form.requiredFile("file");
      const request = {
        from: form.month("from"),
        like: form.text("like") || undefined,
        mend: form.text("purpose") === "mend",
      };
      await besideField("file", importAreas(workspace, file, { ...request, dryRun: true }));
      return { to: `/tariffs/${desk.keep({ file, request })}` };
    },
  },
  "apply-sheet": {
    title: "料金表に反映しています",
    async perform(form, workspace, desk) {
      const { file, request } = desk.sheet(form.text("upload"));
      const expect = form.words("fingerprint");
      requireConfirmed(form, (await readAreaSheet(file)).remarks);
      desk.sign(form);
      const { areas } = await importAreas(workspace, file, {
        ...request,
        dryRun: false,
        expect,
        replacesStarter: true,
      });
      const changed = areas.filter(({ status }) => status !== "unchanged");
      const correction = request.mend && !workspace.storage.isDeployed && (await correctionAfter(workspace, changed));
      const stillWrong = request.mendLater ? [] : distinct(changed.flatMap(({ inherited }) => inherited));
      const news = present(
        `${changed.length}区域の料金表を反映しました。`,
        stillWrong.length > 0 && `${stillWrong.map(meterMonthText).join("、")}からの料金は、直していません。`,
        correction && "続けて、掲載済みのお知らせを訂正してください。",
      );
      const message = saved(workspace, news.join(""));
      return { to: correction || "/", message };
    },
  },
  end: {
    title: "供給の終了を登録しています",
    async perform(form, workspace, desk) {
      desk.sign(form);
      const month = form.text("undo") ? undefined : form.month("month");
      const { change, failures } = await endArea(workspace, { area: form.text("area"), month, dryRun: false });
      const words = month
        ? `${change.name}は、${meterMonthText(month)}で供給を終了します。`
        : `${change.name}の供給の終了を、取り消しました。${NOT_BROUGHT_BACK.ja}`;
      return { to: `/areas/${change.area}`, message: saved(workspace, words), failures };
    },
  },
  company: {
    title: "会社情報を保存しています",
    async perform(form, workspace, desk) {
      desk.sign(form);
      const texts = Object.fromEntries(COMPANY_KEYS.map((key) => [key, form.text(key)]));
      const logo = (await form.file("logo")) ?? (form.text("no-logo") ? null : undefined);
      const failures = await saveCompany(workspace, { texts, logo });
      return { failures, message: saved(workspace, "会社情報を保存しました。") };
    },
  },
  remark: {
    title: "お知らせの一言を保存しています",
    async perform(form, workspace, desk) {
      desk.sign(form);
      const remark = { month: form.month("month"), text: form.text("remark") };
      const message = `${meterMonthText(remark.month)}の一言を${remark.text ? "保存" : "削除"}しました。`;
      return { failures: await saveCompany(workspace, { remark }), message: saved(workspace, message) };
    },
  },
  "spot-check": {
    title: "照合しています",
    async perform(form, workspace) {
      const month = form.month("month");
      const price = form.read("price", parseAmount, "単位料金を、数値だけで入力してください。");
      const mismatch = await besideField("month", spotCheck(workspace, form.text("area"), month, price));
      if (!mismatch)
        return { message: `${meterMonthText(month)}の単位料金は、計算結果（${yenText(price)}）と一致しました。` };
      const words = `計算結果は${yenText(mismatch.expected)}で、一致しません（${MISTAKES[mismatch.cause].ja}）。一覧表を約款と見比べて、誤りがあれば取り込み直してください。卸元などの平均価格を使っている場合は、先に「取り込み」の画面で入力します。`;
      throw new FieldRefusal("price", verbatim(words));
    },
  },
} satisfies Record<string, Action>;
