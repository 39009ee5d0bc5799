import pRetry from "p-retry";
import { about, joined, type Message, particulars, sentences, type Words } from "../core/language.ts";
import { errorCode, messageOf, Refusal } from "../core/refusal.ts";
import { FileRefusal } from "../input/fault.ts";
import { collect, type InputFile } from "../input/file.ts";
import { bodyOf, isOfACertificate, type Route, request, TunnelRefused } from "./route.ts";

const MAX_REDIRECTS = 5;

const TROUBLES = {
  down: {
    en: "is down",
    ja: "に接続できません。インターネットにつながっていることを確かめてください。社内のプロキシの設定を、genchoが読み取れない場合もあります。",
  },
  refusing: { en: "refuses our requests", ja: "に接続を断られました。" },
  barred: {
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
  changed: { en: "has changed beyond recognition", ja: "の作りが変わり、読み取れません。" },
} satisfies Record<string, Words>;

/** A source cannot be read, and this is how. */
export class SourceFault extends Refusal {
  readonly mayPass: boolean;

  constructor(source: Words, trouble: keyof typeof TROUBLES, detail: Message, mayPass = false) {
    super(joined([sentences(source, TROUBLES[trouble]), particulars(detail)], { en: ": ", ja: "" }));
    this.mayPass = mayPass;
  }
}

export interface Source {
  name: Words;
  origin: string;
}

export interface Manners {
  userAgent: string;
  /** For each attempt, from the request to the last byte. */
  timeoutMs: number;
  retries: number;
  /** Doubles with each retry. */
  backOffMs: number;
  route?: Route;
}

export function saysMaintenance(page: string): boolean {
  return /メンテナンス|サービス(を)?(一時)?停止|maintenance/i.test(page);
}

/** Gets a page or file, but only from the source's own origin, whatever its links and redirects say. */
export function download(source: Source, link: string, maxBytes: number, manners: Manners): Promise<InputFile> {
  return pRetry(() => attempt(source, link, maxBytes, manners), {
    retries: manners.retries,
    minTimeout: manners.backOffMs,
    shouldRetry: ({ error }) => error instanceof SourceFault && error.mayPass,
  });
}

async function attempt(source: Source, link: string, maxBytes: number, manners: Manners): Promise<InputFile> {
  const signal = AbortSignal.timeout(manners.timeoutMs);
  let url = addressOn(source, link, source.origin);
  let answered = false;
  try {
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      const response = await request(url, manners.userAgent, signal, manners.route);
      const { statusCode: status = 0, headers } = response;
      const location = status >= 300 && status < 400 && headers.location;
      if (location) {
        response.destroy();
        url = addressOn(source, location, url.href);
        continue;
      }
      answered = true;

      const file = await collect(url.href, bodyOf(response), maxBytes);
      if (status === 200) return file;
      throw statusFault(source, status, file);
    }
  } catch (error) {
    if (error instanceof SourceFault || error instanceof FileRefusal) throw error;
    if (error instanceof TunnelRefused && error.status === 407)
      throw new SourceFault(source.name, "proxySignIn", failed(url, error));
    if (isOfACertificate(errorCode(error))) throw new SourceFault(source.name, "certificate", failed(url, error));
    const detail = signal.aborted ? timedOut(url, manners) : failed(url, error);
    if (!answered && manners.route?.isProxied(url.href)) throw new SourceFault(source.name, "proxyDown", detail, true);
    if (signal.aborted) throw new SourceFault(source.name, "slow", detail, true);
    throw new SourceFault(source.name, answered ? "cutOff" : "down", detail, true);
  }
  throw new SourceFault(source.name, "changed", {
    en: `${url} redirects without end.`,
    ja: `${url} の転送が終わりません。`,
  });
}

function timedOut(url: URL, { timeoutMs }: Manners): Message {
  return about(url.href, ({ en, ja }) => ({
    en: `${en} timed out after ${timeoutMs / 1000} s.`,
    ja: `${ja} から、${timeoutMs / 1000}秒待っても応答がありませんでした。`,
  }));
}

function failed(url: URL, error: unknown): Message {
  // A proxy's address may hold a password.
  const why = errorCode(error) ?? messageOf(error).replace(/\/\/\S*@/g, "//");
  return about(url.href, ({ en, ja }) => ({
    en: `${en} failed (${why}).`,
    ja: `${ja} との通信に失敗しました（${why}）。`,
  }));
}

function addressOn(source: Source, link: string, base: string): URL {
  const url = URL.canParse(link, base) ? new URL(link, base) : undefined;
  if (url?.origin === new URL(source.origin).origin) return url;
  throw new SourceFault(source.name, "changed", {
    en: `it points to ${link}, off its own origin. That was not followed.`,
    ja: `別のサイト（${link}）へ案内されたため、開きませんでした。`,
  });
}

function statusFault({ name }: Source, status: number, page: InputFile): SourceFault {
  const detail = about(page.name, ({ en, ja }) => ({
    en: `${en} answered HTTP ${status}.`,
    ja: `${ja} の応答は HTTP ${status} でした。`,
  }));
  if (saysMaintenance(new TextDecoder().decode(page.bytes))) return new SourceFault(name, "maintenance", detail);
  if (status === 407) return new SourceFault(name, "proxySignIn", detail);
  if (status === 404 || status === 410) return new SourceFault(name, "changed", detail);
  if (status >= 500 || status === 408) return new SourceFault(name, "down", detail, true);
  const tooMany = { en: "It has had too many.", ja: "アクセスが多すぎるようです。" };
  if (status === 429) return new SourceFault(name, "refusing", sentences(detail, tooMany), true);
  const why = {
    en: "It is up, but it or a proxy turns this computer away, and waiting may not help.",
    ja: "",
  };
  return new SourceFault(name, "barred", sentences(detail, why));
}
