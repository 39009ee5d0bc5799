import { registerHooks } from "node:module";

// Bugs that gencho once had. One can be put back into the built code as it is loaded, to show that the simulation finds
// it.

/** For each bug's name: the built module, a piece of its code, and the faulty code that replaces that piece. */
export const KNOWN_PAST_BUGS = {
  "review-not-carried": ["adjust/area-pricer", "this.listNeighbouringRecords(month) : []", "[] : []"],
  "withdrawal-lost": ["publish/site-ahead-of-ledger", "turn <= countWithdrawalsAndReinstatements(index)", "true"],
  "site-ahead-unseen": ["publish/site-ahead-of-ledger", "if (unrecorded)", "if (false)"],
  "mend-takes-newest": [
    "operations/areas/edit-with-sheet",
    "return requireVersionToMend(timeline, from)",
    "return timeline.at(-1)",
  ],
  "company-vanishes": ["intake/missing-tariff-files", "if (missing.length === 0)", "if (true)"],
  "revision-unchecked": [
    "adjust/holds/result-holds",
    'MAX_TARIFF_CHANGE_RATIO = "0.1"',
    'MAX_TARIFF_CHANGE_RATIO = "99"',
  ],
  "deduction-unchecked": [
    "adjust/holds/result-holds",
    'MAX_MONTHLY_BILL_CHANGE_RATIO = "0.2"',
    'MAX_MONTHLY_BILL_CHANGE_RATIO = "99"',
  ],
  "backup-lacks-tariffs": [
    "operations/backups/restore",
    "const writesTariffs = differing.length > 0",
    "const writesTariffs = false",
  ],
  "retracted-twice": ["operations/imports/retract", "if (!earlierRetraction)", "if (true)"],
  "wrong-price-no-task": ["adjust/status/area-status", "differing.filter(isOpen)", "[]"],
  "backup-skipped": ["ledger/automatic-backups", "return !newest ||", "return false &&"],
  "cut-file-stays": ["publish/folder-site", "paths.has(path) && isComplete(path)", "paths.has(path)"],
  "unit-passed-over": ["input/tables/values/figure-reader", "if (!label)", "if (true)"],
  "tax-passed-over": ["input/tables/values/figure-reader", "if (wrong)", "if (false)"],
  "conflict-copy-published": ["adjust/holds/duplicate-names", "!namesake || countAreaRecords(index) > 0", "true"],
  "pull-overwrites-edit": ["operations/project/pull-and-push", "if (!isChangedHere)", "if (true)"],
  "backdate-drops-later-versions": [
    "tariff/editing/timeline",
    "[...earlier, terms, ...listTariffVersionsAfter(timeline, terms.from)]",
    "[...earlier, terms]",
  ],
  "double-click-counts-twice": [
    "desk/app",
    "calculateSha256(JSON.stringify(submission))",
    "calculateSha256(randomUUID())",
  ],
};

export function reintroducePastBug(name) {
  const [module, text, faultyCode] = KNOWN_PAST_BUGS[name] ?? [];
  if (!module) throw new Error(`Name one of: ${Object.keys(KNOWN_PAST_BUGS).join(", ")}`);
  registerHooks({
    load(url, context, next) {
      const loaded = next(url, context);
      if (!url.endsWith(`/dist/functions/${module}.js`)) return loaded;
      const source = String(loaded.source);
      if (!source.includes(text)) throw new Error(`${module} no longer has: ${text}`);
      return { ...loaded, source: source.replace(text, faultyCode) };
    },
  });
}
