import pRetry from "p-retry";
import { about, joined, type Message, particulars, sentences, type Words } from "../core/language.ts";
import { errorCode, messageOf, Refusal } from "../core/refusal.ts";
import { FileRefusal } from "../input/fault.ts";
import { collect, type InputFile } from "../input/file.ts";

const MAX_REDIRECTS = 5;

const TROUBLES = {
  down: { en: "is down", ja: "に接続できません。" },
  refusing: { en: "refuses our requests", ja: "に接続を断られました。" },
  barred: {
    en: "refuses our requests",
    ja: "に接続を断られました。サイト側か社内のプロキシが、このパソコンからの接続を断っているため、待っても直らない可能性があります。",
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
      const response = await fetch(url, { signal, redirect: "manual", headers: { "User-Agent": manners.userAgent } });
      const location = response.status >= 300 && response.status < 400 && response.headers.get("location");
      if (location) {
        await response.body?.cancel();
        url = addressOn(source, location, url.href);
        continue;
      }
      answered = true;
      const file = response.body
        ? await collect(url.href, response.body, maxBytes)
        : { name: url.href, bytes: new Uint8Array() };
      if (response.status === 200) return file;
      throw statusFault(source, response.status, file);
    }
  } catch (error) {
    if (error instanceof SourceFault || error instanceof FileRefusal) throw error;
    if (signal.aborted) throw new SourceFault(source.name, "slow", timedOut(url, manners), true);
    throw new SourceFault(source.name, answered ? "cutOff" : "down", failed(url, error), true);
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
  const cause = error instanceof Error ? (error.cause ?? error) : error;
  return about(url.href, ({ en, ja }) => ({
    en: `${en} failed (${errorCode(cause) ?? messageOf(cause)}).`,
    ja: `${ja} との通信に失敗しました（${errorCode(cause) ?? messageOf(cause)}）。`,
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
