import assert from "node:assert/strict";
import { join } from "node:path";
import { stringify } from "yaml";
import { write } from "../support/folders.ts";
import { Model } from "./model/model.ts";
import { areaFile } from "./model/tariff.ts";
import { dayOf, FIRST_MONTH, iso, monthsFrom } from "./model/world.ts";
import { Fault } from "./offices/faults.ts";
import { SiteChecks } from "./site-checks.ts";
import { checkStatus } from "./status-checks.ts";

const NAMES = { north: "北団地", south: "南団地", east: "東団地", west: "西団地" };
/** These may record a month or a correction. */
const RECORDS = /^(run|approve|correct)/;
/** After a failure the command says that it is safe to give it again. */
const CAN_BE_REPEATED = /^(run|approve|correct|import|areas|withdraw|restore|bundle|put-back|retract)/;

/** One company at work: the real gencho in its office, the model beside it, and the story so far. */
export class Life {
  story = [];
  backups = [];
  /** What each of the automatic backups holds, where the model is sure of it. */
  kept = new Map();
  /** The web host's copy of the site. */
  host = new Map();
  areasMade = 0;
  filesMade = 0;
  /** Strikes the next command that writes. */
  trouble = undefined;
  /** A file of the tariff folder has been deleted, and not put back. */
  lacksAFile = false;
  /** The automatic backups are then of more than one history. */
  wasRestored = false;

  constructor(company, office, tally) {
    this.office = office;
    this.tally = tally;
    this.model = new Model(company);
    this.site = new SiteChecks(this.model);
    const { folder } = this.model;
    folder.approval = company.approval;
    const announced = company.unconfirmedSubsidies ? monthsFrom(FIRST_MONTH + 2, FIRST_MONTH + 8) : [];
    folder.unconfirmed = Object.fromEntries(announced.map((month) => [month, 8]));
    for (const form of company.forms) this.addArea(form, FIRST_MONTH);
    this.writeCompany();
  }

  get areas() {
    return Object.values(this.model.folder.areas);
  }

  get day() {
    return dayOf(this.model.today);
  }

  tell(line) {
    this.story.push(line);
  }

  /** Returns undefined once every name is taken. */
  addArea(form, from) {
    const [id, name] = Object.entries(NAMES)[this.areasMade++] ?? [];
    if (!id) return undefined;
    const area = {
      id,
      name,
      versions: [{ from, form, level: 0, right: 0, skew: 0, base: 0 }],
      deductions: {},
      reliefs: {},
    };
    this.model.folder.areas[id] = area;
    this.tell(`${id} begins in ${iso(from)}: ${JSON.stringify(form)}`);
    this.writeArea(area);
    return area;
  }

  writeArea(area) {
    write(
      join(this.office.tariffs, `areas/${area.id}.yaml`),
      stringify(areaFile(area), { aliasDuplicateObjects: false }),
    );
  }

  writeCompany() {
    const { approval, remarks, unconfirmed } = this.model.folder;
    const company = { name: "架空ガス株式会社", approval: approval ? "required" : "none", remarks };
    write(join(this.office.tariffs, "company.yaml"), stringify(company));
    const subsidies = Object.entries(unconfirmed).map(([month, yenPerM3]) => {
      return { from: iso(Number(month)), until: iso(Number(month)), yenPerM3, confirmed: false, source: "報道" };
    });
    if (subsidies.length > 0) write(join(this.office.tariffs, "national.yaml"), stringify({ subsidies }));
  }

  /** On a stack a change of the folder counts once it is deployed, and a deployment ends with a run. */
  async deploy() {
    if (this.office.isLaptop) return;
    this.office.deploy();
    this.tell("  npm run deploy");
    await this.gencho("run", { repeats: true });
  }

  file(content, extension = "csv") {
    return write(join(this.office.root, "files", `${++this.filesMade}.${extension}`), content);
  }

  /**
   * Gives a command, and checks the site after it. `accept` tells the model of its effect, where it has one. A command that a
   * fault has struck is given again, but for one that only records: that the next run has to mend.
   */
  async gencho(line, { accept, ask, argsWithoutTerminal, wasDone, repeats = !RECORDS.test(line), shown = line } = {}) {
    const isOpen = this.trouble && CAN_BE_REPEATED.test(line) && !line.includes("--dry-run");
    const fault = isOpen ? new Fault(this.trouble) : undefined;
    const give = (fault) => this.office.gencho(line.split(" "), { today: this.day, ask, argsWithoutTerminal, fault });
    this.tell(`  gencho ${shown.replaceAll(`${this.office.root}/`, "")}`);
    let result = await give(fault);
    if (fault?.struck) {
      this.trouble = undefined;

      this.tally(`a write: ${fault.kind}`);
      this.tell(`    write ${fault.at}: ${fault.kind}`);
      const seemsDone = result.code === 0 && fault.kind !== "killed";
      if (!seemsDone && repeats) this.tell("    she gives it again");
      if (!seemsDone) result = { ...(repeats ? await give() : { code: 1, err: "" }), wasStruck: true };
    }
    assert(fault?.struck || !result.err.includes("GENCHO_DEBUG"), `gencho ${line} crashed: ${result.err}`);
    if (result.json || (result.wasStruck && wasDone?.test(result.err))) accept?.();
    if (result.wasStruck && !repeats) this.model.noteDoubt();
    if (!/^(status|bill|export)|--dry-run/.test(line)) await this.look();
    if (result.code === 0 && RECORDS.test(line) && !line.includes("--dry-run")) await this.compareFormats(result);
    if (result.code === 0 && line.startsWith("run")) this.model.settleDoubt();
    const [, kept] = /^Backup: (\S+)/m.exec(result.err) ?? [];
    if (kept && !/^(approve|correct)/.test(line))
      this.kept.set(kept, { ledger: structuredClone(this.model.ledger), areas: this.areas.map(({ id }) => id) });
    return result;
  }

  async look() {
    this.site.observe(await this.office.files());
  }

  /** An area that gencho leaves alone, because its ledger has lost it, stays as it was. */
  async compareFormats({ err }) {
    if (!err.includes("has no record of")) await this.site.compareFormats(1);
  }

  async status() {
    const { json } = await this.gencho("status");
    for (const { holds } of json?.areas.flatMap(({ held }) => held) ?? [])
      for (const { cause } of holds) this.tally(`hold: ${cause}`);
    for (const area of (!this.lacksAFile && json?.areas) || []) checkStatus(this.model, area);
    return json;
  }
}
