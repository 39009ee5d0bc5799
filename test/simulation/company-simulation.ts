import assert from "node:assert/strict";
import { join } from "node:path";
import { stringify } from "yaml";
import { writeFileWithFolders } from "../support/folders.ts";
import { ExpectedStateModel } from "./model/model.ts";
import { NEW_TAX_RATE, toAreaFileContent } from "./model/tariff.ts";
import { FIRST_SIMULATED_MONTH, formatIsoDay, formatMonthNumber, listMonthsInRange } from "./model/world.ts";
import { InjectedWriteFailure } from "./offices/write-failures.ts";
import { PublishedSiteChecker } from "./site-checks.ts";
import { assertStatusMatchesModel, assertWrongPricesAreTasks } from "./status-checks.ts";

const AREA_NAMES_BY_ID = { north: "北団地", south: "南団地", east: "東団地", west: "西団地" };
/** Matches the commands that may record a month or a correction. */
const RECORDING_COMMAND_PATTERN = /^(run|approve|correct)/;
/** Matches the commands that say, after a failure, that they are safe to run again. */
const REPEATABLE_COMMAND_PATTERN =
  /^(run|approve|correct|let-stand|import|areas|withdraw|restore|bundle|put-back|retract|tax)/;

/**
 * One simulated company. It runs the real gencho in an office (a laptop or a stack, with or without a desk), keeps the model of what
 * should happen, and collects the story of events that is printed after a failure.
 */
export class CompanySimulation {
  story = [];
  /** The backups that the clerk exported, each with the model's state at the time. */
  backups = [];
  /** The model's state at each automatic backup, by path, where that state is certain. */
  automaticBackups = new Map();
  /** The web host's copy of the site. */
  webHostFiles = new Map();
  createdAreaCount = 0;
  createdFileCount = 0;
  /** The write failure to inject into the next repeatable command that reaches that write. */
  pendingWriteFailure = undefined;
  /** A file of the tariff folder has been deleted, and not put back. */
  isTariffFileMissing = false;
  /** Whether a backup was restored, after which the automatic backups belong to more than one history. */
  wasRestored = false;
  /** The areas of restored backups. gencho can put their files back, even if the tariff folder has lost them. */
  restoredAreas = {};
  /** Whether the clerk will let the next wrong price stand. At the end she corrects everything. */
  mayLetPricesStand = true;

  constructor(company, office, tally) {
    this.office = office;
    this.tally = tally;
    this.model = new ExpectedStateModel(company);
    this.site = new PublishedSiteChecker(this.model);
    const { folder } = this.model;
    folder.approval = company.approval;
    const announced = company.unconfirmedSubsidies
      ? listMonthsInRange(FIRST_SIMULATED_MONTH + 2, FIRST_SIMULATED_MONTH + 8)
      : [];
    folder.unconfirmed = Object.fromEntries(announced.map((month) => [month, 8]));
    for (const form of company.forms) this.addArea(form, FIRST_SIMULATED_MONTH);
    this.writeCompanyFiles();
  }

  get areas() {
    return Object.values(this.model.folder.areas);
  }

  get day() {
    return formatIsoDay(this.model.today);
  }

  addToStory(line) {
    this.story.push(line);
  }

  /** Adds an area to the model and writes its file. Returns undefined once every area name is taken. */
  addArea(form, earliestMonth) {
    const { newTaxFrom } = this.model.folder;
    const hasNewTax = newTaxFrom < Infinity;
    const from = hasNewTax ? Math.max(earliestMonth, newTaxFrom) : earliestMonth;
    const [id, name] = Object.entries(AREA_NAMES_BY_ID)[this.createdAreaCount++] ?? [];
    if (!id) return undefined;
    const area = {
      id,
      name,
      versions: [{ from, form, level: 0, right: 0, skew: 0, base: 0, hasNewTax }],
      deductions: {},
      reliefs: {},
    };
    this.model.folder.areas[id] = area;
    this.addToStory(`${id} begins in ${formatMonthNumber(from)}: ${JSON.stringify(form)}`);
    this.writeAreaFile(area);
    return area;
  }

  writeAreaFile(area) {
    writeFileWithFolders(
      join(this.office.tariffs, `areas/${area.id}.yaml`),
      stringify(toAreaFileContent(area), { aliasDuplicateObjects: false }),
    );
  }

  writeCompanyFiles() {
    const { approval, remarks, unconfirmed, newTaxFrom } = this.model.folder;
    const company = { name: "架空ガス株式会社", approval: approval ? "required" : "none", remarks };
    writeFileWithFolders(join(this.office.tariffs, "company.yaml"), stringify(company));
    const subsidies = Object.entries(unconfirmed).map(([month, yenPerM3]) => {
      return {
        from: formatMonthNumber(Number(month)),
        until: formatMonthNumber(Number(month)),
        yenPerM3,
        confirmed: false,
        source: "報道",
      };
    });
    const taxRates = newTaxFrom < Infinity ? [{ from: formatMonthNumber(newTaxFrom - 1), rate: NEW_TAX_RATE }] : [];
    const tables = Object.entries({ subsidies, taxRates }).filter(([, rows]) => rows.length > 0);
    if (tables.length > 0)
      writeFileWithFolders(join(this.office.tariffs, "national.yaml"), stringify(Object.fromEntries(tables)));
  }

  /**
   * Deploys or pushes the tariff folder, on a stack only. A change of its files counts there only after that, and a run
   * follows.
   */
  async deploy() {
    if (this.office.isLaptop) return;
    this.addToStory(`  ${this.office.hasRoles ? "gencho pull && gencho push" : "npm run deploy"}`);
    await this.office.deploy(this.day);
    await this.runGenchoAndCheckSite("run", { repeats: true });
  }

  writeInputFile(content, extension = "csv") {
    return writeFileWithFolders(join(this.office.root, "files", `${++this.createdFileCount}.${extension}`), content);
  }

  /**
   * Runs a command, and then checks the site. A command that an injected failure interrupted is run again if `repeats`
   * is set, which by default it is not for a command that records: the next run has to repair that.
   * `accept` applies the command's effect to the model. `wasDone` matches the error by which a repeat shows that the
   * first attempt worked. `shown` is the command's text in the story.
   */
  async runGenchoAndCheckSite(
    line,
    { accept, ask, argsWithoutTerminal, wasDone, repeats = !RECORDING_COMMAND_PATTERN.test(line), shown = line } = {},
  ) {
    const canInjectFailure =
      this.pendingWriteFailure && REPEATABLE_COMMAND_PATTERN.test(line) && !line.includes("--dry-run");
    const writeFailure = canInjectFailure ? new InjectedWriteFailure(this.pendingWriteFailure) : undefined;
    // A write can be made to fail only in a command, and the desk has no forms while a tariff file is missing.
    const avoidsDesk = canInjectFailure || this.isTariffFileMissing;
    const callOptions = { today: this.day, ask, argsWithoutTerminal, avoidsDesk };
    const runCommand = (fault) => this.office.gencho(line.split(" "), { ...callOptions, fault });
    this.addToStory(`  gencho ${shown.replaceAll(`${this.office.root}/`, "")}`);
    let result = await runCommand(writeFailure);
    if (result.deskChange) {
      this.addToStory("    (at the desk)");
      this.tally(`at the desk: ${result.deskChange}`);
    }
    if (writeFailure?.wasTriggered) {
      this.pendingWriteFailure = undefined;

      this.tally(`a write: ${writeFailure.kind}`);
      this.addToStory(`    write ${writeFailure.at}: ${writeFailure.kind}`);
      const seemsDone = result.code === 0 && writeFailure.kind !== "killed";
      if (!seemsDone && repeats) this.addToStory("    she gives it again");
      if (!seemsDone) result = { ...(repeats ? await runCommand() : { code: 1, err: "" }), wasInterrupted: true };
    }
    assert(writeFailure?.wasTriggered || !result.err.includes("GENCHO_DEBUG"), `gencho ${line} crashed: ${result.err}`);
    if (result.json || (result.wasInterrupted && wasDone?.test(result.err))) accept?.();
    if (result.wasInterrupted && !repeats) this.model.notePossibleRecords();
    if (!/^(status|bill|contract|export)|--dry-run/.test(line)) await this.checkSiteChanges();
    if (result.code === 0 && RECORDING_COMMAND_PATTERN.test(line) && !line.includes("--dry-run"))
      await this.compareFormats(result);
    if (result.code === 0 && line.startsWith("run")) this.model.settlePossibleRecords(this.site.published);
    const [, backupPath] = /^Backup: (\S+)/m.exec(result.err) ?? [];
    if (backupPath && !/^(approve|correct)/.test(line))
      this.automaticBackups.set(backupPath, {
        ledger: structuredClone(this.model.ledger),
        areas: this.areas.map(({ id }) => id),
      });
    return result;
  }

  async checkSiteChanges() {
    this.site.checkChangedFiles(await this.office.files());
  }

  /**
   * Checks that the site's formats agree. Skipped where the ledger has lost an area, since gencho leaves that area's
   * files as they were.
   */
  async compareFormats({ err }) {
    if (!err.includes("has no record of")) await this.site.compareFormats(1);
  }

  /** Checks the tasks against the site, as is done after every step. It leaves no line in the story. */
  async checkTasks() {
    if (this.isTariffFileMissing) return;
    const { json, err } = await this.office.gencho(["status"], { today: this.day });
    assert(json, `status gives no tasks: ${err}`);
    await this.office.desk?.assertHomePageOpens(this.day);
    this.tally("a wrong published price", assertWrongPricesAreTasks(this, json.tasks));
  }

  async readAndCheckStatus() {
    const { json } = await this.runGenchoAndCheckSite("status");
    for (const { holds } of json?.areas.flatMap(({ held }) => held) ?? [])
      for (const { cause } of holds) this.tally(`hold: ${cause}`);
    for (const area of (!this.isTariffFileMissing && json?.areas) || []) assertStatusMatchesModel(this.model, area);
    return json;
  }
}
