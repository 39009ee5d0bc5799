import { addMonths, type Month } from "../core/calendar.ts";
import { exact } from "../core/decimal.ts";
import { present } from "../core/lists.ts";
import { dayField } from "../input/yaml/fields.ts";
import { type Finding, type YamlNode } from "../input/yaml/node.ts";
import { formulaOf, type Terms } from "../pricing/terms.ts";
import { warningOf } from "./doubt-messages.ts";
import { doubtsAbout } from "./doubts.ts";
import { formulaWarnings } from "./formula-warnings.ts";
import { acceptsTaxRate, type National } from "./national.ts";
import { WARNINGS } from "./rule-messages.ts";

/** What loads, but is probably a mistake. */
export function versionWarnings(versions: readonly Terms[], national: National): Finding[] {
  return versions.flatMap((terms, index) => {
    const previous = versions[index - 1];
    const findings = present<Finding>(
      taxWarning(terms, versions[index + 1], national),
      previous && restartedBase(terms, previous),
      ...idleDeductions(terms),
      previous && droppedPlans(terms, previous),
      ...doubtsAbout(terms).map(({ path, doubt }) => ({ path, message: warningOf(doubt) })),
    );
    return findings.map(({ path, message }) => ({ path: ["versions", index, ...path], message }));
  });
}

/** The same, of what shows only in how the file is written. */
export function writingWarnings(root: YamlNode): Finding[] {
  return root.get("versions").items.flatMap((version) => {
    const from = version.get("from");
    const day = from.as(dayField);
    return present(
      day && !day.endsWith("-01") && from.plainFinding(WARNINGS.midMonth(day)),
      ...formulaWarnings(version),
    );
  });
}

function taxWarning(
  { from, until, tax: { rate } }: Terms,
  next: Terms | undefined,
  national: National,
): Finding | undefined {
  const path = ["tax", "rate"];
  if (!acceptsTaxRate(national, from, rate)) return { path, message: WARNINGS.wrongTaxRate(rate, from) };
  const last = until ?? (next && addMonths(next.from, -1));
  const change = national.taxRates.find((row) => row.from >= from && !exact(row.rate).eq(rate));
  return change && (!last || last > change.from) ? { path, message: WARNINGS.pastTaxChange(from, change) } : undefined;
}

function restartedBase(terms: Terms, previous: Terms): Finding | undefined {
  const now = formulaOf(terms);
  const before = formulaOf(previous);
  if (!now?.movingBase || !before?.movingBase || !exact(now.basePrice).eq(before.basePrice)) return undefined;
  return { path: ["adjustment", "basePrice"], message: WARNINGS.restartedBase };
}

/** A deduction outside its version would silently never be given. */
function idleDeductions(terms: Terms): Finding[] {
  const isOutside = (month: Month): boolean => month < terms.from || month > (terms.until ?? month);
  return (["deductions", "reliefs"] as const).flatMap((key) =>
    (terms[key] ?? []).flatMap(({ amounts }, index) => {
      const months = Object.keys(amounts);
      const isIdle = months.length > 0 && months.every(isOutside);
      return isIdle ? { path: [key, index, "amounts"], message: WARNINGS.idleDeduction(terms.from) } : [];
    }),
  );
}

/** Each version is whole, which is easily forgotten when only one plan is revised. */
function droppedPlans(terms: Terms, previous: Terms): Finding | undefined {
  const dropped = previous.plans.filter(({ id }) => !terms.plans.some((plan) => plan.id === id));
  return dropped.length > 0 ? { path: ["plans"], message: WARNINGS.droppedPlans(dropped) } : undefined;
}
