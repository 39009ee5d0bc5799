import { csvSheets } from "../input/csv.ts";
import { FileRefusal } from "../input/fault.ts";
import { type InputFile, MEGABYTE } from "../input/file.ts";
import { MAX_TABLE_BYTES } from "../input/sheet.ts";
import { describeMonths } from "../pricing/calendar.ts";
import type { Imports } from "../pricing/priced-month.ts";
import { Refusal } from "../pricing/refusal.ts";
import { byMonthAndFuel } from "./contents.ts";
import { readCustomsSeries } from "./customs-series.ts";
import { download, type Manners, type Source, SourceFault, saysMaintenance } from "./download.ts";
import { readEstatFile } from "./estat-file.ts";
import { type Offer, readListing, readMonthPage } from "./estat-pages.ts";

const LISTING =
  "/stat-search/files?page=1&layout=datalist&toukei=00350300&tstat=000001013141&cycle=1" +
  "&tclass1=000001013183&tclass2=000001013185&tclass3val=0&metadata=1&data=1";
const TIME_SERIES = "/toukei/suii/html/data/d61ma.csv";
const MAX_PAGE_BYTES = 5 * MEGABYTE;

export interface SourceSettings extends Partial<Omit<Manners, "userAgent">> {
  version: string;
  estatUrl?: string;
  customsUrl?: string;
}

export interface Downloaded {
  file: InputFile;
  imports: Imports[];
}

/** e-Stat, which the figures come from, and the customs site, which they are checked against. */
export class StatisticsSources {
  private readonly estat: Source;
  private readonly customs: Source;
  private readonly manners: Manners;

  constructor({ version, estatUrl, customsUrl, ...manners }: SourceSettings) {
    this.estat = { name: "e-Stat", origin: estatUrl || "https://www.e-stat.go.jp" };
    this.customs = { name: "The customs site", origin: customsUrl || "https://www.customs.go.jp" };
    for (const { name, origin } of [this.estat, this.customs]) {
      if (!/^https?:\/\//.test(origin) || !URL.canParse(origin)) {
        throw new Refusal(`"${origin}" cannot be the address of ${name}. Give one such as http://127.0.0.1:8000.`);
      }
    }
    const userAgent = `gencho/${version} (gas tariff fuel cost adjustment; reads the monthly trade statistics)`;
    this.manners = { userAgent, timeoutMs: 20_000, retries: 2, backOffMs: 500, ...manners };
  }

  /** The link to each year's newest month page. */
  async years(): Promise<Map<number, string>> {
    const page = await download(this.estat, LISTING, MAX_PAGE_BYTES, this.manners);
    const years = readListing(textOf(page));
    if (years.size === 0) throw unrecognised(this.estat, page, "has no link to a month");
    return years;
  }

  async offerFor(year: number, years: Map<number, string>): Promise<Offer> {
    const link = years.get(year);
    if (!link)
      throw new SourceFault(this.estat.name, "has changed beyond recognition", `its listing has no year ${year}.`);
    const page = await download(this.estat, link, MAX_PAGE_BYTES, this.manners);
    const offer = readMonthPage(textOf(page));
    if (offer?.stages.has(`${year}-01`)) return offer;
    throw unrecognised(this.estat, page, `has no 統計品別表 for ${year} with its stages, release day and CSV`);
  }

  /** An offer's file, with each month's stage and release day from the page. */
  async release(offer: Offer): Promise<Downloaded> {
    const file = await download(this.estat, offer.link, MAX_TABLE_BYTES, this.manners);
    const [contents] = csvSheets(file).flatMap((sheet) => readEstatFile(sheet) ?? []);
    if (!contents) throw unrecognised(this.estat, file, "is not the table of imports");
    const refuse = (fault: string): FileRefusal =>
      new FileRefusal({
        file: file.name,
        message: `${fault}, unlike its title "${offer.title}". The next run tries again.`,
      });

    for (const fuel of ["lng", "propane"]) {
      const lacking = [...offer.stages.keys()].filter(
        (month) => !contents.imports.some((row) => row.fuel === fuel && row.month === month),
      );
      if (lacking.length > 0) throw refuse(`the file lacks ${fuel} for ${describeMonths(lacking)}`);
    }
    const extra = contents.imports.filter(({ month }) => !offer.stages.has(month));
    if (extra.length > 0) throw refuse(`the file has figures for ${describeMonths(extra.map(({ month }) => month))}`);
    const imports = contents.imports.map((row) => ({
      ...row,
      stage: offer.stages.get(row.month),
      released: offer.released,
    }));
    return { file, imports: imports.sort(byMonthAndFuel) };
  }

  async timeSeries(): Promise<Downloaded> {
    const file = await download(this.customs, TIME_SERIES, MAX_TABLE_BYTES, this.manners);
    // An absurd figure here is a disagreement to be shown, not a reason to skip the comparison.
    const [contents] = csvSheets(file).flatMap((sheet) => readCustomsSeries(sheet, () => undefined) ?? []);
    if (!contents?.imports.length) throw unrecognised(this.customs, file, "is not the time series of imports");
    return { file, imports: contents.imports };
  }
}

function textOf(file: InputFile): string {
  return new TextDecoder().decode(file.bytes);
}

function unrecognised({ name }: Source, file: InputFile, lack: string): SourceFault {
  return saysMaintenance(textOf(file))
    ? new SourceFault(name, "is under maintenance", `${file.name} says so.`)
    : new SourceFault(name, "has changed beyond recognition", `${file.name} ${lack}.`);
}
