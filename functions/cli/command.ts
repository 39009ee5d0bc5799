import { type Message, type Words } from "../core/language.ts";
import { Refusal } from "../core/refusal.ts";
import { type Call } from "./call.ts";

/** A command's result, for a program and for a person. */
export interface Outcome {
  json: unknown;
  text: Message;
  /** Shown as errors. With any, the command exits 1, and still shows its result. */
  failures?: readonly Message[];
  /** Exit 1 with no error. */
  failed?: boolean;
  /** Is done once the result has been shown, since it may take long, or never end. */
  afterwards?(): Promise<void>;
}

export interface OptionSpec {
  flags: string;
  description: Words;
  /** Throws `WrongCall`. `earlier` is the value so far, where the option is given again. */
  parse?(text: string, earlier: never): unknown;
  required?: boolean;
  conflicts?: string;
}

export interface CommandSpec<Options = never> {
  /** The name and its arguments: "calc [area]". */
  usage: string;
  summary: Message;
  options?: OptionSpec[];
  examples: string[];
  /** Undefined where the command has written its own output. */
  run(call: Call, args: string[], options: Options): Promise<Outcome | undefined>;
}

/** A call that is wrong in itself, whatever the files hold. It exits 2. */
export class WrongCall extends Refusal {}
