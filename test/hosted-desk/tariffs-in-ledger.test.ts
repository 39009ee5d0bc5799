import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "node-html-parser";
import { expect, test } from "vitest";
import { buildChangePlanPageUrl } from "../../functions/desk/plan-address.ts";
import { EXAMPLE_PEOPLE } from "../local-stack/local-stack.ts";
import { buildAwsErrorResponse } from "../support/aws.ts";
import { createPngImage } from "../support/estates.ts";
import { createTemporaryFile, readFolderContents, writeFileWithFolders } from "../support/folders.ts";
import { buildTestArea, createTestCompany } from "../support/gencho.ts";
import { APPROVER, CLERK, ENGINEER, readPageText, signInToDesk } from "../support/hosted-desk.ts";
import { spawnGencho } from "../support/process.ts";
import { createEmptyFolderPath, startStackForCommands } from "../support/stack-commands.ts";

// Tests the tariff folder that a stack with a desk keeps in its ledger. January's average of 121,780 yen adds 19.09 yen
// to a base unit price, which starts at 200.

const PULL_NOTE = /^\.gencho-pull\.json$/;

function createCompany(from = "2027-01", companyYaml = "name: 見本ガス\n") {
  const company = createTestCompany({ north: buildTestArea({ from }), south: buildTestArea({ from }) });
  company.put("company.yaml", companyYaml);
  return company;
}

function editFile(folder, name, from, to) {
  const text = readFileSync(join(folder, name), "utf8");
  expect(text).toContain(from);
  writeFileSync(join(folder, name), text.replaceAll(from, to));
}

const setBasePrice = (folder, area, from, to) => editFile(folder, `areas/${area}.yaml`, `"${from}.00"`, `"${to}.00"`);
const createSheet = (area, price) =>
  createTemporaryFile("sheet.csv", `団地コード,料金表,基準単位料金\n${area},A,${price}\n${area},B,170\n`);
const mendPrice = (stack, area, price) =>
  stack.command(undefined, "areas import --mend --from 2027-01", createSheet(area, price));
const listTaskCodes = async (stack) => (await stack.command(undefined, "status")).json.tasks.map(({ code }) => code);

async function pullIntoNewFolder(stack) {
  const folder = createEmptyFolderPath();
  expect(await stack.command(folder, "pull")).toMatchObject({ code: 0 });
  return folder;
}

async function readBasePrices(stack) {
  const folder = await pullIntoNewFolder(stack);
  return ["north", "south"].map(
    (area) => /baseUnitPrice: "?(\d+)/.exec(readFileSync(join(folder, `areas/${area}.yaml`), "utf8"))[1],
  );
}

async function createLaptopWithBackup() {
  const laptop = createCompany();
  await laptop.run("run");
  await laptop.run("areas import --from 2027-04", createSheet("north", 201));
  const backup = join(laptop.root, "laptop.jsonl");
  await laptop.run("export", backup);
  return { laptop, backup };
}

/** Runs `interruption` just before the first call that `matches` is let through. */
function interruptOnce(stack, matches, interruption) {
  stack.intercept = async (call) => {
    if (!matches(call)) return;
    stack.intercept = undefined;
    await interruption();
  };
}
const writesToPartition =
  (partition) =>
  ({ input }) =>
    input.Item?.pk.S === partition;

test("of two edits at the same moment, the second is refused, and loses nothing when it is made again", async () => {
  const stack = await startStackForCommands({ tariffs: createCompany().tariffs, today: "2026-10-01" });
  await stack.runSchedule();
  interruptOnce(stack, writesToPartition("TARIFFS"), () => mendPrice(stack, "south", 202));
  expect(await mendPrice(stack, "north", 201)).toMatchObject({
    code: 1,
    err: expect.stringContaining("at the same moment"),
  });
  expect(await readBasePrices(stack)).toEqual(["200", "202"]);
  expect((await mendPrice(stack, "north", 201)).code).toBe(0);
  expect(await readBasePrices(stack)).toEqual(["201", "202"]);
});

test("a run that an edit overtakes starts again, and publishes from the new folder alone", async () => {
  const stack = await startStackForCommands({ tariffs: createCompany().tariffs, today: "2026-10-01" });
  await stack.runSchedule();
  const folder = await pullIntoNewFolder(stack);
  for (const area of ["north", "south"]) setBasePrice(folder, area, 200, 201);
  editFile(folder, "company.yaml", "見本ガス", "新ガス");
  stack.setToday("2026-12-24");
  interruptOnce(
    stack,
    ({ action }) => action === "s3:GetObject",
    () => stack.command(folder, "push"),
  );
  await stack.runSchedule();
  expect([await stack.readPrice("north", "2027-01"), await stack.readPrice("south", "2027-01")]).toEqual([
    "220.09",
    "220.09",
  ]);
  expect(JSON.parse((await stack.readLedger())["COMPANY current"]).name).toBe("新ガス");
});

test("a push that is killed at any write leaves the old folder or the new one, and can be repeated", async () => {
  const stack = await startStackForCommands({ tariffs: createCompany().tariffs, today: "2026-10-01" });
  await stack.runSchedule();
  const folder = await pullIntoNewFolder(stack);
  const outcomes = new Set();
  for (let allowedWrites = 0, wasKilled = true; wasKilled; allowedWrites++) {
    const [before, after] = [200 + allowedWrites, 201 + allowedWrites];
    for (const area of ["north", "south"]) setBasePrice(folder, area, before, after);
    const { child, ended } = spawnGencho(
      ["push", "--stack", "Gencho", "--today", stack.today, "--tariffs", folder],
      stack.env,
    );
    let writes = 0;
    stack.intercept = async ({ isWrite }) => {
      if (!isWrite || writes++ < allowedWrites) return undefined;
      child.kill("SIGKILL");
      await ended;
      return [500, ""];
    };
    wasKilled = (await ended).code === null;
    stack.intercept = undefined;
    const [north, south] = await readBasePrices(stack);
    expect([[String(before), String(after)].includes(north), south]).toEqual([true, north]);
    if (wasKilled) outcomes.add(north === String(after));
    expect([(await stack.command(folder, "push")).code, await readBasePrices(stack)]).toEqual([
      0,
      [`${after}`, `${after}`],
    ]);
  }
  expect(outcomes).toEqual(new Set([false, true]));
});

test("a deployment of an old folder changes nothing, and a changed one holds its months until it is pushed", async () => {
  const company = createCompany();
  const stack = await startStackForCommands({ tariffs: company.tariffs, today: "2026-10-01" });
  await stack.runSchedule();
  await mendPrice(stack, "south", 201);
  // Git may have given the old files other line endings.
  editFile(company.tariffs, "areas/south.yaml", "\n", "\r\n");
  await stack.deploy();
  await stack.runSchedule();
  expect([await readBasePrices(stack), await listTaskCodes(stack)]).toEqual([["200", "201"], []]);

  setBasePrice(company.tariffs, "north", 200, 199);
  await stack.deploy();
  stack.setToday("2026-12-24");
  await stack.runSchedule();
  expect([await stack.readPrice("north", "2027-01"), await stack.readPrice("south", "2027-01")]).toEqual([
    undefined,
    "220.09",
  ]);
  expect((await stack.command(undefined, "status")).json.tasks).toMatchObject([
    { code: "push-tariffs", role: "engineer", message: expect.stringContaining("areas/north.yaml") },
    { code: "check-figures", areas: ["north"], message: expect.stringContaining("from 219.09 to 218.09") },
  ]);
  expect((await stack.readMail()).filter(({ to }) => to === ENGINEER)).toMatchObject([
    { subject: "【gencho】反映されていない料金表があります" },
  ]);
  expect((await stack.command(undefined, "approve north --month 2027-01 --dry-run")).json.doubts).toMatchObject([
    { code: "unpushed-tariff" },
  ]);

  expect(await readPageText((await signInToDesk(stack, APPROVER)).get("/months/2027-01"))).toMatch(
    /まだ反映されていません.*219\.09円から218\.09円/s,
  );

  expect(await stack.command(company.tariffs, "push")).toMatchObject({
    code: 1,
    err: expect.stringContaining("never been pulled"),
  });
  expect((await stack.command(company.tariffs, "pull")).json).toEqual({
    written: ["areas/south.yaml"],
    removed: [],
    kept: ["areas/north.yaml"],
  });
  expect((await stack.command(company.tariffs, "push")).json.files).toEqual([
    { name: "areas/north.yaml", status: "changed" },
  ]);
  await stack.runSchedule();
  expect([await stack.readPrice("north", "2027-01"), await listTaskCodes(stack), stack.deniedCalls]).toEqual([
    "218.09",
    [],
    [],
  ]);
});

test("a stack follows the deployment that adds people, and after their removal only one that has the same files", async () => {
  const company = createCompany();
  const stack = await startStackForCommands({ tariffs: company.tariffs, people: undefined, today: "2026-10-01" });
  const deployAndRun = async (people) => {
    await stack.deploy({ people });
    await stack.runSchedule();
    return readBasePrices(stack);
  };
  await stack.runSchedule();
  expect((await stack.command(await pullIntoNewFolder(stack), "push")).err).toContain("follows its deployed folder");
  setBasePrice(company.tariffs, "north", 200, 201);
  expect(await deployAndRun(EXAMPLE_PEOPLE)).toEqual(["201", "200"]);
  await mendPrice(stack, "south", 202);
  expect(await deployAndRun(undefined)).toEqual(["201", "202"]);
  await stack.command(company.tariffs, "pull");
  expect(await deployAndRun(undefined)).toEqual(["201", "202"]);
  setBasePrice(company.tariffs, "north", 201, 203);
  expect(await deployAndRun(undefined)).toEqual(["203", "202"]);
});

test("a stack that adds people and drops its folder keeps its tariffs and its prices", async () => {
  const stack = await startStackForCommands({ tariffs: createCompany().tariffs, people: undefined });
  await stack.runSchedule();
  await stack.deploy({ people: EXAMPLE_PEOPLE, tariffs: undefined });
  await stack.runSchedule();
  expect([
    await readBasePrices(stack),
    await stack.readPrice("north", "2027-01"),
    (await listTaskCodes(stack)).filter((code) => code !== "confirm-subscription"),
  ]).toEqual([["200", "200"], "219.09", []]);
});

test("pull and push never lose a change of the other side, and a folder with a fault changes nothing", async () => {
  const stack = await startStackForCommands({ tariffs: createCompany("2027-01", "approval: required\n").tariffs });
  await stack.runSchedule();
  await stack.command(undefined, "approve south --month 2027-01");
  const folder = await pullIntoNewFolder(stack);
  setBasePrice(folder, "north", 200, 205);
  await mendPrice(stack, "north", 201);
  await mendPrice(stack, "south", 202);
  const filesBefore = readFolderContents(folder);
  expect((await stack.command(folder, "push")).err).toContain("has changed since this one was pulled");
  expect(await stack.command(folder, "pull")).toMatchObject({
    code: 1,
    err: expect.stringMatching(/both here and in the ledger.*: areas\/north.yaml\n/),
  });
  expect(readFolderContents(folder)).toEqual(filesBefore);
  setBasePrice(folder, "north", 205, 200);
  expect((await stack.command(folder, "pull")).json.written).toEqual(["areas/north.yaml", "areas/south.yaml"]);

  const pushCopy = (edit, flags = "") => {
    const copy = createEmptyFolderPath();
    cpSync(folder, copy, { recursive: true });
    edit(copy);
    return stack.command(copy, `push${flags}`);
  };
  const ledgerBefore = await stack.readLedger();
  expect((await pushCopy((copy) => editFile(copy, "areas/north.yaml", "coefficient", "coeficient"))).err).toMatch(
    /north\.yaml:\d+/,
  );
  for (const name of ["areas/south.yaml", "company.yaml"])
    expect((await pushCopy((copy) => rmSync(join(copy, name)))).err).toContain(`This would remove ${name}`);
  expect(
    (await pushCopy((copy) => editFile(copy, "company.yaml", "required", "none"), " --dry-run")).json.doubts,
  ).toMatchObject([{ code: "no-approval" }]);
  expect(await stack.readLedger()).toEqual(ledgerBefore);
  expect((await pushCopy((copy) => rmSync(join(copy, "areas/north.yaml")))).code).toBe(0);
  expect([(await stack.command(folder, "pull")).json.removed, existsSync(join(folder, "areas/north.yaml"))]).toEqual([
    ["areas/north.yaml"],
    false,
  ]);
});

test("a pull from a ledger that has gone back in time overwrites nothing that the ledger never had", async () => {
  const { tariffs } = createCompany();
  const lost = await startStackForCommands({ tariffs, today: "2026-10-01" });
  await lost.runSchedule();
  await mendPrice(lost, "north", 201);
  const folder = await pullIntoNewFolder(lost);
  const restored = await startStackForCommands({ tariffs, today: "2026-10-01" });
  await restored.runSchedule();
  expect((await restored.command(folder, "pull")).err).toMatch(/nothing was written: areas\/north.yaml\n/);
});

test("a stack that began with no area does not follow a later deployment, and its status works", async () => {
  const stack = await startStackForCommands({});
  await stack.runSchedule();
  expect(await listTaskCodes(stack)).toEqual([]);
  const { tariffs } = createCompany();
  await stack.deploy({ tariffs });
  await stack.runSchedule();
  expect([await stack.readLedger(), (await stack.command(tariffs, "status")).json.tasks]).toMatchObject([
    {},
    [{ code: "push-tariffs" }],
  ]);
  expect(await stack.readPrice("north", "2027-01")).toBeUndefined();
});

test("nothing is pulled before the first deployment's folder has reached the ledger", async () => {
  const stack = await startStackForCommands({ tariffs: createCompany().tariffs });
  expect(await stack.command(undefined, "pull")).toMatchObject({
    code: 1,
    err: expect.stringContaining("have not reached its ledger"),
  });
});

test("after an interrupted restore, the desk changes nothing until the restore has been repeated", async () => {
  const { backup } = await createLaptopWithBackup();
  const stack = await startStackForCommands({});
  const clerk = await signInToDesk(stack, CLERK);
  const form = await clerk.formOn("/", "edit-company", { name: "新ガス" });
  const isLastWrite = (call) => writesToPartition("TARIFFS")(call) && call.input.Item.sk.S === "00000001";
  stack.intercept = (call) => (isLastWrite(call) ? buildAwsErrorResponse(call, 400, "ValidationException") : undefined);
  expect((await stack.command(undefined, "restore", backup)).code).toBe(1);
  stack.intercept = undefined;
  expect(await readPageText(form.send())).toContain("控えから戻す作業が、途中で止まっています");
  expect([(await stack.command(undefined, "restore", backup)).code, await readBasePrices(stack)]).toEqual([
    0,
    ["200", "200"],
  ]);
});

test("only an approver exempts an area or changes a setting, and only a clerk changes a price", async () => {
  const company = createCompany("2027-01", "name: 見本ガス\napproval: required\n");
  company.setArea("south", buildTestArea({ from: "2027-01" }, { name: "南地区", approval: "none" }));
  const stack = await startStackForCommands({ tariffs: company.tariffs });
  const [clerk, approver] = [await signInToDesk(stack, CLERK), await signInToDesk(stack, APPROVER)];
  const planNewArea = async (id, like) => {
    const file = new File(
      [`団地コード,団地名,料金表,基準単位料金\n${id},${id}地区,A,201\n${id},${id}地区,B,171\n`],
      "表.csv",
    );
    const { url } = await (await clerk.formOn("/tariffs", "choose-sheet", { file, from: "2027-02", like })).send();
    return url.replace(/&done=.*/, "");
  };
  /** Sends the form that only `owner` is offered, first as `other` and then as `owner`. */
  const sendAsBoth = async (path, name, owner, other, values) => {
    const form = await owner.formOn(path, name, values);
    await other.post("/do/apply", form.body);
    await stack.lambdas.waitUntilIdle();
    return [await readPageText(other.post("/do/apply", form.body)), await readPageText(form.send())];
  };
  const refusedFor = (role) => expect.stringContaining(`この操作は、${role}`);

  const exemption = await planNewArea("east", "south");
  expect(await readPageText(clerk.get(exemption))).toMatch(
    /east地区は、承認なしで掲載される設定になります。.*承認する方に伝えて/s,
  );
  expect(await sendAsBoth(exemption, "import-areas", approver, clerk)).toEqual([
    refusedFor("承認する方"),
    expect.stringContaining("反映しました"),
  ]);
  expect(await sendAsBoth(await planNewArea("west", "north"), "import-areas", clerk, approver)).toEqual([
    refusedFor("料金のご担当者"),
    expect.stringContaining("反映しました"),
  ]);
  expect(await sendAsBoth("/tariffs", "edit-company", approver, clerk)).toEqual([
    refusedFor("承認する方"),
    expect.stringContaining("保存しました"),
  ]);
  expect(readFileSync(join(await pullIntoNewFolder(stack), "company.yaml"), "utf8")).not.toContain("approval");

  const links = parse(await (await clerk.get("/history")).text()).querySelectorAll(".history a");
  const reversal = buildChangePlanPageUrl({ kind: "revert-tariffs", change: 4 });
  expect([links.length, links[0].attributes.href]).toEqual([3, reversal]);
  expect(await sendAsBoth(reversal, "revert-tariffs", approver, clerk)).toEqual([
    refusedFor("承認する方"),
    expect.stringContaining("前の内容に戻しました"),
  ]);
  await (await clerk.formOn("/tariffs", "edit-company", { contact: "0120-000-000" })).send();
  expect(readFileSync(join(await pullIntoNewFolder(stack), "company.yaml"), "utf8")).toMatch(
    /approval: required.*0120-000-000|0120-000-000.*approval: required/s,
  );
  expect(stack.deniedCalls).toEqual([]);
});

test("a laptop's backup moves into an empty stack while its schedule runs, and the stack's backup moves back", async () => {
  const { laptop, backup } = await createLaptopWithBackup();
  const stack = await startStackForCommands({});
  stack.intercept = async (call) => {
    if (call.accessKeyId === stack.env.AWS_ACCESS_KEY_ID && writesToPartition("TARIFFS")(call))
      await stack.runSchedule();
  };
  const unusedFolder = createEmptyFolderPath();
  expect(await stack.command(unusedFolder, "restore", backup)).toMatchObject({ code: 0 });
  stack.intercept = undefined;
  await stack.runSchedule();
  expect([await stack.readPrice("north", "2027-01"), await listTaskCodes(stack), existsSync(unusedFolder)]).toEqual([
    "219.09",
    [],
    false,
  ]);
  expect([await stack.readEvents(), stack.lambdas.logLines.filter((line) => line.includes("ERROR"))]).toEqual([[], []]);
  expect(readFolderContents(await pullIntoNewFolder(stack), PULL_NOTE)).toEqual(readFolderContents(laptop.tariffs));

  await stack.command(undefined, "areas import --from 2027-05", createSheet("south", 203));
  await stack.command(undefined, "export", backup);
  const newLaptop = createTestCompany({});
  expect((await newLaptop.run("restore", backup)).code).toBe(0);
  expect(readFolderContents(newLaptop.tariffs)).toEqual(readFolderContents(await pullIntoNewFolder(stack), PULL_NOTE));
  expect(readFileSync(join(newLaptop.tariffs, "areas/south.yaml"), "utf8")).toContain("203");
});

test("2,000 areas and a logo are pushed as one change and pulled, and changing one area writes little", async () => {
  const stack = await startStackForCommands({ today: "2026-10-01" });
  const ids = Array.from({ length: 2000 }, (_, number) => `a${number}`);
  const company = createTestCompany(Object.fromEntries(ids.map((id) => [id, buildTestArea({ from: "2027-01" })])));
  await stack.command(company.tariffs, "pull");
  writeFileWithFolders(join(company.tariffs, "logo.png"), createPngImage());
  editFile(company.tariffs, "company.yaml", "approval: required", "approval: required\nlogo: logo.png");
  expect((await stack.command(company.tariffs, "push")).json.files).toHaveLength(2002);
  expect(Object.keys(await stack.readLedger()).filter((key) => key.startsWith("TARIFFS"))).toHaveLength(2);
  expect(readFolderContents(await pullIntoNewFolder(stack))).toEqual(readFolderContents(company.tariffs));

  let writtenBytes = 0;
  stack.intercept = ({ isWrite, input }) => {
    if (isWrite) writtenBytes += JSON.stringify(input.Item).length;
  };
  setBasePrice(company.tariffs, "a7", 200, 201);
  expect((await stack.command(company.tariffs, "push")).json.files).toHaveLength(1);
  expect(writtenBytes).toBeLessThan(4 * readFileSync(join(company.tariffs, "areas/a7.yaml")).length);
});
