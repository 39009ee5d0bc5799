import { type Day } from "../core/calendar.ts";
import { forTheKeeper, sentences } from "../core/language.ts";
import { Refusal } from "../core/refusal.ts";
import { type StatisticsStores } from "../intake/intake.ts";
import { type AreaIndex } from "../ledger/area-index.ts";
import { type Backup, type Room } from "../ledger/transfer.ts";
import { type Listing } from "../notice/catalogue.ts";
import { type Site } from "../publish/site.ts";
import { type JobHost } from "../runtime/job-host.ts";
import { type Notifier } from "../runtime/notifier.ts";
import { isPackaged, type TariffSource } from "../tariff/folder.ts";
import { type Draft } from "./stores/draft.ts";

/** What an operation works on, whichever front end asks for it. */
export interface Workspace {
  /** The folder on this computer. What is in force is the open storage's to say. */
  folders: TariffSource;
  storage: Storehouse;
  today: Day;
  /** Hears of progress and warnings. Results and failures are returned. */
  host: JobHost;
  /** Who is at work, where that is known. */
  sign?(): Signature | undefined;
}

export interface Signature {
  by: string;
  at: string;
}

/** Where the ledger and the site are kept. It answers for all that differs between a data folder and a stack. */
export interface Storehouse {
  /** As the desk calls it. */
  name: string;
  /** The data folder, where it is on this computer. */
  folder?: string;
  /** The site, its zips and the notes of what was taken away, where gencho does not host the site itself. */
  shelf?: { site: string; bundles: string; shipped: string; saved: string };
  /** True where every run looks at every file and every month, since that is cheap. */
  verifies: boolean;
  /** True where a change to the tariff folder counts only once it is deployed. */
  isDeployed: boolean;
  hasLedger(): boolean;
  open<T>(workspace: Workspace, work: (stores: Stores) => Promise<T>, access: Access): Promise<T>;
  restore(workspace: Workspace, backup: Backup, how: Restoring): Promise<void>;
}

export interface Access {
  /** The work writes nothing, so it takes no lock, and makes no ledger where there is none. */
  readsOnly?: boolean;
}

export interface Restoring extends Pick<Room, "resumes"> {
  /** Set a local ledger aside, whatever it holds. */
  replace: boolean;
}

/** A storage while it is open. */
export interface Stores extends StatisticsStores {
  site: Site;
  siteAddress: string;
  notifier?: Notifier;
  /** The tariffs in force. */
  folders: TariffSource;
  /** Refuses where those may not be priced from. */
  vouchForTariffs(): Promise<void>;
  /** Where this computer has tariffs that the stack does not run. */
  draft?: Draft;
  /** Refuses an area of which the site has more than the ledger. */
  admit(index: AreaIndex, listing?: Listing): Promise<void>;
}

/** The tariff folder, for an operation that writes to it. */
export function ownFolder({ folders }: Workspace): string {
  if (!isPackaged(folders)) return folders.own;
  const found = {
    en: "These are the samples that come with gencho.",
    ja: "genchoに付属の見本は、書き換えられません。",
  };
  const how = {
    en: 'Name a folder of your own with --tariffs, or start one with "gencho init DIR".',
    ja: "「gencho init フォルダー名」で自社用のフォルダーを作り、その中で実行してください。",
  };
  throw new Refusal(sentences(found, forTheKeeper(how)));
}
