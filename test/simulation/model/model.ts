import { divide, equals, fraction as f, isAbove, multiply, subtract } from "../../support/fraction.ts";
import { needsOf, priceMonth, reviewOf } from "./prices.ts";
import { asItShouldBe, formulaOf, versionIn } from "./tariff.ts";
import { dayOf, FIRST_MONTH, iso, keyOf, monthsFrom, World } from "./world.ts";

/** What gencho has accepted, what it has published, and what it may therefore do next. */
export class Model {
  today = { month: FIRST_MONTH - 1, day: 28 };
  /** The tariff folder. `unconfirmed` are the subsidies that national.yaml has by month. */
  folder = { areas: {}, approval: false, remarks: {}, unconfirmed: {} };
  /** All that a backup brings back. */
  ledger = {
    /** The months whose statistics were taken in as they first came out. */
    releases: new Set(),
    /** By figure, each import that stands, oldest first. */
    entered: {},
    /** By area and month, each revision. */
    records: {},
    /** By area, month and revision: what a command that was cut short may have recorded. */
    perhaps: {},
    /** The revisions that a person has asked for. */
    decided: new Set(),
  };
  /** The areas that are meant to be off the site. No restore changes that. */
  withdrawn = new Set();

  constructor(company) {
    this.world = new World(company.world);
  }

  enter(need, value) {
    this.ledger.entered[keyOf(need)] = [...this.entriesOf(need), { value, on: dayOf(this.today) }];
  }

  /** A figure that was imported twice in a row is one figure. */
  retract(need) {
    const entries = this.entriesOf(need);
    const kept = entries.findLastIndex(({ value }) => !equals(value, entries.at(-1).value)) + 1;
    this.ledger.entered[keyOf(need)] = entries.slice(0, kept);
  }

  entriesOf(need) {
    return this.ledger.entered[keyOf(need)] ?? [];
  }

  accepted(need) {
    const { kind, month } = need;
    const entered = this.entriesOf(need).at(-1)?.value;
    if (entered || kind === "series") return entered;
    if (kind === "subsidy") return month in this.folder.unconfirmed ? f(this.folder.unconfirmed[month]) : undefined;
    return this.ledger.releases.has(month - 3) ? this.world.figure(need) : undefined;
  }

  isKnown(need) {
    return this.world.isKnown(need, this.today);
  }

  /** It is wrong, or a guess, or missing although it is known. */
  isAmiss(need) {
    const accepted = this.accepted(need);
    if (!this.isKnown(need)) return accepted !== undefined;
    return !accepted || !equals(accepted, this.world.figure(need));
  }

  monthsOf(area) {
    return monthsFrom(area.versions[0].from, this.today.month + 2).filter((month) => versionIn(area, month));
  }

  revisionsOf(id, month) {
    return this.ledger.records[id]?.[month] ?? [];
  }

  recordedMonths(id) {
    return Object.keys(this.ledger.records[id] ?? {}).map(Number);
  }

  record(id, month, revision, priced) {
    this.ledger.records[id] ??= {};
    this.ledger.records[id][month] ??= [];
    this.ledger.records[id][month][revision - 1] = priced;
  }

  /** A month as it would be recorded now. Undefined where a figure is missing. */
  next(id, month) {
    const area = this.folder.areas[id];
    if (!area || !versionIn(area, month)) return undefined;
    const standing = this.revisionsOf(id, month).at(-1);
    const carried = standing ? {} : this.carriedInto(area, month);
    const used = {};
    for (const need of needsOf(area, month)) {
      const value = carried[keyOf(need)]?.value ?? this.accepted(need) ?? standing?.used[keyOf(need)]?.value;
      if (!value) return undefined;
      used[keyOf(need)] = { ...need, value };
    }
    const priced = { ...priceMonth(area, month, (need) => used[keyOf(need)].value), used, month };
    return { ...priced, doubts: standing ? [] : this.doubtsAbout(area, priced) };
  }

  /** A month takes the figures of each review that it shares with a neighbour that has gone out. */
  carriedInto(area, month) {
    const version = versionIn(area, month);
    const shares = (other) =>
      reviewOf(other.version, other.month) === reviewOf(version, month) ||
      (formulaOf(version)?.movingBase && other.version.from === version.from);
    const around = [this.recordAfter(area.id, month), this.recordBefore(area.id, month)];
    const used = around.filter((other) => other && shares(other)).flatMap((other) => Object.entries(other.used));
    return Object.fromEntries(used);
  }

  recordBefore(id, month) {
    return this.revisionsOf(
      id,
      this.recordedMonths(id).findLast((each) => each < month),
    ).at(-1);
  }

  recordAfter(id, month) {
    return this.revisionsOf(
      id,
      this.recordedMonths(id).find((each) => each > month),
    ).at(-1);
  }

  /** Why a month may not go out unless a person has approved it. Each is well beyond the limit in docs/operating.md. */
  doubtsAbout(area, { month, version, used, deduction }) {
    const records = Object.values(this.ledger.records[area.id] ?? {}).flat();
    const hasGoneOut = (figure) =>
      records.some((other) => equals(other.used[keyOf(figure)]?.value ?? f(-1), figure.value));
    const before = this.recordBefore(area.id, month);
    const newest = this.recordBefore(area.id, Infinity);
    const hasBills = before?.bill && version.form.table !== "none";
    const isNew = !records.some(
      (other) => other.version.from === version.from && other.version.level === version.level,
    );
    const edited = newest?.bill && newest.month < month && versionIn(area, newest.month);
    const doubts = {
      "the company requires approval": this.folder.approval,
      "its revision raises prices by 40%": hasBills && isNew && version.level - before.version.level >= 200,
      "the published version was edited": edited && edited.level !== newest.version.level,
      "its deduction is ten times the usual":
        hasBills && deduction > 200 && before.deduction < 200 && month - before.month < 3,
    };
    const fresh = Object.values(used).filter((figure) => !hasGoneOut(figure));
    return [
      ...Object.keys(doubts).filter((doubt) => doubts[doubt]),
      ...fresh
        .filter((figure) => this.isBeyondLimits(figure, before, month))
        .map((figure) => `${keyOf(figure)} is in doubt`),
    ];
  }

  isBeyondLimits(figure, before, meterMonth) {
    const { kind, name, month, value } = figure;
    const entry = this.entriesOf(figure).at(-1);
    const exceeds = (other, times) =>
      isAbove(divide(value, other), f(times)) || isAbove(divide(other, value), f(times));
    if (kind === "subsidy") return !entry || isAbove(value, f(45));
    const earlier = Object.values(before?.used ?? {}).filter((each) => each.name === name && each.kind === kind);
    const limit = f((0.35 + 0.1 * (meterMonth - before?.month - 1 || 0)).toFixed(2));
    const hasMoved = (each) =>
      [subtract(value, each.value), subtract(each.value, value)].some((move) =>
        isAbove(move, multiply(each.value, limit)),
      );
    if (name !== "decided" && earlier.length > 0 && earlier.every(hasMoved)) return true;
    if (!entry || kind === "series") return false;
    const isChecked = this.ledger.releases.has(month - 3);
    return entry.on < `${iso(month - 2)}-20` || (isChecked && exceeds(this.world.figure(figure), "1.04"));
  }

  /** What the terms and the true figures give. Undefined until they are all known. */
  truth(area, month) {
    const right = asItShouldBe(area);
    if (!needsOf(right, month).every((need) => this.isKnown(need))) return undefined;
    return priceMonth(right, month, (need) => this.world.figure(need));
  }

  /** A whole run has put all that was on record on the site, but for the areas that are withdrawn. */
  settleDoubt() {
    const open = Object.entries(this.ledger.perhaps).filter(([key]) => this.withdrawn.has(key.split("/")[0]));
    this.ledger.perhaps = Object.fromEntries(open);
    this.ledger.decided = new Set([...this.ledger.decided].filter((key) => key in this.ledger.perhaps));
  }

  /** A command that records was cut short, so each month may be on record as it would be priced now. */
  noteDoubt() {
    for (const area of Object.values(this.folder.areas)) {
      for (const month of this.monthsOf(area)) {
        const key = revisionKey(area.id, month, this.revisionsOf(area.id, month).length + 1);
        const priced = this.next(area.id, month);
        if (priced) this.ledger.perhaps[key] = [...(this.ledger.perhaps[key] ?? []), priced];
      }
    }
  }
}

export const revisionKey = (id, month, revision) => `${id}/${iso(month)}/r${revision}`;
