import { describe, expect, test } from "vitest";
import { buildTestArea, createTestCompany } from "../support/gencho.ts";
import {
  buildSubsidisedArea,
  createCompanyWithFebruaryPublished,
  createCompanyWithLateSubsidy,
  DECEMBER_28,
  importTable,
  JANUARY_28,
} from "../support/late-subsidy.ts";

const readTasks = async (company, today) => (await company.run(`status ${today}`)).json.tasks;
const summariseTasks = (tasks) => tasks.map(({ code, months }) => `${code} ${months}`);

test("a wrong published price comes before the next approval, each with its role and deadline", async () => {
  const company = await createCompanyWithLateSubsidy();
  expect(await readTasks(company, JANUARY_28)).toEqual([
    {
      code: "correct",
      areas: ["north"],
      months: ["2027-02"],
      role: "approver",
      deadline: "2027-01-28",
      message: expect.stringContaining("gencho correct north --month 2027-02"),
    },
    {
      code: "approve",
      areas: ["north"],
      months: ["2027-03"],
      role: "approver",
      deadline: "2027-02-04",
      message: expect.stringContaining("gencho approve north --month 2027-03"),
    },
  ]);
});

test("status, a run and a change all end with the same tasks", async () => {
  const company = await createCompanyWithFebruaryPublished();
  await importTable(company, JANUARY_28, "検針月,LNG", "2027-03,111000");
  const imported = await importTable(company, JANUARY_28, "検針月,支援単価", "2027-02,18", "2027-03,18");
  const tasks = await readTasks(company, JANUARY_28);
  expect(tasks).toHaveLength(2);
  for (const result of [imported, await company.run(`run ${JANUARY_28}`)]) {
    expect(result.json.tasks).toEqual(tasks);
    for (const { message } of tasks) expect(result.err).toContain(message);
  }
});

test("areas that share a reason share one task", async () => {
  const company = await createCompanyWithLateSubsidy({
    north: buildSubsidisedArea(),
    south: buildSubsidisedArea({ name: "南地区" }),
  });
  const tasks = await readTasks(company, JANUARY_28);
  expect(tasks.map(({ code, areas }) => [code, areas])).toEqual([
    ["correct", ["north", "south"]],
    ["approve", ["north", "south"]],
  ]);
});

test("a month that waits for its statistics becomes a task on the 25th", async () => {
  const company = createTestCompany();
  await company.run("run");
  expect(await readTasks(company, "--today 2026-12-24")).toEqual([]);
  expect(await readTasks(company, "--today 2026-12-25")).toMatchObject([
    { code: "import-statistics", months: ["2027-02"], role: "clerk", deadline: "2027-01-04" },
  ]);
});

test("a price from a retracted figure is a task until the figure is entered again", async () => {
  const company = await createCompanyWithFebruaryPublished();
  const retracted = await company.run(`retract lng --month 2027-02 ${DECEMBER_28}`);
  expect(summariseTasks(retracted.json.tasks)).toEqual(["check-price 2027-02"]);
  expect((await importTable(company, DECEMBER_28, "検針月,LNG", "2027-02,110000")).json.tasks).toEqual([]);
});

test("a published month that the tariff no longer covers is not a wrong price", async () => {
  const company = createTestCompany();
  await company.run("run");
  company.setArea("north", buildTestArea({ from: "2027-01" }));
  const { json } = await company.run("status");
  expect(json.areas[0].differing.map(({ month }) => month)).toEqual(["2026-12"]);
  expect(json.tasks).toEqual([]);
});

describe("a price that is let stand", () => {
  const letFebruaryStand = (company) =>
    company.run(`let-stand north --month 2027-02 --reason 3月分で精算するため ${JANUARY_28}`);

  test("ends its task and its doubt about the next month, and changes no notice", async () => {
    const company = await createCompanyWithLateSubsidy();
    const notice = company.read("north/2027-02/notice.json");
    const { json } = await letFebruaryStand(company);
    expect(json.standing).toEqual([{ area: "north", name: "北地区", month: "2027-02" }]);
    expect(summariseTasks(json.tasks)).toEqual(["approve 2027-03"]);
    expect((await company.run(`approve north --month 2027-03 --dry-run ${JANUARY_28}`)).json.doubts).toEqual([]);
    expect(company.read("north/2027-02/notice.json")).toBe(notice);
  });

  test("is a task again only when its figures change again", async () => {
    const company = await createCompanyWithLateSubsidy();
    await letFebruaryStand(company);
    const otherMonth = await importTable(company, JANUARY_28, "検針月,支援単価", "2027-03,17");
    expect(summariseTasks(otherMonth.json.tasks)).toEqual(["approve 2027-03"]);
    const sameMonth = await importTable(company, JANUARY_28, "検針月,支援単価", "2027-02,17");
    expect(summariseTasks(sameMonth.json.tasks)).toEqual(["correct 2027-02", "approve 2027-03"]);
  });

  test("can still be corrected", async () => {
    const company = await createCompanyWithLateSubsidy();
    await letFebruaryStand(company);
    await company.run(`correct north --month 2027-02 --reason 国の支援が決まったため ${JANUARY_28}`);
    expect(company.json("north/2027-02/notice.json").plans[0].tiers[0].unitPrice).toBe("190.80");
  });

  test("needs a reason, and something that is wrong", async () => {
    const company = await createCompanyWithFebruaryPublished();
    expect(await company.run("let-stand north --month 2027-02")).toMatchObject({
      code: 2,
      err: expect.stringContaining("--reason"),
    });
    expect(await letFebruaryStand(company)).toMatchObject({
      code: 1,
      err: expect.stringContaining("No published price of 2027-02"),
    });
  });
});

describe("the command that a task suggests", () => {
  const findSuggestedCommand = ({ message }, name) =>
    new RegExp(`gencho (${name} .*?)( --dry-run)? --tariffs`).exec(message)[1];
  const buildThreeAreas = () =>
    Object.fromEntries(["east", "north", "south"].map((id) => [id, buildSubsidisedArea({ name: id })]));

  test("lets only that task's prices stand", async () => {
    const company = await createCompanyWithLateSubsidy(buildThreeAreas());
    const adjustment = { fuels: { lng: "1" }, basePrice: "101000", coefficient: "0.08" };
    company.setArea("east", buildTestArea({ from: "2027-02", adjustment }, { name: "east", approval: "required" }));
    const subsidyTask = (await readTasks(company, JANUARY_28)).find(
      ({ code, areas }) => code === "correct" && areas.length === 2,
    );
    await company.run(`${findSuggestedCommand(subsidyTask, "let-stand")} ${JANUARY_28}`);
    expect((await readTasks(company, JANUARY_28)).filter(({ code }) => code === "correct")).toMatchObject([
      { areas: ["east"] },
    ]);
  });

  test("does not correct a price that was let stand, which is corrected only by name and with a doubt", async () => {
    const company = await createCompanyWithLateSubsidy(buildThreeAreas());
    await company.run(`let-stand east --month 2027-02 --reason 精算するため ${JANUARY_28}`);
    const [task] = await readTasks(company, JANUARY_28);
    await company.run(`${findSuggestedCommand(task, "correct")} --reason 支援のため ${JANUARY_28}`);
    expect(["east", "north", "south"].map((id) => company.json(`${id}/latest.json`).revision)).toEqual([1, 2, 2]);
    const { json } = await company.run(`correct east --month 2027-02 --dry-run ${JANUARY_28}`);
    expect(json.doubts).toMatchObject([{ code: "was-let-stand" }]);
  });

  test("approves the doubtful months of that task, and not the routine ones", async () => {
    const onPropane = { fuels: { propane: "1" }, basePrice: "100000", coefficient: "0.08" };
    const company = createTestCompany({
      ...buildThreeAreas(),
      east: buildTestArea({ from: "2027-03", adjustment: onPropane }, { name: "east", approval: "required" }),
    });
    await importTable(company, JANUARY_28, "検針月,支援単価", "2027-02,0", "2027-03,0");
    await importTable(company, JANUARY_28, "検針月,LNG", "2027-02,110000");
    await company.run(`approve --all --month 2027-02 ${JANUARY_28}`);
    await importTable(company, JANUARY_28, "検針月,LNG,プロパン", "2027-03,164000,110000");
    const [task] = await readTasks(company, JANUARY_28);
    const { json } = await company.run(`${findSuggestedCommand(task, "approve")} ${JANUARY_28}`);
    expect([task.code, json.approved.map(({ area }) => area)]).toEqual(["check-figures", ["north", "south"]]);
  });
});
