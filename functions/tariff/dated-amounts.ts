import { type Month } from "../core/calendar.ts";
import { type Amount, toDecimal } from "../core/decimal.ts";
import { findTariffVersionForMonth, type Terms } from "../pricing/terms.ts";

// A dated amount is one month of a deduction or a relief. It belongs to its month, but a file lists it inside a
// version, and it is given only if that version applies in that month.

/** The keys of a version that list amounts by meter month. A key that is added here survives a new version too. */
export const DATED_AMOUNT_KEYS = ["deductions", "reliefs"] as const;

export interface DatedAmount {
  key: (typeof DATED_AMOUNT_KEYS)[number];
  label: string;
  month: Month;
  amount: Amount;
}

/** An amount that is not given, because another version applies in its month and does not list it. */
export interface DroppedDeductionOrRelief extends DatedAmount {
  listedIn: Terms;
  versionInForce: Terms;
}

export function listDatedAmounts(terms: Terms): DatedAmount[] {
  return DATED_AMOUNT_KEYS.flatMap((key) =>
    (terms[key] ?? []).flatMap(({ label, amounts }) =>
      Object.entries(amounts).map(([month, amount]) => ({ key, label, month, amount })),
    ),
  );
}

/**
 * Finds the amounts that a tariff lists and never gives. An amount does not count as dropped if the version in force
 * restates it, with another figure or under another label.
 */
export function findDroppedDeductionsOrReliefs(versions: readonly Terms[]): DroppedDeductionOrRelief[] {
  return versions.flatMap((listedIn) =>
    listDatedAmounts(listedIn).flatMap((dated) => {
      const versionInForce = findTariffVersionForMonth(versions, dated.month) ?? listedIn;
      const isGiven = versionInForce === listedIn || tariffVersionRestatesDatedAmount(versionInForce, listedIn, dated);
      return isGiven || toDecimal(dated.amount).isZero() ? [] : { ...dated, listedIn, versionInForce };
    }),
  );
}

function tariffVersionRestatesDatedAmount(
  terms: Terms,
  listedIn: Terms,
  { key, label, month, amount }: DatedAmount,
): boolean {
  const isNewLabel = (other: string): boolean => (listedIn[key] ?? []).every((each) => each.label !== other);
  return (terms[key] ?? []).some((list) => {
    const restated = list.amounts[month];
    return (
      restated !== undefined && (list.label === label || (isNewLabel(list.label) && toDecimal(amount).eq(restated)))
    );
  });
}

/** Returns the version without the amounts that `shouldRemove` picks. A list that is left empty is removed. */
export function removeDatedAmounts(terms: Terms, shouldRemove: (dated: DatedAmount) => boolean): Terms {
  if (!listDatedAmounts(terms).some(shouldRemove)) return terms;
  const result = { ...terms };
  for (const key of DATED_AMOUNT_KEYS)
    result[key] = (terms[key] ?? []).flatMap(({ label, amounts }) => {
      const kept = Object.entries(amounts).filter(([month, amount]) => !shouldRemove({ key, label, month, amount }));
      return kept.length > 0 ? { label, amounts: Object.fromEntries(kept) } : [];
    });
  return result;
}

/** Returns the version with more amounts. Each joins the list that has its label, unless that list has its month. */
export function addDatedAmounts(terms: Terms, added: readonly DatedAmount[]): Terms {
  if (added.length === 0) return terms;
  const result = structuredClone(terms);
  for (const { key, label, month, amount } of added) {
    const lists = result[key] ?? [];
    const list = lists.find((each) => each.label === label && !(month in each.amounts));
    if (list) list.amounts = Object.fromEntries([...Object.entries(list.amounts), [month, amount]].sort());
    else result[key] = [...lists, { label, amounts: { [month]: amount } }];
  }
  return result;
}
