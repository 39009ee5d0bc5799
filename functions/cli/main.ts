import { CommanderError } from "commander";
import { describeTasksBesideFailures, toTaskJson } from "../adjust/tasks/task.ts";
import { createCommandLineFormatter, createCommandLineTranslator } from "../core/command-line-formatter.ts";
import { joinLines, keepUntranslated, type Message, toEnglishJson } from "../core/localization.ts";
import { describeError, Refusal } from "../core/refusal.ts";
import { type CommandContext, createCommandContext } from "./command-context.ts";
import { type CommandResult, type CommandSpec, CommandUsageError } from "./command-spec.ts";
import { approveCommand } from "./commands/approve.ts";
import { endAreaCommand, exportAreasCommand, importAreasCommand, removeAreaCommand } from "./commands/areas.ts";
import { auditPastPricesCommand } from "./commands/audit.ts";
import { billCommand } from "./commands/bill.ts";
import { siteBundleCommand } from "./commands/bundle.ts";
import { calculatePricesCommand } from "./commands/calc.ts";
import { checkTariffsCommand } from "./commands/check.ts";
import { reviewContractCommand } from "./commands/contract.ts";
import { correctPublishedMonthCommand } from "./commands/correct.ts";
import { deskCommand } from "./commands/desk.ts";
import { exportBackupCommand } from "./commands/export.ts";
import { previewFuelFilesCommand } from "./commands/fuel.ts";
import { importFiguresCommand } from "./commands/import.ts";
import { initProjectCommand } from "./commands/init.ts";
import { letPublishedPriceStandCommand } from "./commands/let-stand.ts";
import { printNoticesCommand } from "./commands/print.ts";
import { pullTariffsCommand, pushTariffsCommand } from "./commands/pull-and-push.ts";
import { recoverMissingFilesCommand } from "./commands/put-back.ts";
import { restoreBackupCommand } from "./commands/restore.ts";
import { retractFigureCommand } from "./commands/retract.ts";
import { priceAndPublishCommand } from "./commands/run.ts";
import { serveSiteCommand } from "./commands/serve.ts";
import { statusCommand } from "./commands/status.ts";
import { changeTaxCommand } from "./commands/tax.ts";
import { withdrawAreaCommand } from "./commands/withdraw.ts";
import { createCommandLineParser } from "./parser.ts";
import { detectUserLanguage, type TerminalEnvironment } from "./terminal.ts";

const CLI_COMMANDS: CommandSpec[] = [
  deskCommand,
  priceAndPublishCommand,
  serveSiteCommand,
  calculatePricesCommand,
  checkTariffsCommand,
  previewFuelFilesCommand,
  importFiguresCommand,
  retractFigureCommand,
  statusCommand,
  approveCommand,
  correctPublishedMonthCommand,
  letPublishedPriceStandCommand,
  billCommand,
  reviewContractCommand,
  auditPastPricesCommand,
  importAreasCommand,
  exportAreasCommand,
  endAreaCommand,
  removeAreaCommand,
  changeTaxCommand,
  pullTariffsCommand,
  pushTariffsCommand,
  withdrawAreaCommand,
  printNoticesCommand,
  siteBundleCommand,
  exportBackupCommand,
  restoreBackupCommand,
  recoverMissingFilesCommand,
  initProjectCommand,
];

/**
 * Runs the `gencho` command line. Returns the exit code: 0 for success, 1 for a refusal or a failure, and 2 for a usage
 * error.
 */
export async function main(args: string[], terminal: TerminalEnvironment): Promise<number> {
  const language = detectUserLanguage(args, terminal);
  let exitCode = 0;
  const program = createCommandLineParser(
    CLI_COMMANDS,
    terminal,
    createCommandLineTranslator(language),
    async (spec, operands, options) => {
      const context = createCommandContext(terminal, language, options);
      try {
        // The cast is safe, because the parser has given each option the type that the command's spec declares.
        const result = await spec.run(context, operands, options as never);
        for (const failure of result?.failures ?? []) context.reporter.printError(failure);
        if (!result) return;
        printResult(result, context, options.json);
        exitCode = result.failed || result.failures?.length ? 1 : 0;
        await result.runAfterOutput?.();
      } catch (error) {
        context.reporter.printError(describeCommandError(error, terminal));
        exitCode = error instanceof CommandUsageError ? 2 : 1;
      }
    },
  );

  try {
    await program.parseAsync(args, { from: "user" });
    return exitCode;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    throw error;
  }
}

function printResult(
  { json, text, tasks, failures = [] }: CommandResult,
  context: CommandContext,
  asJson?: boolean,
): void {
  const { terminal, reporter, today, flags } = context;
  const fields = tasks ? Object.assign({}, json, { tasks: tasks.map((task) => toTaskJson(task, today)) }) : json;
  terminal.out(`${asJson ? toEnglishJson(fields, createCommandLineFormatter(flags)) : reporter.translate(text)}\n`);
  for (const message of describeTasksBesideFailures(tasks ?? [], failures, today)) reporter.printTask(message);
}

/** Describes a thrown error for the user. With GENCHO_DEBUG set, gives the stack trace instead. */
function describeCommandError(error: unknown, { env }: TerminalEnvironment): Message {
  if (env.GENCHO_DEBUG && error instanceof Error) return keepUntranslated(error.stack ?? error.message);
  if (error instanceof Refusal) return error.reason;
  return joinLines(describeError(error), {
    en: "It is safe to run the command again. Set GENCHO_DEBUG=1 to see the stack trace.",
    ja: "同じ操作をもう一度実行しても、二重に記録されることはありません。",
  });
}
