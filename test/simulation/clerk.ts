import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import {
  approveMonths,
  correctMonths,
  enterTaxChange,
  fetchStatisticsFromMockEstat,
  importAvailableFigures,
  importStatisticsReleases,
  importTrueFigures,
  letPricesStand,
  listFiguresNeededForMonths,
  previewAndConfirmDecision,
  previewAndImportAreaSheet,
  retractLatestImport,
  setAreaWithdrawn,
} from "./clerk-tasks.ts";
import { toRevisionKey } from "./model/model.ts";
import { extractShownPrices, SAMPLE_BILL_USAGE } from "./model/prices.ts";
import { buildVersionPlans, CORRECT_DEDUCTION_YEN, findVersionForMonth } from "./model/tariff.ts";
import { formatMonthNumber, listMonthsInRange, parseMonthNumber } from "./model/world.ts";

// The simulated clerk, who does whatever gencho advises. Asked to check a month, she compares its figures with their
// sources, which are the model's true values.

const MAX_ADVICE_ROUNDS = 25;

/**
 * Runs gencho and follows its tasks in order until none is left, other than those that wait for a figure which is not
 * out yet. Returns the result of the last run.
 */
export async function followGenchosAdvice(simulation) {
  for (let round = 0; round < MAX_ADVICE_ROUNDS; round++) {
    const run = await simulation.runGenchoAndCheckSite("run", { repeats: true });
    if (await repairStorageAsAdvised(simulation, run.err)) continue;
    const status = await simulation.readAndCheckStatus();
    assert(status, `neither run nor status says what to do: ${run.err}`);
    if (await followFirstPossibleTask(simulation, status)) continue;
    const unfinished = status.tasks.find((task) => !isWaitingForUnreleasedFigure(simulation, task));
    assert(!unfinished, `following the tasks does not finish this one: ${unfinished?.message}`);
    return run;
  }
  assert.fail("gencho's advice goes round in circles");
}

/**
 * Follows any advice about a missing tariff file, or a site that is ahead of the ledger. Returns whether the clerk did
 * anything.
 */
async function repairStorageAsAdvised(simulation, stderr) {
  const { model } = simulation;
  const [, putBackCommand] = /gencho (put-back.*?)(?: --tariffs|")/.exec(stderr) ?? [];
  if (putBackCommand) {
    simulation.isTariffFileMissing = false;
    const files = (await simulation.runGenchoAndCheckSite(putBackCommand)).json?.files ?? [];
    for (const [, id] of JSON.stringify(files).matchAll(/areas\/(\w+)\.yaml/g))
      model.folder.areas[id] ??= simulation.restoredAreas[id];
    return files.length > 0;
  }
  const [, backup] = /from a backup: gencho restore (\S+)/.exec(stderr) ?? [];
  const backupMatchesTariffFolder = simulation.automaticBackups
    .get(backup)
    ?.areas.every((id) => model.folder.areas[id]);
  // The clerk tries a backup at most once a day. If a decision that she then repeats puts the site ahead of that backup
  // again, she follows the other advice.
  if (backupMatchesTariffFolder && model.today.month % 2 === 0 && simulation.restoredOn !== simulation.day)
    return restoreAdvisedBackup(simulation, backup);
  const withdrawalMismatches = [...stderr.matchAll(/The site shows (\w+) as /g)].map(([, id]) => id);
  for (const id of new Set(withdrawalMismatches)) await setAreaWithdrawn(simulation, id, model.withdrawn.has(id));
  const unrecordedAreas = /The ledger has no record of (.*), which the site lists/.exec(stderr)?.[1].split(", ") ?? [];
  const unwanted = unrecordedAreas.filter((id) => !model.folder.areas[id]);
  for (const id of unwanted) await setAreaWithdrawn(simulation, id, true);
  const monthsAheadOfLedger = [
    ...stderr.matchAll(/The site(?: has|'s) (\w+)\/(\d{4}-\d\d)\/.*delete its month's folder/g),
  ];
  for (const [, id, month] of monthsAheadOfLedger) deleteUnrecordedMonthsFromSite(simulation, id, month);
  return withdrawalMismatches.length + unwanted.length + monthsAheadOfLedger.length > 0;
}

async function restoreAdvisedBackup(simulation, backup) {
  const accept = () =>
    Object.assign(simulation.model, { ledger: structuredClone(simulation.automaticBackups.get(backup).ledger) });
  simulation.pendingWriteFailure = undefined;
  const restored = await simulation.runGenchoAndCheckSite(`restore ${backup} --replace`, { accept });
  simulation.restoredOn = simulation.day;
  const { err } = await simulation.runGenchoAndCheckSite("status");
  assert(!err.includes("which the ledger lacks"), `the backup that gencho named did not help: ${err}`);
  for (const [, id] of restored.err.matchAll(/(\w+): its (withdrawal|return)/g))
    await setAreaWithdrawn(simulation, id, simulation.model.withdrawn.has(id));

  return true;
}

/** Deletes the month that gencho named, and the area's other unrecorded months, which gencho would name next. */
function deleteUnrecordedMonthsFromSite(simulation, id, namedMonth) {
  const lost = [...simulation.site.published.keys()]
    .map((key) => key.split("/"))
    .filter(
      ([area, month, revision]) =>
        area === id && !simulation.model.listRevisions(id, parseMonthNumber(month))[revision.slice(1) - 1],
    )
    .map(([, month]) => month);
  for (const month of new Set([namedMonth, ...lost])) {
    simulation.addToStory(`  she deletes ${id}/${month} from the site`);
    rmSync(join(simulation.office.site, id, month), { recursive: true, force: true });
    simulation.site.forgetFiles((path) => path.startsWith(`${id}/${month}/`));
  }
}

const toSortedMonthNumbers = (list) => list.map(({ month }) => parseMonthNumber(month)).sort((a, b) => a - b);

/** Lists a task's areas that the model knows, each with those of the task's months that its tariff covers. */
function listTaskAreas({ model }, task) {
  return task.areas.flatMap((id) => {
    const area = model.folder.areas[id];
    return area
      ? { area, months: task.months.map(parseMonthNumber).filter((month) => findVersionForMonth(area, month)) }
      : [];
  });
}

function isWaitingForUnreleasedFigure(simulation, task) {
  const isAboutPublishedPrice = ["correct", "check-price"].includes(task.code);
  const hasUnknownMonth = ({ area, months }) =>
    months.some((month) => !simulation.model.calculateTruePrices(area, month));
  return !isAboutPublishedPrice && listTaskAreas(simulation, task).some(hasUnknownMonth);
}

/** Acts on the first task that anything can be done about. Returns whether there was one. */
async function followFirstPossibleTask(simulation, { areas: statuses, tasks }) {
  if (await importAvailableFigures(simulation)) return true;
  for (const task of tasks) {
    const [, lawMonth] = /gencho tax --rate \S+ --from (\S+)/.exec(task.message) ?? [];
    if (lawMonth) return enterTaxChange(simulation, parseMonthNumber(lawMonth));
    const [, correction] = /correct those months first.*?gencho (correct .*?) --dry-run/.exec(task.message) ?? [];
    if (correction) return previewAndConfirmDecision(simulation, correction);
    const parts = listTaskAreas(simulation, task).map(({ area, months }) => {
      const { held, differing, guessed, disputed } = statuses.find((status) => status.area === area.id);
      const selectTaskMonths = (list) => list.filter(({ month }) => months.includes(parseMonthNumber(month)));
      const found = Object.entries({ held, differing, guessed, disputed }).map(([key, list]) => [
        key,
        selectTaskMonths(list),
      ]);
      return { area, found: Object.fromEntries(found) };
    });
    for (const { area, found } of parts) {
      const flagged = toSortedMonthNumbers([...found.held, ...found.differing, ...found.guessed]);
      if (await fixMistakesInMonths(simulation, area, flagged)) return true;
    }
    if (task.code === "correct" && (await followCorrectionTask(simulation, task, parts))) return true;
    const results = [];
    for (const { area, found } of parts) results.push(await resolveFindings(simulation, area, found));
    if (results.includes(true)) return true;
    if (task.code === "check-price") return letFindingsStand(simulation, parts);
  }
  return false;
}

/**
 * Makes the correction that the task suggests. The clerk lets the prices stand instead if a true figure is not out yet,
 * and also the first time that she meets such a task.
 */
async function followCorrectionTask(simulation, task, parts) {
  const { model, mayLetPricesStand } = simulation;
  const awaitsFigures = parts.some(({ area, found }) =>
    toSortedMonthNumbers(found.differing).some((month) => !model.calculateTruePrices(area, month)),
  );
  simulation.mayLetPricesStand = false;
  if (awaitsFigures || mayLetPricesStand) return letFindingsStand(simulation, parts);
  const [, correction] = /gencho (correct .*?) --dry-run/.exec(task.message);
  assert(await previewAndConfirmDecision(simulation, correction), `the suggested "${correction}" corrects nothing`);
  return true;
}

/** Lets the prices of one of a task's areas stand. The next round sees to the others. */
function letFindingsStand(simulation, parts) {
  const listMonths = ({ found }) => toSortedMonthNumbers([...found.differing, ...found.guessed, ...found.disputed]);
  const isOpen = (part) => listMonths(part).some((month) => !simulation.model.isPriceStanding(part.area.id, month));
  const part = parts.find(isOpen) ?? parts[0];
  const months = listMonths(part);
  return letPricesStand(simulation, part.area.id, listMonthsInRange(months[0], months.at(-1)));
}

/** Fetches, confirms or approves, whichever an area's months need first. Returns whether the clerk did anything. */
async function resolveFindings(simulation, area, { held, guessed, disputed }) {
  const isKnown = (month) => simulation.model.calculateTruePrices(area, month) !== undefined;
  const listHeldMonths = (...causes) =>
    toSortedMonthNumbers(held.filter(({ holds }) => holds.some(({ cause }) => causes.includes(cause))));
  const listKnownFigures = (kind, months) =>
    listFiguresNeededForMonths(area, months).filter(
      (need) => need.kind === kind && simulation.model.isFigureReleased(need),
    );
  const inDispute = [...listHeldMonths("disagreement"), ...toSortedMonthNumbers(disputed)];
  if (inDispute.length > 0 && simulation.fetchedOn !== simulation.model.today) {
    simulation.fetchedOn = simulation.model.today;
    return Boolean(await fetchStatisticsFromMockEstat(simulation));
  }
  const announced = listKnownFigures("average", [
    ...inDispute,
    ...listHeldMonths("premature-average"),
    ...toSortedMonthNumbers(guessed),
  ]);
  const subsidies = listKnownFigures("subsidy", listHeldMonths("subsidy-unconfirmed"));
  const isNotEnteredToday = (need) => simulation.model.listFigureImports(need).at(-1)?.on !== simulation.day;
  const confirmations = [announced.filter(isNotEnteredToday), subsidies.filter(isNotEnteredToday)].filter(
    ({ length }) => length > 0,
  );
  for (const needs of confirmations) await importTrueFigures(simulation, needs);
  if (confirmations.length > 0) return true;

  const approvableMonths = toSortedMonthNumbers(held.filter(({ figures }) => figures)).filter(isKnown);
  return approvableMonths.length > 0 && approveMonths(simulation, area.id, approvableMonths);
}

/**
 * Fixes each figure, version and deduction of those months that differs from its source. Returns whether there was any.
 */
export async function fixMistakesInMonths(simulation, area, months) {
  const { model } = simulation;
  const wrongFigures = listFiguresNeededForMonths(area, months).filter((need) => model.isFigureWrongOrMissing(need));
  for (const need of wrongFigures) await fixWrongFigure(simulation, need);
  const versions = new Set(months.map((month) => findVersionForMonth(area, month)));
  const mistyped = [...versions].filter(({ level, right, skew }) => level !== right || skew !== 0);
  for (const version of mistyped) await mendTariffVersion(simulation, area, version);
  const deductions = months.filter(
    (month) => (area.deductions[month] ?? CORRECT_DEDUCTION_YEN) !== CORRECT_DEDUCTION_YEN,
  );
  if (deductions.length > 0) {
    simulation.addToStory(`  she mends the deduction of ${deductions.map(formatMonthNumber)} in ${area.id}'s file`);
    for (const month of deductions) area.deductions[month] = CORRECT_DEDUCTION_YEN;
    simulation.writeAreaFile(area);
    await simulation.deploy();
  }
  return wrongFigures.length + mistyped.length + deductions.length > 0;
}

/**
 * For a wrong average, gencho offers two remedies. The clerk retracts it in every other month, and otherwise enters the
 * correct one.
 */
async function fixWrongFigure(simulation, need) {
  const { model } = simulation;
  if (!model.isFigureWrongOrMissing(need)) return;
  const isEntered = model.listFigureImports(need).length > 0;
  if (!model.isFigureReleased(need) || (isEntered && need.kind === "average" && need.month % 2 === 0))
    await retractLatestImport(simulation, need);
  else if (isEntered || need.kind === "series" || need.kind === "subsidy") await importTrueFigures(simulation, [need]);
  else await importStatisticsReleases(simulation, [need.month - 3]);
}

async function mendTariffVersion(simulation, area, version) {
  const correctPrices = { level: version.right, skew: 0 };
  const accept = () => Object.assign(version, correctPrices);
  const { json, err } = await previewAndImportAreaSheet(
    simulation,
    area,
    { ...version, ...correctPrices },
    `--mend --from ${formatMonthNumber(version.from)}`,
    accept,
  );
  assert(json, `the mend was refused: ${err}`);
}

/**
 * Ends a simulation: the clerk finds and fixes every mistake. Each due month must then be on the site at its true
 * price.
 */
export async function fixAllMistakesAndVerifySite(simulation) {
  const { model } = simulation;
  simulation.pendingWriteFailure = undefined;
  await followGenchosAdvice(simulation);
  simulation.mayLetPricesStand = false;
  const inService = simulation.areas.filter(({ id }) => !model.withdrawn.has(id));
  simulation.addToStory("She checks every figure against its source.");
  for (const area of inService)
    for (let round = 0; await fixMistakesInMonths(simulation, area, model.listDueMonths(area)); round++)
      assert(round < MAX_ADVICE_ROUNDS, `a mistake in ${area.id} cannot be put right`);
  const run = await followGenchosAdvice(simulation);
  // A price that was let stand is no task, so she corrects those of her own accord.
  for (const area of inService) {
    const standing = model.listRecordedMonths(area.id).filter((month) => model.isPriceStanding(area.id, month));
    if (standing.length > 0) await correctMonths(simulation, area.id, standing);
  }
  await followGenchosAdvice(simulation);
  assert.equal(run.code, 0, `the clerk is stuck: ${run.err}`);
  for (const area of inService) {
    for (const month of model.listDueMonths(area)) {
      const truePrices = model.calculateTruePrices(area, month)?.shown;
      const notice = simulation.site.findNotice(area.id, month);
      const shown = notice && extractShownPrices(notice);
      assert(
        !truePrices || isDeepStrictEqual(shown, truePrices),
        `the clerk is stuck: ${area.id} ${formatMonthNumber(month)} shows ${JSON.stringify(shown)}, not ${JSON.stringify(truePrices)}`,
      );
    }
    await assertBillMatchesNotice(simulation, area, model.listRecordedMonths(area.id).at(-1));
  }
}

/** Checks that `gencho bill` for a published month gives the bill that follows from the month's notice. */
export async function assertBillMatchesNotice(simulation, area, month) {
  const notice = month && simulation.office.isLaptop && simulation.site.findNotice(area.id, month);
  const published = notice && simulation.site.published.get(toRevisionKey(area.id, month, notice.revision));
  if (!published?.bill || published !== simulation.model.listRevisions(area.id, month).at(-1)) return;
  const discounts = buildVersionPlans(published.version)[0].discounts?.map(({ id }) => ` --discount ${id}`) ?? [];
  const { json, err } = await simulation.runGenchoAndCheckSite(
    `bill ${area.id} --plan general --month ${formatMonthNumber(month)} --usage ${SAMPLE_BILL_USAGE}${discounts.join("")}`,
  );
  assert.equal(
    json?.charge,
    published.bill,
    `the bill of ${area.id} ${formatMonthNumber(month)} is ${json?.charge}, not ${published.bill}. ${err}`,
  );
}
