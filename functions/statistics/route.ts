import { type Agent, get as getHttp, type IncomingMessage } from "node:http";
import { get as getHttps } from "node:https";
import { pipeline } from "node:stream";
import { createBrotliDecompress, createUnzip } from "node:zlib";

/** The way out of an office's network. With none, requests go directly. */
export interface Route {
  agent: Agent;
  /** True where a request for this address goes to a proxy, or to a script that chooses one. */
  isProxied(url: string): boolean;
  /** Ends its connections. One to a proxy that never answers would keep the command from ending. */
  close(): void;
}

/** Asked for each piece of work, since a laptop moves between networks. */
export type FindRoute = () => Promise<Route | undefined>;

export async function withRoute<T>(
  findRoute: FindRoute | undefined,
  work: (route: Route | undefined) => Promise<T>,
): Promise<T> {
  const route = await findRoute?.();
  return work(route).finally(() => route?.close());
}

/** The proxy itself has answered, and the source was never asked. */
export class TunnelRefused extends Error {
  readonly status: number;

  constructor(status: number) {
    super(`the proxy answered HTTP ${status}`);
    this.status = status;
  }
}

/** Node's fetch takes no agent, and so could not share one with the AWS SDK. Redirects are not followed. */
export function request(
  url: URL,
  userAgent: string,
  signal: AbortSignal,
  route: Route | undefined,
): Promise<IncomingMessage> {
  const get = url.protocol === "https:" ? getHttps : getHttp;
  const headers = { "User-Agent": userAgent, Accept: "*/*", "Accept-Encoding": "identity" };
  return new Promise((resolve, reject) => {
    // A request that an agent has not yet given a socket does not hear its signal.
    signal.addEventListener("abort", () => reject(signal.reason), { once: true });
    get(url, { headers, signal, agent: route?.agent ?? false }, resolve)
      .on("error", reject)
      .on("proxyConnect", ({ statusCode = 200 }: { statusCode?: number }) => {
        if (statusCode !== 200) reject(new TunnelRefused(statusCode));
      });
  });
}

export function isOfACertificate(code: string | undefined): boolean {
  return /CERT|UNABLE_TO_(VERIFY|GET_ISSUER)/.test(code ?? "");
}

/** Some proxies compress an answer, whatever was asked for. */
export function bodyOf(response: IncomingMessage): AsyncIterable<Uint8Array> {
  const decoder = { gzip: createUnzip, deflate: createUnzip, br: createBrotliDecompress }[
    response.headers["content-encoding"] ?? ""
  ];
  // An error reaches whoever reads the last stream.
  return decoder ? pipeline(response, decoder(), () => {}) : response;
}
