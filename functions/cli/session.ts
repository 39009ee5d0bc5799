import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Desk } from "../adjust/context.ts";
import type { StatisticsStores } from "../adjust/intake.ts";
import { openBook } from "../adjust/intake.ts";
import { tidy } from "../input/values.ts";
import type { Press } from "../notice/press.ts";
import type { Typeface } from "../notice/typeface.ts";
import { type Day, dayInJapan } from "../pricing/calendar.ts";
import { Refusal } from "../pricing/refusal.ts";
import { stackFlags } from "../runtime/deployment.ts";
import type { Host } from "../runtime/job.ts";
import type { FuelBook } from "../statistics/fuel-book.ts";
import { loadTariffs, type TariffFolders, type Tariffs } from "../tariff/tariffs.ts";
import { BROWSER_FOLDER, fontFiles, MANIFEST, PACKAGED_TARIFFS } from "./installation.ts";
import type { Stores } from "./stores.ts";
import { shellWord } from "./text/layout.ts";

export const DEFAULT_DATA = ".gencho";

export interface Terminal {
  out(text: string): void;
  err(text: string): void;
  env: Record<string, string | undefined>;
  now(): Date;
  /** Asks a person, and gives the answer. Absent where a script is calling. */
  ask?(question: string): Promise<string>;
}

export interface GlobalOptions {
  tariffs?: string;
  data: string;
  today?: Day;
  json?: boolean;
  stack?: string;
  region?: string;
}

/** One call of the command. The AWS SDK and the PDF library are imported on demand, so that `calc` starts quickly. */
export class Session implements Host {
  readonly terminal: Terminal;
  readonly options: GlobalOptions;
  readonly today: Day;
  private tariffFolders?: TariffFolders;

  constructor(terminal: Terminal, options: GlobalOptions) {
    this.terminal = terminal;
    this.options = options;
    this.today = options.today ?? dayInJapan(terminal.now());
  }

  get folders(): TariffFolders {
    this.tariffFolders ??= { own: this.options.tariffs ?? this.defaultTariffs(), packaged: PACKAGED_TARIFFS };
    return this.tariffFolders;
  }

  private defaultTariffs(): string {
    if (existsSync(join("tariffs", "areas"))) return "tariffs";
    this.progress("Using the sample areas, because there is no folder tariffs/areas here.");
    return PACKAGED_TARIFFS;
  }

  /** The flags that a suggested command needs in order to find the same tariffs and ledger. */
  get place(): string {
    const { tariffs, data, stack, region } = this.options;
    const flag = (name: string, path: string): string => ` --${name} ${shellWord(path)}`;
    const ledger = stack === undefined ? (data === DEFAULT_DATA ? "" : flag("data", data)) : stackFlags(stack, region);
    return (tariffs === undefined ? "" : flag("tariffs", tariffs)) + ledger;
  }

  progress(message: string): void {
    this.terminal.err(`${message}\n`);
  }

  warn(message: string): void {
    this.terminal.err(`warning: ${message}\n`);
  }

  fail(message: string): void {
    this.terminal.err(`${message.replace(/^/gm, "error: ")}\n`);
  }

  /** Goes on only if the person at the terminal says yes. A script is never asked. */
  async confirm(matter: string): Promise<void> {
    const answer = await this.terminal.ask?.(`${matter}\nGo on? [y/N] `);
    if (answer !== undefined && !/^(y|yes|はい)$/i.test(tidy(answer)))
      throw new Refusal("Stopped. No price was recorded or published.");
  }

  outOfTime(): boolean {
    return false;
  }

  async typeface(): Promise<Typeface> {
    return new (await import("../notice/typeface.ts")).Typeface(fontFiles());
  }

  async press(): Promise<Press> {
    const { Press } = await import("../notice/press.ts");
    return new Press({ version: MANIFEST.version, browserFolder: BROWSER_FOLDER, typeface: await this.typeface() });
  }

  /** The tariffs under every check, for commands that record or vouch for them. */
  async printableTariffs(only?: string): Promise<Tariffs> {
    return loadTariffs(this.folders, { only, moreRules: (await this.typeface()).rules });
  }

  book(stores: StatisticsStores | undefined): Promise<FuelBook> {
    return openBook(this.folders, stores, this.today);
  }

  async desk(stores: StatisticsStores, tariffs: Tariffs): Promise<Desk> {
    return { ledger: stores.ledger, tariffs, book: await this.book(stores), today: this.today };
  }

  /** The deployed stack's stores with `--stack`, and else those under the data folder. */
  async withStores<T>(work: (stores: Stores) => Promise<T>, replace = false): Promise<T> {
    const { stack } = this.options;
    if (stack !== undefined) return (await import("./stack.ts")).withStackStores(this, stack, work);
    return (await import("./stores.ts")).withLocalStores(this, work, replace);
  }

  /** For commands that only read: where there is no ledger, none is made. */
  async withStoresIfAny<T>(work: (stores: Stores | undefined) => Promise<T>): Promise<T> {
    return this.hasLedger ? this.withStores(work) : work(undefined);
  }

  get hasLedger(): boolean {
    return this.options.stack !== undefined || existsSync(join(this.options.data, "ledger"));
  }
}
