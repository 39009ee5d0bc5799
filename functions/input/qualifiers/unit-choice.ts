import { type Decimal, ONE } from "../../core/decimal.ts";
import { verbatim } from "../../core/language.ts";
import { saidOf } from "./reading.ts";
import { isOwn, nearest, phraseAt, type Source, type Statement } from "./statements.ts";
import { factorBetween, fitted, RATIO, type Unit, unitIn } from "./units.ts";
import { type Wanted } from "./wanted.ts";

/** What the units around one figure come to. */
export interface UnitChoice {
  factor: Decimal;
  /** The one that calls for a conversion, where one does. */
  decisive?: Statement;
  /** False where a conversion rests on a part of a unit: セント alone is mostly cents a gallon. */
  isCertain: boolean;
  fitting: Statement[];
  /** They measure something else. */
  misfits: Statement[];
  /** Two that fit, are as near, and differ. */
  rivals?: [Statement, Statement];
}

const PARTS = ["of", "per"] as const;

function unitOf({ words }: Pick<Statement, "words">): Unit {
  return unitIn(words.toLowerCase());
}

/** Undefined where a figure has no unit to compare with. */
function wantedUnit({ unit }: Wanted): Unit | undefined {
  if (unit === "") return RATIO;
  const found = unit === undefined ? undefined : saidOf("unit", unit);
  return found && unitOf(found);
}

/** Each part of the unit comes from the nearest words that name it. */
export function unitAmong(statements: readonly Statement[], wanted: Wanted): UnitChoice {
  const choice: UnitChoice = { factor: ONE, isCertain: true, fitting: [], misfits: [] };
  const said = statements.filter(({ aspect, isName }) => aspect === "unit" && !isName);
  const target = said.length > 0 && wantedUnit(wanted);
  if (!target) return choice;
  const units = new Map<Statement, Unit>();
  for (const statement of said) {
    const found = unitOf(statement);
    const unit = fitted(found, target);
    const saysMore = wanted.isUnitLoose && !target.per && fitted({ of: found.of }, target);
    if (unit) units.set(statement, unit);
    else if (!saysMore) choice.misfits.push(statement);
  }
  const isWhole = (statement: Statement): boolean =>
    PARTS.every((part) => !target[part] || units.get(statement)?.[part]);
  const outvoted = new Set<Statement>();
  for (const part of PARTS) {
    const factorOf = (statement: Statement): Decimal => factorBetween({ [part]: units.get(statement)?.[part] }, target);
    const naming = [...units.keys()].filter((each) => units.get(each)?.[part]);
    const near = nearest(naming);
    // Of "千トン、円/トン" over a table, the first is another column's.
    const prefersWhole = near.every((each) => !isOwn(each)) && near.some(isWhole);
    const [first, ...others] = prefersWhole ? near.filter(isWhole) : near;
    if (!first) continue;
    const rival = others.find((each) => !factorOf(each).eq(factorOf(first)));
    if (rival) choice.rivals = [first, rival];
    for (const each of naming) if (!factorOf(each).eq(factorOf(first))) outvoted.add(each);
    choice.factor = choice.factor.times(factorOf(first));
    if (!factorOf(first).eq(1)) choice.decisive = first;
  }
  const isCertain = !wanted.isUnitLoose || !choice.decisive || isWhole(choice.decisive);
  return { ...choice, isCertain, fitting: [...units.keys()].filter((each) => !outvoted.has(each)) };
}

/** For an official file, whose units are fixed: whether a text names that one, another size of it, or neither. */
export function unitNamedIn(text: string, unit: string): "same" | "other" | undefined {
  const source: Source = { level: "table", place: verbatim("") };
  const { decisive, fitting } = unitAmong(phraseAt(source, text, []).statements, { unit });
  if (decisive) return "other";
  return fitting.length > 0 ? "same" : undefined;
}
