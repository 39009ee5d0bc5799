import { createHash } from "node:crypto";
import { parse } from "acorn";
import { analyze } from "eslint-scope";

// Renaming a function changes the short names that the minifier chooses, and renaming a file changes the order in which
// the bundler joins the modules. Neither changes what a script of the site does, so both are removed before comparing.

const ECMA_VERSION = 2022;

/** How many levels of references a declaration's hash covers. More levels tell similar declarations apart. */
const HASH_ROUNDS = 3;

/**
 * Rewrites a bundled script, which is one arrow function that calls itself, as a sorted list of its declarations and
 * statements. A top-level variable is named after a hash of its declaration, and a local one is numbered.
 */
export function normaliseScript(minified: string): string {
  const script = hideEnglishMessages(minified);
  const program = parse(script, { ecmaVersion: ECMA_VERSION, ranges: true });
  const bundle = program.body.at(-1).expression.callee;
  const parts = bundle.body.body.flatMap((statement) => statement.declarations ?? statement);
  const scopes = analyze(program, { ecmaVersion: ECMA_VERSION });
  const topLevel = new Set(scopes.acquire(bundle).variables);
  const uses = listVariableUses(scopes);

  function printPart(part, topLevelNames: Map<object, string>): string {
    const localNumbers = new Map();
    let text = "";
    let position = part.start;
    for (const { start, end, variable } of uses.filter((use) => use.start >= part.start && use.end <= part.end)) {
      if (!topLevel.has(variable) && !localNumbers.has(variable)) localNumbers.set(variable, localNumbers.size);
      const name = topLevel.has(variable) ? `$${topLevelNames.get(variable) ?? ""}` : `_${localNumbers.get(variable)}`;
      text += script.slice(position, start) + name;
      position = end;
    }
    return text + script.slice(position, part.end);
  }

  let names = new Map<object, string>();
  for (let round = 0; round < HASH_ROUNDS; round++) {
    const nextNames = new Map<object, string>();
    for (const variable of topLevel) {
      const [{ start }] = variable.identifiers;
      const declaration = parts.find((part) => part.start <= start && start < part.end);
      nextNames.set(variable, createHash("sha256").update(printPart(declaration, names)).digest("hex").slice(0, 6));
    }
    names = nextNames;
  }
  return parts
    .map((part) => printPart(part, names))
    .sort()
    .join("\n");
}

/** The calculator shares code with the command, and so carries some of its English messages, which it never shows. */
function hideEnglishMessages(script: string): string {
  return script.replace(/\ben:("[^"]*"|'[^']*'|`[^`]*`)/g, 'en:"<message>"');
}

/** Lists every place where the script declares or uses one of its own variables, in the order of the text. */
function listVariableUses(scopeManager) {
  const byPosition = new Map();
  for (const variable of scopeManager.scopes.flatMap((scope) => scope.variables)) {
    const identifiers = [...variable.identifiers, ...variable.references.map(({ identifier }) => identifier)];
    for (const { start, end } of identifiers) byPosition.set(start, { start, end, variable });
  }
  return [...byPosition.values()].sort((a, b) => a.start - b.start);
}
