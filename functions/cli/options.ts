import { type Amount } from "../core/decimal.ts";
import { languageOf, type Words } from "../core/language.ts";
import { parseDay, parseMonth } from "../input/dates.ts";
import { parseAmount, tidy } from "../input/values.ts";
import { textField, wholeNumberField } from "../input/yaml/fields.ts";
import { DEFAULT_REGION } from "../runtime/deployment.ts";
import { implausiblePrice } from "../statistics/contents.ts";
import { type GivenPrices } from "../statistics/quote.ts";
import { parseFuel } from "../statistics/vocabulary.ts";
import { DEFAULT_DATA } from "./call.ts";
import { type OptionSpec, WrongCall } from "./command.ts";

export function option(flags: string, description: Words): OptionSpec {
  return { flags, description };
}

export function required(spec: OptionSpec): OptionSpec {
  return { ...spec, required: true };
}

export function valueOption<T>(
  flags: string,
  description: Words,
  parse: (text: string) => T | undefined,
  advice: Words,
): OptionSpec {
  const parseOrRefuse = (text: string): T => {
    const value = parse(text);
    if (value === undefined) throw new WrongCall(advice);
    return value;
  };
  return { flags, description, parse: parseOrRefuse };
}

const MONTH_ADVICE: Words = {
  en: "Give a month, such as 2024-11. It is the meter month, which follows the month of use (使用分).",
  ja: "2024-11 のように、検針月を指定してください（使用分の月ではなく、その翌月です）。",
};

export function monthOption(name = "--month", description = { en: "the meter month", ja: "検針月" }): OptionSpec {
  return required(valueOption(`${name} <YYYY-MM>`, description, parseMonth, MONTH_ADVICE));
}

export function dayOption(name: string, description: Words): OptionSpec {
  return valueOption(`${name} <YYYY-MM-DD>`, description, parseDay, {
    en: "Give a day, such as 2024-11-15.",
    ja: "2024-11-15 のように、日付を指定してください。",
  });
}

export function amountOption(flags: string, description: Words): OptionSpec {
  const parse = (text: string): Amount | undefined => parseAmount(text)?.match(/^\d{1,12}(\.\d+)?$/)?.[0];
  return valueOption(flags, description, parse, {
    en: "Give a number of 0 or more, such as 4.6.",
    ja: "4.6 のように、0以上の数を指定してください。",
  });
}

export function wholeOption(flags: string, description: Words, least: number, most: number): OptionSpec {
  const parse = (text: string): number | undefined => wholeNumberField(least, most).safeParse(text).data;
  return valueOption(flags, description, parse, {
    en: `Give a whole number from ${least} to ${most}.`,
    ja: `${least}から${most}までの整数を指定してください。`,
  });
}

export function portOption(usual: number): OptionSpec {
  const description = {
    en: `default: ${usual}, or any free port if that is taken`,
    ja: `ポート番号（省略すると${usual}。使用中なら、空いている番号）`,
  };
  return wholeOption("--port <number>", description, 0, 65535);
}

export const FUEL_OPTION: OptionSpec = {
  flags: "--fuel <prices>",
  description: {
    en: "fuel prices in yen a tonne, in place of the statistics: lng=83550,lpg=80000",
    ja: "貿易統計の代わりに使う、1トンあたりの平均価格（例：lng=83550,lpg=80000）",
  },
  parse(text, earlier: GivenPrices | undefined) {
    const given = { ...earlier };
    // A comma before three digits is a thousands separator.
    for (const pair of tidy(text).split(/,(?!\d{3})/)) {
      const [name = "", written = "", extra] = pair.split("=");
      const fuel = parseFuel(name);
      const price = parseAmount(written);
      if (!fuel || !price || extra !== undefined || fuel in given) {
        throw new WrongCall({
          en: "Give lng, lpg, propane or butane once each, as in lng=83550,lpg=80000.",
          ja: "LNG=83550,LPG=80000 のように、LNG、LPG、プロパン、ブタンの価格を1回ずつ指定してください。",
        });
      }
      const doubt = implausiblePrice(price);
      if (doubt) throw new WrongCall(doubt);
      given[fuel] = price;
    }
    return given;
  },
};

export const ALLOW_REVISED_OPTION = option("--allow-revised", {
  en: "use revised statistics where there is nothing better; the notice says 参考値",
  ja: "当時の値がない月は、後日改訂された貿易統計で計算する（お知らせに「参考値」と表示）",
});

export const STACK_OPTIONS = [
  option("--stack <name>", {
    en: "work on this deployed stack, with your usual AWS credentials",
    ja: "AWS上のこのスタックを対象にする（AWSの認証情報が必要）",
  }),
  option("--region <region>", {
    en: `the stack's region (default: ${DEFAULT_REGION})`,
    ja: `スタックのリージョン（省略すると ${DEFAULT_REGION}）`,
  }),
];

export const GLOBAL_OPTIONS = [
  option("--tariffs <dir>", {
    en: "the tariff folder (default: ./tariffs where there is one, else the samples)",
    ja: "区域ファイルなどを入れたフォルダー（省略すると ./tariffs。なければ見本）",
  }),
  option("--data <dir>", {
    en: `holds the local ledger and site (default: ${DEFAULT_DATA})`,
    ja: `台帳とサイトを置くフォルダー（省略すると ${DEFAULT_DATA}）`,
  }),
  dayOption("--today", {
    en: "act as on this day; later releases are then unseen",
    ja: "この日を今日として動かす（それより後に公表された統計は使わない）",
  }),
  option("--json", { en: "give the result as JSON", ja: "結果をJSONで出力する（プログラム向け）" }),
  valueOption(
    "--lang <ja|en>",
    {
      en: "the language of messages (default: GENCHO_LANG, else the system's)",
      ja: "表示する言語（省略すると GENCHO_LANG、なければパソコンの設定）",
    },
    languageOf,
    { en: "Give ja or en.", ja: "ja（日本語）か en（英語）を指定してください。" },
  ),
];

export function reasonOption(description: Words): OptionSpec {
  const advice = { en: "Give a reason of 1 to 500 characters.", ja: "理由は、500文字以内で書いてください。" };
  return valueOption("--reason <text>", description, (text) => textField.safeParse(text).data, advice);
}
