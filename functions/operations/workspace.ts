import { resolve } from "node:path";
import { type Day } from "../core/calendar.ts";
import { Refusal } from "../core/refusal.ts";
import { type StatisticsStores } from "../intake/intake.ts";
import { type AreaIndex } from "../ledger/area-index.ts";
import { type Site } from "../publish/site.ts";
import { type JobHost } from "../runtime/job-host.ts";
import { type Notifier } from "../runtime/notifier.ts";
import { type TariffFolders } from "../tariff/folder.ts";

/** A data folder on this computer, or a deployed stack. */
export type LedgerPlace = { data: string } | { stack: string; region: string };

/** What an operation works on, whichever front end asks for it. */
export interface Workspace {
  folders: TariffFolders;
  place: LedgerPlace;
  today: Day;
  /** Hears of progress and warnings. Results and failures are returned. */
  host: JobHost;
  /** What a suggested command needs in order to find the same tariffs and ledger. */
  flags: string;
}

/** Where things are kept. */
export interface Stores extends StatisticsStores {
  site: Site;
  siteAddress: string;
  notifier?: Notifier;
  /** True where the local tariffs are not the ones that the stack runs. */
  needsDeployment?: boolean;
  /** Refuses an area of which the site has more than the ledger. */
  admit(index: AreaIndex): Promise<void>;
}

export function shellWord(path: string): string {
  return /^[\w./:\\-]+$/.test(path) ? path : `"${path}"`;
}

/** The tariff folder, for an operation that writes to it. */
export function ownFolder({ folders }: Workspace): string {
  if (resolve(folders.own) !== resolve(folders.packaged)) return folders.own;
  throw new Refusal({
    en: 'These are the samples that come with gencho. Name a folder of your own with --tariffs, or start one with "gencho init DIR".',
    ja: "genchoに付属の見本は、書き換えられません。「gencho init フォルダー名」で自社用のフォルダーを作り、その中で実行してください。",
  });
}
