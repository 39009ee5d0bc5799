import assert from "node:assert/strict";
import { LNG_CODE, PROPANE_CODE, renderCustomsTimeSeriesCsv } from "../support/statistics-files.ts";
import { toRevisionKey } from "./model/model.ts";
import { extractShownPrices, listNeededFigures } from "./model/prices.ts";
import { applyNewTaxToArea, NEW_TAX_RATE, renderAreaSheetCsv } from "./model/tariff.ts";
import {
  FIRST_SIMULATED_MONTH,
  formatFraction,
  formatMonthNumber,
  getStatisticsReleaseDay,
  listMonthsInRange,
  parseMonthNumber,
  SERIES_LABELS,
  SIMULATED_FUELS,
  toFigureKey,
} from "./model/world.ts";

// The simulated clerk's individual tasks. Each runs a gencho command, and tells the model what gencho accepted.

export function importCustomTable(simulation, table, accept) {
  const shown = `import "${table.replaceAll("\n", " / ").slice(0, 160)}"`;
  return simulation.runGenchoAndCheckSite(`import ${simulation.writeInputFile(table)}`, { accept, shown });
}

const CSV_HEADERS_BY_FIGURE_KIND = { average: "検針月,燃料,価格", series: "年月,項目,値", subsidy: "検針月,支援単価" };

/** Imports figures of one kind, each of which has its `value`. */
export async function importFigures(simulation, figures) {
  // gencho knows a series only from the file of an area that uses it, and that file may be the missing one.
  if (simulation.isTariffFileMissing && figures[0].kind === "series") return false;
  const toCsvRow = ({ kind, name, month, value }) => [
    formatMonthNumber(month),
    ...(kind === "subsidy" ? [] : [SERIES_LABELS[name] ?? name]),
    formatFraction(value),
  ];
  const table = [CSV_HEADERS_BY_FIGURE_KIND[figures[0].kind], ...figures.map(toCsvRow)].join("\n");
  return importCustomTable(simulation, table, () =>
    figures.forEach((figure) => void simulation.model.noteImportedFigure(figure, figure.value)),
  );
}

export function importTrueFigures(simulation, needs) {
  return importFigures(
    simulation,
    needs.map((need) => ({ ...need, value: simulation.model.world.calculateTrueFigure(need) })),
  );
}

/**
 * Retracts a figure as at a terminal. Asked whether to retract a further import too, the clerk agrees only if it has
 * the value that she means.
 */
export function retractLatestImport(simulation, need) {
  const intendedValue = formatFraction(simulation.model.listFigureImports(need).at(-1).value);
  const mayBeStandingZero = intendedValue === "0" && need.month >= simulation.model.ledger.zeroSubsidyFrom;
  const isIntended = (question) => question.replaceAll(",", "").includes(`import of ${intendedValue} `);
  const ask = async (question) => (isIntended(question) && !mayBeStandingZero ? "y" : "n");
  const accept = () => simulation.model.noteRetractedFigure(need);
  return simulation.runGenchoAndCheckSite(`retract ${need.name} --month ${formatMonthNumber(need.month)}`, {
    accept,
    ask,
    argsWithoutTerminal: ["--expect", intendedValue],
    wasDone: /Stopped|No imported figure/,
  });
}

/** Imports the statistics of each given month with the two months before it, as they stood on its release day. */
export function importStatisticsReleases(simulation, releases) {
  const { world, ledger } = simulation.model;
  const rows = releases.flatMap((release) =>
    listMonthsInRange(release - 2, release).flatMap((month) =>
      SIMULATED_FUELS.map((fuel) => [
        formatMonthNumber(month),
        fuel,
        ...world.calculateMonthlyImports(fuel, month, release),
        month === release ? "9桁速報" : "確報",
        getStatisticsReleaseDay(release),
      ]),
    ),
  );
  const table = ["年月,燃料,数量,金額,段階,公表日", ...rows].join("\n");
  const accept = () => releases.forEach((release) => void ledger.releases.add(release));
  return simulation.runGenchoAndCheckSite(`import ${simulation.writeInputFile(table)}`, {
    accept,
    shown: `import (the releases of ${releases.map(formatMonthNumber)})`,
  });
}

export function fetchStatisticsFromMockEstat(simulation, { disagrees = false } = {}) {
  const { world, today, ledger } = simulation.model;
  const { estat } = simulation.office;
  const release = world.getNewestReleasedMonth(today);
  const year = Math.floor(release / 12);
  const buildFiguresByCommodity = (first, last) => {
    const listFuelImports = (fuel) =>
      listMonthsInRange(first, last).map((month) => world.calculateMonthlyImports(fuel, month, release));
    return { [LNG_CODE]: listFuelImports("lng"), [PROPANE_CODE]: listFuelImports("propane") };
  };
  const years = {
    [year - 1]: buildFiguresByCommodity(year * 12 - 12, year * 12 - 1),
    [year]: buildFiguresByCommodity(year * 12, release),
  };
  estat.release(year - 1, getStatisticsReleaseDay(year * 12), years[year - 1], "1-12月：確報");
  estat.release(year, getStatisticsReleaseDay(release), years[year]);
  const atCustoms = structuredClone(years);
  if (disagrees) atCustoms[year][LNG_CODE].at(-1)[1] += 9_000_000;
  estat.customs = renderCustomsTimeSeriesCsv(atCustoms);
  const shown = `run --fetch${disagrees ? " (customs has another figure)" : ""}`;
  return simulation.runGenchoAndCheckSite("run --fetch", {
    repeats: true,
    shown,
    accept: () => ledger.releases.add(release),
  });
}

export function listFiguresNeededForMonths(area, months) {
  return [
    ...new Map(
      months.flatMap((month) => listNeededFigures(area, month)).map((need) => [toFigureKey(need), need]),
    ).values(),
  ];
}

/**
 * Imports every figure that is out and that gencho lacks, in as few tables as possible. Returns whether there was any.
 */
export async function importAvailableFigures(simulation, kinds = ["average", "imports", "series", "subsidy"]) {
  const { model } = simulation;
  const all = simulation.areas.flatMap((area) => listFiguresNeededForMonths(area, model.listDueMonths(area)));
  const missing = all.filter(
    (need) => kinds.includes(need.kind) && model.isFigureReleased(need) && !model.findAcceptedFigure(need),
  );
  const listMissingOfKind = (...wanted) => [
    ...new Map(missing.filter(({ kind }) => wanted.includes(kind)).map((need) => [toFigureKey(need), need])).values(),
  ];
  const fromStatistics = all
    .filter((need) => SIMULATED_FUELS.includes(need.name) && model.isFigureReleased(need))
    .map(({ month }) => month - 3);
  const releases = [...new Set(fromStatistics)]
    .filter((month) => !model.ledger.releases.has(month))
    .sort((a, b) => a - b);
  if (releases.length > 0) await importStatisticsReleases(simulation, releases);
  for (const kind of ["series", "subsidy"])
    if (listMissingOfKind(kind).length > 0) await importTrueFigures(simulation, listMissingOfKind(kind));
  return missing.length + releases.length > 0;
}

/** Imports a version through the area sheet, and checks that gencho applies exactly what the preview showed. */
export async function previewAndImportAreaSheet(simulation, area, version, options, accept) {
  const table = renderAreaSheetCsv(area, version);
  const line = `areas import ${simulation.writeInputFile(table)} ${options}`;
  const shown = `areas import "${table.split("\n").slice(1).join(" / ")}" ${options}`;
  const preview = await simulation.runGenchoAndCheckSite(`${line} --dry-run`, { shown: `${shown} --dry-run` });
  const applied = await simulation.runGenchoAndCheckSite(line, { accept, shown });
  if (!applied.wasInterrupted)
    assert.deepEqual(applied.json?.areas, preview.json?.areas, "the sheet's preview is not what was applied");
  if (applied.json) await simulation.deploy();
  return applied;
}

/**
 * Previews an approval or a correction, and then confirms it with the preview's fingerprint. Returns whether gencho
 * accepted the decision.
 */
export async function previewAndConfirmDecision(simulation, line) {
  const { json: preview } = await simulation.runGenchoAndCheckSite(`${line} --dry-run`);
  if (!preview) return false;
  const decisions = (preview.approved ?? preview.corrected).map((each) => {
    const month = parseMonthNumber(each.month);
    return { ...each, month, key: toRevisionKey(each.area, month, each.revision ?? 1) };
  });
  for (const { key } of decisions) simulation.model.ledger.decided.add(key);
  const reason = preview.corrected ? " --reason 誤りがあったため" : "";
  const result = await simulation.runGenchoAndCheckSite(`${line} --expect ${preview.fingerprint}${reason}`);
  if (result.wasInterrupted) return true;
  assert(result.json, `gencho did not do what it had just shown: ${result.err}`);
  for (const decision of decisions) assertDecisionMatchesPreview(simulation, decision, result.code === 0);
  return true;
}

function assertDecisionMatchesPreview({ site, model }, decision, isRendered) {
  const { area: id, key, month, revision = 1, differences } = decision;
  // When a decision that the ledger had lost is made again, the site already has its revision.
  const published = site.published.get(key) ?? model.priceNextRevision(id, month);
  model.recordRevision(id, month, revision, published);
  if (!differences) assert.deepEqual(extractShownPrices(decision), published.shown, `${key} is not as its preview`);
  const changes = isRendered && site.findNotice(id, month).correction?.changes;
  if (changes && differences) assert.deepEqual(changes, differences, `${key} is not as its preview`);
}

const formatMonthRange = (months) => `${formatMonthNumber(months[0])}..${formatMonthNumber(months.at(-1))}`;
export const approveMonths = (simulation, id, months) =>
  previewAndConfirmDecision(simulation, `approve ${id} --month ${formatMonthRange(months)}`);
export const correctMonths = (simulation, id, months) =>
  previewAndConfirmDecision(simulation, `correct ${id} --month ${formatMonthRange(months)}`);

export function setAreaWithdrawn(simulation, id, isWithdrawn) {
  const { withdrawn } = simulation.model;
  const accept = () => (isWithdrawn ? withdrawn.add(id) : withdrawn.delete(id));
  return simulation.runGenchoAndCheckSite(`withdraw ${id} ${isWithdrawn ? "--reason 供給の終了" : "--undo"}`, {
    accept,
  });
}

export async function exportBackup(simulation) {
  const file = simulation
    .writeInputFile("", "jsonl")
    .replace(".jsonl", `-${formatMonthNumber(simulation.model.today.month)}.jsonl`);
  const { json } = await simulation.runGenchoAndCheckSite(`export ${file}`);
  const { ledger, folder, withdrawn } = simulation.model;
  if (json) simulation.backups.push({ file, ...structuredClone({ ledger, folder, withdrawn }) });
}

/**
 * Returns the first month after today's, and after every month of the area that the ledger or the site has or may have.
 */
export function findFirstUnrecordedMonth({ model, site }, id) {
  const onSite = [...site.published.keys()]
    .filter((key) => key.startsWith(`${id}/`))
    .map((key) => parseMonthNumber(key.split("/")[1]));
  const possiblyRecordedMonths = Object.keys(model.ledger.possiblyRecorded)
    .filter((key) => key.startsWith(`${id}/`))
    .map((key) => parseMonthNumber(key.split("/")[1]));
  return (
    Math.max(
      FIRST_SIMULATED_MONTH,
      model.today.month,
      ...model.listRecordedMonths(id),
      ...onSite,
      ...possiblyRecordedMonths,
    ) + 1
  );
}

/** Records that an area's published months stand, whatever gencho has found wrong with them. */
export async function letPricesStand(simulation, id, months) {
  const accept = () => months.forEach((month) => void simulation.model.noteStandingPrice(id, month));
  const { json, err, wasInterrupted } = await simulation.runGenchoAndCheckSite(
    `let-stand ${id} --month ${formatMonthRange(months)} --reason 翌月分で精算するため`,
    { accept, wasDone: /No published price/ },
  );
  assert(json || wasInterrupted, `a task's price could not be let stand: ${err}`);
  simulation.tally("a price is let stand");
  return true;
}

/** Enters the rise of the consumption tax. The meter month after `lawMonth` is the first at the new rate. */
export async function enterTaxChange(simulation, lawMonth) {
  const accept = () => {
    simulation.model.folder.newTaxFrom = lawMonth + 1;
    for (const area of simulation.areas) applyNewTaxToArea(area, lawMonth + 1);
  };
  const { json, err } = await simulation.runGenchoAndCheckSite(
    `tax --rate ${NEW_TAX_RATE} --from ${formatMonthNumber(lawMonth)}`,
    { accept },
  );
  assert(json, `the change of tax was refused: ${err}`);
  await simulation.deploy();
  return true;
}
