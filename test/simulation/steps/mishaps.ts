import assert from "node:assert/strict";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { need } from "../model/world.ts";
import { enterRight, importWhatIsOut, takeBackup } from "../work.ts";
import { any, pick } from "./step.ts";

const isRevision = (path) => /\/r\d+\//.test(path);

/** The revisions aside, which are drawn as of the day. Their prices are checked as they appear. */
function assertSameSite(before, after) {
  const differing = [...before].filter(([path, bytes]) => !isRevision(path) && !after.get(path)?.equals(bytes));
  assert.deepEqual(
    differing.map(([path]) => path),
    [],
    "the restored site is another",
  );
}

/** A return that has not reached the site would be lost with the ledger, and nothing could tell. */
function isReturning({ model, site }, id) {
  return !model.withdrawn.has(id) && String(site.files.get(`${id}/latest.json`)).includes('"withdrawn"');
}

async function isAtRest(life) {
  const { code, err } = await life.gencho("run", { repeats: true });
  return !life.lacksAFile && code === 0 && !err.includes("has no record of");
}

export const MISHAPS = {
  "a write will go wrong": {
    weight: 4,
    choices: {
      kind: fc.constantFrom("fails", "lost", "killed"),
      at: fc.oneof(fc.integer({ min: 1, max: 6 }), fc.integer({ min: 1, max: 60 })),
    },
    play(life, trouble) {
      life.trouble = trouble;
    },
  },
  "two runs at once": {
    async play(life) {
      life.model.today = { month: life.model.today.month + 1, day: 28 };
      await importWhatIsOut(life);
      life.tell("  gencho run & gencho run");
      for (const { err } of await life.office.twice(life.day))
        assert(!err.includes("GENCHO_DEBUG"), `a run crashed: ${err}`);
      await life.look();
    },
  },
  "an earlier backup is restored": {
    onLaptop: true,
    weight: 2,
    choices: { backup: any, withTariffs: fc.constantFrom(false, false, true) },
    play(life, { backup: number, withTariffs }) {
      const backup = pick(life.backups.toReversed(), number);
      if (!backup || life.lacksAFile || life.areas.some(({ id }) => isReturning(life, id))) return false;
      life.wasRestored = true;
      const accept = () => {
        life.model.ledger = structuredClone(backup.ledger);
        if (withTariffs) life.model.folder = structuredClone(backup.folder);
      };
      return life.gencho(`restore ${backup.file} --replace${withTariffs ? " --with-tariffs" : ""}`, { accept });
    },
  },
  "the ledger is deleted": {
    onLaptop: true,
    weight: 2,
    choices: { killedAt: fc.constantFrom(0, 3, 4, 5) },
    async play(life, { killedAt }) {
      if (killedAt > 0) life.trouble = { kind: "killed", at: killedAt };
      await enterRight(life, [need("subsidy", "subsidy", life.model.today.month + 3)]);
      if (life.wasRestored || !(await isAtRest(life)) || life.site.published.size === 0) return false;
      life.trouble = undefined;
      await takeBackup(life);
      const before = life.site.files;
      rmSync(join(life.office.data, "ledger.db"));
      const { err } = await life.gencho("run");
      const [advice] = /restore \S+ --replace(?= --tariffs)/.exec(err) ?? assert.fail(`gencho names no backup: ${err}`);
      const { json } = await life.gencho(advice);
      const items = Number(/\{"items":(\d+),/.exec(readFileSync(life.backups.at(-1).file, "utf8"))[1]);
      assert.equal(json.items, items, "the backup that gencho named lacks what was reported as done");
      assert(await isAtRest(life), "the backup that gencho named did not bring the ledger back");
      assertSameSite(before, life.site.files);
    },
  },
  "a new PC": {
    onLaptop: true,
    async play(life) {
      if (!(await isAtRest(life))) return false;
      await takeBackup(life);
      const before = life.site.files;
      life.office.replace();
      life.site.forget(() => true);
      const restored = await life.gencho(`restore ${life.backups.at(-1).file}`);
      assert(restored.json, `the restore was refused: ${restored.err}`);
      assert(await isAtRest(life), "the backup did not bring the company back");
      assertSameSite(before, life.site.files);
    },
  },
};
