import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { unzipSync } from "fflate";
import { divide, fraction as f } from "../../support/fraction.ts";
import { checkBill, followAdvice } from "../clerk.ts";
import { form } from "../company.ts";
import { formulaOf, RELIEF, RIGHT_DEDUCTION } from "../model/tariff.ts";
import { FUELS, iso, monthAt, need, textOf } from "../model/world.ts";
import {
  approve,
  enterRight,
  fetchStatistics,
  firstOpenMonth,
  importSheet,
  importTable,
  importWhatIsOut,
  takeBackup,
  withdraw,
} from "../work.ts";
import { any, openArea, pick } from "./step.ts";

/** Nothing that status shows as held goes out with the run. */
async function run(life) {
  const status = await life.status();
  const held = status?.areas.flatMap(({ area, held }) => held.map(({ month }) => `${area}/${month}/r1`)) ?? [];
  const unpublished = held.filter((key) => !life.site.published.has(key) && !life.model.ledger.perhaps[key]);
  const result = await life.gencho("run");
  assert.deepEqual(
    unpublished.filter((key) => life.site.published.has(key)),
    [],
    "a month went out that status showed as held",
  );
  return { status, result };
}

/** The next version of an area, which begins with a review, and gives a moving base anew. */
export function revisionOf(life, area, ahead, rise) {
  const newest = area.versions.at(-1);
  const { every = 1, movingBase } = formulaOf(newest) ?? {};
  const earliest = Math.max(firstOpenMonth(life, area.id) + ahead, newest.from + 1);
  const from = newest.from + Math.ceil((earliest - newest.from) / every) * every;
  const level = newest.right + rise;
  return { ...newest, from, level, right: level, skew: 0, base: newest.base + (movingBase ? 1000 : 0) };
}

export async function revise(life, area, version) {
  if (version.form.table === "none") return false;
  const { json, err } = await importSheet(life, area, version, `--from ${iso(version.from)}`, () =>
    area.versions.push(version),
  );
  assert(json, `the revision was refused: ${err}`);
}

export async function changeFile(life, area, words) {
  life.tell(`  ${area.id}'s file: ${words}`);
  life.writeArea(area);
  await life.deploy();
}

export const ROUTINE = {
  "a month's work": {
    weight: 7,
    choices: { months: fc.constantFrom(1, 1, 1, 2, 4, 9), waitsForSubsidy: fc.constantFrom(false, false, false, true) },
    async play(life, { months, waitsForSubsidy }) {
      life.model.today = { month: life.model.today.month + months, day: 28 };
      life.tell(`  until ${life.day}`);
      await importWhatIsOut(life, waitsForSubsidy ? ["average", "imports", "series"] : undefined);
      const { status, result } = await run(life);
      for (const { area, held } of result.code === 0 ? status.areas : []) {
        const routine = held.filter(({ holds }) => holds.every(({ cause }) => cause === "approval"));
        if (routine.length > 0 && routine.length === held.length)
          await approve(
            life,
            area,
            held.map(({ month }) => monthAt(month)).sort((a, b) => a - b),
          );
      }
      if (life.office.isLaptop && result.code === 0) await takeBackup(life);
    },
  },
  "days pass": {
    weight: 2,
    play({ model }) {
      const { month, day } = model.today;
      model.today = day === 28 ? { month: month + 1, day: 6 } : { month, day: 28 };
    },
  },
  "a run": { weight: 3, play: (life) => run(life) },
  "she follows gencho's advice": { weight: 2, play: (life) => followAdvice(life) },
  "statistics are fetched": {
    weight: 2,
    choices: { disagrees: fc.boolean() },
    async play(life, choices) {
      life.fetchedOn = undefined;
      if (life.lacksAFile) return false;
      await fetchStatistics(life, choices);
      await life.status();
    },
  },
  "the announced averages are typed": {
    play(life) {
      const month = life.model.world.newestRelease(life.model.today) + 3;
      return enterRight(
        life,
        FUELS.map((fuel) => need("average", fuel, month)),
      );
    },
  },
  "a subsidy is imported early, per 0.1 m³ and by month of use": {
    choices: { ahead: fc.nat(4) },
    play(life, { ahead }) {
      const subsidy = need("subsidy", "subsidy", life.model.today.month + ahead);
      const value = life.model.world.figure(subsidy);
      const table = `使用月,支援単価（円/0.1m³）\n${iso(subsidy.month - 1)},${textOf(divide(value, f(10)))}`;
      return importTable(life, table, () => life.model.enter(subsidy, value));
    },
  },
  "a subsidy is raised late": {
    play(life) {
      const month = life.model.today.month + 1;
      life.model.world.raised.add(month);
      return enterRight(life, [need("subsidy", "subsidy", month)]);
    },
  },
  "a revision by the sheet": {
    weight: 2,
    choices: { area: any, ahead: fc.nat(3), rise: fc.constantFrom(12, 12, 80) },
    play(life, { area: number, ahead, rise }) {
      const area = openArea(life, number);
      return Boolean(area) && revise(life, area, revisionOf(life, area, ahead, rise));
    },
  },
  "a coming revision is moved": {
    choices: { area: any },
    async play(life, { area: number }) {
      const area = life.lacksAFile
        ? undefined
        : pick(
            life.areas.filter(
              ({ id, until, versions }) => !until && versions[1] && versions.at(-1).from >= firstOpenMonth(life, id),
            ),
            number,
          );
      const coming = area?.versions.at(-1);
      if (!coming || coming.form.table === "none") return false;
      const from = coming.from + (formulaOf(area.versions.at(-2))?.every ?? 1);
      await importSheet(life, area, coming, `--move --from ${iso(from)}`, () => Object.assign(coming, { from }));
    },
  },
  "a revision to another form of tariff": {
    choices: { area: any, ahead: fc.nat(2), form },
    play(life, { area: number, ahead, form }) {
      const area = openArea(life, number);
      if (!area) return false;
      area.versions.push({ ...revisionOf(life, area, ahead, 0), form });
      return changeFile(life, area, `a version from ${iso(area.versions.at(-1).from)}: ${JSON.stringify(form)}`);
    },
  },
  "a deduction or a relief": {
    choices: { area: any, ahead: fc.nat(2), isRelief: fc.boolean() },
    play(life, { area: number, ahead, isRelief }) {
      const area = openArea(life, number);
      if (!area) return false;
      const month = Math.max(firstOpenMonth(life, area.id), area.versions[0].from) + ahead;
      if (isRelief) area.reliefs[month] = RELIEF;
      else area.deductions[month] = RIGHT_DEDUCTION;
      return changeFile(life, area, `a ${isRelief ? "relief" : "deduction"} for ${iso(month)}`);
    },
  },
  "a new area": {
    choices: { form, ahead: fc.integer({ min: -1, max: 2 }) },
    play: (life, { form, ahead }) =>
      !life.lacksAFile && life.areasMade < 3 && life.addArea(form, life.model.today.month + ahead) && life.deploy(),
  },
  "an area ends": {
    weight: 2,
    choices: { area: any, ahead: fc.nat(5) },
    async play(life, { area: number, ahead }) {
      const area = openArea(life, number + 1);
      if (!area || area === life.areas[0]) return false;
      const until = Math.max(firstOpenMonth(life, area.id) - 1, area.versions[0].from) + ahead;
      const accept = () => Object.assign(area, { until, versions: area.versions.filter(({ from }) => from <= until) });
      await life.gencho(`areas end ${area.id} --month ${iso(until)}`, { accept });
      await life.deploy();
    },
  },
  "an end is taken back": {
    async play(life) {
      const area = life.lacksAFile ? undefined : life.areas.find(({ until }) => until !== undefined);
      if (!area) return false;
      await life.gencho(`areas end ${area.id} --undo`, { accept: () => Object.assign(area, { until: undefined }) });
      await life.deploy();
    },
  },
  "the export is imported again": {
    choices: { back: fc.nat(4) },
    async play(life, { back }) {
      const month = iso(life.model.today.month + 2 - back);
      const file = life.file("", "xlsx").replace(".xlsx", "-areas.xlsx");
      if (life.lacksAFile || !(await life.gencho(`areas export ${file} --month ${month}`)).json) return false;
      const { json, err } = await life.gencho(`areas import ${file} --mend --from ${month} --dry-run`);
      assert.deepEqual(
        json?.areas.flatMap(({ changes }) => changes),
        [],
        `the export is not the tariff: ${err}`,
      );
    },
  },
  "approval is required, or no longer": {
    play(life) {
      if (life.lacksAFile) return false;
      life.model.folder.approval = !life.model.folder.approval;
      life.writeCompany();
      return life.deploy();
    },
  },
  "an area is withdrawn, or brought back": {
    weight: 2,
    choices: { area: any },
    play(life, { area: number }) {
      const { withdrawn } = life.model;
      const published = life.areas.map(({ id }) => id).filter((id) => life.site.files.has(`${id}/latest.json`));
      const id = pick([...published, ...published.filter((each) => withdrawn.has(each))], number);
      return Boolean(id) && !life.lacksAFile && withdraw(life, id, !withdrawn.has(id));
    },
  },
  "a remark is added": {
    play(life) {
      if (life.lacksAFile) return false;
      life.model.folder.remarks[iso(life.model.today.month)] = "窓口の時間が変わります。";
      life.writeCompany();
      return life.deploy();
    },
  },
  "a customer asks for a bill": {
    onLaptop: true,
    choices: { area: any, month: any },
    play(life, { area: number, month }) {
      const area = openArea(life, number);
      return Boolean(area) && checkBill(life, area, pick(life.model.recordedMonths(area.id).reverse(), month));
    },
  },
  "a bundle goes to the web host": {
    onLaptop: true,
    weight: 2,
    async play(life) {
      const file = life.file("", "zip").replace(".zip", "-site.zip");
      let bundle = await life.gencho(`bundle ${file}`);
      if (bundle.wasStruck) bundle = await life.gencho(`bundle ${file} --all`);
      if (!bundle.json) return false;
      const files = bundle.json.file ? unzipSync(readFileSync(file)) : {};
      for (const [path, bytes] of Object.entries(files)) life.host.set(path, bytes);
      for (const path of bundle.json.removed) life.host.delete(path);
      const differing = [...life.site.files].filter(
        ([path, bytes]) => !bytes.equals(life.host.get(path) ?? Buffer.of(0)),
      );
      assert.deepEqual(
        differing.map(([path]) => path),
        [],
        "the web host's site is not the local one",
      );
    },
  },
};
