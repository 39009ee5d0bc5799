import { type Words } from "./language.ts";

/** A fault that the user can mend. Its words say what was found and what to do, and are shown with no stack trace. */
export class Refusal extends Error {
  override readonly name: string = "Refusal";
  readonly words: Words;

  constructor(words: Words, options?: ErrorOptions) {
    super(words.en, options);
    this.words = words;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message || error.name : String(error);
}

export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && "code" in error ? String(error.code) : undefined;
}

const NO_PERMISSION = "ファイルやフォルダーを使う権限がないか、ほかのソフトで開かれています";
const NO_CONNECTION = "接続できません。ネットワークを確認してください";
const NO_CREDENTIALS = "AWSの認証情報がないか、期限が切れています";
const NOT_ALLOWED = "AWSでこの操作をする権限がありません";

/** By an error's code or name. */
const SYSTEM_FAULTS: Record<string, string> = {
  EACCES: NO_PERMISSION,
  EPERM: NO_PERMISSION,
  EBUSY: "ファイルがほかのソフトで開かれています。閉じてください",
  ENOSPC: "ディスクの空き容量がありません",
  EROFS: "書き込みのできない場所です",
  ENOENT: "ファイルやフォルダーが見つかりません",
  EISDIR: "ファイルではなく、フォルダーが指定されています",
  ENOTDIR: "フォルダーではなく、ファイルが指定されています",
  EEXIST: "同じ名前のファイルがすでにあります",
  EADDRINUSE: "ほかのソフトが使用中です",
  ECONNREFUSED: NO_CONNECTION,
  ECONNRESET: NO_CONNECTION,
  ENOTFOUND: NO_CONNECTION,
  TimeoutError: NO_CONNECTION,
  CredentialsProviderError: NO_CREDENTIALS,
  ExpiredToken: NO_CREDENTIALS,
  ExpiredTokenException: NO_CREDENTIALS,
  AccessDenied: NOT_ALLOWED,
  AccessDeniedException: NOT_ALLOWED,
};

/** A refusal's own words. Of any other error, the Japanese explains the usual ones, and passes the rest on. */
/** Refuses one of several values that a person gave, and says which. */
export class FieldRefusal extends Refusal {
  readonly field: string;

  constructor(field: string, words: Words) {
    super(words);
    this.field = field;
  }
}

export function wordsOf(error: unknown): Words {
  if (error instanceof Refusal) return error.words;
  const known = error instanceof Error && SYSTEM_FAULTS[errorCode(error) ?? error.name];
  const path = error instanceof Error && "path" in error ? `（${String(error.path)}）` : "";
  const en = messageOf(error);
  return {
    en,
    ja: known
      ? `${known}${path}。`
      : `予期しない問題が起きました。システムのご担当者に、次の内容をお伝えください：${en}`,
  };
}

/** Gives a refusal back as a value, for work that goes on past one fault. Anything else is a bug, and is thrown. */
export function attempt<T>(work: () => T): T | Refusal {
  try {
    return work();
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}
