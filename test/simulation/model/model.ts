import { isDeepStrictEqual } from "node:util";
import { divide, equals, isAbove, multiply, subtract, toFraction } from "../../support/fraction.ts";
import { calculateExpectedPrices, findPriceReviewMonth, listNeededFigures } from "./prices.ts";
import { buildVersionFormula, findVersionForMonth, getFirstReviewMonth, removeTariffMistakes } from "./tariff.ts";
import {
  FIRST_SIMULATED_MONTH,
  formatIsoDay,
  formatMonthNumber,
  listMonthsInRange,
  parseMonthNumber,
  SimulatedMarket,
  toFigureKey,
} from "./world.ts";

/**
 * The simulation's independent model of what gencho has accepted, what it has published, and what it may therefore do
 * next.
 */
export class ExpectedStateModel {
  today = { month: FIRST_SIMULATED_MONTH - 1, day: 28 };
  /** The tariff folder. `unconfirmed` holds the unconfirmed subsidies of national.yaml, by month. `newTaxFrom` is the first meter month that is billed at the new rate of tax. */
  folder = { areas: {}, approval: false, remarks: {}, unconfirmed: {}, newTaxFrom: Infinity };
  /** Everything that restoring a backup brings back. */
  ledger = {
    /** The months whose statistics were imported as they were first released. */
    releases: new Set(),
    /** For each figure, its imports that have not been retracted, oldest first. */
    entered: {},
    /** The revisions of each record, by area and month. */
    records: {},
    /** The prices that an interrupted command may have recorded, by revision key. */
    possiblyRecorded: {},
    /** The keys of the revisions that a person has approved or corrected. */
    decided: new Set(),
    /** By revision key, each set of today's prices in spite of which a person let that revision stand. */
    standing: {},
    /** The first month of the standing 0, which is the subsidy of every month that has no other. */
    zeroSubsidyFrom: Infinity,
  };
  /** The areas that are meant to be off the site. No restore changes that. */
  withdrawn = new Set();
  /** True during a run with --allow-revised. */
  allowsRevised = false;

  constructor(company) {
    this.world = new SimulatedMarket(company.world);
  }

  noteImportedFigure(need, value) {
    this.ledger.entered[toFigureKey(need)] = [...this.listFigureImports(need), { value, on: formatIsoDay(this.today) }];
  }

  /** Removes a figure's latest import. Consecutive imports of the same value count as one. */
  noteRetractedFigure(need) {
    const entries = this.listFigureImports(need);
    const remainingCount = entries.findLastIndex(({ value }) => !equals(value, entries.at(-1).value)) + 1;
    this.ledger.entered[toFigureKey(need)] = entries.slice(0, remainingCount);
  }

  listFigureImports(need) {
    return this.ledger.entered[toFigureKey(need)] ?? [];
  }

  /** Returns the value that gencho should have for a figure, right or wrong, or undefined if it should have none. */
  findAcceptedFigure(need) {
    const { kind, month } = need;
    const entered = this.listFigureImports(need).at(-1)?.value;
    if (entered || kind === "series") return entered;
    if (kind === "subsidy" && month in this.folder.unconfirmed) return toFraction(this.folder.unconfirmed[month]);
    if (kind === "subsidy") return this.isUnderStandingZero(month) ? toFraction(0) : undefined;
    if (this.ledger.releases.has(month - 3)) return this.world.calculateTrueFigure(need);
    const hasRevisedFigures = this.allowsRevised && this.ledger.releases.has(month - 2);
    return hasRevisedFigures ? this.world.calculateTrueFigure(need, { isRevised: true }) : undefined;
  }

  isUnderStandingZero(month) {
    return month >= this.ledger.zeroSubsidyFrom && !(month in this.folder.unconfirmed);
  }

  isFigureReleased(need) {
    return this.world.isFigureReleased(need, this.today);
  }

  /**
   * Whether gencho's value for a figure is wrong, is a guess at a figure that is not out, or is missing although the
   * figure is out.
   */
  isFigureWrongOrMissing(need) {
    const accepted = this.findAcceptedFigure(need);
    if (!this.isFigureReleased(need)) return accepted !== undefined;
    return !accepted || !equals(accepted, this.world.calculateTrueFigure(need));
  }

  listDueMonths(area) {
    return listMonthsInRange(area.versions[0].from, this.today.month + 2).filter((month) =>
      findVersionForMonth(area, month),
    );
  }

  listRevisions(id, month) {
    return this.ledger.records[id]?.[month] ?? [];
  }

  listRecordedMonths(id) {
    return Object.keys(this.ledger.records[id] ?? {}).map(Number);
  }

  recordRevision(id, month, revision, priced) {
    this.ledger.records[id] ??= {};
    this.ledger.records[id][month] ??= [];
    this.ledger.records[id][month][revision - 1] = priced;
  }

  /** Notes that a month's published revision stands, whatever the figures give today. */
  noteStandingPrice(id, month) {
    const key = toRevisionKey(id, month, this.listRevisions(id, month).length);
    this.ledger.standing[key] = [...(this.ledger.standing[key] ?? []), this.priceNextRevision(id, month)?.shown];
  }

  isPriceStanding(id, month) {
    const key = toRevisionKey(id, month, this.listRevisions(id, month).length);
    const { shown } = this.priceNextRevision(id, month) ?? {};
    return this.ledger.standing[key]?.some((each) => isDeepStrictEqual(each, shown)) ?? false;
  }

  /** Prices a month as gencho should record it now. Returns undefined where a figure or the tariff is missing. */
  priceNextRevision(id, month) {
    const area = this.folder.areas[id];
    if (!area || !findVersionForMonth(area, month)) return undefined;
    const latestRevision = this.listRevisions(id, month).at(-1);
    const carried = latestRevision ? {} : this.findInheritedFigures(area, month);
    const used = {};
    for (const need of listNeededFigures(area, month)) {
      const value =
        carried[toFigureKey(need)]?.value ??
        this.findAcceptedFigure(need) ??
        latestRevision?.used[toFigureKey(need)]?.value;
      if (!value) return undefined;
      used[toFigureKey(need)] = { ...need, value };
    }
    const priced = { ...calculateExpectedPrices(area, month, (need) => used[toFigureKey(need)].value), used, month };
    return { ...priced, doubts: latestRevision ? [] : this.listHoldReasons(area, priced) };
  }

  /**
   * Returns the figures that a month inherits from a recorded neighbouring month with which it shares a price review.
   */
  findInheritedFigures(area, month) {
    const version = findVersionForMonth(area, month);
    const sharesReview = (other) =>
      findPriceReviewMonth(other.version, other.month) === findPriceReviewMonth(version, month) ||
      (buildVersionFormula(version)?.movingBase && getFirstReviewMonth(other.version) === getFirstReviewMonth(version));
    const neighbours = [this.findNextRecord(area.id, month), this.findPreviousRecord(area.id, month)];
    const used = neighbours
      .filter((other) => other && sharesReview(other))
      .flatMap((other) => Object.entries(other.used));
    return Object.fromEntries(used);
  }

  findPreviousRecord(id, month) {
    return this.listRevisions(
      id,
      this.listRecordedMonths(id).findLast((each) => each < month),
    ).at(-1);
  }

  findNextRecord(id, month) {
    return this.listRevisions(
      id,
      this.listRecordedMonths(id).find((each) => each > month),
    ).at(-1);
  }

  /**
   * Lists the reasons why a month must not be published without approval. Each threshold here is well beyond the limit
   * in docs/operating.md.
   */
  listHoldReasons(area, { month, version, used, deduction }) {
    const records = Object.values(this.ledger.records[area.id] ?? {}).flat();
    const isFigurePublished = (figure) =>
      records.some((other) => equals(other.used[toFigureKey(figure)]?.value ?? toFraction(-1), figure.value));
    const before = this.findPreviousRecord(area.id, month);
    const newest = this.findPreviousRecord(area.id, Infinity);
    const hasBills = before?.bill && version.form.table !== "none";
    const isNew = !records.some(
      (other) => other.version.from === version.from && other.version.level === version.level,
    );
    const edited = newest?.bill && newest.month < month && findVersionForMonth(area, newest.month);
    const doubts = {
      "the company requires approval": this.folder.approval,
      "its revision raises prices by 40%": hasBills && isNew && version.level - before.version.level >= 200,
      "the published version was edited":
        edited?.from === newest?.version.from && edited?.level !== newest?.version.level,
      "its deduction is ten times the usual":
        hasBills && deduction > 200 && before.deduction < 200 && month - before.month < 3,
    };
    const unpublishedFigures = Object.values(used).filter((figure) => !isFigurePublished(figure));
    return [
      ...Object.keys(doubts).filter((doubt) => doubts[doubt]),
      ...unpublishedFigures
        .filter((figure) => this.isFigureBeyondLimits(figure, before, month))
        .map((figure) => `${toFigureKey(figure)} is in doubt`),
    ];
  }

  isFigureBeyondLimits(figure, before, meterMonth) {
    const { kind, name, month, value } = figure;
    const entry = this.listFigureImports(figure).at(-1);
    const differsByFactor = (other, times) =>
      isAbove(divide(value, other), toFraction(times)) || isAbove(divide(other, value), toFraction(times));
    if (kind === "subsidy") return !(entry || this.isUnderStandingZero(month)) || isAbove(value, toFraction(45));
    const earlier = Object.values(before?.used ?? {}).filter((each) => each.name === name && each.kind === kind);
    const limit = toFraction((0.35 + 0.1 * (meterMonth - before?.month - 1 || 0)).toFixed(2));
    const hasMoved = (each) =>
      [subtract(value, each.value), subtract(each.value, value)].some((move) =>
        isAbove(move, multiply(each.value, limit)),
      );
    if (name !== "decided" && earlier.length > 0 && earlier.every(hasMoved)) return true;
    if (!entry || kind === "series") return false;
    const isChecked = this.ledger.releases.has(month - 3);
    return (
      entry.on < `${formatMonthNumber(month - 2)}-20` ||
      (isChecked && differsByFactor(this.world.calculateTrueFigure(figure), "1.04"))
    );
  }

  /**
   * Prices a month from the tariff without its typos, and from the true figures. Returns undefined until all of those
   * figures are out.
   */
  calculateTruePrices(area, month) {
    const correctArea = removeTariffMistakes(area);
    if (!listNeededFigures(correctArea, month).every((need) => this.isFigureReleased(need))) return undefined;
    return calculateExpectedPrices(correctArea, month, (need) => this.world.calculateTrueFigure(need));
  }

  /**
   * Settles the revisions that may have been recorded, after a run in which the site and the ledger agreed. Each one
   * that the site shows is in the ledger, even if its files did not change, as when a restore brought back a record
   * that was published after its backup was saved. The others were never recorded. Those of withdrawn areas stay
   * uncertain.
   */
  settlePossibleRecords(publishedByKey) {
    for (const key of Object.keys(this.ledger.possiblyRecorded).filter((each) => publishedByKey.has(each))) {
      const [id, month, revision] = key.split("/");
      if (!this.withdrawn.has(id))
        this.recordRevision(id, parseMonthNumber(month), Number(revision.slice(1)), publishedByKey.get(key));
    }
    const stillUncertain = Object.entries(this.ledger.possiblyRecorded).filter(([key]) =>
      this.withdrawn.has(key.split("/")[0]),
    );
    this.ledger.possiblyRecorded = Object.fromEntries(stillUncertain);
    this.ledger.decided = new Set([...this.ledger.decided].filter((key) => key in this.ledger.possiblyRecorded));
  }

  /**
   * Notes that a command which records was interrupted, so that each month may have been recorded as it would be priced
   * now.
   */
  notePossibleRecords() {
    for (const area of Object.values(this.folder.areas)) {
      for (const month of this.listDueMonths(area)) {
        const key = toRevisionKey(area.id, month, this.listRevisions(area.id, month).length + 1);
        const priced = this.priceNextRevision(area.id, month);
        if (priced) this.ledger.possiblyRecorded[key] = [...(this.ledger.possiblyRecorded[key] ?? []), priced];
      }
    }
  }
}

export const toRevisionKey = (id, month, revision) => `${id}/${formatMonthNumber(month)}/r${revision}`;
