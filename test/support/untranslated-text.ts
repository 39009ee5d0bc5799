/**
 * Finds English words in text that should be Japanese, and traces of a bad value such as "undefined". Commands, paths
 * and keys do not count as English.
 */
export function findUntranslatedText(text) {
  const prose = text
    .replace(/(?:npx )?gencho [a-z]+[ -~]*|npm [a-z ]+|^ {2}[a-z]+ (?=[ [<])/gm, "…")
    .replace(/\S*\/\S*|--?[a-z][\w-]*|yaml-language-server|approval: required/g, "…");
  return (
    prose.match(
      /\b[a-z]{2,} [a-z]{2,}\b|\b[A-Z][a-z]{2,}(?<!Stat|Excel|Windows|Ctrl|Enter|Shift)\b(?!-)|\b(?:error|warning):|\[object|undefined|NaN/g,
    ) ?? []
  );
}
