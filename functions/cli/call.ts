import { existsSync } from "node:fs";
import { join } from "node:path";
import { type Day, dayInJapan } from "../core/calendar.ts";
import { type Language, type Say } from "../core/language.ts";
import { shellWord, type Workspace } from "../operations/workspace.ts";
import { DEFAULT_REGION, stackFlags } from "../runtime/deployment.ts";
import { PACKAGED_TARIFFS } from "../runtime/installation.ts";
import { type JobHost } from "../runtime/job-host.ts";
import { Messenger, type Terminal } from "./terminal.ts";

export const DEFAULT_DATA = ".gencho";

export interface GlobalOptions {
  tariffs?: string;
  data?: string;
  today?: Day;
  json?: boolean;
  stack?: string;
  region?: string;
}

/** One call of the command. */
export interface Call {
  terminal: Terminal;
  messenger: Messenger;
  language: Language;
  say: Say;
  today: Day;
  data: string;
  /** Says so where it falls back on the samples, and is therefore made only for commands that use tariffs. */
  workspace(options?: { neverSamples: boolean }): Workspace;
}

export function callOf(terminal: Terminal, language: Language, options: GlobalOptions): Call {
  const { tariffs, data = DEFAULT_DATA, stack, region = DEFAULT_REGION } = options;
  const messenger = new Messenger(terminal, language);
  // The desk stays open for days.
  const today = (): Day => options.today ?? dayInJapan(terminal.now());
  const ledgerFlags =
    stack === undefined ? (data === DEFAULT_DATA ? "" : ` --data ${shellWord(data)}`) : stackFlags(stack, region);
  const workspace: Call["workspace"] = (wanted) => ({
    folders: {
      own: tariffs ?? (wanted?.neverSamples ? "tariffs" : defaultTariffs(messenger)),
      packaged: PACKAGED_TARIFFS,
    },
    place: stack === undefined ? { data } : { stack, region },
    today: today(),
    host: messenger,
    flags: (tariffs === undefined ? "" : ` --tariffs ${shellWord(tariffs)}`) + ledgerFlags,
  });
  return { terminal, messenger, language, say: messenger.say, today: today(), data, workspace };
}

function defaultTariffs(host: JobHost): string {
  if (existsSync(join("tariffs", "areas"))) return "tariffs";
  host.progress({
    en: "Using the sample areas, because there is no folder tariffs/areas here.",
    ja: "この場所には tariffs/areas フォルダーがないため、見本の区域を使います。",
  });
  return PACKAGED_TARIFFS;
}
