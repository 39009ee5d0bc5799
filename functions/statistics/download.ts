import pRetry from "p-retry";
import { FileRefusal } from "../input/fault.ts";
import { collect, errorCode, type InputFile } from "../input/file.ts";
import { messageOf, Refusal } from "../pricing/refusal.ts";

const MAX_REDIRECTS = 5;

type Trouble =
  | "is down"
  | "refuses our requests"
  | "is too slow"
  | "was cut off"
  | "is under maintenance"
  | "has changed beyond recognition";

/** A source cannot be read, and this is how. */
export class SourceFault extends Refusal {
  readonly mayPass: boolean;

  constructor(source: string, trouble: Trouble, detail: string, mayPass = false) {
    super(`${source} ${trouble}: ${detail}`);
    this.mayPass = mayPass;
  }
}

export interface Source {
  name: string;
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
    if (signal.aborted)
      throw new SourceFault(source.name, "is too slow", `${url} timed out after ${manners.timeoutMs / 1000} s.`, true);
    const cause = error instanceof Error ? (error.cause ?? error) : error;
    throw new SourceFault(
      source.name,
      answered ? "was cut off" : "is down",
      `${url} failed (${errorCode(cause) ?? messageOf(cause)}).`,
      true,
    );
  }
  throw new SourceFault(source.name, "has changed beyond recognition", `${url} redirects without end.`);
}

function addressOn(source: Source, link: string, base: string): URL {
  const url = URL.canParse(link, base) ? new URL(link, base) : undefined;
  if (url?.origin === new URL(source.origin).origin) return url;
  throw new SourceFault(
    source.name,
    "has changed beyond recognition",
    `it points to ${link}, off its own origin. That was not followed.`,
  );
}

function statusFault({ name }: Source, status: number, page: InputFile): SourceFault {
  const detail = `${page.name} answered HTTP ${status}.`;
  if (saysMaintenance(new TextDecoder().decode(page.bytes)))
    return new SourceFault(name, "is under maintenance", detail);
  if (status === 404 || status === 410) return new SourceFault(name, "has changed beyond recognition", detail);
  if (status >= 500 || status === 408) return new SourceFault(name, "is down", detail, true);
  if (status === 429) return new SourceFault(name, "refuses our requests", `${detail} It has had too many.`, true);
  const why = "It is up, but it or a proxy turns this computer away, and waiting may not help.";
  return new SourceFault(name, "refuses our requests", `${detail} ${why}`);
}
