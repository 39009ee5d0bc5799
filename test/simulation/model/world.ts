import { divide, fraction as f, rounded } from "../../support/fraction.ts";

// What is true outside the company. Months are counted from year 0, and a figure is text.

export const FIRST_MONTH = 2027 * 12 + 5;
export const FUELS = ["lng", "propane"];
export const SERIES = { cp: "CP", tts: "為替", decided: "決定額" };

export const iso = (month) => `${Math.floor(month / 12)}-${String((month % 12) + 1).padStart(2, "0")}`;
export const monthAt = (text) => Number(text.slice(0, 4)) * 12 + Number(text.slice(5, 7)) - 1;
export const dayOf = ({ month, day }) => `${iso(month)}-${String(day).padStart(2, "0")}`;
export const monthsFrom = (first, last) => Array.from({ length: last - first + 1 }, (_, step) => first + step);
export const releaseDayOf = (month) => `${iso(month + 1)}-27`;

/** A figure that a formula reads. An average and a subsidy go by meter month, and a series by its own. */
export const need = (kind, name, month) => ({ kind, name, month });
export const keyOf = ({ kind, name, month }) => `${kind} ${name} ${iso(month)}`;

const USUAL = { lng: 112_000, propane: 104_000, cp: 580, tts: 150 };
const TONNES = { lng: 5_000_000, propane: 700_000 };

export class World {
  /** Subsidies that the government has raised since it announced them. */
  raised = new Set();

  /** In month `shock`, CP and propane really do jump. */
  constructor({ phase, shock }) {
    this.phase = phase;
    this.shock = FIRST_MONTH + shock;
  }

  level(name, month) {
    const jump = month >= this.shock && (name === "cp" || name === "propane") ? 1.4 : 1;
    return USUAL[name] * jump * (1 + 0.1 * Math.sin(month / 4 + this.phase + name.length));
  }

  /** Tonnes and thousands of yen, as the release of month `release` has them. Each later one has revised the value. */
  imports(fuel, month, release) {
    const tonnes = TONNES[fuel] + ((month * 7919 + this.phase * 104_729) % 50_000);
    const revision = release > month ? TONNES[fuel] / 10 : 0;
    return [tonnes, Math.round((tonnes * this.level(fuel, month)) / 1000) + revision];
  }

  priceOver(fuel, first, last) {
    const rows = monthsFrom(first, last).map((month) => this.imports(fuel, month, last));
    const sum = (at) => rows.reduce((total, row) => total + row[at], 0);
    return divide(f(sum(1) * 1000), f(sum(0)));
  }

  /** As a fraction. */
  figure({ kind, name, month }) {
    if (kind === "imports") return this.priceOver(name, month - 4, month - 3);
    if (kind === "average") return rounded(this.priceOver(name, month - 5, month - 3), "half-up 10");
    if (kind === "subsidy") return f([0, 0, 8, 10, 17.5][(month + this.phase) % 5] + (this.raised.has(month) ? 2 : 0));
    if (name === "decided") return f((12 * Math.sin(month / 3 + this.phase)).toFixed(1));
    return f(this.level(name, month).toFixed(name === "tts" ? 2 : 0));
  }

  /** The newest month of statistics that is out. */
  newestRelease({ month, day }) {
    return day >= 27 ? month - 1 : month - 2;
  }

  isKnown({ kind, name, month }, today) {
    const released = this.newestRelease(today);
    if (kind === "subsidy") return true;
    if (kind === "series") return month <= released + (name === "decided" ? 2 : 1);
    return month - 3 <= released;
  }
}

/** A fraction that ends, in as few decimals as it needs, or `least`. */
export function textOf({ n, d }, least = 0) {
  let decimals = least;
  while ((n * 10n ** BigInt(decimals)) % d !== 0n) decimals++;
  const digits = String(((n < 0n ? -n : n) * 10n ** BigInt(decimals)) / d).padStart(decimals + 1, "0");
  const point = digits.length - decimals;
  return `${n < 0n ? "-" : ""}${digits.slice(0, point)}${decimals > 0 ? "." : ""}${digits.slice(point)}`;
}
