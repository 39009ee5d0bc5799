import {
  type Language,
  type LocalizedText,
  type Message,
  parseLocaleLanguage,
  type Translate,
} from "../core/localization.ts";
import { Refusal } from "../core/refusal.ts";
import { normaliseUserEnteredText } from "../input/typed-values.ts";
import { type StatisticsSources } from "../operations/run.ts";
import { type JobRuntimeEnvironment } from "../runtime/job-host.ts";
import { type ProxyRouteFinder } from "../statistics/downloading/proxy-route.ts";
import { truncateToScreenWidth } from "./output/tables.ts";

/**
 * The command line's whole access to the outside world. `bin.ts` supplies the real process, and tests supply a fake.
 */
export interface TerminalEnvironment {
  out(text: string): void;
  err(text: string): void;
  env: Record<string, string | undefined>;
  /** The system's locale. On Windows, no environment variable gives it. */
  locale?: string;
  now(): Date;
  /** Opens an address in the user's browser, if there is one. */
  browse?(url: string): Promise<void>;
  /** Finds the proxy for network requests. Absent if requests always go directly. */
  findRoute?: ProxyRouteFinder;
  /** The width of the screen. Absent unless the terminal is interactive and can overwrite a line. */
  columns?: number;
  /** Asks the user a question and returns the answer. Absent if any stream is piped, as in a script. */
  ask?(question: string): Promise<string>;
}

/**
 * Chooses the language from --lang, GENCHO_LANG or the system's locale, in that order. It looks for --lang before the
 * command line is parsed, because help and usage errors need the language too.
 */
export function detectUserLanguage(args: readonly string[], { env, locale }: TerminalEnvironment): Language {
  const flag = args
    .map((arg, index) => (arg === "--lang" ? args[index + 1] : /^--lang=(.*)/.exec(arg)?.[1]))
    .findLast(Boolean);
  const system = env.LC_ALL || env.LC_MESSAGES || env.LANG || locale;
  return parseLocaleLanguage(flag) ?? parseLocaleLanguage(env.GENCHO_LANG) ?? parseLocaleLanguage(system) ?? "en";
}

const ANSI_CLEAR_LINE = "\r\x1b[K";
const WARNING_PREFIX: LocalizedText = { en: "warning: ", ja: "注意：" };
const TASK_PREFIX: LocalizedText = { en: "to do: ", ja: "次にすること：" };
const ERROR_PREFIX: LocalizedText = { en: "error: ", ja: "エラー：" };

/** Prints progress, warnings, errors and questions on standard error, in the user's language. */
export class TerminalReporter implements JobRuntimeEnvironment {
  readonly translate: Translate;
  private readonly terminal: TerminalEnvironment;

  /** True while each progress message overwrites the previous message. */
  private isProgressOnOneLine = false;

  constructor(terminal: TerminalEnvironment, translate: Translate) {
    this.terminal = terminal;
    this.translate = translate;
  }

  /** Runs `work` with its progress on a single line, which is erased when the work ends. Piped output is unaffected. */
  async withSingleLineProgress<T>(work: () => Promise<T>): Promise<T> {
    this.isProgressOnOneLine = this.terminal.columns !== undefined;
    try {
      return await work();
    } finally {
      this.clearProgress();
      this.isProgressOnOneLine = false;
    }
  }

  private clearProgress(): void {
    if (this.isProgressOnOneLine) this.terminal.err(ANSI_CLEAR_LINE);
  }

  reportProgress(message: Message): void {
    const text = this.translate(message);
    // The text is cut to the screen's width, because a line that wraps cannot be overwritten.
    this.terminal.err(
      this.isProgressOnOneLine
        ? ANSI_CLEAR_LINE + truncateToScreenWidth(text, (this.terminal.columns ?? 1) - 1)
        : `${text}\n`,
    );
  }

  warn(message: Message): void {
    this.clearProgress();
    this.terminal.err(`${this.translate(WARNING_PREFIX)}${this.translate(message)}\n`);
  }

  printTask(message: Message): void {
    this.terminal.err(`${this.translate(TASK_PREFIX)}${this.translate(message)}\n`);
  }

  /** Prints an error, with the error prefix on each line that is not indented. */
  printError(message: Message): void {
    this.terminal.err(`${this.translate(message).replace(/^(?! )/gm, this.translate(ERROR_PREFIX))}\n`);
  }

  isOutOfTime(): boolean {
    return false;
  }

  /**
   * Shows `details` and asks whether to continue. Throws a `Refusal` unless the user says yes. If there is no one to
   * ask, as in a script, it continues.
   */
  async confirm(details: Message): Promise<void> {
    const question = this.translate({
      en: "Continue? [y/N] ",
      ja: "続けますか。続けるには y、やめるには n を入力して Enter を押してください：",
    });
    this.clearProgress();
    const answer = await this.terminal.ask?.(`${this.translate(details)}\n${question}`);
    if (answer === undefined || /^(y|yes|はい)$/i.test(normaliseUserEnteredText(answer))) return;
    throw new Refusal({
      en: "Stopped. No price was recorded or published.",
      ja: "中止しました。料金の記録も掲載もしていません。",
    });
  }
}

/** Returns how to reach e-Stat and the customs site: the environment's addresses and application id, and the proxy. */
export function getStatisticsSourceSettings({ env, findRoute }: TerminalEnvironment): StatisticsSources {
  const appId = env.GENCHO_ESTAT_APP_ID?.trim();
  const readEstatAppId = appId ? async (): Promise<string> => appId : undefined;
  return { estatUrl: env.GENCHO_ESTAT_URL, customsUrl: env.GENCHO_CUSTOMS_URL, readEstatAppId, findRoute };
}
