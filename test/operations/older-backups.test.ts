import { readdirSync, rmSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { write } from "../support/folders.ts";
import { area, retailer } from "../support/gencho.ts";

function company(areas = { north: area({ from: "2027-02" }), south: area({ from: "2027-02" }) }) {
  const shop = retailer(areas);
  const on = (...args) => shop.say(...args, "--today", "2027-01-28");
  const take = (month, price) => on("import", shop.file("a.csv", `検針月,LNG\n${month},${price}`));
  return { ...shop, on, take, backup: join(shop.root, "old.jsonl") };
}

test("a backup is suggested only if it has all that the site has", async () => {
  const { on, take, backup } = company();
  await take("2027-02", 121000);
  await on("run");
  await on("export", backup);
  await on("withdraw north --reason 誤り");
  await on("restore --replace", backup);
  expect((await on("run")).err).toMatch(/from a backup: gencho restore \S+ledger-00003/);
  await take("2027-03", 120000);
  const { err } = await on("run");
  expect(err).toContain("None of the backups in the data folder has all that the site has");
  expect(err).not.toContain("from a backup");
});

test("a restore gives its backup's day, and names the typed figures that it changes", async () => {
  const { on, take, backup } = company();
  await take("2027-02", 121000);
  await take("2027-03", 121500);
  await on("export", backup);
  await on("retract lng --month 2027-02");
  await take("2027-03", 112000);
  const { out, err } = await on("restore --replace", backup);
  expect(out).toContain("The backup was saved on 2027-01-28");
  expect(err).toContain("lng for meter month 2027-02: 121000, in place of none");
  expect(err).toContain("lng for meter month 2027-03: 121500, in place of 112000");
});

test("an area that is brought back is named if its figures were set right meanwhile", async () => {
  const { on, take } = company();
  await take("2027-02", 121000);
  await on("run");
  await on("withdraw north --reason 誤り");
  await take("2027-02", 112000);
  expect((await on("withdraw north --undo")).err).toContain("gencho correct north --month 2027-02 --dry-run");
});

test("a month between reviews names the month whose averages it waits for", async () => {
  const adjustment = { fuels: { propane: "1" }, basePrice: "100000", coefficient: "0.2", every: 6 };
  const shop = retailer({ north: area({ from: "2026-08", adjustment }) });
  await shop.run("run --allow-revised --today 2026-08-10");
  expect((await shop.say("status --today 2026-10-10")).out).toContain(
    "priced from the averages of meter month 2026-08",
  );
});

test("an idle run neither piles up backups of a ledger that is dated ahead, nor fails where it can leave none", async () => {
  const { on, data } = company();
  const count = () => readdirSync(join(data, "backups")).length;
  await on("run");
  utimesSync(join(data, "ledger.db"), new Date("2099-01-01"), new Date("2099-01-01"));
  await on("run");
  const before = count();
  await on("run");
  expect(count()).toBe(before);
  rmSync(join(data, "backups"), { recursive: true });
  write(join(data, "backups"), "");
  expect(await on("run")).toMatchObject({ code: 0, err: expect.stringContaining("No backup could be written") });
});

test("a backup is not suggested if it lacks a withdrawal that the ledger still has", async () => {
  const { on, take, backup } = company();
  await take("2027-02", 121000);
  await on("run");
  await on("export", backup);
  await take("2027-03", 120000);
  await on("run");
  await on("restore --replace", backup);
  await on("withdraw south --reason 誤り");
  expect((await on("run")).err).toContain("None of the backups in the data folder has all that the site has");
});

test("a restore names a return to the site that it undoes", async () => {
  const { on, take, backup } = company();
  await take("2027-02", 121000);
  await on("run");
  await on("withdraw north --reason 誤り");
  await on("export", backup);
  await on("withdraw north --undo");
  expect((await on("restore --replace", backup)).err).toContain("north: its return to the site");
});

test("an area whose end was taken back is overdue when its file vanishes, and one that has ended since is not", async () => {
  const { on, take, tariffs, run } = company({
    north: area({ from: "2027-02", until: "2027-02" }),
    south: area({ from: "2027-02" }),
    east: area(),
  });
  await take("2027-02", 121000);
  await on("run");
  await on("areas end north --undo");
  await on("areas end south --month 2027-02");
  for (const id of ["north", "south"]) rmSync(join(tariffs, `areas/${id}.yaml`));
  const { areas } = (await run("status --today 2027-02-10")).json;
  const overdue = Object.fromEntries(areas.map((each) => [each.area, each.overdue?.month]));
  expect([overdue.north, overdue.south]).toEqual(["2027-03", undefined]);
});
