import { type Language, languageOf, type Say, type Words } from "../core/language.ts";
import { Refusal } from "../core/refusal.ts";
import { tidy } from "../input/values.ts";
import { type RunRequest } from "../operations/run.ts";
import { type JobHost } from "../runtime/job-host.ts";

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

const WARNING: Words = { en: "warning: ", ja: "注意：" };
const ERROR: Words = { en: "error: ", ja: "エラー：" };

/** Speaks to the person at the terminal, in her language, on standard error. */
export class Messenger implements JobHost {
  readonly say: Say;
  private readonly terminal: Terminal;

  constructor(terminal: Terminal, language: Language) {
    this.terminal = terminal;
    this.say = (words) => words[language];
  }

  progress(message: Words): void {
    this.terminal.err(`${this.say(message)}\n`);
  }

  warn(message: Words): void {
    this.terminal.err(`${this.say(WARNING)}${this.say(message)}\n`);
  }

  fail(message: Words): void {
    this.terminal.err(`${this.say(message).replace(/^(?! )/gm, this.say(ERROR))}\n`);
  }

  outOfTime(): boolean {
    return false;
  }

  /** Goes on only if the person says yes. A script is never asked. */
  async confirm(matter: string): Promise<void> {
    const question = this.say({
      en: "Go on? [y/N] ",
      ja: "続けますか。続けるには y、やめるには n を入力して Enter を押してください：",
    });
    const answer = await this.terminal.ask?.(`${matter}\n${question}`);
    if (answer === undefined || /^(y|yes|はい)$/i.test(tidy(answer))) return;
    throw new Refusal({
      en: "Stopped. No price was recorded or published.",
      ja: "中止しました。料金の記録も掲載もしていません。",
    });
  }
}

export function sourceAddresses({ env }: Terminal): NonNullable<RunRequest["fetch"]> {
  return { estatUrl: env.GENCHO_ESTAT_URL, customsUrl: env.GENCHO_CUSTOMS_URL };
}
