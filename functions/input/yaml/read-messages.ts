import { type ErrorCode, type YAMLError } from "yaml";
import { type Words } from "../../core/language.ts";
import { messageOf } from "../../core/refusal.ts";
import { quoted } from "../fault.ts";

// What `read.ts` finds, in words.

const BAD_INDENT =
  "行頭の字下げが、前後の行とそろっていないか、かっこが閉じられていません。半角の空白の数と、{ } や [ ] を確認してください。";
const COLON_IN_TEXT =
  'コロン（:）の位置か、行頭の字下げが正しくありません。文字の中で「: 」を使うときは、全体を " " で囲んでください。';

const SYNTAX_FAULTS: Partial<Record<ErrorCode, string>> = {
  BAD_INDENT,
  MISSING_CHAR: "閉じかっこ、引用符、カンマ、コロンのどれかが足りません。この行と、その前の行を確認してください。",
  BLOCK_AS_IMPLICIT_KEY: COLON_IN_TEXT,
  MULTILINE_IMPLICIT_KEY: COLON_IN_TEXT,
  BAD_SCALAR_START: '値の先頭に、そのままでは使えない記号があります。全体を " " で囲んでください。',
  BAD_DQ_ESCAPE: "\" \" の中に、使えない円記号（\\）があります。' ' で囲んでください。",
  MULTIPLE_DOCS: "途中に区切りの行（---）があります。削除してください。",
};

export function syntaxAdvice({ code, message }: YAMLError): Words {
  return {
    en: `this is not valid YAML (${message}). Check the indentation and the brackets, and put text that holds ": " in quotes.`,
    ja: SYNTAX_FAULTS[code] ?? "書き方に誤りがあります。行頭の字下げと、かっこの対応を確認してください。",
  };
}

export function duplicateKey(name: string): Words {
  return {
    en: `the key ${quoted(name).en} stands twice. Keep one.`,
    ja: `項目${quoted(name).ja}が2回書かれています。どちらか一方にしてください。`,
  };
}

export function tooManyAliases(most: number): Words {
  return {
    en: `there are over ${most} aliases. Write the values out.`,
    ja: `別名による参照（*）が${most}個を超えています。値をそのまま書いてください。`,
  };
}

export function unexpandable(error: unknown): Words {
  return {
    en: `the aliases cannot be expanded (${messageOf(error)}). Define each anchor first, or write the values out.`,
    ja: "別名による参照（*）を展開できません。先に & で名前を付けるか、値をそのまま書いてください。",
  };
}
