import { type Amount, exact, plain } from "../../../core/decimal.ts";
import { listed, type Words } from "../../../core/language.ts";
import { distinct, present } from "../../../core/lists.ts";
import { Refusal } from "../../../core/refusal.ts";
import { isAmount, type KeyPath, leavesOf } from "../../../pricing/changes/walk.ts";
import { type Terms } from "../../../pricing/terms.ts";
import { isSame } from "../field.ts";

// Between 税込 and 税抜, an amount that stayed as it was would be taken for one that it never was.

/** Stands for an amount that the sheet has to give. */
const UNSAID = "unsaid";

const PRICE = /^plans\/.*\/(basicCharge|baseUnitPrice|equipmentCharge|maxHourly|daytime|nighttime)$/;
const ALLOWANCE = /^plans\/.*\/discounts\/.*\/(amount|max)$|^reliefs\/\d+\/amounts\//;

function isAmountAt(pattern: RegExp, path: KeyPath, value: string): boolean {
  return pattern.test(path.join("/")) && isAmount(value) && !exact(value).isZero();
}

function mapLeaves(data: unknown, change: (path: KeyPath, value: string) => string, path: KeyPath = []): unknown {
  if (typeof data === "string") return change(path, data);
  if (Array.isArray(data)) return data.map((item, index) => mapLeaves(item, change, [...path, String(index)]));
  if (typeof data !== "object" || data === null) return data;
  return Object.fromEntries(
    Object.entries(data).map(([key, value]) => [key, mapLeaves(value, change, [...path, key])]),
  );
}

/** The version on the other side of the tax: discounts and reliefs converted where that is exact, and all else unsaid. */
export function acrossTheTax(terms: Terms): Terms {
  const factor = exact(terms.tax.rate).plus(1);
  const converted = (amount: Amount): Amount => {
    const value = terms.tax.prices === "included" ? exact(amount).div(factor) : exact(amount).times(factor);
    return value.decimalPlaces() <= 2 ? plain(value) : UNSAID;
  };
  // Only texts are exchanged for texts, so the shape stays.
  return mapLeaves(terms, (path, value) => {
    if (isAmountAt(PRICE, path, value)) return UNSAID;
    return isAmountAt(ALLOWANCE, path, value) ? converted(value) : value;
  }) as Terms;
}

const ITEMS: [RegExp, string][] = [
  [/discounts/, "割引"],
  [/^reliefs/, "1か月あたりの値引き"],
  [/equipmentCharge/, "設備料金"],
  [/contractCharges/, "流量基本料金など"],
  [/^adjustment/, "調整額の算定式"],
];

function itemsAt(paths: readonly KeyPath[], { plans }: Terms): Words {
  const itemAt = (path: KeyPath): string => {
    const plan = plans.find(({ id }) => path[0] === "plans" && id === path[1]);
    return present(plan?.name, ITEMS.find(([pattern]) => pattern.test(path.join("/")))?.[1] ?? "料金表").join(" ");
  };
  return listed(distinct(paths.map(itemAt)));
}

export function refuseUnsaid(terms: Terms): void {
  const unsaid = leavesOf(terms).filter(({ value }) => value === UNSAID);
  if (unsaid.length === 0) return;
  const { en, ja } = itemsAt(
    unsaid.map(({ path }) => path),
    terms,
  );
  throw new Refusal({
    en: `the sheet changes whether prices include tax, so it has to give every price of the area. These are missing: ${en}.`,
    ja: `税込・税抜の別が、登録済みの料金と異なります。変える場合は、次の金額もすべて入力してください：${ja}`,
  });
}

/** Names the amounts that have kept their figures, though they now mean something else. */
export function describeUnconverted(before: Terms, after: Terms): Words | undefined {
  const old = new Map(leavesOf(before).map(({ path, value }) => [path.join("/"), value]));
  const isMoney = (path: KeyPath, value: string): boolean =>
    isAmountAt(PRICE, path, value) || isAmountAt(ALLOWANCE, path, value) || path.join("/") === "adjustment/amount";
  const kept = leavesOf(after).filter(
    ({ path, value }) => isMoney(path, value) && isSame(old.get(path.join("/")) ?? "", value),
  );
  if (kept.length === 0) return undefined;
  const { en, ja } = itemsAt(
    kept.map(({ path }) => path),
    after,
  );
  const side = after.tax.prices === "included" ? { en: "with tax", ja: "税込" } : { en: "before tax", ja: "税抜" };
  return {
    en: `these keep their figures, which now count as ${side.en}: ${en}. Convert them, unless that is meant.`,
    ja: `次の金額は、数字を変えないまま${side.ja}の金額として扱われます：${ja}。換算し忘れていないか、確かめてください。`,
  };
}
