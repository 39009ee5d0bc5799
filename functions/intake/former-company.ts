import { type Message, remedy, sentences } from "../core/language.ts";
import { present } from "../core/lists.ts";
import { type AreaIndex, indexIn, newestMonthIn } from "../ledger/area-index.ts";
import { type Ledger } from "../ledger/ledger.ts";
import { type Tariffs } from "../tariff/tariffs.ts";

// Version 1.1.0 kept what the site shows of company.yaml, and not the file. So its loss shows only in the records.

const COMPANY_IS_MISSING: Message = sentences(
  {
    en: "The ledger knows the company, and there is no company.yaml. Areas whose last month needed approval still do.",
    ja: "以前の会社情報が見つかりません。前回承認が必要だった区域は、引き続き承認してから掲載します。",
  },
  remedy("enter-company"),
);

async function neededApproval(ledger: Ledger, index: AreaIndex): Promise<boolean> {
  // A correction is decided by a person whatever the company says, so it is the month's first record that tells.
  const firstOfNewest = present(newestMonthIn(index)).map((month) => ({ month, revision: 1 }));
  const [latest] = await ledger.recordsAt(index.area, firstOfNewest);
  return (
    latest?.approval?.holds.some((hold) => /approval/i.test(typeof hold === "string" ? hold : hold.cause)) ?? false
  );
}

/** The tariffs with the approval and the company that they have lost, or undefined where they have lost none. */
export async function withFormerCompany(tariffs: Tariffs, ledger: Ledger): Promise<Tariffs | undefined> {
  if (tariffs.companyFile.files.length > 0) return undefined;
  const company = await ledger.company();
  if (Object.keys(company).length === 0) return undefined;
  const indexes = await ledger.indexes();
  const areas = [...tariffs.areas];
  for (const [place, area] of areas.entries()) {
    const saysNothing = !area.approval && !area.waivesApproval;
    if (saysNothing && (await neededApproval(ledger, indexIn(indexes, area.id))))
      areas[place] = { ...area, approval: "required" };
  }
  const hasLost = areas.some((area, place) => area !== tariffs.areas[place]);
  return hasLost ? { ...tariffs, areas, company, caution: COMPANY_IS_MISSING } : undefined;
}
