import { keepTruthy } from "../../core/lists.ts";
import { type MonthRecord } from "../../ledger/record.ts";
import { chooseCorrectedNoticeLabel } from "./issue-wording.ts";
import { listPriceCaveatBanners } from "./opening.ts";

/**
 * Lists the short marks that a month's prices carry on their notice, such as "corrected" (訂正済み) and "for reference
 * only" (参考値). They go beside a figure of that month wherever it is shown apart from the notice.
 */
export function listPriceCaveatLabels(priced: Pick<MonthRecord, "correction" | "terms" | "prices">): string[] {
  const correctionLabel = chooseCorrectedNoticeLabel(priced);
  const caveats = listPriceCaveatBanners(priced.prices).map(({ label }) => label);
  return keepTruthy(correctionLabel && `${correctionLabel}済み`, ...caveats);
}
