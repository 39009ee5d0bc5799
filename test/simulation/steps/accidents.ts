import assert from "node:assert/strict";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { exportBackup, importAvailableFigures, importTrueFigures } from "../clerk-tasks.ts";
import { buildFigureNeed } from "../model/world.ts";
import { choiceIndexArbitrary, pickByIndex } from "./step.ts";

const isRevisionPath = (path) => /\/r\d+\//.test(path);

/**
 * Skips the revisions' files, which depend on the day that they are rendered. Their prices are checked as they appear.
 */
function assertSameSite(before, after) {
  const differing = [...before].filter(([path, bytes]) => !isRevisionPath(path) && !after.get(path)?.equals(bytes));
  assert.deepEqual(
    differing.map(([path]) => path),
    [],
    "the restored site is another",
  );
}

/**
 * Tells whether restoring this backup would leave a reinstated area withdrawn. That happens if the site has no trace of
 * the reinstatement: it still shows the area as withdrawn, or its stamp counts no withdrawal, as after an older restore.
 */
function wouldLoseReinstatement({ model, site }, id, backup) {
  if (model.withdrawn.has(id)) return false;
  if (String(site.files.get(`${id}/latest.json`)).includes('"withdrawn"')) return true;
  if (!backup.withdrawn.has(id)) return false;
  const { areas } = JSON.parse(site.files.get("index.json"));
  return areas.some(({ area, stamp }) => area === id && !/ w\d+$/.test(stamp));
}

async function runsWithoutProblems(simulation) {
  const { code, err } = await simulation.runGenchoAndCheckSite("run", { repeats: true });
  return !simulation.isTariffFileMissing && code === 0 && !err.includes("has no record of");
}

/** OneDrive leaves a copy of an area's file on the new PC, and the clerk deletes it after a run. */
async function leaveAndDeleteConflictCopy(simulation) {
  const original = simulation.areas.find(({ id }) => !simulation.model.withdrawn.has(id));
  if (!original) return;
  const copyId = `${original.id}-DESKTOP-4K2P`;
  simulation.addToStory(`  OneDrive leaves ${copyId}.yaml`);
  simulation.writeAreaFile({ ...original, id: copyId });
  const { json } = await simulation.runGenchoAndCheckSite("run", { repeats: true });
  assert.equal(json.recorded, 0, "a conflict copy was published");
  if (json.tasks.some(({ message }) => message.includes("has the same name"))) simulation.tally("hold: duplicate-name");
  rmSync(join(simulation.office.tariffs, `areas/${copyId}.yaml`));
  assert(await runsWithoutProblems(simulation), "deleting the conflict copy did not end the trouble");
}

/** The steps in which something goes wrong through no mistake of the clerk, such as a failed write or a lost PC. */
export const ACCIDENT_STEPS = {
  "a write will go wrong": {
    weight: 4,
    choices: {
      kind: fc.constantFrom("fails", "lost", "killed"),
      at: fc.oneof(fc.integer({ min: 1, max: 6 }), fc.integer({ min: 1, max: 60 })),
    },
    play(simulation, writeFailure) {
      simulation.pendingWriteFailure = writeFailure;
    },
  },
  "two runs at once": {
    async play(simulation) {
      simulation.model.today = { month: simulation.model.today.month + 1, day: 28 };
      await importAvailableFigures(simulation);
      simulation.addToStory("  gencho run & gencho run");
      for (const { err } of await simulation.office.twice(simulation.day))
        assert(!err.includes("GENCHO_DEBUG"), `a run crashed: ${err}`);
      await simulation.checkSiteChanges();
    },
  },
  "an earlier backup is restored": {
    needs: "laptop",
    weight: 2,
    choices: { backup: choiceIndexArbitrary, withTariffs: fc.constantFrom(false, false, true) },
    play(simulation, { backup: choice, withTariffs }) {
      const backup = pickByIndex(simulation.backups.toReversed(), choice);
      if (
        !backup ||
        simulation.isTariffFileMissing ||
        simulation.areas.some(({ id }) => wouldLoseReinstatement(simulation, id, backup))
      )
        return false;
      simulation.wasRestored = true;
      const accept = () => {
        simulation.model.ledger = structuredClone(backup.ledger);
        Object.assign(simulation.restoredAreas, structuredClone(backup.folder.areas));
        if (withTariffs) simulation.model.folder = structuredClone(backup.folder);
      };
      return simulation.runGenchoAndCheckSite(
        `restore ${backup.file} --replace${withTariffs ? " --with-tariffs" : ""}`,
        { accept },
      );
    },
  },
  "the ledger is deleted": {
    needs: "laptop",
    weight: 2,
    choices: { killedAt: fc.constantFrom(0, 3, 4, 5) },
    async play(simulation, { killedAt }) {
      if (killedAt > 0) simulation.pendingWriteFailure = { kind: "killed", at: killedAt };
      await importTrueFigures(simulation, [buildFigureNeed("subsidy", "subsidy", simulation.model.today.month + 3)]);
      if (simulation.wasRestored || !(await runsWithoutProblems(simulation)) || simulation.site.published.size === 0)
        return false;
      simulation.pendingWriteFailure = undefined;
      await exportBackup(simulation);
      const before = simulation.site.files;
      rmSync(join(simulation.office.data, "ledger.db"));
      const { err } = await simulation.runGenchoAndCheckSite("run");
      const [advice] = /restore \S+ --replace(?= --tariffs)/.exec(err) ?? assert.fail(`gencho names no backup: ${err}`);
      const { json } = await simulation.runGenchoAndCheckSite(advice);
      const items = Number(/\{"items":(\d+),/.exec(readFileSync(simulation.backups.at(-1).file, "utf8"))[1]);
      assert.equal(json.items, items, "the backup that gencho named lacks what was reported as done");
      assert(await runsWithoutProblems(simulation), "the backup that gencho named did not bring the ledger back");
      assertSameSite(before, simulation.site.files);
    },
  },
  "a new PC": {
    needs: "laptop",
    async play(simulation) {
      if (!(await runsWithoutProblems(simulation))) return false;
      await exportBackup(simulation);
      const before = simulation.site.files;
      simulation.office.switchToNewPc();
      simulation.site.forgetFiles(() => true);
      const restored = await simulation.runGenchoAndCheckSite(`restore ${simulation.backups.at(-1).file}`);
      // A restore that was killed while it drew the site has already filled the ledger, so its repeat is refused.
      const wasDone = restored.wasInterrupted && restored.err.includes("not empty");
      assert(restored.json || wasDone, `the restore was refused: ${restored.err}`);
      assert(await runsWithoutProblems(simulation), "the backup did not bring the company back");
      await leaveAndDeleteConflictCopy(simulation);
      assertSameSite(before, simulation.site.files);
    },
  },
};
