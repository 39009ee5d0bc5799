import { transformSync } from "esbuild";

const NAME_CHARACTERS = "etaoinsrhldcumfpgwybvkxjqzETAOINSRHLDCUMFPGWYBVKXJQZ_$0123456789";

/** Repeats each character so much more often than the next that no script of the site can change their ranking. */
const FIXED_RANKING = [...NAME_CHARACTERS]
  .map((character, index) => character.repeat((NAME_CHARACTERS.length - index) * 2000))
  .join("");

/**
 * Gives a minified script's variables names that depend only on its structure, and puts each statement on a line.
 *
 * esbuild names variables after the characters that are most frequent in the source, so renaming even a type changes
 * the whole script. The script is therefore minified again beside a long string that fixes those frequencies.
 */
export function normalizeScript(script: string): string {
  const { code } = transformSync(`${script}\n;padding("${FIXED_RANKING}");`, { minifyIdentifiers: true });
  return code.replace(FIXED_RANKING, "");
}
