import { mkdirSync, readFileSync, rmdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { unzipSync } from "fflate";
import { extractText } from "unpdf";
import { describe, expect, test } from "vitest";
import { changeRequestSchema } from "../../functions/operations/changes/change-request.ts";
import { applyChange, planChange } from "../../functions/operations/changes/plan-and-apply.ts";
import { readPageOfLedgerEvents } from "../../functions/operations/status/history.ts";
import { createLocalStorageBackend } from "../../functions/operations/storage/storage.ts";
import { readFolderContents } from "../support/folders.ts";
import { buildTestArea, createTestCompany } from "../support/gencho.ts";
import {
  buildSubsidisedArea,
  createCompanyWithFebruaryPublished,
  createCompanyWithLateSubsidy,
  DECEMBER_28,
  importTable,
  JANUARY_28,
} from "../support/late-subsidy.ts";
import { SILENT_JOB_HOST, toTariffFolders } from "../support/workspace.ts";

const createWorkspace = (company, person, time) => ({
  folders: toTariffFolders(company.tariffs),
  storage: createLocalStorageBackend(company.data),
  today: "2027-01-28",
  host: SILENT_JOB_HOST,
  now: () => new Date(time),
  person,
});
const copyThroughJson = (value) => JSON.parse(JSON.stringify(value));
const FEBRUARY = { from: "2027-02", to: "2027-02" };

/** For each kind of change, what sets it up in the company with the late subsidy, and gives its request. */
const REQUEST_BUILDERS = {
  publish(company) {
    company.setArea("south", buildTestArea({ from: "2027-02" }, { name: "南地区" }));
    return {};
  },
  approve: () => ({ area: "north", months: { from: "2027-03", to: "2027-03" } }),
  "send-back": () => ({ only: { north: ["2027-03"] } }),
  async "ask-again"(company) {
    const request = { kind: "send-back", only: { north: ["2027-03"] } };
    await applyChange(createWorkspace(company, "課長", "2027-01-28T00:00:00Z"), request, { reason: "要確認" });
    return { only: request.only };
  },
  correct: () => ({ months: FEBRUARY }),
  "let-stand": () => ({ months: FEBRUARY }),
  import: (company) => ({
    files: [
      company.file("a.csv", "検針月,LNG\n2027-03,112000\n"),
      company.file("b.csv", "検針月,支援単価\n2027-04,6\n"),
    ],
  }),
  retract: () => ({ name: "lng", month: "2027-03" }),
  "import-areas": (company) => ({
    file: company.file("sheet.csv", "団地コード,料金表,基準単位料金\nnorth,A,201\nnorth,B,171\n"),
    from: "2027-03",
  }),
  "end-area": () => ({ area: "north", month: "2027-02" }),
  "remove-area"(company) {
    company.setArea("south", buildTestArea({ from: "2027-04" }, { name: "南地区" }));
    return { area: "south" };
  },
  "change-tax": () => ({ rate: "0.12", from: "2027-02" }),
  withdraw: () => ({ area: "north" }),
  async reinstate(company) {
    await company.run(`withdraw north --reason 試し ${JANUARY_28}`);
    return { area: "north" };
  },
  "edit-company": () => ({ texts: { name: "架空ガス株式会社" } }),
  async "revert-tariffs"(company) {
    await company.run(`areas end north --month 2027-02 ${JANUARY_28}`);
    return { change: 2 };
  },
  async restore(company) {
    const file = join(company.root, "backup.jsonl");
    await company.run("export", file);
    await importTable(company, JANUARY_28, "検針月,支援単価", "2027-04,6");
    return { file, replace: true };
  },
};

test("every kind of change is among those that are tried below", () => {
  const kinds = changeRequestSchema.options.map(({ shape }) => shape.kind.value);
  // A push needs a stack, and is tried in test/hosted-desk/tariffs-in-ledger.test.ts.
  expect([...Object.keys(REQUEST_BUILDERS), "push"].sort()).toEqual(kinds.sort());
});

test.each(Object.keys(REQUEST_BUILDERS))(
  "a plan to %s writes nothing, survives JSON, and is applied by someone else as one row of the history",
  async (kind) => {
    const company = await createCompanyWithLateSubsidy();
    const request = { kind, ...(await REQUEST_BUILDERS[kind](company)) };
    const filesBefore = readFolderContents(company.root);
    const plan = await planChange(createWorkspace(company, "料金課", "2027-01-28T01:00:00Z"), request);
    expect(readFolderContents(company.root)).toEqual(filesBefore);
    expect(copyThroughJson(plan)).toEqual(plan);

    const time = "2027-01-28T05:00:00.000Z";
    const workspace = createWorkspace(company, "課長", time);
    const sentRequest = changeRequestSchema.parse(copyThroughJson(request));
    const confirmation = {
      fingerprint: plan.fingerprint,
      confirmedDoubts: plan.doubts.map(({ id }) => id),
      reason: "理由",
    };
    await expect(applyChange(workspace, sentRequest, { ...confirmation, fingerprint: "0123456789ab" })).rejects.toThrow(
      "have changed since",
    );
    if (plan.doubts.length > 0)
      await expect(applyChange(workspace, sentRequest, { ...confirmation, confirmedDoubts: [] })).rejects.toThrow(
        "Confirm this",
      );
    const applied = await applyChange(workspace, sentRequest, confirmation);
    expect([applied.failures, applied.isSiteBehind]).toEqual([[], false]);

    const { events } = await readPageOfLedgerEvents(workspace, 0, 100);
    const rows = events.filter((event) => event.at === time && event.kind !== "found");
    expect(rows).toMatchObject([{ by: "課長", wereDoubtsConfirmed: true, doubts: { length: plan.doubts.length } }]);
  },
);

test("an import's plan names the published price that it makes wrong, and the waiting price that it sets", async () => {
  const company = await createCompanyWithFebruaryPublished();
  await importTable(company, JANUARY_28, "検針月,支援単価", "2027-03,0");
  const { json } = await importTable(
    company,
    `${JANUARY_28} --dry-run`,
    "検針月,LNG",
    "2027-02,112000",
    "2027-03,111000",
  );
  expect(json.priceChanges).toEqual([
    { area: "north", name: "北地区", month: "2027-02", state: "published", before: "208.80", after: "210.56" },
    { area: "north", name: "北地区", month: "2027-03", state: "waiting", before: null, after: "209.68" },
  ]);
});

test("an import that would replace a figure which changed since its plan is refused", async () => {
  const company = await createCompanyWithLateSubsidy();
  const file = company.file("mine.csv", "検針月,LNG\n2027-03,112000\n");
  const { fingerprint } = (await company.run(`import --dry-run ${JANUARY_28}`, file)).json;
  await importTable(company, JANUARY_28, "検針月,LNG", "2027-03,111500");
  expect(await company.run(`import --expect ${fingerprint} ${JANUARY_28}`, file)).toMatchObject({
    code: 1,
    err: expect.stringContaining("Nothing was changed"),
  });
});

describe("the plan to approve March while February is wrong", () => {
  const APPROVE_MARCH = `approve north --month 2027-03 ${JANUARY_28}`;

  test("is put to a person at a terminal, and only warns a script", async () => {
    const company = await createCompanyWithLateSubsidy();
    const declined = await company.answering("n", APPROVE_MARCH);
    expect(declined).toMatchObject({
      code: 1,
      questions: [expect.stringMatching(/191\.68.*2027-02 waits for a correction/s)],
    });
    expect(company.has("north/2027-03")).toBe(false);
    expect(await company.run(APPROVE_MARCH)).toMatchObject({
      code: 0,
      err: expect.stringMatching(/warning: .*2027-02 waits for a correction/),
    });
  });

  test("is another plan once February is corrected", async () => {
    const company = await createCompanyWithLateSubsidy();
    const { fingerprint, doubts } = (await company.run(`${APPROVE_MARCH} --dry-run`)).json;
    expect(doubts.map(({ code }) => code)).toEqual(["open-correction"]);
    await company.run(`correct north --month 2027-02 --reason 国の支援が決まったため ${JANUARY_28}`);
    expect((await company.run(`${APPROVE_MARCH} --expect ${fingerprint}`)).code).toBe(1);
  });
});

describe("a month that is held for a large change, while the subsidy changes too", () => {
  // An average of 164,000 adds 640 × 0.088 = 56.32 yen, and the subsidy takes off 18, so tier B is 170 + 38.32 =
  // 208.32. The household's 30 m³ then cost 1,400 + 6,249.60, or 7,649 yen. Without the subsidy they would cost 8,189.
  async function createCompanyWithHeldMarch() {
    const company = await createCompanyWithFebruaryPublished();
    await importTable(company, JANUARY_28, "検針月,LNG", "2027-03,164000");
    await importTable(company, JANUARY_28, "検針月,支援単価", "2027-03,18");
    return company;
  }

  test("is quoted at the price that is published, with one fingerprint in the command and on the 決裁書", async () => {
    const company = await createCompanyWithHeldMarch();
    const plan = await company.run(`approve north --month 2027-03 --dry-run ${JANUARY_28}`);
    const status = await company.run(`status ${JANUARY_28}`);
    expect(status.json.areas[0].held[0].fingerprint).toBe(plan.json.fingerprint);
    const file = join(company.root, "sheet.pdf");
    await company.run(`print --month 2027-03 --draft ${JANUARY_28}`, file);
    const sheet = (await extractText(new Uint8Array(readFileSync(file)))).text[0].replace(/\s/g, "");
    const printed = await company.say(`approve north --month 2027-03 --dry-run ${JANUARY_28}`);
    for (const text of [printed.out, sheet]) {
      expect(text).toContain("7,649");
      expect(text).not.toMatch(/8,?189/);
      expect(text).toContain(plan.json.fingerprint);
    }
  });

  test("is approved with the fingerprint that 1.2.0 gave it", async () => {
    const company = await createCompanyWithHeldMarch();
    await company.run(`approve north --month 2027-03 --expect b16a1bc0b1c1 ${JANUARY_28}`);
    expect(company.json("north/2027-03/notice.json").household.charge).toBe("7649");
  });
});

test("a correction is made with the fingerprint that 1.2.0 gave it", async () => {
  const company = await createCompanyWithLateSubsidy();
  await company.run(`correct north --month 2027-02 --reason 支援のため --expect b914ff4175c2 ${JANUARY_28}`);
  expect(company.json("north/2027-02/notice.json").revision).toBe(2);
});

test("a correction's plan says when it would rest on revised statistics", async () => {
  const buildAreaOnFuel = (fuel) =>
    buildTestArea({
      from: "2026-03",
      until: "2026-03",
      adjustment: { fuels: { [fuel]: "1" }, basePrice: "80000", coefficient: "0.08" },
    });
  const company = createTestCompany({ north: buildAreaOnFuel("lpg") });
  await company.run("run");
  company.setArea("north", buildAreaOnFuel("propane"));
  const { doubts } = (await company.run("correct north --month 2026-03 --dry-run")).json;
  expect(doubts).toContainEqual(
    expect.objectContaining({ code: "revised-statistics", message: expect.stringContaining("参考値") }),
  );
});

test("ending an area through the sheet, and resuming it, reach the site with no run", async () => {
  const company = createTestCompany();
  await company.run("run");
  const importLastMonth = (text) =>
    company.run(
      "areas import --from 2027-01 --mend --today 2027-02-10",
      company.file("sheet.csv", `団地コード,最終検針月\nnorth,${text}\n`),
    );
  await importLastMonth("2027年1月");
  expect(company.json("north/latest.json").endedWith).toBe("2027-01");
  await importLastMonth("なし");
  expect(company.json("north/latest.json")).not.toHaveProperty("endedWith");
});

test("a restore's plan names the statistics that it would drop", async () => {
  const company = await createCompanyWithFebruaryPublished();
  const backup = join(company.root, "backup.jsonl");
  await company.run("export", backup);
  await importTable(
    company,
    DECEMBER_28,
    "年月,燃料,数量,金額,段階,公表日",
    "2026-11,LNG,5000000,550000000,9桁速報,2026-12-25",
  );
  const { doubts } = (await company.run("restore --replace --dry-run", backup)).json;
  expect(doubts).toMatchObject([
    { code: "replace-ledger", message: expect.stringContaining("the trade statistics of 2026-11, from table.csv") },
  ]);
});

describe("a stale price is not handed out in silence", () => {
  const BILL_JANUARY = "bill north --plan general --month 2027-01 --usage 10";

  /** Publishes January at a wrong base price, saves a backup, and then mends the tariff. */
  async function createCompanyWithMendedTariff() {
    const adjustment = { fuels: { lng: "1" }, basePrice: "101000", coefficient: "0.08" };
    const company = createTestCompany({ north: buildTestArea({ from: "2027-01", adjustment }) });
    await company.run("run");
    await company.run("export", join(company.root, "backup.jsonl"));
    company.setArea("north", buildTestArea({ from: "2027-01" }));
    return company;
  }

  test("bill, print and bundle warn of a price that waits for its correction", async () => {
    const company = await createCompanyWithMendedTariff();
    const results = [
      await company.run(BILL_JANUARY),
      await company.run("print --month 2027-01", join(company.root, "a.pdf")),
      await company.run("bundle", join(company.root, "a.zip")),
    ];
    for (const result of results)
      expect(result).toMatchObject({ code: 0, err: expect.stringContaining("gencho correct north --month 2027-01") });
  });

  test("bundle refuses a half-drawn month, and finishes it once it can", async () => {
    const company = await createCompanyWithMendedTariff();
    const obstacle = join(company.site, "north/2027-01/.notice.csv.draft");
    const zip = join(company.root, "a.zip");
    mkdirSync(obstacle);
    await company.run("correct north --month 2027-01 --reason 誤り");
    expect(await company.run("bundle", zip)).toMatchObject({
      code: 1,
      err: expect.stringContaining("no bundle was made"),
    });
    rmdirSync(obstacle);
    await company.run("bundle", zip);
    expect(JSON.parse(Buffer.from(unzipSync(readFileSync(zip))["north/2027-01/notice.json"])).revision).toBe(2);
  });

  test("bill warns and print refuses when the site has a correction that the ledger lacks, and neither changes a file", async () => {
    const company = await createCompanyWithMendedTariff();
    await company.run("correct north --month 2027-01 --reason 誤り");
    expect((await company.run("restore --replace --with-tariffs", join(company.root, "backup.jsonl"))).code).toBe(0);
    const filesBefore = readFolderContents(company.root);
    const siteIsAhead = expect.stringContaining("which the ledger lacks");
    expect(await company.run(BILL_JANUARY)).toMatchObject({ code: 0, err: siteIsAhead });
    expect(await company.run("print --month 2027-01", join(company.root, "a.pdf"))).toMatchObject({
      code: 1,
      err: siteIsAhead,
    });
    expect(readFolderContents(company.root)).toEqual(filesBefore);
  });
});

test("a run with a lost ledger does not publish an area that the site shows as withdrawn", async () => {
  const company = createTestCompany();
  await company.run("run");
  await company.run("withdraw north --reason 譲渡のため");
  rmSync(join(company.data, "ledger.db"));
  for (const command of ["status", "run"])
    expect((await company.run(command)).json.tasks).toMatchObject([{ code: "restore", areas: ["north"] }]);
  expect((await company.say("export")).out).not.toContain("AREA#north");
});

test.each([
  ["company.yaml", "name: [", "could not be checked"],
  ["areas/north.yaml", "name: [", "the area's file has a fault"],
])("bundle warns when a fault in %s keeps it from checking the published prices", async (name, text, warning) => {
  const company = await createCompanyWithLateSubsidy({
    north: buildSubsidisedArea(),
    south: buildSubsidisedArea({ name: "南地区" }),
  });
  company.put(name, text);
  expect((await company.run(`bundle ${JANUARY_28}`, join(company.root, "a.zip"))).err).toContain(warning);
});

test("an area whose ledger is behind the site does not stop the others from being printed or revised", async () => {
  const company = await createCompanyWithLateSubsidy({
    north: buildSubsidisedArea(),
    south: buildSubsidisedArea({ name: "南地区" }),
  });
  const backup = company.file("backup.jsonl", (await company.say(`export ${JANUARY_28}`)).out);
  await company.run(`correct north --month 2027-02 --reason 支援のため ${JANUARY_28}`);
  await company.run(`restore --replace ${JANUARY_28}`, backup);
  const file = join(company.root, "a.pdf");
  expect(await company.run(`print --month 2027-02 ${JANUARY_28}`, file)).toMatchObject({
    code: 0,
    err: expect.stringContaining("which the ledger lacks"),
  });
  expect((await extractText(new Uint8Array(readFileSync(file)))).text.join()).toMatch(/^(?!.*北地区).*南地区/s);
  const sheet = company.file("a.csv", "区域ID,A基本料金,B基本料金\nsouth,900,1500");
  expect((await company.run(`areas import --from 2027-05 ${JANUARY_28}`, sheet)).code).toBe(0);
});
