import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { revisionKey } from "./model/model.ts";
import { shownIn, USAGE } from "./model/prices.ts";
import { plansOf, RIGHT_DEDUCTION, versionIn } from "./model/tariff.ts";
import { iso, monthAt } from "./model/world.ts";
import {
  approve,
  correct,
  decide,
  enterRight,
  fetchStatistics,
  importReleases,
  importSheet,
  importWhatIsOut,
  needsIn,
  retract,
  withdraw,
} from "./work.ts";

// A clerk who does what gencho tells her. Asked to check a month, she holds its figures against their sources.

const MOST_ROUNDS = 25;

/** Returns the last run, after which gencho had nothing more for her to do. */
export async function followAdvice(life) {
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const run = await life.gencho("run", { repeats: true });
    if (await mendStorage(life, run.err)) continue;
    const status = await life.status();
    assert(status, `neither run nor status says what to do: ${run.err}`);
    if (!(await actOn(life, status, run.err))) return run;
  }
  assert.fail("gencho's advice goes round in circles");
}

async function mendStorage(life, said) {
  const { model } = life;
  const [, putBack] = /gencho (put-back.*?)(?: --tariffs|")/.exec(said) ?? [];
  if (putBack) {
    life.lacksAFile = false;
    return (await life.gencho(putBack)).json?.files.length > 0;
  }
  const [, backup] = /from a backup: gencho restore (\S+)/.exec(said) ?? [];
  const isOfThisFolder = life.kept.get(backup)?.areas.every((id) => model.folder.areas[id]);
  // She tries a backup once a day. If a decision that she then repeats is ahead of it again, she takes the other way.
  if (isOfThisFolder && model.today.month % 2 === 0 && life.restoredOn !== life.day)
    return restoreAsAdvised(life, backup);
  const turns = [...said.matchAll(/The site shows (\w+) as /g)].map(([, id]) => id);
  for (const id of new Set(turns)) await withdraw(life, id, model.withdrawn.has(id));
  const strays = /The ledger has no record of (.*), which the site lists/.exec(said)?.[1].split(", ") ?? [];
  const unwanted = strays.filter((id) => !model.folder.areas[id]);
  for (const id of unwanted) await withdraw(life, id, true);
  const ahead = [...said.matchAll(/The site(?: has|'s) (\w+)\/(\d{4}-\d\d)\/.*delete its month's folder/g)];
  for (const [, id, month] of ahead) deleteWhatWasLost(life, id, month);
  return turns.length + unwanted.length + ahead.length > 0;
}

async function restoreAsAdvised(life, backup) {
  const accept = () => Object.assign(life.model, { ledger: structuredClone(life.kept.get(backup).ledger) });
  life.trouble = undefined;
  const restored = await life.gencho(`restore ${backup} --replace`, { accept });
  life.restoredOn = life.day;
  const { err } = await life.gencho("status");
  assert(!err.includes("which the ledger lacks"), `the backup that gencho named did not help: ${err}`);
  for (const [, id] of restored.err.matchAll(/(\w+): its (withdrawal|return)/g))
    await withdraw(life, id, life.model.withdrawn.has(id));

  return true;
}

/** The month that gencho names, and those that it would name next. */
function deleteWhatWasLost(life, id, named) {
  const lost = [...life.site.published.keys()]
    .map((key) => key.split("/"))
    .filter(
      ([area, month, revision]) => area === id && !life.model.revisionsOf(id, monthAt(month))[revision.slice(1) - 1],
    )
    .map(([, month]) => month);
  for (const month of new Set([named, ...lost])) {
    life.tell(`  she deletes ${id}/${month} from the site`);
    rmSync(join(life.office.site, id, month), { recursive: true, force: true });
    life.site.forget((path) => path.startsWith(`${id}/${month}/`));
  }
}

const monthsOf = (list) => list.map(({ month }) => monthAt(month)).sort((a, b) => a - b);

async function actOn(life, { areas }, said) {
  if (await importWhatIsOut(life)) return true;
  const inService = areas.filter(({ area, withdrawn }) => life.model.folder.areas[area] && !withdrawn);
  const inEach = async (act) => {
    const results = [];
    for (const status of inService) results.push(await act(life.model.folder.areas[status.area], status));
    return results.includes(true);
  };
  const namedIn = (area, { held, differing, guessed }) =>
    monthsOf([...held, ...differing, ...guessed]).filter((month) => versionIn(area, month));
  if (await inEach((area, status) => checkAgainstSources(life, area, namedIn(area, status)))) return true;
  const awaitsFigures = await inEach((area, status) =>
    namedIn(area, status).some((month) => !life.model.truth(area, month)),
  );
  const [, correction] = /gencho (correct .*?) --dry-run/.exec(said) ?? [];
  if (correction && !awaitsFigures) {
    assert(await decide(life, correction), `the suggested "${correction}" corrects nothing`);
    return true;
  }
  return inEach((area, status) => actOnArea(life, area, status));
}

async function actOnArea(life, area, { held, differing, guessed, disputed }) {
  const isKnown = (month) => life.model.truth(area, month) !== undefined;
  const wrong = monthsOf(differing.filter(({ refusal }) => !refusal)).filter(isKnown);
  if (wrong.length > 0) return correct(life, area.id, wrong);

  const heldFor = (...causes) =>
    monthsOf(held.filter(({ holds }) => holds.some(({ cause }) => causes.includes(cause))));
  const figuresOf = (kind, months) =>
    needsIn(area, months).filter((need) => need.kind === kind && life.model.isKnown(need));
  const inDispute = [...heldFor("disagreement"), ...monthsOf(disputed)];
  if (inDispute.length > 0 && life.fetchedOn !== life.model.today) {
    life.fetchedOn = life.model.today;
    return Boolean(await fetchStatistics(life));
  }
  const announced = figuresOf("average", [...inDispute, ...heldFor("premature-average"), ...monthsOf(guessed)]);
  const subsidies = figuresOf("subsidy", heldFor("subsidy-unconfirmed"));
  const isNew = (need) => life.model.entriesOf(need).at(-1)?.on !== life.day;
  const confirmations = [announced.filter(isNew), subsidies.filter(isNew)].filter(({ length }) => length > 0);
  for (const needs of confirmations) await enterRight(life, needs);
  if (confirmations.length > 0) return true;

  const right = monthsOf(held.filter(({ figures }) => figures)).filter(isKnown);
  return right.length > 0 && approve(life, area.id, right);
}

/** Mends each figure and each version behind those months that is not as its source. Returns whether any was. */
export async function checkAgainstSources(life, area, months) {
  const { model } = life;
  const amiss = needsIn(area, months).filter((need) => model.isAmiss(need));
  for (const need of amiss) await mendFigure(life, need);
  const versions = new Set(months.map((month) => versionIn(area, month)));
  const mistyped = [...versions].filter(({ level, right, skew }) => level !== right || skew !== 0);
  for (const version of mistyped) await mendVersion(life, area, version);
  const deductions = months.filter((month) => (area.deductions[month] ?? RIGHT_DEDUCTION) !== RIGHT_DEDUCTION);
  if (deductions.length > 0) {
    life.tell(`  she mends the deduction of ${deductions.map(iso)} in ${area.id}'s file`);
    for (const month of deductions) area.deductions[month] = RIGHT_DEDUCTION;
    life.writeArea(area);
    await life.deploy();
  }
  return amiss.length + mistyped.length + deductions.length > 0;
}

/** Either remedy is offered for a wrong average. She takes them by turns. */
async function mendFigure(life, need) {
  const { model } = life;
  if (!model.isAmiss(need)) return;
  const isEntered = model.entriesOf(need).length > 0;
  if (!model.isKnown(need) || (isEntered && need.kind === "average" && need.month % 2 === 0)) await retract(life, need);
  else if (isEntered || need.kind === "series" || need.kind === "subsidy") await enterRight(life, [need]);
  else await importReleases(life, [need.month - 3]);
}

async function mendVersion(life, area, version) {
  const right = { level: version.right, skew: 0 };
  const accept = () => Object.assign(version, right);
  const { json, err } = await importSheet(
    life,
    area,
    { ...version, ...right },
    `--mend --from ${iso(version.from)}`,
    accept,
  );
  assert(json, `the mend was refused: ${err}`);
}

/** In the end every slip comes to light. Each due month then has to be on the site, at its true price. */
export async function finish(life) {
  const { model } = life;
  life.trouble = undefined;
  await followAdvice(life);
  const inService = life.areas.filter(({ id }) => !model.withdrawn.has(id));
  life.tell("She checks every figure against its source.");
  for (const area of inService) while (await checkAgainstSources(life, area, model.monthsOf(area)));
  const run = await followAdvice(life);
  assert.equal(run.code, 0, `the clerk is stuck: ${run.err}`);
  for (const area of inService) {
    for (const month of model.monthsOf(area)) {
      const truth = model.truth(area, month)?.shown;
      const notice = life.site.noticeOf(area.id, month);
      const shown = notice && shownIn(notice);
      assert(
        !truth || isDeepStrictEqual(shown, truth),
        `the clerk is stuck: ${area.id} ${iso(month)} shows ${JSON.stringify(shown)}, not ${JSON.stringify(truth)}`,
      );
    }
    await checkBill(life, area, model.recordedMonths(area.id).at(-1));
  }
}

/** A customer's bill for a published month is what its notice gives. */
export async function checkBill(life, area, month) {
  const notice = month && life.office.isLaptop && life.site.noticeOf(area.id, month);
  const published = notice && life.site.published.get(revisionKey(area.id, month, notice.revision));
  if (!published?.bill || published !== life.model.revisionsOf(area.id, month).at(-1)) return;
  const discounts = plansOf(published.version)[0].discounts?.map(({ id }) => ` --discount ${id}`) ?? [];
  const { json, err } = await life.gencho(
    `bill ${area.id} --plan general --month ${iso(month)} --usage ${USAGE}${discounts.join("")}`,
  );
  assert.equal(
    json?.charge,
    published.bill,
    `the bill of ${area.id} ${iso(month)} is ${json?.charge}, not ${published.bill}. ${err}`,
  );
}
