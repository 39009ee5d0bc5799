import { type Month, monthText } from "../../core/calendar.ts";
import { type Amount } from "../../core/decimal.ts";
import { FieldRefusal, Refusal } from "../../core/refusal.ts";
import { ratesOf } from "../../pricing/plans.ts";
import { versionIn } from "../../tariff/area.ts";
import { openAreaBook } from "../quotes/area-books.ts";
import { type Workspace } from "../workspace.ts";
import { compareWithTariff, type Mismatch } from "./compare.ts";
import { type Label } from "./table.ts";

/** Holds one price that a retailer has published against its area's first tier. Undefined where the two agree. */
export async function spotCheck(
  workspace: Workspace,
  id: string,
  month: Month,
  found: Amount,
): Promise<Mismatch | undefined> {
  const book = await openAreaBook(workspace, id);
  const { area } = book;
  if (!versionIn(area, month))
    throw new FieldRefusal("month", {
      en: `The area has no version for ${month}. Choose a month from ${area.versions[0]?.from}.`,
      ja: `${monthText(month)}検針分の料金は登録されていません。一覧表を取り込むときに指定した月以降を選んでください。`,
    });
  const [plan] = book.price(month).prices.plans;
  const [tier] = plan ? ratesOf(plan) : [];
  if (!plan || !tier)
    throw new FieldRefusal("area", { en: "The area has no price table.", ja: "この区域には料金表がありません。" });
  const label = (text: string): Label => ({ text, refuse: (advice) => new Refusal(advice) });
  return compareWithTariff(book, [{ month, plan: label(plan.id), tier: label(tier.id), found }]).mismatches[0];
}
