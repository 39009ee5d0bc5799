import { registerHooks } from "node:module";

// Faults that gencho once had. Each is put back into the built code as it is loaded, to show that the simulation finds it.

/** By name: the module, some of its text, and what stands there instead. */
export const OLD_FAULTS = {
  "review-not-carried": ["adjust/area-book", "this.publishedAround(month) : []", "[] : []"],
  "withdrawal-lost": ["publish/lost-records", "turn <= turnOf(index)", "true"],
  "site-ahead-unseen": ["publish/lost-records", "if (unrecorded)", "if (false)"],
  "mend-takes-newest": ["operations/areas/mend-area", "versionToMend(area, context.from)", "area.versions.at(-1)"],
  "company-vanishes": ["intake/vanished", "if (vanished.length === 0)", "if (true)"],
  "revision-unchecked": ["adjust/holds/result-holds", 'LARGEST_REVISION = "0.1"', 'LARGEST_REVISION = "99"'],
  "deduction-unchecked": ["adjust/holds/result-holds", 'LARGEST_CHANGE = "0.2"', 'LARGEST_CHANGE = "99"'],
  "backup-lacks-tariffs": ["operations/backups/restore", "const writes = differing.length > 0", "const writes = false"],
  "retracted-twice": ["operations/figures/retract", "earlier && expect === undefined", "false"],
  "backup-skipped": ["ledger/backups", "return !newest ||", "return false &&"],
  "cut-file-stays": ["publish/folder-site", "paths.has(path) && isWhole(path)", "paths.has(path)"],
  "unit-passed-over": ["input/qualifiers/table-words", "if (!decisive)", "if (true)"],
  "tax-passed-over": ["input/qualifiers/table-words", "if (wrong)", "if (false)"],
};

export function putBack(name) {
  const [module, text, instead] = OLD_FAULTS[name] ?? [];
  if (!module) throw new Error(`Name one of: ${Object.keys(OLD_FAULTS).join(", ")}`);
  registerHooks({
    load(url, context, next) {
      const loaded = next(url, context);
      if (!url.endsWith(`/dist/functions/${module}.js`)) return loaded;
      const source = String(loaded.source);
      if (!source.includes(text)) throw new Error(`${module} no longer has: ${text}`);
      return { ...loaded, source: source.replace(text, instead) };
    },
  });
}
