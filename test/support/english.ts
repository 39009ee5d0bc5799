/** Runs of English words, and holes left by a value that was no text. Commands, paths and keys are no English. */
export function englishIn(text) {
  const prose = text
    .replace(/(?:npx )?gencho [a-z]+[ -~]*|npm [a-z ]+|^ {2}[a-z]+ (?=[ [<])/gm, "…")
    .replace(/\S*\/\S*|--?[a-z][\w-]*|yaml-language-server|approval: required/g, "…");
  return (
    prose.match(
      /\b[a-z]{2,} [a-z]{2,}\b|\b[A-Z][a-z]{2,}(?<!Stat|Excel|Windows|Ctrl|Enter|Shift)\b(?!-)|\b(?:error|warning):|\[object|undefined|NaN/g,
    ) ?? []
  );
}
