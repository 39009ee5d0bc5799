import { type Task } from "../adjust/tasks/task.ts";
import { type LocalizedText, type Message } from "../core/localization.ts";
import { Refusal } from "../core/refusal.ts";
import { type CommandContext } from "./command-context.ts";

/** What a command returns: `json` is printed under --json, and `text` is printed otherwise. */
export interface CommandResult {
  json: unknown;
  text: Message;
  /** What a person has to do now. The tasks are printed after the result, as warnings, and are added to its JSON. */
  tasks?: readonly Task[];
  /** Errors to print. If there are any, the command still prints its result, and then exits with code 1. */
  failures?: readonly Message[];
  /** Makes the command exit with code 1 without printing an error, as when an audit finds a difference. */
  failed?: boolean;
  /** Does work that has to wait until the result is printed, because it may take long or never end. */
  runAfterOutput?(): Promise<void>;
}

/** Describes one flag of a command, such as `--month <YYYY-MM>`. */
export interface CommandOptionSpec {
  flags: string;
  description: LocalizedText;
  /**
   * Parses the flag's value, and throws `CommandUsageError` if it is invalid. When the flag is repeated,
   * `previousValue` is what its earlier occurrences gave.
   */
  parse?(text: string, previousValue: never): unknown;
  required?: boolean;
  /** The camelCase name of another option that cannot be given together with this option. */
  conflicts?: string;
}

/** Describes one command of `gencho`: its help text, its options and what it does. */
export interface CommandSpec<Options = never> {
  /** The command's name and its arguments, such as "calc [area]". */
  usage: string;
  summary: Message;
  options?: CommandOptionSpec[];
  examples: string[];
  /** Carries out the command. Returns undefined if the command has already written its own output. */
  run(context: CommandContext, args: string[], options: Options): Promise<CommandResult | undefined>;
}

/** A mistake in what was typed on the command line, rather than in a file. The command exits with code 2. */
export class CommandUsageError extends Refusal {}
