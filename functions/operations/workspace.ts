import type { Day } from "../core/calendar.ts";
import type { StatisticsStores } from "../intake/intake.ts";
import type { AreaIndex } from "../ledger/area-index.ts";
import type { Site } from "../publish/site.ts";
import type { JobHost } from "../runtime/job-host.ts";
import type { Notifier } from "../runtime/notifier.ts";
import type { TariffFolders } from "../tariff/folder.ts";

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
  /** Refuses an area of which the site has more than the ledger. */
  admit(index: AreaIndex): Promise<void>;
}

export function shellWord(path: string): string {
  return /^[\w./:\\-]+$/.test(path) ? path : `"${path}"`;
}
