import { cpSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { writeFileWithFolders } from "../support/folders.ts";
import { type Builds, MirroredFolders } from "./mirrored-folders.ts";
import { type Report } from "./report.ts";

// A fixed tour of every command that ends by itself, on the sample areas. They have forms of tariff, such as contract
// plans, that the seeded companies lack.

const TODAY = "2026-12-20";
/** The exit code of a refusal, and of an audit that finds a wrong price. */
const REFUSED = 1;
const WRONG_CALL = 2;

interface Tour {
  /** Runs a command in both builds. Another exit code fails the comparison: the tour has then lost its way. */
  run(line: string, expectedExitCode?: number): Promise<string>;
  writeFile(path: string, text: string): void;
  replaceInFile(path: string, text: string, replacement: string): void;
  removeFile(path: string): void;
}

export async function playSampleTour(builds: Builds, report: Report): Promise<void> {
  const folders = new MirroredFolders("Samples", builds, report);
  const locate = (path: string): string => join(folders.checkoutFolder, path);
  const tour: Tour = {
    async run(line, expectedExitCode = 0) {
      const { exitCode, stdout, stderr } = await folders.runInBoth(line.split(" "), TODAY);
      if (exitCode !== expectedExitCode)
        report.addScenarioFailure(`gencho ${line}`, `it exited with ${exitCode}, not ${expectedExitCode}.\n${stderr}`);
      return stdout;
    },
    writeFile: (path, text) => writeFileWithFolders(locate(path), text),
    replaceInFile: (path, text, replacement) =>
      writeFileWithFolders(locate(path), readFileSync(locate(path), "utf8").replace(text, replacement)),
    removeFile: (path) => rmSync(locate(path)),
  };
  const copyFromRelease = (from: string, to: string): void =>
    cpSync(join(builds.release.packageFolder, from), locate(to), { recursive: true });

  // Until there is a tariff folder, each build falls back on its own packaged samples.
  copyFromRelease("docs/examples", "examples");
  copyFromRelease("tariffs/fuel-prices", "examples");
  await quotePrices(tour);
  await quoteBillsAndContracts(tour);
  await readTables(tour);

  copyFromRelease("tariffs/areas", "tariffs/areas");
  copyFromRelease("tariffs/series.csv", "tariffs/series.csv");
  await publishSite(tour);
  await holdApproveAndCorrect(tour);
  await editAreas(tour);
  await folders.compareLedgers([], TODAY);
  await backUpAndRestore(tour);
  await folders.compareLedgers([], TODAY);
  await startProjects(tour);
}

async function quotePrices({ run }: Tour): Promise<void> {
  await run("check");
  for (const month of ["2019-10", "2023-11", "2024-11", "2025-09", "2027-01"]) await run(`calc --month ${month}`);
  await run("calc 大空地区 --month 2024-11");
  await run("calc toho --month 2025-07 --fuel lng=183550,lpg=180000");
  await run("calc toho --month 2025-07 --fuel lng=53550,lpg=50000");
  await run("calc --estimate");
  await run("calc ozora --month 2020-01", REFUSED);
  await run("calc nowhere --month 2024-11", REFUSED);
  await run("calc ozora --month soon", WRONG_CALL);
  await run("no-such-command", WRONG_CALL);
}

async function quoteBillsAndContracts({ run, writeFile, replaceInFile }: Tour): Promise<void> {
  const general = "bill shibata-1-1 --plan general --month 2024-11";
  const timeOfDay = "bill shibata-1-1 --plan time-of-day-b2 --period-end 2024-11-12 --usage 2500";
  const contracted = `${timeOfDay} --max-hourly 20 --daytime 2000 --nighttime 900`;
  for (const usage of ["0", "4.6", "6", "6.1", "45.1"])
    await run(`bill ozora --plan general --month 2024-11 --usage ${usage}`);
  await run(`${general} --usage 12 --days 14`);
  await run(`${general} --usage 12 --suspended-days 11`);
  await run(contracted);
  await run(`${contracted} --days 17 --prorate --obligation-date 2024-12-11`);
  await run(`${contracted} --curtailed-hours 7 --curtailed-volume 13`);
  await run("bill mihon-city --plan general --month 2027-01 --usage 33 --discount bath --discount debit");
  await run("bill mihon-lp --plan general --month 2027-01 --usage 23.7 --days 19");
  await run("bill toho --plan general --month 2025-07 --usage 29 --fuel lng=83550,lpg=80000");
  const newCustomer = "--period-end 2019-06-25 --supply-start 2019-06-03 --fuel lng=60000,lpg=55000";
  await run(`bill fukuchiyama --plan general --usage 20 ${newCustomer}`);
  await run(timeOfDay, REFUSED);
  await run(`${general} --usage 12 --suspended-days 30`, REFUSED);
  await run(`${general} --usage 12 --discount none`, REFUSED);
  await run(general, WRONG_CALL);

  await run("contract examples/contract.yaml");
  writeFile("examples/ended.yaml", ENDED_CONTRACT);
  await run("contract examples/ended.yaml");
  replaceInFile("examples/ended.yaml", "cause: customer", "cause: unavoidable");
  await run("contract examples/ended.yaml");
  await run("contract examples/audit.csv", REFUSED);
}

const ENDED_CONTRACT = `area: shibata-1-1
plan: time-of-day-b1
firstMonth: 2024-10
contracted:
  maxHourly: 20
  daytime: 2000
  takeOrPay: 21000
  monthly: [2300, 2500, 2900, 2900, 2900, 2800, 2400, 2200, 2100, 2100, 2100, 2200]
actual:
  monthly: [2100, 2400, 3100, 3300]
  maxHourly: { 2024-12: 23, 2025-01: 26 }
  daytime: { 2025-01: 2400 }
end: { date: 2025-01-20, cause: customer }
`;

async function readTables({ run, writeFile }: Tour): Promise<void> {
  await run("fuel examples/announced.csv examples/monthly.csv examples/averages.csv");
  writeFile("examples/remarks.csv", "検針月,プロパン,担当\n2026-11,90000,山田\n2026-12,未定,山田\n");
  await run("fuel examples/remarks.csv");
  await run("fuel examples/contract.yaml", REFUSED);
  await run("audit ozora examples/audit.csv", REFUSED);
  writeFile("examples/right.csv", "検針月,契約種別,料金表,単位料金,担当\n2024-11,general,A,686.35,山田\n");
  await run("audit ozora examples/right.csv");
  writeFile(
    "examples/areas-audit.csv",
    "区域,検針月,契約種別,料金表,単位料金\nozora,2024-11,general,A,686.38\nozora,2030-01,general,A,700\nnowhere,2024-11,general,A,1\n",
  );
  await run("audit examples/areas-audit.csv", REFUSED);
}

async function publishSite({ run }: Tour): Promise<void> {
  await run("status");
  await run("run");
  await run("run --allow-revised");
  await run("status");
  await run("print notices.pdf --month 2027-01");
  await run("print nothing.pdf --month 2030-01", REFUSED);
  await run("bundle whole-site.zip --all");
  await run("audit ozora .gencho/site/ozora/2026-12/notice.csv");
}

async function holdApproveAndCorrect({ run, writeFile, replaceInFile }: Tour): Promise<void> {
  const decideAsPreviewed = async (line: string): Promise<void> => {
    const { fingerprint } = JSON.parse(await run(`${line} --dry-run`));
    await run(`${line} --expect 000000000000`, REFUSED);
    await run(`${line} --expect ${fingerprint}`);
  };
  // The averages for LPG and propane rise so far that their areas are held.
  writeFile("averages.csv", "検針月,LNG,LPG,プロパン,担当\n2027-02,124000,180000,190000,山田\n");
  await run("import averages.csv");
  await run("import averages.csv");
  await run("import examples/contract.yaml", REFUSED);
  await run("run");
  await run("status");
  await run("calc --month 2027-02", REFUSED);
  await run("bill ozora --plan general --month 2027-02 --usage 4.6");
  await run("print draft.pdf --month 2027-02 --draft");
  await decideAsPreviewed("approve mihon-city --month 2027-02");
  await run("approve --all --month 2027-02 --dry-run");
  await run("approve ozora --month 2026-12", REFUSED);
  await run("retract propane --month 2027-02");
  await run("retract lng --month 2027-02");
  await run("retract butane --month 2027-02", REFUSED);

  replaceInFile("tariffs/areas/ozora.yaml", "baseUnitPrice: 614.75", "baseUnitPrice: 615.75");
  await run("status");
  await decideAsPreviewed("correct ozora --month 2026-12..2027-01 --reason 基準単位料金に誤りがあったため");
  await run("correct toho --month 2027-01 --reason 誤りがあったため", REFUSED);
  replaceInFile("tariffs/areas/ozora.yaml", "baseUnitPrice: 615.75", "baseUnitPrice: 614.75");

  await run("withdraw rider-2025 --reason 供給終了のため");
  await run("withdraw mihon-lp --reason 供給終了のため");
  await run("withdraw mihon-lp --undo");
  await run("bundle changes.zip");
}

async function editAreas({ run, writeFile, replaceInFile, removeFile }: Tour): Promise<void> {
  await run("areas export areas.xlsx");
  await run("areas export all-columns.xlsx --all-columns --month 2024-11");
  await run("areas export areas.csv");
  await run("areas import areas.xlsx --from 2027-04 --dry-run");
  replaceInFile("areas.csv", "210.52", "215.52");
  await run("areas import areas.csv --from 2027-04");
  await run("areas import examples/estates.csv --from 2027-01 --dry-run");
  await run("areas import examples/estates.csv --from 2027-01");
  await run("areas import examples/audit.csv --from 2027-01", REFUSED);
  await run("areas end shibata-1-3 --month 2027-03");
  await run("areas end shibata-1-3 --undo");
  await run("run");

  writeFile("tariffs/areas/broken.yaml", "name: 誤り地区\nversions:\n  - from: soon\n    plan: []\n");
  writeFile("tariffs/stray.csv", "");
  await run("check", REFUSED);
  await run("status", REFUSED);
  removeFile("tariffs/areas/broken.yaml");
  removeFile("tariffs/stray.csv");
}

async function backUpAndRestore({ run, removeFile }: Tour): Promise<void> {
  removeFile("tariffs/areas/toho.yaml");
  await run("run");
  await run("put-back");
  await run("export backup.jsonl");
  await run("restore backup.jsonl --tariffs restored/tariffs --data restored/data");
  await run("status --tariffs restored/tariffs --data restored/data");
  await run("restore examples/audit.csv --replace", REFUSED);
  await run("restore backup.jsonl --replace");
  await run("run");
}

async function startProjects({ run }: Tour): Promise<void> {
  // The files are written in Japanese, because their English comments are messages that may be reworded.
  await run("init on-aws --lang ja");
  await run("init on-laptop --local --lang ja");
  await run("check --tariffs on-laptop/tariffs");
  await run("init on-aws", REFUSED);
}
