import { formatMonthRangeArgument } from "../../adjust/grouped-messages.ts";
import { isMonthCorrectable } from "../../adjust/reprice.ts";
import { keepTruthy, listDistinct } from "../../core/lists.ts";
import { parseMonth } from "../../input/dates.ts";
import { formatMeterMonth } from "../../notice/japanese-format.ts";
import { REMOVED_VERSION_NOT_RESTORED_MESSAGE } from "../../operations/areas/area-messages.ts";
import { setAreaEndMonth } from "../../operations/areas/end-area.ts";
import { importAreaSheet } from "../../operations/areas/import-areas.ts";
import { type AreaChange } from "../../operations/areas/proposed-change.ts";
import { auditUnitPriceFile } from "../../operations/audit/audit.ts";
import { COMPANY_TEXT_KEYS, saveCompanyDetails } from "../../operations/project/company.ts";
import { readWorkspaceStatus } from "../../operations/status/status.ts";
import { type Workspace } from "../../operations/workspace.ts";
import { attachRefusalToField, requireRemarksConfirmed } from "../form-submission.ts";
import { buildCorrectionPageUrl, NEEDS_DEPLOYMENT_MESSAGE } from "../message-formatter.ts";
import { type DeskFormAction } from "../session.ts";

// The desk's actions for importing the area sheet, ending an area, editing the company's details, and auditing a table
// of prices.

export const TARIFF_FORM_ACTIONS = {
  "choose-sheet": {
    title: "一覧表を確認しています",
    dependsOn: [],
    async perform(form, workspace, desk) {
      const file = await form.readRequiredFile("file");
      const request = {
        from: form.requireMonth("from"),
        like: form.getText("like") || undefined,
        mend: form.getText("purpose") === "mend",
      };
      await attachRefusalToField("file", importAreaSheet(workspace, file, { ...request, dryRun: true }));
      return { to: `/tariffs/${desk.storeUpload({ file, request })}` };
    },
  },
  "apply-sheet": {
    title: "料金表に反映しています",
    dependsOn: ["tariffs"],
    async perform(form, workspace, desk) {
      const { file, request } = desk.requireAreaSheetUpload(form.getText("upload"));
      const expect = form.requireText("fingerprint");

      desk.recordFormAuthor(form);
      const { areas } = await importAreaSheet(workspace, file, {
        ...request,
        dryRun: false,
        expect,
        replacesStarter: true,
        reviewRemarks: (remarks) => requireRemarksConfirmed(form, remarks),
      });
      const changed = areas.filter(({ status }) => status !== "unchanged");
      const correctionUrl =
        request.mend && !workspace.storage.isDeployed && (await findCorrectionUrlAfterMend(workspace, changed));
      // The first months of later versions that have the same mistake, if the clerk chose not to mend them too.
      const unmendedVersionMonths = request.mendLater
        ? []
        : listDistinct(changed.flatMap(({ inherited }) => inherited));
      const summaryParts = keepTruthy(
        `${changed.length}区域の料金表を反映しました。`,
        unmendedVersionMonths.length > 0 &&
          `${unmendedVersionMonths.map(formatMeterMonth).join("、")}からの料金は、直していません。`,
        correctionUrl && "続けて、掲載済みのお知らせを訂正してください。",
      );
      const message = appendDeploymentReminder(workspace, summaryParts.join(""));
      return { to: correctionUrl || "/", message };
    },
  },
  /** Sets the last month in which an area is supplied, or removes that month again. */
  end: {
    title: "供給の終了を登録しています",
    dependsOn: ["tariffs"],
    async perform(form, workspace, desk) {
      desk.recordFormAuthor(form);
      const month = form.getText("undo") ? undefined : form.requireMonth("month");
      const { change, failures } = await setAreaEndMonth(workspace, {
        area: form.getText("area"),
        month,
        dryRun: false,
      });
      const text = month
        ? `${change.name}は、${formatMeterMonth(month)}で供給を終了します。`
        : `${change.name}の供給の終了を、取り消しました。${REMOVED_VERSION_NOT_RESTORED_MESSAGE.ja}`;
      return {
        to: `/areas/${change.area}`,
        message: appendDeploymentReminder(workspace, text),
        onTheSite: {},
        failures,
      };
    },
  },
  company: {
    title: "会社情報を保存しています",
    dependsOn: ["company"],
    async perform(form, workspace, desk) {
      desk.recordFormAuthor(form);
      const texts = Object.fromEntries(COMPANY_TEXT_KEYS.map((key) => [key, form.getText(key)]));
      // A file replaces the logo, null removes it, and undefined keeps it.
      const logo = (await form.readOptionalFile("logo")) ?? (form.getText("no-logo") ? null : undefined);
      const failures = await saveCompanyDetails(workspace, { texts, logo });
      return { failures, message: appendDeploymentReminder(workspace, "会社情報を保存しました。"), onTheSite: {} };
    },
  },
  /** Saves the sentence that the company adds to one month's notices. An empty text deletes it. */
  remark: {
    title: "お知らせの一言を保存しています",
    dependsOn: ["company"],
    async perform(form, workspace, desk) {
      desk.recordFormAuthor(form);
      const remark = { month: form.requireMonth("month"), text: form.getText("remark") };
      const message = `${formatMeterMonth(remark.month)}の一言を${remark.text ? "保存" : "削除"}しました。`;
      return {
        failures: await saveCompanyDetails(workspace, { remark }),
        message: appendDeploymentReminder(workspace, message),
        onTheSite: {},
      };
    },
  },
  audit: {
    title: "照らし合わせています",
    dependsOn: [],
    async perform(form, workspace, desk) {
      const file = await form.readRequiredFile("file");
      const month = parseMonth(form.getText("month"));
      await attachRefusalToField("file", auditUnitPriceFile(workspace, undefined, file, month));
      return { to: `/trial/audit/${desk.storeUpload({ file })}?month=${month ?? ""}` };
    },
  },
} satisfies Record<string, DeskFormAction>;

/** On a stack, adds to a success message that the change takes effect only after a deployment. */
function appendDeploymentReminder(workspace: Workspace, text: string): string {
  return workspace.storage.isDeployed ? `${text}${NEEDS_DEPLOYMENT_MESSAGE}` : text;
}

/**
 * Returns the address of the page that corrects the published months of the mended areas. Returns undefined if none of
 * those months differs from today's calculation.
 */
async function findCorrectionUrlAfterMend(
  workspace: Workspace,
  mended: readonly AreaChange[],
): Promise<string | undefined> {
  const { areas } = await readWorkspaceStatus(workspace, {});
  const months = areas
    .filter(({ area }) => mended.some((each) => each.area === area))
    .flatMap(({ differing }) => differing)
    .filter(isMonthCorrectable);
  const [firstArea, secondArea] = listDistinct(months.map(({ area }) => area));
  if (!firstArea) return undefined;
  return buildCorrectionPageUrl({
    area: secondArea ? undefined : firstArea,
    months: formatMonthRangeArgument(months),
    causes: listDistinct(months.flatMap(({ causes }) => causes)),
  });
}
