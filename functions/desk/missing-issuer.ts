import { describeRemedy, joinSentences, keepUntranslated } from "../core/localization.ts";
import { ignoreRefusal, Refusal } from "../core/refusal.ts";
import { countAreaRecords, getAreaIndexOrEmpty } from "../ledger/area-index.ts";
import { withReadOnlyStorage } from "../operations/storage/storage.ts";
import { type Workspace } from "../operations/workspace.ts";
import { type Area } from "../tariff/area.ts";
import { loadTariffs, type Tariffs } from "../tariff/tariffs.ts";

// The desk requires the company's name, so that no notice goes out without saying who issued it.

export const MISSING_NOTICE_ISSUER_MESSAGE = joinSentences(
  keepUntranslated("会社名が登録されていないため、お知らせに発行者の名前が載りません。"),
  describeRemedy("name-company"),
);

/** Lists the real areas whose notices would name neither the company nor a retailer of their own. */
export function listAreasWithoutIssuer({ company, areas }: Tariffs): Area[] {
  return company?.name === undefined ? areas.filter(({ sample, retailer }) => !sample && retailer === undefined) : [];
}

/**
 * Throws if the company's first notices would have no issuer. A company that already publishes without a name is only
 * reminded on the first page, so that its prices are not late.
 */
export async function requireIssuerOfFirstNotices(workspace: Workspace): Promise<void> {
  const isIssuerMissing = await withReadOnlyStorage(workspace, async ({ ledger, folders }) => {
    const tariffs = await ignoreRefusal(loadTariffs(folders, { mayBeEmpty: true }));
    const areas = tariffs ? listAreasWithoutIssuer(tariffs) : [];
    if (areas.length === 0) return false;
    const indexes = await ledger.readAreaIndexes();
    return areas.every(({ id }) => countAreaRecords(getAreaIndexOrEmpty(indexes, id)) === 0);
  });
  if (isIssuerMissing)
    throw new Refusal(joinSentences(keepUntranslated("まだ掲載していません。"), MISSING_NOTICE_ISSUER_MESSAGE));
}
