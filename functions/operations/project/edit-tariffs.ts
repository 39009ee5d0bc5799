import { type TariffEditPermission } from "../../adjust/change-plan.ts";
import { type LocalizedText, summariseNames } from "../../core/localization.ts";
import { Refusal } from "../../core/refusal.ts";
import { calculateSha256 } from "../../input/file.ts";
import { diffNestedValues } from "../../pricing/changes/deep-diff.ts";
import { type Area } from "../../tariff/area.ts";
import { type CompanySettings } from "../../tariff/company.ts";
import { toRelativeFileName } from "../../tariff/folder/tariff-source.ts";
import { type Tariffs } from "../../tariff/tariffs.ts";
import { describeFilesOlderThanDeployed } from "../storage/tariff-draft.ts";
import { type ChangeAuthorTimeAndReason, type OpenedLedgerSiteAndTariffs } from "../workspace.ts";

// What every change of the tariff folder shares: saving its files, and judging who may make it.

/** An edit of the tariff folder that has been checked, and not yet saved. */
export interface PreparedTariffEdit {
  /** The name and the hash of each file to be written, for the plan's fingerprint. A removed file has no hash. */
  writes: [name: string, hash: string | null][];
  /** Writes all of the files, or none. */
  save(signature: ChangeAuthorTimeAndReason): Promise<undefined>;
}

/** `contentsByPath` has the new contents of some files of the editable folder. Null removes a file. */
export function prepareTariffEdit(
  { editableTariffs, draft }: OpenedLedgerSiteAndTariffs,
  contentsByPath: ReadonlyMap<string, string | Uint8Array | null>,
): PreparedTariffEdit {
  const { source } = editableTariffs;
  const edits = new Map(
    [...contentsByPath].map(([path, contents]) => [
      toRelativeFileName(source.own, path),
      typeof contents === "string" ? Buffer.from(contents) : contents,
    ]),
  );
  // Editing a file that is older than the deployed one would hide the fact that it is older.
  const older = draft?.older.filter((name) => edits.has(name)) ?? [];
  if (older.length > 0) throw new Refusal(describeFilesOlderThanDeployed(source, older));
  return {
    writes: [...edits].map(([name, bytes]) => [name, bytes && calculateSha256(bytes)]),
    async save(signature) {
      if (edits.size > 0) await editableTariffs.save(edits, signature);
    },
  };
}

/**
 * Lists the areas that would be published with no approval, although they needed it before. A new area counts if the
 * company requires approval, however it came by its exemption.
 */
export function listAreasNoLongerNeedingApproval(before: Tariffs, after: readonly Area[]): Area[] {
  const oldAreas = new Map(before.areas.map((area) => [area.id, area]));
  const neededApproval = ({ id }: Area): boolean =>
    (oldAreas.get(id) ?? before.companyFile.settings).approval === "required";
  return after.filter((area) => !area.approval && neededApproval(area));
}

export function describeApprovalNoLongerRequired(areas: readonly Area[]): LocalizedText | undefined {
  if (areas.length === 0) return undefined;
  const names = summariseNames(areas.map(({ name }) => name));
  return {
    en: `${names.en} would be published with no approval.`,
    ja: `${names.ja}は、承認なしで掲載される設定になります。`,
  };
}

/** The keys of company.yaml that a clerk may change. */
export const COMPANY_PROFILE_KEYS: readonly string[] = ["name", "contact", "logo"] satisfies (keyof CompanySettings)[];

export function choosePermissionForCompanyEdit(before: CompanySettings, after: CompanySettings): TariffEditPermission {
  const isProfileOnly = diffNestedValues(before, after).every(({ path }) =>
    COMPANY_PROFILE_KEYS.includes(String(path[0])),
  );
  return isProfileOnly ? "edit-company" : "edit-settings";
}
