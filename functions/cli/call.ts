import { existsSync } from "node:fs";
import { userInfo } from "node:os";
import { join } from "node:path";
import { type Day, dayInJapan } from "../core/calendar.ts";
import { sayIn, shellWord } from "../core/command-voice.ts";
import { type Language } from "../core/language.ts";
import { present } from "../core/lists.ts";
import { onStack, onThisComputer } from "../operations/stores/stores.ts";
import { type Signature, type Workspace } from "../operations/workspace.ts";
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
  by?: string;
}

/** One call of the command. */
export interface Call {
  terminal: Terminal;
  messenger: Messenger;
  language: Language;

  today: Day;
  data: string;
  /** What a suggested command needs in order to find the same tariffs and ledger. */
  flags: string;
  /** Undefined for an account with no name, unless --by gives one. */
  sign(): Signature | undefined;
  /** Says so where it falls back on the samples, and is therefore made only for commands that use tariffs. */
  workspace(options?: { neverSamples: boolean }): Workspace;
}

export function callOf(terminal: Terminal, language: Language, options: GlobalOptions): Call {
  const { GENCHO_HOME: home } = terminal.env;
  const usualData = home ? join(home, DEFAULT_DATA) : DEFAULT_DATA;
  const { tariffs, data = usualData, stack, region = DEFAULT_REGION } = options;
  const flags = present(
    tariffs !== undefined && ` --tariffs ${shellWord(tariffs)}`,
    stack === undefined && data !== usualData && ` --data ${shellWord(data)}`,
    stack !== undefined && stackFlags(stack, region),
  ).join("");
  const messenger = new Messenger(terminal, sayIn(language, flags));
  // The desk stays open for days.
  const today = (): Day => options.today ?? dayInJapan(terminal.now());

  const sign: Call["sign"] = () => {
    const by = options.by ?? loginName(terminal);
    return by === undefined ? undefined : { by, at: terminal.now().toISOString() };
  };

  const workspace: Call["workspace"] = (wanted) => ({
    folders: {
      own:
        tariffs ??
        (home || wanted?.neverSamples || stack !== undefined ? join(home ?? "", "tariffs") : defaultTariffs(messenger)),
      packaged: PACKAGED_TARIFFS,
    },
    storage: stack === undefined ? onThisComputer(data) : onStack(stack, region, terminal.findRoute),
    today: today(),
    host: messenger,
    sign,
  });
  return { terminal, messenger, language, today: today(), data, flags, sign, workspace };
}

function loginName({ env }: Terminal): string | undefined {
  try {
    return env.USER ?? env.USERNAME ?? userInfo().username;
  } catch {
    return undefined;
  }
}

function defaultTariffs(host: JobHost): string {
  if (existsSync(join("tariffs", "areas"))) return "tariffs";
  host.progress({
    en: "Using the sample areas, because there is no folder tariffs/areas here.",
    ja: "この場所には tariffs/areas フォルダーがないため、見本の区域を使います。",
  });
  return PACKAGED_TARIFFS;
}
