import { type Agent, get as getHttp, type IncomingMessage } from "node:http";
import { get as getHttps } from "node:https";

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
    get(url, { headers, signal, agent: route?.agent ?? false }, resolve).on("error", reject);
  });
}

export function isOfACertificate(code: string | undefined): boolean {
  return /CERT|UNABLE_TO_(VERIFY|GET_ISSUER)/.test(code ?? "");
}
