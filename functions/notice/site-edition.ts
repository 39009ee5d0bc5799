import { type Month } from "../core/calendar.ts";
import { calculateDataFingerprint } from "../input/file.ts";
import { type CompanyProfile } from "../tariff/company.ts";
import { type NoticeMetadata } from "./json/notice-json.ts";

/**
 * What the site's files are rendered from, apart from the records: gencho's version and the company's details. It is
 * enough to tell whether a file is out of date, without loading the renderer and its fonts.
 */
export class SiteGeneratorAndCompanyStamp {
  /** "gencho" and its version, which the site's JSON files name as their generator. */
  readonly generator: string;
  /** A hash that changes with any of the company's details. Undefined if the company has none. */
  readonly appearanceHash: string | undefined;
  protected readonly company: CompanyProfile;
  /** The part of the company's details that every month's files show. */
  private readonly letterhead: NoticeMetadata["company"];

  constructor(version: string, company: CompanyProfile) {
    this.company = company;
    this.generator = `gencho ${version}`;
    const { remarks, siteUrl, usesEstatApi, ...letterheadDetails } = company;
    const { name, contact, homepage } = letterheadDetails;
    const look = hashCompanyDetails(letterheadDetails);
    this.appearanceHash = hashCompanyDetails(company);
    this.letterhead = look === undefined ? undefined : { name, contact, homepage, look };
  }

  buildNoticeMetadata(month: Month): NoticeMetadata {
    return { remark: this.company.remarks?.[month], company: this.letterhead, generator: this.generator };
  }
}

function hashCompanyDetails(details: object): string | undefined {
  return JSON.stringify(details) === "{}" ? undefined : calculateDataFingerprint(details);
}
