import { Command, InvalidArgumentError, Option } from "commander";
import { type LocalizedText, type Message, type Translate } from "../core/localization.ts";
import { catchRefusal, Refusal } from "../core/refusal.ts";
import { PACKAGE_MANIFEST } from "../runtime/installation.ts";
import { type GlobalCommandOptions } from "./command-context.ts";
import { type CommandOptionSpec, type CommandSpec } from "./command-spec.ts";
import { GLOBAL_CLI_OPTIONS } from "./options.ts";
import { measureTerminalWidth } from "./output/text-width.ts";
import { type TerminalEnvironment } from "./terminal.ts";

// Sets up the commander library to parse gencho's command line, with help and errors in the user's language.

type CommandExecutor = (spec: CommandSpec, args: string[], options: GlobalCommandOptions) => Promise<void>;

/** The Japanese for commander's help headings, and for the placeholders in gencho's usage lines, such as <area>. */
const HELP_TRANSLATIONS_JA: Record<string, string> = {
  "Usage:": "使い方：",
  "Options:": "オプション：",
  "Global Options:": "共通のオプション：",
  "Commands:": "コマンド：",
  options: "オプション",
  command: "コマンド",
  area: "区域",
  file: "ファイル",
  files: "ファイル",
  dir: "フォルダー",
  name: "名前",
  names: "名前",
  number: "番号",
  text: "文章",
  prices: "価格",
  stage: "段階",
  region: "リージョン",
  fingerprint: "確認番号",
};

/** The help text of each word that groups subcommands, such as `areas` in `areas import`. */
const COMMAND_GROUP_SUMMARIES: Record<string, LocalizedText> = {
  areas: {
    en: "Import or export every area as one area sheet.",
    ja: "全区域の料金表を、1枚の表で取り込んだり書き出したりします。",
  },
};

/** Patterns that turn commander's English error messages into Japanese. */
const PARSER_ERROR_TRANSLATIONS_JA: [english: RegExp, japanese: string][] = [
  [/^error: unknown command '(.*)'/, "エラー：「$1」というコマンドはありません。"],
  [/^error: unknown option '(.*)'/, "エラー：「$1」というオプションはありません。"],
  [/^error: required option '(.*)' not specified/, "エラー：$1 を指定してください。"],
  [/^error: option '(.*)' argument missing/, "エラー：$1 の値がありません。"],
  [/^error: missing required argument '(.*)'/, "エラー：$1を指定してください。"],
  [/^error: option '(\S*).*?' argument '(.*)' is invalid\. /s, "エラー：$1 の値「$2」は使えません。"],
  [/^error: option '(.*)' cannot be used with option '(.*)'/, "エラー：$1 と $2 は、同時には指定できません。"],
  [/^error: too many arguments.*/, 'エラー：余分な指定があります。空白を含む名前は、" " で囲んでください。'],
  [/\n\(Did you mean (?:one of )?(.*)\?\)/, "「$1」の誤りではありませんか。"],
];

export function createCommandLineParser(
  commands: readonly CommandSpec[],
  terminal: TerminalEnvironment,
  translate: Translate,
  execute: CommandExecutor,
): Command {
  const translatePlaceholders = (en: string): string =>
    translate({ en, ja: en.replace(/(?<=[<[])[a-z]+/g, (word) => HELP_TRANSLATIONS_JA[word] ?? word) });
  const formatExamples = (lines: string[]): string =>
    `\n${translate({ en: "Examples:", ja: "例：" })}\n${lines.map((line) => `  gencho ${line}`).join("\n")}`;
  const addOptions = (command: Command, specs: readonly CommandOptionSpec[] = []): void => {
    for (const spec of specs)
      command.addOption(toCommanderOption({ ...spec, flags: translatePlaceholders(spec.flags) }, translate));
  };
  const helpDescription = translate({ en: "display help for command", ja: "使い方を表示する" });

  const program = new Command("gencho")
    .description(
      translate({
        en: "Prices and publishes the monthly fuel cost adjustment (原料費調整) of gas retailers.",
        ja: "ガス料金の原料費調整を毎月計算し、お知らせを掲載します。",
      }),
    )
    .version(
      PACKAGE_MANIFEST.version,
      "-V, --version",
      translate({ en: "output the version number", ja: "バージョンを表示する" }),
    )
    .helpOption("-h, --help", helpDescription)
    .helpCommand(translatePlaceholders("help [command]"), helpDescription)
    .configureHelp({
      showGlobalOptions: true,
      displayWidth: measureTerminalWidth,
      styleTitle: (en) => translate({ en, ja: HELP_TRANSLATIONS_JA[en] ?? en }),
      styleOptionText: translatePlaceholders,
      styleSubcommandText: translatePlaceholders,
    })
    .configureOutput({
      writeOut: terminal.out,
      writeErr: terminal.err,
      outputError: (en, write) =>
        write(
          translate({
            en,
            ja: PARSER_ERROR_TRANSLATIONS_JA.reduce((text, [english, japanese]) => text.replace(english, japanese), en),
          }),
        ),
    })
    .showHelpAfterError(
      translate({
        en: "Add --help to see the options and some examples.",
        ja: "--help を付けて実行すると、使い方と例が表示されます。",
      }),
    )
    .addHelpText("after", formatExamples(commands.flatMap((spec) => spec.examples.slice(0, 1)).slice(0, 3)))
    .exitOverride();
  addOptions(program, GLOBAL_CLI_OPTIONS);
  const getOrCreateCommandGroup = (name: string, summary: Message): Command => {
    const existing = program.commands.find((each) => each.name() === name);
    if (existing) return existing;
    const lines = commands.filter(({ usage }) => usage.startsWith(`${name} `)).flatMap((each) => each.examples);
    return program
      .command(name)
      .description(translate(summary))
      .helpCommand(false)
      .addHelpText("after", formatExamples(lines));
  };

  for (const spec of commands) {
    // "areas import <file>" is the command "import <file>" in the group "areas".
    const [, group, usage = spec.usage] = /^([a-z]+) ([a-z].*)$/.exec(spec.usage) ?? [];
    const parent = group ? getOrCreateCommandGroup(group, COMMAND_GROUP_SUMMARIES[group] ?? spec.summary) : program;
    const command = parent.command(translatePlaceholders(usage)).description(translate(spec.summary));
    addOptions(command, spec.options);
    command
      .addHelpText("after", formatExamples(spec.examples))
      .action(() => execute(spec, command.args, command.optsWithGlobals()));
  }
  return program;
}

function toCommanderOption(
  { flags, description, parse, required = false, conflicts }: CommandOptionSpec,
  translate: Translate,
): Option {
  const commanderOption = new Option(flags, translate(description))
    .makeOptionMandatory(required)
    .conflicts(conflicts ?? []);
  if (!parse) return commanderOption;
  return commanderOption.argParser((text, previousValue) => {
    const value = catchRefusal(() => parse(text, previousValue as never));
    if (value instanceof Refusal) throw new InvalidArgumentError(translate(value.words));
    return value;
  });
}
