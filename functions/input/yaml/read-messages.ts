import { type ErrorCode, type YAMLError } from "yaml";
import { type LocalizedText } from "../../core/localization.ts";
import { getErrorMessage } from "../../core/refusal.ts";
import { quoteUserText } from "../fault.ts";

// The messages for faults in the syntax, keys and aliases of a YAML file.

const BAD_INDENT_ADVICE_JA =
  "行頭の字下げが、前後の行とそろっていないか、かっこが閉じられていません。半角の空白の数と、{ } や [ ] を確認してください。";
const MISPLACED_COLON_ADVICE_JA =
  'コロン（:）の位置か、行頭の字下げが正しくありません。文字の中で「: 」を使うときは、全体を " " で囲んでください。';

const YAML_SYNTAX_ADVICE_JA: Partial<Record<ErrorCode, string>> = {
  BAD_INDENT: BAD_INDENT_ADVICE_JA,
  MISSING_CHAR: "閉じかっこ、引用符、カンマ、コロンのどれかが足りません。この行と、その前の行を確認してください。",
  BLOCK_AS_IMPLICIT_KEY: MISPLACED_COLON_ADVICE_JA,
  MULTILINE_IMPLICIT_KEY: MISPLACED_COLON_ADVICE_JA,
  BAD_SCALAR_START: '値の先頭に、そのままでは使えない記号があります。全体を " " で囲んでください。',
  BAD_DQ_ESCAPE: "\" \" の中に、使えない円記号（\\）があります。' ' で囲んでください。",
  MULTIPLE_DOCS: "途中に区切りの行（---）があります。削除してください。",
};

export function describeYamlSyntaxError({ code, message }: YAMLError): LocalizedText {
  return {
    en: `this is not valid YAML (${message}). Check the indentation and the brackets, and put text that holds ": " in quotes.`,
    ja: YAML_SYNTAX_ADVICE_JA[code] ?? "書き方に誤りがあります。行頭の字下げと、かっこの対応を確認してください。",
  };
}

export function describeDuplicateYamlKey(name: string): LocalizedText {
  return {
    en: `the key ${quoteUserText(name).en} appears twice. Keep one.`,
    ja: `項目${quoteUserText(name).ja}が2回書かれています。どちらか一方にしてください。`,
  };
}

export function describeTooManyAliases(limit: number): LocalizedText {
  return {
    en: `there are over ${limit} aliases. Write the values out.`,
    ja: `別名による参照（*）が${limit}個を超えています。値をそのまま書いてください。`,
  };
}

export function describeAliasExpansionError(error: unknown): LocalizedText {
  return {
    en: `the aliases cannot be expanded (${getErrorMessage(error)}). Define each anchor first, or write the values out.`,
    ja: "別名による参照（*）を展開できません。先に & で名前を付けるか、値をそのまま書いてください。",
  };
}
