import assert from "node:assert/strict";
import { customsSeries, LNG, PROPANE } from "../support/statistics-files.ts";
import { revisionKey } from "./model/model.ts";
import { needsOf, shownIn } from "./model/prices.ts";
import { sheetOf } from "./model/tariff.ts";
import { FIRST_MONTH, FUELS, iso, keyOf, monthAt, monthsFrom, releaseDayOf, SERIES, textOf } from "./model/world.ts";

// The clerk's single pieces of work. Each gives gencho a command, and tells the model what was accepted.

export function importTable(life, table, accept) {
  const shown = `import "${table.replaceAll("\n", " / ").slice(0, 160)}"`;
  return life.gencho(`import ${life.file(table)}`, { accept, shown });
}

const HEADINGS = { average: "検針月,燃料,価格", series: "年月,項目,値", subsidy: "検針月,支援単価" };

/** Figures of one kind, each with its `value`. */
export async function enter(life, figures) {
  // A series is known only from the file of an area that uses it.
  if (life.lacksAFile && figures[0].kind === "series") return false;
  const rowOf = ({ kind, name, month, value }) => [
    iso(month),
    ...(kind === "subsidy" ? [] : [SERIES[name] ?? name]),
    textOf(value),
  ];
  const table = [HEADINGS[figures[0].kind], ...figures.map(rowOf)].join("\n");
  return importTable(life, table, () => figures.forEach((figure) => void life.model.enter(figure, figure.value)));
}

export function enterRight(life, needs) {
  return enter(
    life,
    needs.map((need) => ({ ...need, value: life.model.world.figure(need) })),
  );
}

/** She is at a terminal. Asked whether another figure is to go too, she says yes only to the one that she means. */
export function retract(life, need) {
  const meant = textOf(life.model.entriesOf(need).at(-1).value);
  const ask = async (question) => (question.replaceAll(",", "").includes(`import of ${meant} counts`) ? "y" : "n");
  const accept = () => life.model.retract(need);
  return life.gencho(`retract ${need.name} --month ${iso(need.month)}`, {
    accept,
    ask,
    argsWithoutTerminal: ["--expect", meant],
    wasDone: /Stopped|No imported figure/,
  });
}

/** Each release with the two months before it, as they then stood. */
export function importReleases(life, releases) {
  const { world, ledger } = life.model;
  const rows = releases.flatMap((release) =>
    monthsFrom(release - 2, release).flatMap((month) =>
      FUELS.map((fuel) => [
        iso(month),
        fuel,
        ...world.imports(fuel, month, release),
        month === release ? "9桁速報" : "確報",
        releaseDayOf(release),
      ]),
    ),
  );
  const table = ["年月,燃料,数量,金額,段階,公表日", ...rows].join("\n");
  const accept = () => releases.forEach((release) => void ledger.releases.add(release));
  return life.gencho(`import ${life.file(table)}`, { accept, shown: `import (the releases of ${releases.map(iso)})` });
}

export function fetchStatistics(life, { disagrees = false } = {}) {
  const { world, today, ledger } = life.model;
  const { estat } = life.office;
  const release = world.newestRelease(today);
  const year = Math.floor(release / 12);
  const figuresOf = (first, last) => {
    const of = (fuel) => monthsFrom(first, last).map((month) => world.imports(fuel, month, release));
    return { [LNG]: of("lng"), [PROPANE]: of("propane") };
  };
  const years = { [year - 1]: figuresOf(year * 12 - 12, year * 12 - 1), [year]: figuresOf(year * 12, release) };
  estat.release(year - 1, releaseDayOf(year * 12), years[year - 1], "1-12月：確報");
  estat.release(year, releaseDayOf(release), years[year]);
  const atCustoms = structuredClone(years);
  if (disagrees) atCustoms[year][LNG].at(-1)[1] += 9_000_000;
  estat.customs = customsSeries(atCustoms);
  const shown = `run --fetch${disagrees ? " (customs has another figure)" : ""}`;
  return life.gencho("run --fetch", { repeats: true, shown, accept: () => ledger.releases.add(release) });
}

export function needsIn(area, months) {
  return [...new Map(months.flatMap((month) => needsOf(area, month)).map((need) => [keyOf(need), need])).values()];
}

/** Brings in what is known and missing, in as few tables as she can. Returns whether there was any. */
export async function importWhatIsOut(life, kinds = ["average", "imports", "series", "subsidy"]) {
  const { model } = life;
  const all = life.areas.flatMap((area) => needsIn(area, model.monthsOf(area)));
  const missing = all.filter((need) => kinds.includes(need.kind) && model.isKnown(need) && !model.accepted(need));
  const ofKind = (...wanted) => [
    ...new Map(missing.filter(({ kind }) => wanted.includes(kind)).map((need) => [keyOf(need), need])).values(),
  ];
  const fromStatistics = all
    .filter((need) => FUELS.includes(need.name) && model.isKnown(need))
    .map(({ month }) => month - 3);
  const releases = [...new Set(fromStatistics)]
    .filter((month) => !model.ledger.releases.has(month))
    .sort((a, b) => a - b);
  if (releases.length > 0) await importReleases(life, releases);
  for (const kind of ["series", "subsidy"]) if (ofKind(kind).length > 0) await enterRight(life, ofKind(kind));
  return missing.length + releases.length > 0;
}

/** What is applied has to be what the preview showed. */
export async function importSheet(life, area, version, options, accept) {
  const table = sheetOf(area, version);
  const line = `areas import ${life.file(table)} ${options}`;
  const shown = `areas import "${table.split("\n").slice(1).join(" / ")}" ${options}`;
  const preview = await life.gencho(`${line} --dry-run`, { shown: `${shown} --dry-run` });
  const applied = await life.gencho(line, { accept, shown });
  if (!applied.wasStruck)
    assert.deepEqual(applied.json?.areas, preview.json?.areas, "the sheet's preview is not what was applied");
  if (applied.json) await life.deploy();
  return applied;
}

/** Looks at the figures, and then asks for just those. Returns whether gencho took the decision. */
export async function decide(life, line) {
  const { json: preview } = await life.gencho(`${line} --dry-run`);
  if (!preview) return false;
  const decisions = (preview.approved ?? preview.corrected).map((each) => {
    const month = monthAt(each.month);
    return { ...each, month, key: revisionKey(each.area, month, each.revision ?? 1) };
  });
  for (const { key } of decisions) life.model.ledger.decided.add(key);
  const reason = preview.corrected ? " --reason 誤りがあったため" : "";
  const result = await life.gencho(`${line} --expect ${preview.fingerprint}${reason}`);
  if (result.wasStruck) return true;
  assert(result.json, `gencho did not do what it had just shown: ${result.err}`);
  for (const decision of decisions) checkDecision(life, decision, result.code === 0);
  return true;
}

function checkDecision({ site, model }, decision, isDrawn) {
  const { area: id, key, month, revision = 1, differences } = decision;
  // A decision that a ledger had lost is made again, and the site has it already.
  const published = site.published.get(key) ?? model.next(id, month);
  model.record(id, month, revision, published);
  if (!differences) assert.deepEqual(shownIn(decision), published.shown, `${key} is not as its preview`);
  const changes = isDrawn && site.noticeOf(id, month).correction?.changes;
  if (changes && differences) assert.deepEqual(changes, differences, `${key} is not as its preview`);
}

const rangeOf = (months) => `${iso(months[0])}..${iso(months.at(-1))}`;
export const approve = (life, id, months) => decide(life, `approve ${id} --month ${rangeOf(months)}`);
export const correct = (life, id, months) => decide(life, `correct ${id} --month ${rangeOf(months)}`);

export function withdraw(life, id, isWithdrawn) {
  const { withdrawn } = life.model;
  const accept = () => (isWithdrawn ? withdrawn.add(id) : withdrawn.delete(id));
  return life.gencho(`withdraw ${id} ${isWithdrawn ? "--reason 供給の終了" : "--undo"}`, { accept });
}

export async function takeBackup(life) {
  const file = life.file("", "jsonl").replace(".jsonl", `-${iso(life.model.today.month)}.jsonl`);
  const { json } = await life.gencho(`export ${file}`);
  const { ledger, folder } = life.model;
  if (json) life.backups.push({ file, ...structuredClone({ ledger, folder }) });
}

/** The first month that the ledger or the site has nothing of or after. */
export function firstOpenMonth({ model, site }, id) {
  const onSite = [...site.published.keys()]
    .filter((key) => key.startsWith(`${id}/`))
    .map((key) => monthAt(key.split("/")[1]));
  const perhaps = Object.keys(model.ledger.perhaps)
    .filter((key) => key.startsWith(`${id}/`))
    .map((key) => monthAt(key.split("/")[1]));
  return Math.max(FIRST_MONTH, model.today.month, ...model.recordedMonths(id), ...onSite, ...perhaps) + 1;
}
