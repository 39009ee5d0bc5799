import { type ChangePlan } from "../adjust/change-plan.ts";
import { describeRemedy, joinLines, joinParagraphs, type LocalizedText, type Message } from "../core/localization.ts";
import { describeColumnInterpretations } from "../input/tables/report/column-readings.ts";
import { type ChangeKind, type ChangeRequest } from "../operations/changes/change-request.ts";
import {
  applyChange,
  type ChangeConfirmation,
  type ChangePlanOfKind,
  planChange,
} from "../operations/changes/plan-and-apply.ts";
import { tabulatePriceChanges } from "../operations/changes/price-change-table.ts";
import { type Workspace } from "../operations/workspace.ts";
import { type CommandContext } from "./command-context.ts";
import { type CommandOptionSpec, type CommandResult, CommandUsageError } from "./command-spec.ts";
import { AWS_STACK_OPTIONS, defineOption, defineReasonOption } from "./options.ts";
import { buildTerminalTable } from "./output/tables.ts";

// What every command that changes something shares: its flags, and the way from a request to its plan and its result.

export interface ChangeCommandOptions {
  dryRun?: boolean;
  /** The fingerprint that a dry run printed. The command refuses if the plan no longer matches it. */
  expect?: string;
  yes?: boolean;
  json?: boolean;
  reason?: string;
}

export const AUTHOR_NAME_OPTION = defineOption("--by <name>", {
  en: "who does this, for the ledger (default: your login name)",
  ja: "台帳に残す担当者名（省略するとログイン名）",
});

export const EXPECT_FINGERPRINT_OPTION = defineOption("--expect <fingerprint>", {
  en: "refuse if the plan is no longer the one that was shown with this fingerprint",
  ja: "確認したときから内容が変わっていれば、実行しない",
});

export const TARIFF_EDIT_REASON_OPTION = defineReasonOption({ en: "why, for the history", ja: "履歴に残す理由" });

export const CHANGE_COMMAND_OPTIONS: CommandOptionSpec[] = [
  defineOption("--dry-run", { en: "show the plan, and change nothing", ja: "内容を表示するだけで、何も変更しない" }),
  EXPECT_FINGERPRINT_OPTION,
  defineOption("--yes", { en: "at a terminal, do not ask first", ja: "実行前の確認を省く" }),
  AUTHOR_NAME_OPTION,
  ...AWS_STACK_OPTIONS,
];

/** How one command shows its own kind of plan. */
export interface ChangePlanCliPresenter<Kind extends ChangeKind> {
  /** Describes the plan's details, as what would be done or as what has been done. */
  describe(plan: ChangePlanOfKind<Kind>, isDone: boolean): Message;
  /** Gives the command's own JSON fields. */
  toJson(plan: ChangePlanOfKind<Kind>): object;
  /** Lists the warnings that only make sense on the command line, because they name its flags. */
  listWarnings?(plan: ChangePlanOfKind<Kind>): Message[];
  /** Lists the errors that the plan itself reports, such as an area of a bulk request that had to be left out. */
  listFailures?(plan: ChangePlanOfKind<Kind>): Message[];
}

/**
 * Shows a request's plan under --dry-run, and otherwise applies it. A person at a terminal is asked about each doubt,
 * unless --yes or --expect shows that they have seen it. A script is warned.
 */
export async function runChangeCommand<Request extends ChangeRequest>(
  { terminal, reporter }: CommandContext,
  workspace: Workspace,
  request: Request,
  { dryRun = false, expect, yes, json, reason }: ChangeCommandOptions,
  { describe, toJson, listWarnings, listFailures }: ChangePlanCliPresenter<Request["kind"]>,
): Promise<CommandResult> {
  type Plan = ChangePlanOfKind<Request["kind"]>;
  const buildJson = (plan: Plan, filesWritten: number): object => {
    const { fingerprint, doubts, priceChanges, columns } = plan;
    return { ...toJson(plan), fingerprint, dryRun, filesWritten, doubts, priceChanges, columns };
  };
  const describePlan = (plan: Plan): Message =>
    joinParagraphs(
      describeColumnInterpretations(plan.columns ?? []),
      describe(plan, false),
      ...describePriceChanges(plan),
    );

  if (dryRun) {
    const plan = await planChange(workspace, request, expect);
    const doubts = plan.doubts.map(({ message }) => message);
    for (const warning of [...plan.warnings, ...(listWarnings?.(plan) ?? []), ...(json ? doubts : [])])
      reporter.warn(warning);
    const text = joinParagraphs(describePlan(plan), ...doubts, describeHowToApplyDryRun(plan));
    return { json: buildJson(plan, 0), text, failures: listFailures?.(plan) };
  }

  let confirmation: ChangeConfirmation = { fingerprint: expect, reason };
  if (terminal.ask && !yes && expect === undefined) {
    const plan = await planChange(workspace, request);
    for (const warning of plan.warnings) reporter.warn(warning);
    for (const [index, { message }] of plan.doubts.entries())
      await reporter.confirm(joinParagraphs(index === 0 && describePlan(plan), message));
    confirmation = { fingerprint: plan.fingerprint, confirmedDoubts: plan.doubts.map(({ id }) => id), reason };
  }
  const { plan, filesWritten, failures, tasks, needsDeployment } = await applyChange(workspace, request, confirmation);
  for (const warning of listWarnings?.(plan) ?? []) reporter.warn(warning);
  const text = joinLines(describe(plan, true), needsDeployment && !plan.changesNothing && describeRemedy("deploy"));
  return { json: buildJson(plan, filesWritten), text, failures, tasks };
}

function describePriceChanges({ priceChanges }: ChangePlan): Message[] {
  return tabulatePriceChanges(priceChanges).map(({ title, headings, rows, omission }) =>
    joinLines(title, buildTerminalTable([headings, ...rows]), omission),
  );
}

function describeHowToApplyDryRun({ fingerprint, changesNothing }: ChangePlan): LocalizedText {
  if (changesNothing) return { en: "Nothing was written, and nothing would change.", ja: "変更するものはありません。" };
  return {
    en: `Nothing was written. To apply exactly this, replace --dry-run with --expect ${fingerprint}.`,
    ja: `確認だけのため、何も変更していません。この内容で実行するには、--dry-run を --expect ${fingerprint} に替えてください。`,
  };
}

/** Creates the workspace for a decision that the ledger must attribute to a person. */
export function createWorkspaceWithAuthor({ person, createWorkspace }: CommandContext): Workspace {
  if (person) return createWorkspace();
  throw new CommandUsageError({
    en: "This account has no login name. Say who decides with --by.",
    ja: "ログイン名が分かりません。担当者名を --by で指定してください。",
  });
}
