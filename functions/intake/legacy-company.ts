import { keepTruthy } from "../core/lists.ts";
import { describeRemedy, joinSentences, type Message } from "../core/localization.ts";
import { type AreaIndex, getAreaIndexOrEmpty, getNewestRecordedMonth } from "../ledger/area-index.ts";
import { type Ledger } from "../ledger/ledger.ts";
import { type Tariffs } from "../tariff/tariffs.ts";

// Handles a ledger of gencho 1.1.0 whose company.yaml is missing. That release stored only the company details that the
// site shows, and not the file, so only the records reveal that the file required approval.

const COMPANY_FILE_MISSING_MESSAGE: Message = joinSentences(
  {
    en: "company.yaml is missing, though the ledger has company details. Areas whose last month needed approval still do.",
    ja: "以前の会社情報が見つかりません。前回承認が必要だった区域は、引き続き承認してから掲載します。",
  },
  describeRemedy("enter-company"),
);

/**
 * If company.yaml is missing, returns the tariffs with the company from the ledger, and with approval required again
 * for each area whose newest month needed it. Returns undefined if no area has lost its approval.
 */
export async function recoverCompanyFromLedger(tariffs: Tariffs, ledger: Ledger): Promise<Tariffs | undefined> {
  if (tariffs.companyFile.files.length > 0) return undefined;
  const { usesEstatApi, ...company } = await ledger.readCompany();
  if (Object.keys(company).length === 0) return undefined;
  const indexes = await ledger.readAreaIndexes();
  const areas = [...tariffs.areas];
  for (const [position, area] of areas.entries()) {
    const hasNoApprovalSetting = !area.approval && !area.waivesApproval;
    if (hasNoApprovalSetting && (await didNewestMonthNeedApproval(ledger, getAreaIndexOrEmpty(indexes, area.id))))
      areas[position] = { ...area, approval: "required" };
  }
  const hasLostApproval = areas.some((area, position) => area !== tariffs.areas[position]);
  return hasLostApproval ? { ...tariffs, areas, company, caution: COMPANY_FILE_MISSING_MESSAGE } : undefined;
}

async function didNewestMonthNeedApproval(ledger: Ledger, index: AreaIndex): Promise<boolean> {
  // Reads the month's first revision. A correction is always decided by a person, whatever the company requires, and so
  // proves nothing.
  const firstRevisionKeys = keepTruthy(getNewestRecordedMonth(index)).map((month) => ({ month, revision: 1 }));
  const [record] = await ledger.readRecordsByRevision(index.area, firstRevisionKeys);
  return (
    record?.approval?.holds.some((hold) => /approval/i.test(typeof hold === "string" ? hold : hold.cause)) ?? false
  );
}
