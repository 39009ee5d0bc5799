import { type Language, languageOf, type Message, type Say, type Words } from "../core/language.ts";
import { Refusal } from "../core/refusal.ts";
import { tidy } from "../input/values.ts";
import { type RunRequest } from "../operations/run.ts";
import { type JobHost } from "../runtime/job-host.ts";
import { type FindRoute } from "../statistics/route.ts";
import { clipped } from "./text/layout.ts";

/** All that the command has of the world around it. */
export interface Terminal {
  out(text: string): void;
  err(text: string): void;
  env: Record<string, string | undefined>;
  /** The system's own, which on Windows no variable shows. */
  locale?: string;
  now(): Date;
  /** Shows an address in the person's browser, if there is one. */
  browse?(url: string): Promise<void>;
  /** Absent where requests go directly. */
  findRoute?: FindRoute;
  /** The width of the screen. Absent where standard error is not one, and so no line can be written over. */
  columns?: number;
  /** Asks a person, and gives the answer. Absent where a script is calling. */
  ask?(question: string): Promise<string>;
}

/** Help and faults of the call need the language too, so --lang is looked for before the call is parsed. */
export function languageFor(args: readonly string[], { env, locale }: Terminal): Language {
  const flag = args
    .map((arg, at) => (arg === "--lang" ? args[at + 1] : /^--lang=(.*)/.exec(arg)?.[1]))
    .findLast(Boolean);
  const system = env.LC_ALL || env.LC_MESSAGES || env.LANG || locale;
  return languageOf(flag) ?? languageOf(env.GENCHO_LANG) ?? languageOf(system) ?? "en";
}

const CLEAR_LINE = "\r\x1b[K";
const WARNING: Words = { en: "warning: ", ja: "注意：" };
const ERROR: Words = { en: "error: ", ja: "エラー：" };

/** Speaks to the person at the terminal, in her language, on standard error. */
export class Messenger implements JobHost {
  readonly say: Say;
  private readonly terminal: Terminal;

  /** True while each piece of progress takes the place of the last. */
  private isOnOneLine = false;

  constructor(terminal: Terminal, say: Say) {
    this.terminal = terminal;
    this.say = say;
  }

  /** On a screen, the work's progress stays on one line, which is gone when it ends. */
  async onOneLine<T>(work: () => Promise<T>): Promise<T> {
    this.isOnOneLine = this.terminal.columns !== undefined;
    try {
      return await work();
    } finally {
      this.clearProgress();
      this.isOnOneLine = false;
    }
  }

  private clearProgress(): void {
    if (this.isOnOneLine) this.terminal.err(CLEAR_LINE);
  }

  progress(message: Message): void {
    const text = this.say(message);
    // A line that wraps could not be written over.
    this.terminal.err(this.isOnOneLine ? CLEAR_LINE + clipped(text, (this.terminal.columns ?? 1) - 1) : `${text}\n`);
  }

  warn(message: Message): void {
    this.clearProgress();
    this.terminal.err(`${this.say(WARNING)}${this.say(message)}\n`);
  }

  fail(message: Message): void {
    this.terminal.err(`${this.say(message).replace(/^(?! )/gm, this.say(ERROR))}\n`);
  }

  outOfTime(): boolean {
    return false;
  }

  /** Goes on only if the person says yes. A script is never asked. */
  async confirm(matter: Message): Promise<void> {
    const question = this.say({
      en: "Go on? [y/N] ",
      ja: "続けますか。続けるには y、やめるには n を入力して Enter を押してください：",
    });
    this.clearProgress();
    const answer = await this.terminal.ask?.(`${this.say(matter)}\n${question}`);
    if (answer === undefined || /^(y|yes|はい)$/i.test(tidy(answer))) return;
    throw new Refusal({
      en: "Stopped. No price was recorded or published.",
      ja: "中止しました。料金の記録も掲載もしていません。",
    });
  }
}

export function sourceAddresses({ env, findRoute }: Terminal): NonNullable<RunRequest["fetch"]> {
  return { estatUrl: env.GENCHO_ESTAT_URL, customsUrl: env.GENCHO_CUSTOMS_URL, findRoute };
}
