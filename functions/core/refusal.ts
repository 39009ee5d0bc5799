import { createCommandLineFormatter } from "./command-line-formatter.ts";
import {
  buildMessageNamingFile,
  describeTaskForEngineer,
  joinSentences,
  keepUntranslated,
  type LocalizedText,
  type Message,
  markAsTechnicalDetails,
  resolveMessage,
} from "./localization.ts";

// Defines refusals, and turns any other thrown value into a message that a person can act on.

/** An error that the user can fix. It says what was found and what to do, and is shown with no stack trace. */
export class Refusal extends Error {
  override readonly name: string = "Refusal";
  /** The message before formatting, which each front end words with its own formatter. */
  readonly reason: Message;
  /** The reason in both languages, as the command line words it. This is for programs that use the API. */
  readonly words: LocalizedText;

  constructor(reason: Message, options?: ErrorOptions) {
    const words = resolveMessage(reason, createCommandLineFormatter());
    super(words.en, options);
    this.reason = reason;
    this.words = words;
  }
}

export function getErrorMessage(error: unknown): string {
  return error instanceof Error ? error.message || error.name : String(error);
}

export function getErrorCode(error: unknown): string | undefined {
  return error instanceof Error && "code" in error ? String(error.code) : undefined;
}

const NO_FILE_PERMISSION_JAPANESE = "ファイルやフォルダーを使う権限がないか、ほかのソフトで開かれています";
const DISK_FULL_JAPANESE = "ディスクの空き容量がありません";
const NO_CONNECTION_JAPANESE = "接続できません。ネットワークを確認してください";
const AWS_ACCESS_DENIED_JAPANESE = "AWSでこの操作をする権限がありません";

/** Japanese explanations of common system and AWS errors, by the error's code or name. */
const JAPANESE_SYSTEM_ERROR_MESSAGES: Record<string, string> = {
  EACCES: NO_FILE_PERMISSION_JAPANESE,
  EPERM: NO_FILE_PERMISSION_JAPANESE,
  EBUSY: "次のファイルが、Excelなどで開かれているか、読み取り専用になっています。閉じてから、もう一度お試しください",
  ENOSPC: DISK_FULL_JAPANESE,
  SQLITE_FULL: DISK_FULL_JAPANESE,
  EROFS: "書き込みのできない場所です",
  ENOENT: "ファイルやフォルダーが見つかりません",
  EISDIR: "ファイルではなく、フォルダーが指定されています",
  ENOTDIR: "フォルダーではなく、ファイルが指定されています",
  EEXIST: "同じ名前のファイルがすでにあります",
  EADDRINUSE: "ほかのソフトが使用中です",
  ECONNREFUSED: NO_CONNECTION_JAPANESE,
  ECONNRESET: NO_CONNECTION_JAPANESE,
  ENOTFOUND: NO_CONNECTION_JAPANESE,
  TimeoutError: NO_CONNECTION_JAPANESE,
  AccessDenied: AWS_ACCESS_DENIED_JAPANESE,
  AccessDeniedException: AWS_ACCESS_DENIED_JAPANESE,
};

/** The names that the AWS SDK and services give to errors about missing, expired or revoked credentials. */
const AWS_SIGN_IN_ERROR_NAMES = new Set([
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

export function isAwsSignInError(error: unknown): boolean {
  return error instanceof Error && AWS_SIGN_IN_ERROR_NAMES.has(error.name);
}

const SIGN_IN_AGAIN_MESSAGE = { en: "Sign in again.", ja: "サインインし直してから、もう一度お試しください。" };

export function describeAwsSignInError(error: unknown, advice: Message = SIGN_IN_AGAIN_MESSAGE): Message {
  const problem = {
    en: "The sign-in to AWS has expired, or could not be confirmed.",
    ja: "AWSへのサインインの期限が切れているか、サインインを確認できません。",
  };
  // The SDK uses the same error names when it cannot reach the sign-in service, so the network may be the cause.
  const networkHint = {
    en: "If that does not help, check the network and any proxy.",
    ja: "それでも直らないときは、ネットワークや社内のプロキシが原因かもしれません。",
  };
  return joinSentences(
    problem,
    advice,
    networkHint,
    markAsTechnicalDetails(keepUntranslated(`(${getErrorMessage(error)})`)),
  );
}

/** A refusal of one of several values that a person entered. `field` says which value. */
export class InputFieldRefusal extends Refusal {
  readonly field: string;

  constructor(field: string, reason: Message) {
    super(reason);
    this.field = field;
  }
}

/**
 * Turns any thrown value into a message for a person. A refusal gives its own reason. For other errors the English is
 * the error's message, and the Japanese explains a common error, or else asks the reader to pass the message on to the
 * engineer.
 */
export function describeError(error: unknown): Message {
  if (error instanceof Refusal) return error.reason;
  if (isAwsSignInError(error)) return describeAwsSignInError(error);
  const en = getErrorMessage(error);
  const japaneseExplanation =
    error instanceof Error && JAPANESE_SYSTEM_ERROR_MESSAGES[getErrorCode(error) ?? error.name];
  if (!japaneseExplanation) {
    const advice = { en, ja: `システムのご担当者に、次の内容をお伝えください：${en}` };
    return joinSentences({ en: "", ja: "予期しない問題が起きました。" }, describeTaskForEngineer(advice));
  }
  if (japaneseExplanation === AWS_ACCESS_DENIED_JAPANESE) {
    const advice = { en: "", ja: "IAMのポリシーを確認してください。" };
    return joinSentences({ en, ja: `${japaneseExplanation}。` }, describeTaskForEngineer(advice));
  }
  return "path" in error
    ? buildMessageNamingFile(String(error.path), ({ ja }) => ({ en, ja: `${japaneseExplanation}（${ja}）。` }))
    : { en, ja: `${japaneseExplanation}。` };
}

/**
 * Runs `work`, and returns a refusal instead of throwing it, for callers that carry on past one problem. Any other
 * error is a bug, and is rethrown.
 */
export function catchRefusal<T>(work: () => T): T | Refusal {
  try {
    return work();
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}

/**
 * Resolves to undefined if `work` rejects with a refusal, for callers that can do without the result. Any other error
 * is a bug, and is rethrown.
 */
export function ignoreRefusal<T>(work: Promise<T>): Promise<T | undefined> {
  return work.catch((error: unknown) => (error instanceof Refusal ? undefined : Promise.reject(error)));
}
