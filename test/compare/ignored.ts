// This file says which text and which files the comparison ignores.

/** The keys of `--json` output whose value is an English message, or a list of such messages. */
const MESSAGE_KEYS = new Set(["advice", "assumptions", "detail", "message", "reason", "refusal", "summary"]);

/**
 * `reason` and `assumptions` can also hold the retailer's own Japanese text, which is content and has to be compared.
 */
function isEnglishSentence(value: unknown): boolean {
  return typeof value === "string" && /\b[a-z]{2,}\b/.test(value) && value.includes(" ");
}

/** Replaces gencho's version number and every time of day with placeholders. Dates without a time stay. */
export function hideVersionsAndTimes(text: string): string {
  return text
    .replace(/\bgencho \d+\.\d+\.\d+/g, "gencho <version>")
    .replace(/\b(\d{4}-\d\d-\d\d)T\d\d:\d\d:\d\d(\.\d+)?Z/g, "$1T<time>");
}

/** A reviver for `JSON.parse` that hides the wording of messages. Their presence and number can still be compared. */
export function hideMessageWording(key: string, value: unknown): unknown {
  if (!MESSAGE_KEYS.has(key)) return value;
  const hideText = (each: unknown): unknown => (isEnglishSentence(each) ? "<message>" : each);
  return Array.isArray(value) ? value.map(hideText) : hideText(value);
}

/**
 * Tells whether a file is gencho's private storage. The ledger's database is compared through its export instead, and
 * `bundled.json`, which holds a hash of each site file, through the bundles that it leads to. The tarball that `init`
 * writes is the build itself, and so always differs.
 */
export function isPrivateStorage(path: string): boolean {
  return /(^|\/)(ledger\.(db|db-journal|lock)|bundled\.json|gencho-[\d.]+\.tgz)$/.test(path);
}
