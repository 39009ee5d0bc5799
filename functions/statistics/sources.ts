import { describeMonths } from "../core/calendar.ts";
import { about, verbatim, type Words } from "../core/language.ts";
import { Refusal } from "../core/refusal.ts";
import { type FileRefusal, refuseFile } from "../input/fault.ts";
import { type InputFile, MEGABYTE } from "../input/file.ts";
import { csvSheets } from "../input/tables/csv.ts";
import { MAX_TABLE_BYTES } from "../input/tables/sheet.ts";
import { fuelWords } from "../pricing/terms.ts";
import { isHeldBy } from "./code-changes.ts";
import { byMonthAndFuel, type Contents } from "./contents.ts";
import { readCustomsSeries } from "./customs-series.ts";
import { download, type Manners, type Source, SourceFault, saysMaintenance } from "./download.ts";
import { readEstatFile } from "./estat-file.ts";
import { type Offer, readListing, readMonthPage } from "./estat-pages.ts";

export const ESTAT_ORIGIN = "https://www.e-stat.go.jp";
export const LISTING =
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
  contents: Contents;
}

/** e-Stat, which the figures come from, and the customs site, which they are checked against. */
export class StatisticsSources {
  private readonly estat: Source;
  private readonly customs: Source;
  private readonly manners: Manners;

  constructor({ version, estatUrl, customsUrl, ...manners }: SourceSettings) {
    this.estat = { name: verbatim("e-Stat"), origin: estatUrl || ESTAT_ORIGIN };
    this.customs = {
      name: { en: "The customs site", ja: "税関のサイト" },
      origin: customsUrl || "https://www.customs.go.jp",
    };
    for (const { name, origin } of [this.estat, this.customs]) {
      if (!/^https?:\/\//.test(origin) || !URL.canParse(origin)) {
        throw new Refusal({
          en: `"${origin}" cannot be the address of ${name.en}. Give one such as http://127.0.0.1:8000.`,
          ja: `「${origin}」は、${name.ja}のアドレスとして使えません。http://127.0.0.1:8000 のような形で指定してください。`,
        });
      }
    }
    const userAgent = `gencho/${version} (gas tariff fuel cost adjustment; reads the monthly trade statistics)`;
    this.manners = { userAgent, timeoutMs: 20_000, retries: 2, backOffMs: 500, ...manners };
  }

  /** The link to each year's newest month page. */
  async years(): Promise<Map<number, string>> {
    const page = await download(this.estat, LISTING, MAX_PAGE_BYTES, this.manners);
    const years = readListing(textOf(page));
    if (years.size === 0)
      throw unrecognised(this.estat, page, { en: "has no link to a month", ja: "に、各月へのリンクがありません" });
    return years;
  }

  async offerFor(year: number, years: Map<number, string>): Promise<Offer> {
    const link = years.get(year);
    if (!link)
      throw new SourceFault(this.estat.name, "changed", {
        en: `its listing has no year ${year}.`,
        ja: `一覧に${year}年がありません。`,
      });
    const page = await download(this.estat, link, MAX_PAGE_BYTES, this.manners);
    const offer = readMonthPage(textOf(page));
    if (offer?.stages.has(`${year}-01`)) return offer;
    throw unrecognised(this.estat, page, {
      en: `has no 統計品別表 for ${year} with its stages, release day and CSV`,
      ja: `に、${year}年の統計品別表（速報・確報の別、公表日、CSV）がありません`,
    });
  }

  /** An offer's file, with each month's stage and release day from the page. */
  async release(offer: Offer): Promise<Downloaded> {
    const file = await download(this.estat, offer.link, MAX_TABLE_BYTES, this.manners);
    const [contents] = csvSheets(file).flatMap((sheet) => readEstatFile(sheet) ?? []);
    if (!contents)
      throw unrecognised(this.estat, file, { en: "is not the table of imports", ja: "は、輸入の表ではありません" });
    const refuse = (fault: Words): FileRefusal =>
      refuseFile(file.name, {
        en: `${fault.en}, unlike its title "${offer.title}". The next run tries again.`,
        ja: `${fault.ja}。表題「${offer.title}」と合いません。次回の実行で、もう一度取得します。`,
      });

    for (const fuel of ["lng", "propane"] as const) {
      const lacking = [...offer.stages.keys()]
        .filter((month) => !contents.imports.some((row) => row.fuel === fuel && row.month === month))
        .filter((month) => !isHeldBy(contents.codeChanges ?? [], { fuel, month }));
      if (lacking.length > 0)
        throw refuse({
          en: `the file lacks ${fuel} for ${describeMonths(lacking).en}`,
          ja: `ファイルに${describeMonths(lacking).ja}の${fuelWords(fuel).ja}がありません`,
        });
    }
    const extra = contents.imports.filter(({ month }) => !offer.stages.has(month));
    if (extra.length > 0)
      throw refuse({
        en: `the file has figures for ${describeMonths(extra.map(({ month }) => month)).en}`,
        ja: `ファイルに${describeMonths(extra.map(({ month }) => month)).ja}の数値があります`,
      });
    const { stages, released } = offer;
    const imports = contents.imports.map((row) => ({ ...row, stage: stages.get(row.month), released }));
    return { file, contents: { ...contents, imports: imports.sort(byMonthAndFuel) } };
  }

  async timeSeries(): Promise<Downloaded> {
    const file = await download(this.customs, TIME_SERIES, MAX_TABLE_BYTES, this.manners);
    // An absurd figure here is a disagreement to be shown, not a reason to skip the comparison.
    const [contents] = csvSheets(file).flatMap((sheet) => readCustomsSeries(sheet, () => undefined) ?? []);
    if (!contents?.imports.length)
      throw unrecognised(this.customs, file, {
        en: "is not the time series of imports",
        ja: "は、輸入の時系列表ではありません",
      });
    return { file, contents };
  }
}

function textOf(file: InputFile): string {
  return new TextDecoder().decode(file.bytes);
}

function unrecognised({ name }: Source, file: InputFile, lack: Words): SourceFault {
  const saysSo = { en: "says so", ja: "にその旨の案内があります" };
  const isClosed = saysMaintenance(textOf(file));
  const { en, ja } = isClosed ? saysSo : lack;
  const detail = about(file.name, (page) => ({ en: `${page.en} ${en}.`, ja: `${page.ja} ${ja}。` }));
  return new SourceFault(name, isClosed ? "maintenance" : "changed", detail);
}
