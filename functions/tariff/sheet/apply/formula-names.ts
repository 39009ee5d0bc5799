import { type Words } from "../../../core/language.ts";
import { present } from "../../../core/lists.ts";
import { Refusal } from "../../../core/refusal.ts";
import { quoted } from "../../../input/fault.ts";
import { parseExpression, referencesIn } from "../../../pricing/formula/expression.ts";
import { isRounding } from "../../../pricing/rounding.ts";
import { type Formula, type OwnStep } from "../../../pricing/terms.ts";
import { isSame, taken } from "../field.ts";
import { NAME_FIELDS } from "../further-fields.ts";
import { builtInName, renamed } from "../phrases/formula.ts";
import { type SheetArea } from "../said.ts";
import { type Applying } from "./context.ts";

type Caption = NonNullable<Formula["series"]>[string];

function namesIn(expression: string): string[] {
  return referencesIn(parseExpression(expression)).map(({ name }) => name);
}

function called<Named extends { name: string; label?: string }>(
  all: readonly Named[],
  word: string,
): Named | undefined {
  return (
    all.find(({ name }) => name === word) ??
    all.find(({ name, label = name }) => isSame(name, word) || isSame(label, word))
  );
}

/**
 * An expression of the sheet in the names of the area's file, with the series and steps that it comes to need. Any name
 * that is no fuel and no step is a series: the area's own, one that another area has, or a new one.
 */
export function resolved(
  expression: string,
  rows: SheetArea["names"],
  own: Formula | undefined,
  { series: ofOthers, need, warn }: Applying,
): { expression: string } & Pick<Formula, "series" | "steps"> {
  const said = rows.map((row) => ({ ...row, name: need(row.symbol, NAME_FIELDS.symbol.title, "") }));
  const ownSteps = own?.steps ?? [];
  const isStep = ({ name, value }: (typeof said)[number]): boolean =>
    value !== undefined || ownSteps.some((step) => step.name === name);
  const saidSteps = said.filter(isStep);
  const unsaidSteps = ownSteps.filter(({ name }) => !saidSteps.some((row) => row.name === name));
  const ownSeries = Object.entries(own?.series ?? {}).map(([name, caption]) => ({ name, ...caption }));
  const saidSeries = said.filter((row) => !isStep(row));
  const series = new Map<string, Caption>();
  const steps = new Map<string, OwnStep>();
  const underWay = new Set<string>();

  const seriesCalled = (word: string): string => {
    const row = called(saidSeries, word);
    const former = called(ownSeries, row?.name ?? word);
    const known = former ?? called(ofOthers, row?.name ?? word);
    const name = known?.name ?? row?.name ?? word;
    if (!known && !row && !series.has(name)) warn(describeNewSeries(name));
    series.set(name, { label: taken(row?.label, known?.label ?? name), unit: taken(row?.unit, known?.unit) });
    return name;
  };
  /** A step is noted after those that it uses, which is the order in which they are worked. */
  const stepCalled = (word: string): string => {
    const row = called(saidSteps, word);
    const former = called(row ? ownSteps.filter(({ name }) => name === row.name) : unsaidSteps, row?.name ?? word);
    const name = row?.name ?? former?.name;
    if (name === undefined) throw new Refusal(describeUnknown(word));
    if (steps.has(name)) return name;
    if (underWay.has(name)) throw new Refusal(describeCircle(name));
    underWay.add(name);
    const value = inFileNames(row?.value ?? former?.value ?? "0");
    const rounding = isRounding(row?.rounding) ? row.rounding : former?.rounding;
    steps.set(name, {
      name,
      label: taken(row?.label, former?.label ?? name),
      unit: taken(row?.unit, former?.unit),
      value,
      rounding,
    });
    return name;
  };
  const inFileNames = (text: string): string =>
    renamed(text, (word, hasMonths) => {
      const isOwn = [...said, ...ownSteps, ...ownSeries].some(({ name }) => name === word);
      return (isOwn ? undefined : builtInName(word)) ?? (hasMonths ? seriesCalled(word) : stepCalled(word));
    });

  const whole = inFileNames(expression);
  // What the area has and no longer uses goes. What it never used is not this sheet's doing, and stays.
  const usedBefore = present(own?.averagePrice, own?.amount, ...ownSteps.map(({ value }) => value)).flatMap(namesIn);
  for (const { name } of ownSteps) if (!usedBefore.includes(name)) stepCalled(name);
  for (const { name } of ownSeries) if (!usedBefore.includes(name)) seriesCalled(name);
  const isUsed = (name: string): boolean => [...series.keys(), ...steps.keys()].some((each) => isSame(each, name));
  for (const { name } of said.filter((row) => !isUsed(row.name))) warn(describeUnused(name));
  return {
    expression: whole,
    series: series.size > 0 ? Object.fromEntries(series) : undefined,
    steps: steps.size > 0 ? inWorkingOrder([...steps.values()], [...unsaidSteps, ...saidSteps]) : undefined,
  };
}

/** As they were listed, where each then comes after those that it uses. */
function inWorkingOrder(steps: OwnStep[], listed: readonly { name: string }[]): OwnStep[] {
  const placeOf = (name: string): number => listed.findIndex((each) => each.name === name);
  const isWorkable = steps.every(({ name, value }) => namesIn(value).every((used) => placeOf(used) < placeOf(name)));
  return isWorkable ? steps.toSorted((a, b) => placeOf(a.name) - placeOf(b.name)) : steps;
}

function describeUnknown(word: string): Words {
  return {
    en: `${quoted(word).en} in the formula is no fuel. Write プロパン, LPG or LNG, or give a monthly value its month, as in ${word}(-1) for the month before the meter month.`,
    ja: `式の中の${quoted(word).ja}が分かりません。原料であれば「プロパン」「LPG」「LNG」と入力します。CPや為替など毎月の値であれば、「${word}(-1)」のように、検針月の何か月前の値かを付けてください。`,
  };
}

function describeCircle(name: string): Words {
  return {
    en: `the step ${quoted(name).en} uses itself.`,
    ja: `${quoted(name).ja}の計算式が、その値自身を使っています。`,
  };
}

function describeNewSeries(name: string): Words {
  return {
    en: `${quoted(name).en} is a new series, whose figures have to be imported each month.`,
    ja: `${quoted(name).ja}は、毎月入力する値として新しく登録します。名前の打ち間違いでないか、確かめてください。`,
  };
}

export function describeUnused(name: string): Words {
  return {
    en: `${quoted(name).en} is in no formula of the area, and was left out.`,
    ja: `${quoted(name).ja}は、この区域のどの式にも使われていないため、取り込んでいません。`,
  };
}
