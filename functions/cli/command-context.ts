import { existsSync } from "node:fs";
import { userInfo } from "node:os";
import { join } from "node:path";
import { type Day, toDayInJapan } from "../core/calendar.ts";
import { createCommandLineTranslator, quoteShellArgument } from "../core/command-line-formatter.ts";
import { keepTruthy } from "../core/lists.ts";
import { type Language } from "../core/localization.ts";
import { createLocalStorageBackend, createStackStorageBackend } from "../operations/storage/storage.ts";
import { type Workspace } from "../operations/workspace.ts";
import { DEFAULT_AWS_REGION, formatStackCommandFlags } from "../runtime/deployment.ts";
import { PACKAGED_TARIFFS } from "../runtime/installation.ts";
import { type JobRuntimeEnvironment } from "../runtime/job-host.ts";
import { type TerminalEnvironment, TerminalReporter } from "./terminal.ts";

export const DEFAULT_DATA_FOLDER = ".gencho";

/** The parsed flags that decide where a command works, on which day, as whom, and how it prints its result. */
export interface GlobalCommandOptions {
  tariffs?: string;
  data?: string;
  today?: Day;
  json?: boolean;
  stack?: string;
  region?: string;
  by?: string;
}

/** Everything that a command needs during one invocation of `gencho`, apart from its own arguments. */
export interface CommandContext {
  terminal: TerminalEnvironment;
  reporter: TerminalReporter;
  language: Language;
  today: Day;
  dataFolder: string;
  /**
   * The flags to append to a suggested command so that it finds the same tariffs and ledger, such as " --data other".
   */
  flags: string;
  /**
   * The name of whoever is acting, for the ledger. Undefined if the account has no login name and --by was not given.
   */
  person: string | undefined;
  /**
   * Creates the workspace that operations take. It prints a message when it falls back on the sample tariffs, so only
   * commands that use tariffs should call it. `neverSamples` turns that fallback off.
   */
  createWorkspace(options?: { neverSamples: boolean }): Workspace;
}

export function createCommandContext(
  terminal: TerminalEnvironment,
  language: Language,
  options: GlobalCommandOptions,
): CommandContext {
  const { GENCHO_HOME: home } = terminal.env;
  const defaultDataFolder = home ? join(home, DEFAULT_DATA_FOLDER) : DEFAULT_DATA_FOLDER;
  const { tariffs, data = defaultDataFolder, stack, region = DEFAULT_AWS_REGION } = options;
  const flags = keepTruthy(
    tariffs !== undefined && ` --tariffs ${quoteShellArgument(tariffs)}`,
    stack === undefined && data !== defaultDataFolder && ` --data ${quoteShellArgument(data)}`,
    stack !== undefined && formatStackCommandFlags(stack, region),
  ).join("");
  const reporter = new TerminalReporter(terminal, createCommandLineTranslator(language, flags));
  // The day is read afresh each time, because the desk stays open for days.
  const getToday = (): Day => options.today ?? toDayInJapan(terminal.now());

  const person = options.by ?? findLoginName(terminal);

  const chooseTariffFolder = (neverSamples?: boolean): string => {
    const mustNotUseSamples = home || neverSamples || stack !== undefined;
    return tariffs ?? (mustNotUseSamples ? join(home ?? "", "tariffs") : chooseDefaultTariffFolder(reporter));
  };

  const createWorkspace: CommandContext["createWorkspace"] = (workspaceOptions) => ({
    folders: { own: chooseTariffFolder(workspaceOptions?.neverSamples), packaged: PACKAGED_TARIFFS },
    storage:
      stack === undefined
        ? createLocalStorageBackend(data)
        : createStackStorageBackend(stack, region, terminal.findRoute),
    today: getToday(),
    host: reporter,
    now: () => terminal.now(),
    person,
  });
  return { terminal, reporter, language, today: getToday(), dataFolder: data, flags, person, createWorkspace };
}

function findLoginName({ env }: TerminalEnvironment): string | undefined {
  try {
    return env.USER ?? env.USERNAME ?? userInfo().username;
  } catch {
    return undefined;
  }
}

/** Returns ./tariffs if it has an `areas` folder. Otherwise returns the packaged samples, and tells the user so. */
function chooseDefaultTariffFolder(host: JobRuntimeEnvironment): string {
  if (existsSync(join("tariffs", "areas"))) return "tariffs";
  host.reportProgress({
    en: "Using the sample areas, because there is no folder tariffs/areas here.",
    ja: "この場所には tariffs/areas フォルダーがないため、見本の区域を使います。",
  });
  return PACKAGED_TARIFFS;
}
