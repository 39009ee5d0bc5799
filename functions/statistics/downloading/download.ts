import pRetry from "p-retry";
import {
  buildMessageNamingFile,
  joinMessages,
  joinSentences,
  type LocalizedText,
  type Message,
  markAsTechnicalDetails,
} from "../../core/localization.ts";
import { getErrorCode, getErrorMessage, Refusal } from "../../core/refusal.ts";
import { FileRefusal } from "../../input/fault.ts";
import { type InputFile, readStreamWithSizeLimit } from "../../input/file.ts";
import {
  decompressResponseBody,
  isCertificateErrorCode,
  type ProxyRoute,
  ProxyTunnelRefusedError,
  sendGetRequest,
} from "./proxy-route.ts";

const MAX_REDIRECTS = 5;

/** Each message completes a sentence that begins with the site's name, as in "e-Stat is down". */
const DOWNLOAD_FAILURE_MESSAGES = {
  down: {
    en: "is down",
    ja: "に接続できません。インターネットにつながっていることを確かめてください。社内のプロキシの設定を、genchoが読み取れない場合もあります。",
  },
  rateLimited: { en: "refuses our requests", ja: "に接続を断られました。" },
  blocked: {
    en: "refuses our requests",
    ja: "に接続を断られました。サイト側か社内のプロキシが、このパソコンからの接続を断っているため、待っても直らない可能性があります。",
  },
  proxyDown: { en: "cannot be reached through the proxy", ja: "に、社内のプロキシを通して接続できません。" },
  proxySignIn: {
    en: "is behind a proxy that asks for a sign-in. A name and password can go in HTTPS_PROXY, but Windows' own sign-in cannot be used",
    ja: "に接続できません。社内のプロキシがサインインを求めていますが、genchoからは行えません。",
  },
  certificate: {
    en: "shows a certificate that is not trusted. If a proxy signs it, name that one's in NODE_EXTRA_CA_CERTS",
    ja: "の証明書を確認できません。社内のプロキシやウイルス対策ソフトが、通信を検査しているようです。",
  },
  slow: { en: "is too slow", ja: "の応答が遅すぎます。" },
  cutOff: { en: "was cut off", ja: "との通信が途中で切れました。" },
  maintenance: { en: "is under maintenance", ja: "はメンテナンス中です。" },
  badAppId: { en: "does not accept the application id", ja: "が、アプリケーションIDを受け付けません。" },
  changed: { en: "has changed beyond recognition", ja: "の作りが変わり、読み取れません。" },
} satisfies Record<string, LocalizedText>;

/**
 * The error for a statistics site that cannot be read. It says in what way, such as down, too slow or under
 * maintenance.
 */
export class StatisticsDownloadError extends Refusal {
  readonly isRetryable: boolean;

  constructor(
    siteName: LocalizedText,
    failure: keyof typeof DOWNLOAD_FAILURE_MESSAGES,
    detail: Message,
    isRetryable = false,
  ) {
    super(
      joinMessages([joinSentences(siteName, DOWNLOAD_FAILURE_MESSAGES[failure]), markAsTechnicalDetails(detail)], {
        en: ": ",
        ja: "",
      }),
    );
    this.isRetryable = isRetryable;
  }
}

/** A site that statistics are downloaded from. */
export interface DownloadSource {
  name: LocalizedText;
  origin: string;
  /**
   * Query parameters that are added to each request as it is sent. No address of such a source is shown with a query.
   */
  secretQuery?: Record<string, string>;
}

export interface DownloadOptions {
  userAgent: string;
  /** The time allowed for each attempt, from the request to the last byte. */
  timeoutMs: number;
  retries: number;
  /** The wait before the first retry, which doubles with each further retry. */
  backOffMs: number;
  route?: ProxyRoute;
}

function isMaintenancePage(page: InputFile): boolean {
  return /メンテナンス|サービス(を)?(一時)?停止|maintenance/i.test(decodeDownloadedText(page));
}

/**
 * Downloads a page or a file, retrying failures that may be temporary. It never leaves the source's origin, whatever
 * the links and redirects say.
 */
export function downloadWithRetries(
  source: DownloadSource,
  link: string,
  maxBytes: number,
  options: DownloadOptions,
): Promise<InputFile> {
  return pRetry(() => downloadOnce(source, link, maxBytes, options), {
    retries: options.retries,
    minTimeout: options.backOffMs,
    shouldRetry: ({ error }) => error instanceof StatisticsDownloadError && error.isRetryable,
  });
}

async function downloadOnce(
  source: DownloadSource,
  link: string,
  maxBytes: number,
  options: DownloadOptions,
): Promise<InputFile> {
  const signal = AbortSignal.timeout(options.timeoutMs);
  let url = requireSameOriginUrl(source, link, source.origin);
  let hasResponse = false;
  try {
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      const response = await sendGetRequest(addSecretQuery(source, url), options.userAgent, signal, options.route);
      const { statusCode: status = 0, headers } = response;
      const location = status >= 300 && status < 400 && headers.location;
      if (location) {
        response.destroy();
        url = requireSameOriginUrl(source, location, url.href);
        continue;
      }
      hasResponse = true;

      const file = await readStreamWithSizeLimit(formatUrl(source, url), decompressResponseBody(response), maxBytes);
      if (status === 200) return file;
      throw createHttpStatusError(source, status, file);
    }
  } catch (error) {
    const address = formatUrl(source, url);
    if (error instanceof StatisticsDownloadError || error instanceof FileRefusal) throw error;
    if (error instanceof ProxyTunnelRefusedError && error.status === 407)
      throw new StatisticsDownloadError(source.name, "proxySignIn", describeRequestFailure(address, error));
    if (isCertificateErrorCode(getErrorCode(error)))
      throw new StatisticsDownloadError(source.name, "certificate", describeRequestFailure(address, error));
    const detail = signal.aborted ? describeRequestTimeout(address, options) : describeRequestFailure(address, error);
    if (!hasResponse && options.route?.isProxied(url.href))
      throw new StatisticsDownloadError(source.name, "proxyDown", detail, true);
    if (signal.aborted) throw new StatisticsDownloadError(source.name, "slow", detail, true);
    throw new StatisticsDownloadError(source.name, hasResponse ? "cutOff" : "down", detail, true);
  }
  throw new StatisticsDownloadError(source.name, "changed", {
    en: `${formatUrl(source, url)} redirects without end.`,
    ja: `${formatUrl(source, url)} の転送が終わりません。`,
  });
}

function addSecretQuery({ secretQuery = {} }: DownloadSource, url: URL): URL {
  const full = new URL(url);
  for (const [name, value] of Object.entries(secretQuery)) full.searchParams.set(name, value);
  return full;
}

/** Gives an address for messages. A redirect may repeat a secret anywhere in it, so the query is left out as well. */
function formatUrl({ secretQuery }: DownloadSource, url: URL | string): string {
  if (!secretQuery) return String(url);
  const withoutQuery = String(url).replace(/([?#]|%3F).*/is, "");
  return Object.values(secretQuery).reduce((text, secret) => text.replaceAll(secret, "***"), withoutQuery);
}

function describeRequestTimeout(address: string, { timeoutMs }: DownloadOptions): Message {
  return buildMessageNamingFile(address, ({ en, ja }) => ({
    en: `${en} timed out after ${timeoutMs / 1000} s.`,
    ja: `${ja} から、${timeoutMs / 1000}秒待っても応答がありませんでした。`,
  }));
}

function describeRequestFailure(address: string, error: unknown): Message {
  // Credentials and queries are removed, because a proxy's address may hold a password, and a query a secret.
  const cause = getErrorCode(error) ?? getErrorMessage(error).replace(/(?<=\/\/)\S*@|\?\S+/g, "");
  return buildMessageNamingFile(address, ({ en, ja }) => ({
    en: `${en} failed (${cause}).`,
    ja: `${ja} との通信に失敗しました（${cause}）。`,
  }));
}

/** Resolves a link against `base`, and throws if it leads away from the source's origin. */
function requireSameOriginUrl(source: DownloadSource, link: string, base: string): URL {
  const url = URL.canParse(link, base) ? new URL(link, base) : undefined;
  if (url?.origin === new URL(source.origin).origin) return url;
  throw new StatisticsDownloadError(source.name, "changed", {
    en: `it points to ${formatUrl(source, link)}, off its own origin. That was not followed.`,
    ja: `別のサイト（${formatUrl(source, link)}）へ案内されたため、開きませんでした。`,
  });
}

function createHttpStatusError({ name }: DownloadSource, status: number, page: InputFile): StatisticsDownloadError {
  const detail = buildMessageNamingFile(page.name, ({ en, ja }) => ({
    en: `${en} answered HTTP ${status}.`,
    ja: `${ja} の応答は HTTP ${status} でした。`,
  }));
  if (isMaintenancePage(page)) return new StatisticsDownloadError(name, "maintenance", detail);
  if (status === 407) return new StatisticsDownloadError(name, "proxySignIn", detail);
  if (status === 404 || status === 410) return new StatisticsDownloadError(name, "changed", detail);
  if (status >= 500 || status === 408) return new StatisticsDownloadError(name, "down", detail, true);
  const tooMany = { en: "It has had too many.", ja: "アクセスが多すぎるようです。" };
  if (status === 429) return new StatisticsDownloadError(name, "rateLimited", joinSentences(detail, tooMany), true);
  const explanation = {
    en: "It is up, but it or a proxy turns this computer away, and waiting may not help.",
    ja: "",
  };
  return new StatisticsDownloadError(name, "blocked", joinSentences(detail, explanation));
}

export function decodeDownloadedText(file: InputFile): string {
  return new TextDecoder().decode(file.bytes);
}

/**
 * Creates the error for a download that is not what was expected: the site is either under maintenance or has changed.
 */
export function createUnrecognisedPageError(
  { name }: DownloadSource,
  file: InputFile,
  problem: LocalizedText,
): StatisticsDownloadError {
  const maintenanceText = { en: "says so", ja: "にその旨の案内があります" };
  const isUnderMaintenance = isMaintenancePage(file);
  const { en, ja } = isUnderMaintenance ? maintenanceText : problem;
  const detail = buildMessageNamingFile(file.name, (page) => ({ en: `${page.en} ${en}.`, ja: `${page.ja} ${ja}。` }));
  return new StatisticsDownloadError(name, isUnderMaintenance ? "maintenance" : "changed", detail);
}
