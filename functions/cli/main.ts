import { Command, CommanderError } from "commander";
import { messageOf, Refusal } from "../pricing/refusal.ts";
import { dayOption, type Perform, WrongCall } from "./command.ts";
import { approve } from "./commands/approve.ts";
import { audit } from "./commands/audit.ts";
import { bill } from "./commands/bill.ts";
import { calc } from "./commands/calc.ts";
import { check } from "./commands/check.ts";
import { contract } from "./commands/contract.ts";
import { correct } from "./commands/correct.ts";
import { exportCommand } from "./commands/export.ts";
import { fuel } from "./commands/fuel.ts";
import { importCommand } from "./commands/import.ts";
import { init } from "./commands/init.ts";
import { restore } from "./commands/restore.ts";
import { run } from "./commands/run.ts";
import { serve } from "./commands/serve.ts";
import { status } from "./commands/status.ts";
import { MANIFEST } from "./installation.ts";
import { DEFAULT_DATA, Session, type Terminal } from "./session.ts";

const COMMANDS = [
  run,
  serve,
  calc,
  check,
  fuel,
  importCommand,
  status,
  approve,
  correct,
  bill,
  contract,
  audit,
  exportCommand,
  restore,
  init,
];

/** Returns the exit code: 0 done, 1 refused or failed, 2 a wrong call. */
export async function main(args: string[], terminal: Terminal): Promise<number> {
  let exitCode = 0;
  const perform: Perform = async (options, work) => {
    const session = new Session(terminal, options);
    try {
      const outcome = await work(session);
      if (outcome) terminal.out(`${options.json ? JSON.stringify(outcome.json, null, 2) : outcome.text}\n`);
      exitCode = outcome?.failed ? 1 : 0;
    } catch (error) {
      session.fail(explain(error, terminal));
      exitCode = error instanceof WrongCall ? 2 : 1;
    }
  };

  const program = new Command("gencho")
    .description("Prices and publishes the monthly fuel cost adjustment (原料費調整) of gas retailers.")
    .version(MANIFEST.version)
    .option("--tariffs <dir>", "the tariff folder (default: ./tariffs where there is one, else the samples)")
    .option("--data <dir>", "holds the local ledger and site", DEFAULT_DATA)
    .addOption(dayOption("--today", "act as on this day; later releases are then unseen"))
    .option("--json", "give the result as JSON")
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ writeOut: terminal.out, writeErr: terminal.err })
    .showHelpAfterError("Add --help to see the options and some examples.")
    .addHelpText("after", "\nExamples:\n  gencho run --allow-revised\n  gencho calc ozora --month 2024-11")
    .exitOverride();
  for (const register of COMMANDS) register(program, perform);

  try {
    await program.parseAsync(args, { from: "user" });
    return exitCode;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    throw error;
  }
}

function explain(error: unknown, { env }: Terminal): string {
  if (env.GENCHO_DEBUG && error instanceof Error) return error.stack ?? error.message;
  if (error instanceof Refusal || error instanceof WrongCall) return error.message;
  return `${messageOf(error)}\nIt is safe to run the command again. GENCHO_DEBUG=1 shows where this arose.`;
}
