import { type Decimal, ONE } from "../../core/decimal.ts";
import { keepUntranslated } from "../../core/localization.ts";
import { findQualifierInText } from "./classify-words.ts";
import { type FigureExpectations } from "./figure-expectations.ts";
import {
  isQualifierSpecificToFigure,
  type LocatedQualifier,
  parseQualifiersInPhrase,
  type QualifierLocation,
  selectNearestQualifiers,
} from "./located-qualifiers.ts";
import {
  type CompoundUnit,
  calculateUnitConversionFactor,
  DIMENSIONLESS_UNIT,
  matchUnitToExpected,
  parseCompoundUnit,
} from "./units.ts";

/** The outcome of comparing all the units written around one figure with the unit that is expected. */
export interface UnitResolution {
  /** What to multiply the figure by, to bring it into the expected unit. */
  factor: Decimal;
  /** The qualifier that calls for a conversion, if any does. */
  decisive?: LocatedQualifier;
  /**
   * False if the conversion depends on an incomplete unit. For example, "cents" (セント) alone mostly means cents a
   * gallon.
   */
  isCertain: boolean;
  fitting: LocatedQualifier[];
  /** The units that measure something else. */
  misfits: LocatedQualifier[];
  /** Two units that both fit and are equally near to the figure, but differ. */
  rivals?: [LocatedQualifier, LocatedQualifier];
}

const UNIT_PART_KEYS = ["of", "per"] as const;

function parseQualifierUnit({ words }: Pick<LocatedQualifier, "words">): CompoundUnit {
  return parseCompoundUnit(words.toLowerCase());
}

/** Undefined where a figure has no unit to compare with. */
function parseExpectedUnit({ unit }: FigureExpectations): CompoundUnit | undefined {
  if (unit === "") return DIMENSIONLESS_UNIT;
  const found = unit === undefined ? undefined : findQualifierInText("unit", unit);
  return found && parseQualifierUnit(found);
}

/**
 * Works out a figure's unit from the qualifiers around it, and how to convert it to the expected unit. The numerator
 * and the denominator each come from the nearest words that name them.
 */
export function resolveFigureUnit(statements: readonly LocatedQualifier[], wanted: FigureExpectations): UnitResolution {
  const choice: UnitResolution = { factor: ONE, isCertain: true, fitting: [], misfits: [] };
  const said = statements.filter(({ aspect, isName }) => aspect === "unit" && !isName);
  const target = said.length > 0 && parseExpectedUnit(wanted);
  if (!target) return choice;
  const units = new Map<LocatedQualifier, CompoundUnit>();
  for (const statement of said) {
    const found = parseQualifierUnit(statement);
    const unit = matchUnitToExpected(found, target);
    const saysMore = wanted.isUnitLoose && !target.per && matchUnitToExpected({ of: found.of }, target);
    if (unit) units.set(statement, unit);
    else if (!saysMore) choice.misfits.push(statement);
  }
  const isWhole = (statement: LocatedQualifier): boolean =>
    UNIT_PART_KEYS.every((part) => !target[part] || units.get(statement)?.[part]);
  const outvoted = new Set<LocatedQualifier>();
  for (const part of UNIT_PART_KEYS) {
    const getConversionFactor = (statement: LocatedQualifier): Decimal =>
      calculateUnitConversionFactor({ [part]: units.get(statement)?.[part] }, target);
    const naming = [...units.keys()].filter((each) => units.get(each)?.[part]);
    const near = selectNearestQualifiers(naming);
    // Of "千トン、円/トン" over a table, the first is another column's.
    const prefersWhole = near.every((each) => !isQualifierSpecificToFigure(each)) && near.some(isWhole);
    const [first, ...others] = prefersWhole ? near.filter(isWhole) : near;
    if (!first) continue;
    const rival = others.find((each) => !getConversionFactor(each).eq(getConversionFactor(first)));
    if (rival) choice.rivals = [first, rival];
    for (const each of naming) if (!getConversionFactor(each).eq(getConversionFactor(first))) outvoted.add(each);
    choice.factor = choice.factor.times(getConversionFactor(first));
    if (!getConversionFactor(first).eq(1)) choice.decisive = first;
  }
  const isCertain = !wanted.isUnitLoose || !choice.decisive || isWhole(choice.decisive);
  return { ...choice, isCertain, fitting: [...units.keys()].filter((each) => !outvoted.has(each)) };
}

/**
 * Tells whether a text names the given unit ("same"), another size of it ("other"), or neither. It is used for official
 * files, whose units are fixed.
 */
export function compareUnitInText(text: string, unit: string): "same" | "other" | undefined {
  const source: QualifierLocation = { level: "table", place: keepUntranslated("") };
  const { decisive, fitting } = resolveFigureUnit(parseQualifiersInPhrase(source, text, []).statements, { unit });
  if (decisive) return "other";
  return fitting.length > 0 ? "same" : undefined;
}
