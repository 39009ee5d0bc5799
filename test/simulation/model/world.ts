import { divide, roundFraction, toFraction } from "../../support/fraction.ts";

// The true statistics, series and subsidies outside the simulated company. A month is a number, counted from year 0.

export const FIRST_SIMULATED_MONTH = 2027 * 12 + 5;
export const SIMULATED_FUELS = ["lng", "propane"];
export const SERIES_LABELS = { cp: "CP", tts: "為替", decided: "決定額" };

export const formatMonthNumber = (month) => `${Math.floor(month / 12)}-${String((month % 12) + 1).padStart(2, "0")}`;
export const parseMonthNumber = (text) => Number(text.slice(0, 4)) * 12 + Number(text.slice(5, 7)) - 1;
export const formatIsoDay = ({ month, day }) => `${formatMonthNumber(month)}-${String(day).padStart(2, "0")}`;
export const listMonthsInRange = (first, last) => Array.from({ length: last - first + 1 }, (_, step) => first + step);
export const getStatisticsReleaseDay = (month) => `${formatMonthNumber(month + 1)}-27`;

/**
 * Identifies a figure that a formula reads. `month` is the meter month for an average or a subsidy, and the figure's
 * own month for a series.
 */
export const buildFigureNeed = (kind, name, month) => ({ kind, name, month });
export const toFigureKey = ({ kind, name, month }) => `${kind} ${name} ${formatMonthNumber(month)}`;

const TYPICAL_MARKET_PRICES = { lng: 112_000, propane: 104_000, cp: 580, tts: 150 };
const MONTHLY_IMPORT_TONNES = { lng: 5_000_000, propane: 700_000 };

export class SimulatedMarket {
  /** The months whose subsidy the government has raised since it announced it. */
  raised = new Set();

  /**
   * `phase` shifts the price curves. `shock` is the number of months after which propane and the Saudi contract price
   * (CP) really jump.
   */
  constructor({ phase, shock }) {
    this.phase = phase;
    this.shock = FIRST_SIMULATED_MONTH + shock;
  }

  calculateMarketPrice(name, month) {
    const jump = month >= this.shock && (name === "cp" || name === "propane") ? 1.4 : 1;
    return TYPICAL_MARKET_PRICES[name] * jump * (1 + 0.1 * Math.sin(month / 4 + this.phase + name.length));
  }

  /**
   * Returns a month's tonnes and thousands of yen, as the release for month `release` states them. Every release after
   * the first has a revised value.
   */
  calculateMonthlyImports(fuel, month, release) {
    const tonnes = MONTHLY_IMPORT_TONNES[fuel] + ((month * 7919 + this.phase * 104_729) % 50_000);
    const revision = release > month ? MONTHLY_IMPORT_TONNES[fuel] / 10 : 0;
    return [tonnes, Math.round((tonnes * this.calculateMarketPrice(fuel, month)) / 1000) + revision];
  }

  calculateWindowPrice(fuel, first, last, isRevised) {
    const release = isRevised ? last + 1 : last;
    const rows = listMonthsInRange(first, last).map((month) => this.calculateMonthlyImports(fuel, month, release));
    const sumColumn = (at) => rows.reduce((total, row) => total + row[at], 0);
    return divide(toFraction(sumColumn(1) * 1000), toFraction(sumColumn(0)));
  }

  /** Returns the true value of a figure, as a fraction. With `isRevised`, it is what later statistics give. */
  calculateTrueFigure({ kind, name, month }, { isRevised = false } = {}) {
    if (kind === "imports") return this.calculateWindowPrice(name, month - 4, month - 3, isRevised);
    if (kind === "average")
      return roundFraction(this.calculateWindowPrice(name, month - 5, month - 3, isRevised), "half-up 10");
    if (kind === "subsidy")
      return toFraction([0, 0, 8, 10, 17.5][(month + this.phase) % 5] + (this.raised.has(month) ? 2 : 0));
    if (name === "decided") return toFraction((12 * Math.sin(month / 3 + this.phase)).toFixed(1));
    return toFraction(this.calculateMarketPrice(name, month).toFixed(name === "tts" ? 2 : 0));
  }

  /** Returns the newest month whose statistics are out on the given day. */
  getNewestReleasedMonth({ month, day }) {
    return day >= 27 ? month - 1 : month - 2;
  }

  isFigureReleased({ kind, name, month }, today) {
    const released = this.getNewestReleasedMonth(today);
    if (kind === "subsidy") return true;
    if (kind === "series") return month <= released + (name === "decided" ? 2 : 1);
    return month - 3 <= released;
  }
}

/** Formats a fraction whose decimals end, in as few decimals as it needs but at least `minDecimals`. */
export function formatFraction({ n, d }, minDecimals = 0) {
  let decimals = minDecimals;
  while ((n * 10n ** BigInt(decimals)) % d !== 0n) decimals++;
  const digits = String(((n < 0n ? -n : n) * 10n ** BigInt(decimals)) / d).padStart(decimals + 1, "0");
  const point = digits.length - decimals;
  return `${n < 0n ? "-" : ""}${digits.slice(0, point)}${decimals > 0 ? "." : ""}${digits.slice(point)}`;
}
