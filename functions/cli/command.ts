import { type Command, InvalidArgumentError, Option } from "commander";
import { parseAmount, parseDay, parseMonth, tidy } from "../input/values.ts";
import type { Day, Month } from "../pricing/calendar.ts";
import type { Amount } from "../pricing/decimal.ts";
import { DEFAULT_REGION } from "../runtime/deployment.ts";
import { implausiblePrice } from "../statistics/contents.ts";
import type { GivenPrices } from "../statistics/fuel-book.ts";
import { parseFuel } from "../statistics/vocabulary.ts";
import type { GlobalOptions, Session } from "./session.ts";

/** A command's result, for a program and for a person. */
export interface Outcome {
  json: unknown;
  text: string;
  /** Exit 1, with the result still shown. */
  failed?: boolean;
}

export interface CommandSpec<Options> {
  /** The name and its arguments: "calc [area]". */
  usage: string;
  summary: string;
  options?: Option[];
  examples: string[];
  /** Undefined where the command has written its own output. */
  run(session: Session, args: string[], options: Options): Promise<Outcome | undefined>;
}

export type Perform = (
  options: GlobalOptions,
  run: (session: Session) => Promise<Outcome | undefined>,
) => Promise<void>;
export type Registration = (program: Command, perform: Perform) => void;

/** A call that is wrong in itself, whatever the files hold. It exits 2. */
export class WrongCall extends Error {}

export function defineCommand<Options extends object = object>(spec: CommandSpec<Options>): Registration {
  return (program, perform) => {
    const command = program.command(spec.usage).description(spec.summary);
    for (const option of spec.options ?? []) command.addOption(option);
    command.addHelpText("after", `\nExamples:\n${spec.examples.map((example) => `  gencho ${example}`).join("\n")}`);
    command.action(() => {
      const options = command.optsWithGlobals<Options & GlobalOptions>();
      return perform(options, (session) => spec.run(session, command.args, options));
    });
  };
}

export function valueOption<T>(
  flags: string,
  description: string,
  parse: (text: string) => T | undefined,
  advice: string,
): Option {
  return new Option(flags, description).argParser((text) => {
    const value = parse(text);
    if (value === undefined) throw new InvalidArgumentError(advice);
    return value;
  });
}

export function monthOption(description = "the meter month"): Option {
  return valueOption<Month>("--month <YYYY-MM>", description, parseMonth, "Give a month, such as 2024-11.");
}

export function dayOption(name: string, description: string): Option {
  return valueOption<Day>(`${name} <YYYY-MM-DD>`, description, parseDay, "Give a day, such as 2024-11-15.");
}

export function amountOption(flags: string, description: string): Option {
  const parse = (text: string): Amount | undefined => parseAmount(text)?.match(/^\d{1,12}(\.\d+)?$/)?.[0];
  return valueOption(flags, description, parse, "Give a number of 0 or more, such as 4.6.");
}

export function wholeOption(flags: string, description: string, least: number, most: number): Option {
  const parse = (text: string): number | undefined =>
    [Number(parseAmount(text))].find((value) => Number.isInteger(value) && value >= least && value <= most);
  return valueOption(flags, description, parse, `Give a whole number from ${least} to ${most}.`);
}

export function fuelOption(): Option {
  const description = "fuel prices in yen a tonne, in place of the statistics: lng=83550,lpg=80000";
  return new Option("--fuel <prices>", description).argParser((text: string, earlier: GivenPrices | undefined) => {
    const given = { ...earlier };
    // A comma before three digits is a thousands separator.
    for (const pair of tidy(text).split(/,(?!\d{3})/)) {
      const [name = "", written = "", extra] = pair.split("=");
      const [fuel, price] = [parseFuel(name), parseAmount(written)];
      if (!fuel || !price || extra !== undefined || fuel in given) {
        throw new InvalidArgumentError("Give lng, lpg, propane or butane once each, as in lng=83550,lpg=80000.");
      }
      const doubt = implausiblePrice(price);
      if (doubt) throw new InvalidArgumentError(doubt);
      given[fuel] = price;
    }
    return given;
  });
}

export function allowRevisedOption(): Option {
  return new Option("--allow-revised", "use revised statistics where there is nothing better; the notice says 参考値");
}

export function stackOptions(): Option[] {
  return [
    new Option("--stack <name>", "work on this deployed stack, with your usual AWS credentials"),
    new Option("--region <region>", `the stack's region (default: ${DEFAULT_REGION})`),
  ];
}
