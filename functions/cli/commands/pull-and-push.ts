import {
  formatCountWithNoun,
  indentUnderHeading,
  joinLines,
  joinParagraphs,
  joinWithCommas,
  keepUntranslated,
  type LocalizedText,
  type Message,
  prefixWithLabel,
} from "../../core/localization.ts";
import { type ChangePlanOfKind } from "../../operations/changes/plan-and-apply.ts";
import { pullTariffFolder } from "../../operations/project/pull-and-push.ts";
import {
  CHANGE_COMMAND_OPTIONS,
  type ChangeCommandOptions,
  runChangeCommand,
  TARIFF_EDIT_REASON_OPTION,
} from "../change-command.ts";
import { type CommandOptionSpec, type CommandSpec } from "../command-spec.ts";
import { AWS_STACK_OPTIONS } from "../options.ts";

function requireStackOption(options: readonly CommandOptionSpec[]): CommandOptionSpec[] {
  return options.map((option) => (option.flags.startsWith("--stack") ? { ...option, required: true } : option));
}

export const pullTariffsCommand: CommandSpec = {
  usage: "pull",
  summary: {
    en: "Write the tariff folder in a stack's ledger to this computer. Your own edits are kept.",
    ja: "AWSの台帳にある料金表を、このパソコンのフォルダーに書き出します。手元の変更は残します。",
  },
  options: requireStackOption(AWS_STACK_OPTIONS),
  examples: ["pull --stack Gencho"],

  async run({ createWorkspace }) {
    const result = await pullTariffFolder(createWorkspace());
    const { written, removed, kept } = result;
    const text = joinLines(
      {
        en: `Wrote ${formatCountWithNoun(written.length, "file")}, and removed ${removed.length}.`,
        ja: `${written.length}件のファイルを書き込み、${removed.length}件を削除しました。`,
      },
      kept.length > 0 &&
        prefixWithLabel(
          { en: "Changed only here, and not yet pushed", ja: "手元だけで変更されているもの" },
          joinWithCommas(kept),
        ),
    );
    return { json: result, text };
  },
};

export const pushTariffsCommand: CommandSpec<ChangeCommandOptions> = {
  usage: "push",
  summary: {
    en: "Check this computer's tariff folder, and put it in force on a stack with people.",
    ja: "このパソコンの料金表を点検して、AWSの台帳に反映します。",
  },
  options: [TARIFF_EDIT_REASON_OPTION, ...requireStackOption(CHANGE_COMMAND_OPTIONS)],
  examples: ["push --stack Gencho --dry-run", "push --stack Gencho --reason 4月の料金改定"],

  run: (context, _, options) =>
    runChangeCommand(context, context.createWorkspace(), { kind: "push" }, options, {
      describe: describeTariffFilePush,
      toJson: ({ details: { files } }) => ({ files }),
    }),
};

const FILE_STATUS_LABELS = {
  added: { en: "added", ja: "追加" },
  changed: { en: "changed", ja: "変更" },
  removed: { en: "removed", ja: "削除" },
} satisfies Record<string, LocalizedText>;

function describeTariffFilePush({ details: { files, summaries } }: ChangePlanOfKind<"push">, isDone: boolean): Message {
  if (files.length === 0) return { en: "The ledger already has these files.", ja: "台帳の内容と同じです。" };
  const describeFile = ({ name, status }: (typeof files)[number], position: number): Message =>
    indentUnderHeading(
      prefixWithLabel(keepUntranslated(name), FILE_STATUS_LABELS[status]),
      (status === "changed" ? (summaries[position]?.lines ?? []) : []).map(keepUntranslated),
    );
  return joinParagraphs(joinLines(...files.map(describeFile)), {
    en: `${isDone ? "Pushed" : "Would push"} ${formatCountWithNoun(files.length, "file")}.`,
    ja: `${files.length}件のファイルを${isDone ? "反映しました" : "反映します"}。`,
  });
}
