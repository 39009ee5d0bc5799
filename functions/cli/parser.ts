import { Command, InvalidArgumentError, Option } from "commander";
import stringWidth from "string-width";
import { type Message, type Say, type Words } from "../core/language.ts";
import { attempt, Refusal } from "../core/refusal.ts";
import { MANIFEST } from "../runtime/installation.ts";
import { type GlobalOptions } from "./call.ts";
import { type CommandSpec, type OptionSpec } from "./command.ts";
import { GLOBAL_OPTIONS } from "./options.ts";
import { type Terminal } from "./terminal.ts";

// commander, made to speak the reader's language.

type Perform = (spec: CommandSpec, args: string[], options: GlobalOptions) => Promise<void>;

/** commander's own words, and the placeholders of our usage lines. */
const TERMS: Record<string, string> = {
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

const GROUPS: Record<string, Words> = {
  areas: {
    en: "Import or export every area as one sheet.",
    ja: "全区域の料金表を、1枚の表で取り込んだり書き出したりします。",
  },
};

const FAULTS: [english: RegExp, japanese: string][] = [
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

export function parserFor(commands: readonly CommandSpec[], terminal: Terminal, say: Say, perform: Perform): Command {
  const placeholders = (en: string): string =>
    say({ en, ja: en.replace(/(?<=[<[])[a-z]+/g, (word) => TERMS[word] ?? word) });
  const examples = (lines: string[]): string =>
    `\n${say({ en: "Examples:", ja: "例：" })}\n${lines.map((line) => `  gencho ${line}`).join("\n")}`;
  const addOptions = (command: Command, specs: readonly OptionSpec[] = []): void => {
    for (const spec of specs) command.addOption(optionOf({ ...spec, flags: placeholders(spec.flags) }, say));
  };
  const help = say({ en: "display help for command", ja: "使い方を表示する" });

  const program = new Command("gencho")
    .description(
      say({
        en: "Prices and publishes the monthly fuel cost adjustment (原料費調整) of gas retailers.",
        ja: "ガス料金の原料費調整を毎月計算し、お知らせを掲載します。",
      }),
    )
    .version(MANIFEST.version, "-V, --version", say({ en: "output the version number", ja: "バージョンを表示する" }))
    .helpOption("-h, --help", help)
    .helpCommand(placeholders("help [command]"), help)
    .configureHelp({
      showGlobalOptions: true,
      displayWidth: stringWidth,
      styleTitle: (en) => say({ en, ja: TERMS[en] ?? en }),
      styleOptionText: placeholders,
      styleSubcommandText: placeholders,
    })
    .configureOutput({
      writeOut: terminal.out,
      writeErr: terminal.err,
      outputError: (en, write) =>
        write(say({ en, ja: FAULTS.reduce((text, [english, japanese]) => text.replace(english, japanese), en) })),
    })
    .showHelpAfterError(
      say({
        en: "Add --help to see the options and some examples.",
        ja: "--help を付けて実行すると、使い方と例が表示されます。",
      }),
    )
    .addHelpText("after", examples(commands.flatMap((spec) => spec.examples.slice(0, 1)).slice(0, 3)))
    .exitOverride();
  addOptions(program, GLOBAL_OPTIONS);
  const groupNamed = (name: string, summary: Message): Command => {
    const known = program.commands.find((each) => each.name() === name);
    if (known) return known;
    const lines = commands.filter(({ usage }) => usage.startsWith(`${name} `)).flatMap((each) => each.examples);
    return program.command(name).description(say(summary)).helpCommand(false).addHelpText("after", examples(lines));
  };

  for (const spec of commands) {
    const [, group, usage = spec.usage] = /^([a-z]+) ([a-z].*)$/.exec(spec.usage) ?? [];
    const parent = group ? groupNamed(group, GROUPS[group] ?? spec.summary) : program;
    const command = parent.command(placeholders(usage)).description(say(spec.summary));
    addOptions(command, spec.options);
    command
      .addHelpText("after", examples(spec.examples))
      .action(() => perform(spec, command.args, command.optsWithGlobals()));
  }
  return program;
}

function optionOf({ flags, description, parse, required = false, conflicts }: OptionSpec, say: Say): Option {
  const built = new Option(flags, say(description)).makeOptionMandatory(required).conflicts(conflicts ?? []);
  if (!parse) return built;
  return built.argParser((text, earlier) => {
    const value = attempt(() => parse(text, earlier as never));
    if (value instanceof Refusal) throw new InvalidArgumentError(say(value.words));
    return value;
  });
}
