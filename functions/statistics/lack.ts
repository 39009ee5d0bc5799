import { describeMonths, type Month, monthsIn } from "../core/calendar.ts";
import { joined, listed, type Message, remedy, sentences, type Words } from "../core/language.ts";
import { distinct, groupBy, groupsOf } from "../core/lists.ts";
import { isFuel } from "../pricing/formula/needs.ts";
import { type Caption, type Imports, type Need } from "../pricing/priced-month.ts";
import { FUEL_NAMES } from "../pricing/terms.ts";
import { describeCodeChanges, isHeldBy } from "./code-changes.ts";
import { type CodeChange } from "./contents.ts";
import { releasesIn } from "./entries.ts";
import { hasFormerCodes } from "./former-codes.ts";
import { type FuelBook } from "./fuel-book.ts";

/** A figure that a formula needs, under the tariff's own label. */
export type Lack = Need & Partial<Caption>;

/** Names each figure that some meter months cannot be priced without, and how to supply it. */
export function describeLack(book: FuelBook, lacks: readonly Lack[], meterMonths: readonly Month[]): Message {
  const series = lacks.filter(({ kind }) => kind === "series");
  const fuels = lacks.filter(({ kind }) => kind !== "series");
  const months = describeMonths(meterMonths);
  return sentences(
    fuels.length > 0 && describeFuels(book, fuels, months),
    series.length > 0 && sentences(describeSeries(series, months), remedy("import-series")),
  );
}

function describeSeries(lacks: readonly Lack[], months: Words): Words {
  const named = groupsOf(lacks, ({ name }) => name).map((group) => {
    const [{ name, label = name }] = group;
    const when = describeMonths(group.map(({ window }) => window.to));
    return { en: `${name} (${label}) for ${when.en}`, ja: `${label}の${when.ja}分` };
  });
  const lack = joined(named, { en: " and ", ja: "、" });
  return {
    en: `Meter month ${months.en} needs ${lack.en}.`,
    ja: `${months.ja}検針分の計算には、${lack.ja}が必要です。`,
  };
}

function describeFuels(book: FuelBook, lacks: readonly Lack[], months: Words): Message {
  const byFuel = [...groupBy(lacks, ({ name }) => name)];
  const named = byFuel.map(([fuel, needs]) => {
    const lacking = needs.flatMap((need) => book.lackingMonths(need));
    const when = describeMonths(lacking.length > 0 ? lacking : needs.flatMap(({ window }) => monthsIn(window)));
    return { en: `${fuel} imports for ${when.en}`, ja: `${isFuel(fuel) ? FUEL_NAMES[fuel] : fuel}の${when.ja}分` };
  });
  const lack = joined(named, { en: " and ", ja: "、" });
  const averages = distinct(lacks.filter(({ kind }) => kind === "average").map(({ name }) => name)).join(" or ");
  return sentences(
    {
      en: `Meter month ${months.en} ${averages ? `has no announced average for ${averages}, and` : "waits, because"} the statistics lack ${lack.en}.`,
      ja: `${months.ja}検針分の計算に必要な貿易統計（${lack.ja}）が${averages ? "なく、公表された平均価格も取り込まれていません" : "ありません"}。`,
    },
    howToSupply(book, lacks),
  );
}

function howToSupply(book: FuelBook, lacks: readonly Need[]): Message {
  const changes = codeChangesBehind(book, lacks);
  const by = lacks.every(({ kind }) => kind === "average") ? "averages" : "months";
  if (changes.length > 0) return sentences(describeCodeChanges(changes), remedy({ kind: "until-updated", by }));
  const outdated = listed(filesToImportAgain(book, lacks));
  if (!outdated.en) return remedy("fetch");
  return {
    en: `gencho 1.0.0 read LPG and butane from other codes, so fetch or import these again: ${outdated.en}.`,
    ja: `以前のgencho（1.0.0）はLPGとブタンを別の品目コードで集計していたため、次のファイルを取り込み直してください：${outdated.ja}`,
  };
}

/** The changes of code that are all that keeps one of these figures from being known. */
export function codeChangesBehind(book: FuelBook, lacks: readonly Need[]): CodeChange[] {
  const behind = lacks.flatMap((need) => {
    const { name: fuel } = need;
    if (!isFuel(fuel)) return [];
    const byMonth = book
      .lackingMonths(need)
      .map((month) => book.codeChanges.filter((change) => isHeldBy([change], { fuel, month })));
    return byMonth.every((changes) => changes.length > 0) ? byMonth.flat() : [];
  });
  return distinct(behind);
}

function filesToImportAgain(book: FuelBook, lacks: readonly Need[]): Words[] {
  const isLacking = ({ fuel, month }: Imports): boolean =>
    lacks.some((need) => need.name === fuel && book.lackingMonths(need).includes(month));
  return releasesIn(book.entries)
    .filter((release) => hasFormerCodes(release) && release.imports.some(isLacking))
    .map(({ name, sha256 }) => ({ en: `${name} (kept as raw/${sha256})`, ja: name }));
}
