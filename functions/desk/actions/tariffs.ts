import { rangeOf } from "../../adjust/grouping.ts";
import { isCorrectable } from "../../adjust/reprice.ts";
import { distinct, present } from "../../core/lists.ts";
import { parseMonth } from "../../input/dates.ts";
import { meterMonthText } from "../../notice/japanese.ts";
import { NOT_BROUGHT_BACK } from "../../operations/areas/area-messages.ts";
import { type AreaChange } from "../../operations/areas/change.ts";
import { endArea } from "../../operations/areas/end-area.ts";
import { importAreas } from "../../operations/areas/import-areas.ts";
import { auditFile } from "../../operations/audit/audit.ts";
import { COMPANY_KEYS, saveCompany } from "../../operations/project/company.ts";
import { readStatus } from "../../operations/status/status.ts";
import { type Workspace } from "../../operations/workspace.ts";
import { type Action } from "../desk.ts";
import { besideField, requireConfirmed } from "../submission.ts";
import { correctionAddress, NEEDS_DEPLOYMENT } from "../voice.ts";

// The sheet of areas, the company's details, and a table of prices to check.

function saved(workspace: Workspace, words: string): string {
  return workspace.storage.isDeployed ? `${words}${NEEDS_DEPLOYMENT}` : words;
}

/** The page that corrects what those areas have published, if any of it now differs. */
async function correctionAfter(workspace: Workspace, mended: readonly AreaChange[]): Promise<string | undefined> {
  const { areas } = await readStatus(workspace, {});
  const months = areas
    .filter(({ area }) => mended.some((each) => each.area === area))
    .flatMap(({ differing }) => differing)
    .filter(isCorrectable);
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
    restsOn: [],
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
    restsOn: ["tariffs"],
    async perform(form, workspace, desk) {
      const { file, request } = desk.sheet(form.text("upload"));
      const expect = form.words("fingerprint");

      desk.sign(form);
      const { areas } = await importAreas(workspace, file, {
        ...request,
        dryRun: false,
        expect,
        replacesStarter: true,
        review: (remarks) => requireConfirmed(form, remarks),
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
    restsOn: ["tariffs"],
    async perform(form, workspace, desk) {
      desk.sign(form);
      const month = form.text("undo") ? undefined : form.month("month");
      const { change, failures } = await endArea(workspace, { area: form.text("area"), month, dryRun: false });
      const words = month
        ? `${change.name}は、${meterMonthText(month)}で供給を終了します。`
        : `${change.name}の供給の終了を、取り消しました。${NOT_BROUGHT_BACK.ja}`;
      return { to: `/areas/${change.area}`, message: saved(workspace, words), onTheSite: {}, failures };
    },
  },
  company: {
    title: "会社情報を保存しています",
    restsOn: ["company"],
    async perform(form, workspace, desk) {
      desk.sign(form);
      const texts = Object.fromEntries(COMPANY_KEYS.map((key) => [key, form.text(key)]));
      const logo = (await form.file("logo")) ?? (form.text("no-logo") ? null : undefined);
      const failures = await saveCompany(workspace, { texts, logo });
      return { failures, message: saved(workspace, "会社情報を保存しました。"), onTheSite: {} };
    },
  },
  remark: {
    title: "お知らせの一言を保存しています",
    restsOn: ["company"],
    async perform(form, workspace, desk) {
      desk.sign(form);
      const remark = { month: form.month("month"), text: form.text("remark") };
      const message = `${meterMonthText(remark.month)}の一言を${remark.text ? "保存" : "削除"}しました。`;
      return { failures: await saveCompany(workspace, { remark }), message: saved(workspace, message), onTheSite: {} };
    },
  },
  audit: {
    title: "照らし合わせています",
    restsOn: [],
    async perform(form, workspace, desk) {
      const file = await form.requiredFile("file");
      const month = parseMonth(form.text("month"));
      await besideField("file", auditFile(workspace, undefined, file, month));
      return { to: `/trial/audit/${desk.keep({ file })}?month=${month ?? ""}` };
    },
  },
} satisfies Record<string, Action>;
