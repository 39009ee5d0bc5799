import { CommanderError } from "commander";
import { commandVoice, sayIn } from "../core/command-voice.ts";
import { type Message, neutralJson, onLines, verbatim } from "../core/language.ts";
import { Refusal, reasonOf } from "../core/refusal.ts";
import { callOf } from "./call.ts";
import { type CommandSpec, WrongCall } from "./command.ts";
import { approve } from "./commands/approve.ts";
import { areasEnd, areasExport, areasImport } from "./commands/areas.ts";
import { audit } from "./commands/audit.ts";
import { bill } from "./commands/bill.ts";
import { bundle } from "./commands/bundle.ts";
import { calc } from "./commands/calc.ts";
import { check } from "./commands/check.ts";
import { contract } from "./commands/contract.ts";
import { correct } from "./commands/correct.ts";
import { deskCommand } from "./commands/desk.ts";
import { exportCommand } from "./commands/export.ts";
import { fuel } from "./commands/fuel.ts";
import { importCommand } from "./commands/import.ts";
import { init } from "./commands/init.ts";
import { printCommand } from "./commands/print.ts";
import { putBackCommand } from "./commands/put-back.ts";
import { restore } from "./commands/restore.ts";
import { retract } from "./commands/retract.ts";
import { run } from "./commands/run.ts";
import { serve } from "./commands/serve.ts";
import { status } from "./commands/status.ts";
import { withdraw } from "./commands/withdraw.ts";
import { parserFor } from "./parser.ts";
import { languageFor, type Terminal } from "./terminal.ts";

const COMMANDS: CommandSpec[] = [
  deskCommand,
  run,
  serve,
  calc,
  check,
  fuel,
  importCommand,
  retract,
  status,
  approve,
  correct,
  bill,
  contract,
  audit,
  areasImport,
  areasExport,
  areasEnd,
  withdraw,
  printCommand,
  bundle,
  exportCommand,
  restore,
  putBackCommand,
  init,
];

/** Returns the exit code: 0 done, 1 refused or failed, 2 a wrong call. */
export async function main(args: string[], terminal: Terminal): Promise<number> {
  const language = languageFor(args, terminal);
  let exitCode = 0;
  const program = parserFor(COMMANDS, terminal, sayIn(language), async (spec, operands, options) => {
    const call = callOf(terminal, language, options);
    try {
      // The parser has given each of the command's options the type that its spec declares.
      const outcome = await spec.run(call, operands, options as never);
      for (const failure of outcome?.failures ?? []) call.messenger.fail(failure);
      if (!outcome) return;
      const result = options.json
        ? neutralJson(outcome.json, commandVoice(call.flags))
        : call.messenger.say(outcome.text);
      terminal.out(`${result}\n`);
      exitCode = outcome.failed || outcome.failures?.length ? 1 : 0;
      await outcome.afterwards?.();
    } catch (error) {
      call.messenger.fail(explain(error, terminal));
      exitCode = error instanceof WrongCall ? 2 : 1;
    }
  });

  try {
    await program.parseAsync(args, { from: "user" });
    return exitCode;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    throw error;
  }
}

function explain(error: unknown, { env }: Terminal): Message {
  if (env.GENCHO_DEBUG && error instanceof Error) return verbatim(error.stack ?? error.message);
  if (error instanceof Refusal) return error.reason;
  return onLines(reasonOf(error), {
    en: "It is safe to run the command again. GENCHO_DEBUG=1 shows where this arose.",
    ja: "同じ操作をもう一度実行しても、二重に記録されることはありません。",
  });
}
