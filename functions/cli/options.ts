import { type Amount } from "../core/decimal.ts";
import { type LocalizedText, parseLocaleLanguage } from "../core/localization.ts";
import { parseDay, parseMonth } from "../input/dates.ts";
import { parseTypedNumber, parseTypedQuantity } from "../input/typed-number.ts";
import { normaliseUserEnteredText } from "../input/typed-values.ts";
import { createYamlWholeNumberSchema, yamlSingleLineTextSchema } from "../input/yaml/fields.ts";
import { DEFAULT_AWS_REGION } from "../runtime/deployment.ts";
import { parseFuelName } from "../statistics/custom-tables/heading-vocabulary.ts";
import { describeImplausibleFuelPrice } from "../statistics/file-contents.ts";
import { FUEL_PRICE_UNIT_AND_TAX } from "../statistics/plausible-figures.ts";
import { type GivenFuelPrices } from "../statistics/price-lookup/price-with-current-figures.ts";
import { DEFAULT_DATA_FOLDER } from "./command-context.ts";
import { type CommandOptionSpec, CommandUsageError } from "./command-spec.ts";

// Builders for command-line options, and the options that several commands share.

export function defineOption(flags: string, description: LocalizedText): CommandOptionSpec {
  return { flags, description };
}

export function makeOptionRequired(spec: CommandOptionSpec): CommandOptionSpec {
  return { ...spec, required: true };
}

/**
 * Defines an option whose value goes through `parse`. If that returns undefined, the user is shown `invalidMessage`.
 */
export function defineParsedOption<T>(
  flags: string,
  description: LocalizedText,
  parse: (text: string) => T | undefined,
  invalidMessage: LocalizedText,
): CommandOptionSpec {
  const parseOrRefuse = (text: string): T => {
    const value = parse(text);
    if (value === undefined) throw new CommandUsageError(invalidMessage);
    return value;
  };
  return { flags, description, parse: parseOrRefuse };
}

const INVALID_MONTH_MESSAGE: LocalizedText = {
  en: "Give a month, such as 2024-11. It is the meter month, which follows the usage month (使用分).",
  ja: "2024-11 のように、検針月を指定してください（使用分の月ではなく、その翌月です）。",
};

/** Defines an option that takes a month as YYYY-MM. The option is required unless the caller overrides that. */
export function defineMonthOption(
  name = "--month",
  description = { en: "the meter month", ja: "検針月" },
): CommandOptionSpec {
  return makeOptionRequired(defineOptionalMonthOption(name, description));
}

export function defineOptionalMonthOption(name: string, description: LocalizedText): CommandOptionSpec {
  return defineParsedOption(`${name} <YYYY-MM>`, description, parseMonth, INVALID_MONTH_MESSAGE);
}

export function defineDayOption(name: string, description: LocalizedText): CommandOptionSpec {
  return defineParsedOption(`${name} <YYYY-MM-DD>`, description, parseDay, {
    en: "Give a day, such as 2024-11-15.",
    ja: "2024-11-15 のように、日付を指定してください。",
  });
}

export function defineAmountOption(flags: string, description: LocalizedText): CommandOptionSpec {
  const parse = (text: string): Amount | undefined =>
    parseTypedQuantity(text) ?? parseTypedQuantity(text, { unit: "m³" });
  return defineParsedOption(flags, description, parse, {
    en: "Give a number of 0 or more, such as 4.6.",
    ja: "4.6 のように、0以上の数を指定してください。",
  });
}

export function defineIntegerOption(
  flags: string,
  description: LocalizedText,
  min: number,
  max: number,
): CommandOptionSpec {
  const parse = (text: string): number | undefined => createYamlWholeNumberSchema(min, max).safeParse(text).data;
  return defineParsedOption(flags, description, parse, {
    en: `Give a whole number from ${min} to ${max}.`,
    ja: `${min}から${max}までの整数を指定してください。`,
  });
}

export function definePortOption(defaultPort: number): CommandOptionSpec {
  const description = {
    en: `default: ${defaultPort}, or any free port if that is taken`,
    ja: `ポート番号（省略すると${defaultPort}。使用中なら、空いている番号）`,
  };
  return defineIntegerOption("--port <number>", description, 0, 65535);
}

export const FUEL_PRICES_OPTION: CommandOptionSpec = {
  flags: "--fuel <prices>",
  description: {
    en: "fuel prices in yen a tonne, in place of the statistics: lng=83550,lpg=80000",
    ja: "貿易統計の代わりに使う、1トンあたりの平均価格（例：lng=83550,lpg=80000）",
  },
  parse(text, previousPrices: GivenFuelPrices | undefined) {
    const prices = { ...previousPrices };
    // A comma before three digits is a thousands separator, as in "lng=83,550", and does not start a new pair.
    for (const pair of normaliseUserEnteredText(text).split(/,(?!\d{3})/)) {
      const [name = "", priceInput = "", extra] = pair.split("=");
      const fuel = parseFuelName(name);
      const price = parseTypedNumber(priceInput, FUEL_PRICE_UNIT_AND_TAX);
      if (!fuel || !price || extra !== undefined || fuel in prices) {
        throw new CommandUsageError({
          en: "Give lng, lpg, propane or butane once each, as in lng=83550,lpg=80000.",
          ja: "LNG=83550,LPG=80000 のように、LNG、LPG、プロパン、ブタンの価格を1回ずつ指定してください。",
        });
      }
      const doubt = describeImplausibleFuelPrice(price);
      if (doubt) throw new CommandUsageError(doubt);
      prices[fuel] = price;
    }
    return prices;
  },
};

export const ALLOW_REVISED_STATISTICS_OPTION = defineOption("--allow-revised", {
  en: "use revised statistics where there is nothing better; the notice says for reference only (参考値)",
  ja: "当時の値がない月は、後日改訂された貿易統計で計算する（お知らせに「参考値」と表示）",
});

export const AWS_STACK_OPTIONS = [
  defineOption("--stack <name>", {
    en: "work on this deployed stack, with your usual AWS credentials",
    ja: "AWS上のこのスタックを対象にする（AWSの認証情報が必要）",
  }),
  defineOption("--region <region>", {
    en: `the stack's region (default: ${DEFAULT_AWS_REGION})`,
    ja: `スタックのリージョン（省略すると ${DEFAULT_AWS_REGION}）`,
  }),
];

export const GLOBAL_CLI_OPTIONS = [
  defineOption("--tariffs <dir>", {
    en: "the tariff folder (default: ./tariffs where there is one, else the samples)",
    ja: "区域ファイルなどを入れたフォルダー（省略すると ./tariffs。なければ見本）",
  }),
  defineOption("--data <dir>", {
    en: `holds the local ledger and site (default: ${DEFAULT_DATA_FOLDER})`,
    ja: `台帳とサイトを置くフォルダー（省略すると ${DEFAULT_DATA_FOLDER}）`,
  }),
  defineDayOption("--today", {
    en: "act as if today were this day; later releases are ignored",
    ja: "この日を今日として動かす（それより後に公表された統計は使わない）",
  }),
  defineOption("--json", { en: "give the result as JSON", ja: "結果をJSONで出力する（プログラム向け）" }),
  defineParsedOption(
    "--lang <ja|en>",
    {
      en: "the language of messages (default: GENCHO_LANG, else the system's)",
      ja: "表示する言語（省略すると GENCHO_LANG、なければパソコンの設定）",
    },
    parseLocaleLanguage,
    { en: "Give ja or en.", ja: "ja（日本語）か en（英語）を指定してください。" },
  ),
];

export function defineReasonOption(description: LocalizedText): CommandOptionSpec {
  const invalidMessage = { en: "Give a reason of 1 to 500 characters.", ja: "理由は、500文字以内で書いてください。" };
  return defineParsedOption(
    "--reason <text>",
    description,
    (text) => yamlSingleLineTextSchema.safeParse(text).data,
    invalidMessage,
  );
}
