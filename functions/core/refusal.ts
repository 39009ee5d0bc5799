import { commandVoice } from "./command-voice.ts";
import { about, forTheKeeper, type Message, particulars, sentences, verbatim, type Words, worded } from "./language.ts";

/** A fault that the user can mend. It says what was found and what to do, and is shown with no stack trace. */
export class Refusal extends Error {
  override readonly name: string = "Refusal";
  readonly reason: Message;
  /** For programs. A front end words `reason` in its own voice. */
  readonly words: Words;

  constructor(reason: Message, options?: ErrorOptions) {
    const words = worded(reason, commandVoice());
    super(words.en, options);
    this.reason = reason;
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
const NO_SPACE = "ディスクの空き容量がありません";
const NO_CONNECTION = "接続できません。ネットワークを確認してください";
const NOT_ALLOWED = "AWSでこの操作をする権限がありません";

/** By an error's code or name. */
const SYSTEM_FAULTS: Record<string, string> = {
  EACCES: NO_PERMISSION,
  EPERM: NO_PERMISSION,
  EBUSY: "次のファイルが、Excelなどで開かれているか、読み取り専用になっています。閉じてから、もう一度お試しください",
  ENOSPC: NO_SPACE,
  SQLITE_FULL: NO_SPACE,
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
  AccessDenied: NOT_ALLOWED,
  AccessDeniedException: NOT_ALLOWED,
};

/** What the SDK and each service call credentials that are missing, have run out or were revoked. */
const SIGN_IN_FAULTS = new Set([
  "CredentialsProviderError",
  "TokenProviderError",
  "ExpiredToken",
  "ExpiredTokenException",
  "InvalidAccessKeyId",
  "InvalidClientTokenId",
  "InvalidToken",
  "SignatureDoesNotMatch",
  "UnrecognizedClientException",
]);

export function isSignInFault(error: unknown): boolean {
  return error instanceof Error && SIGN_IN_FAULTS.has(error.name);
}

const SIGN_IN_AGAIN = { en: "Sign in again.", ja: "サインインし直してから、もう一度お試しください。" };

export function describeSignInFault(error: unknown, how: Message = SIGN_IN_AGAIN): Message {
  const found = {
    en: "The sign-in to AWS has expired, or could not be confirmed.",
    ja: "AWSへのサインインの期限が切れているか、サインインを確認できません。",
  };
  // The SDK gives a sign-in service that it cannot reach under the same name.
  const otherwise = {
    en: "If that does not help, check the network and any proxy.",
    ja: "それでも直らないときは、ネットワークや社内のプロキシが原因かもしれません。",
  };
  return sentences(found, how, otherwise, particulars(verbatim(`(${messageOf(error)})`)));
}

/** Refuses one of several values that a person gave, and says which. */
export class FieldRefusal extends Refusal {
  readonly field: string;

  constructor(field: string, reason: Message) {
    super(reason);
    this.field = field;
  }
}

/** A refusal's own reason. Of any other error, the Japanese explains the usual ones, and passes the rest on. */
export function reasonOf(error: unknown): Message {
  if (error instanceof Refusal) return error.reason;
  if (isSignInFault(error)) return describeSignInFault(error);
  const en = messageOf(error);
  const known = error instanceof Error && SYSTEM_FAULTS[errorCode(error) ?? error.name];
  if (!known) {
    const how = { en, ja: `システムのご担当者に、次の内容をお伝えください：${en}` };
    return sentences({ en: "", ja: "予期しない問題が起きました。" }, forTheKeeper(how));
  }
  if (known === NOT_ALLOWED) {
    const how = { en: "", ja: "IAMのポリシーを確認してください。" };
    return sentences({ en, ja: `${known}。` }, forTheKeeper(how));
  }
  return "path" in error
    ? about(String(error.path), ({ ja }) => ({ en, ja: `${known}（${ja}）。` }))
    : { en, ja: `${known}。` };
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

/** For work that can do without an answer. Anything but a refusal is a bug, and is thrown. */
export function unlessRefused<T>(work: Promise<T>): Promise<T | undefined> {
  return work.catch((error: unknown) => (error instanceof Refusal ? undefined : Promise.reject(error)));
}
