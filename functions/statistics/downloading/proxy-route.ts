import { type Agent, type IncomingMessage } from "node:http";
import { pipeline } from "node:stream";
import { createBrotliDecompress, createUnzip } from "node:zlib";

/** How HTTP requests get out of an office's network, through its proxy. Without a route, requests go directly. */
export interface ProxyRoute {
  agent: Agent;
  /** Tells whether a request for this address goes to a proxy, or to a script that chooses a proxy. */
  isProxied(url: string): boolean;
  /**
   * Ends the route's connections. A connection to a proxy that never answers would otherwise keep the command from
   * exiting.
   */
  close(): void;
}

/**
 * A function that finds the current proxy route. It is called afresh for each piece of work, since a laptop moves
 * between networks.
 */
export type ProxyRouteFinder = () => Promise<ProxyRoute | undefined>;

/** Finds the proxy route, runs `work` with it, and closes it afterwards. */
export async function runWithProxyRoute<T>(
  findRoute: ProxyRouteFinder | undefined,
  work: (route: ProxyRoute | undefined) => Promise<T>,
): Promise<T> {
  const route = await findRoute?.();
  return work(route).finally(() => route?.close());
}

/** The error for a proxy that refused to open a tunnel, so that the request never reached the site. */
export class ProxyTunnelRefusedError extends Error {
  readonly status: number;

  constructor(status: number) {
    super(`the proxy answered HTTP ${status}`);
    this.status = status;
  }
}

/**
 * Sends one GET request, without following redirects. Node's `fetch` is not used because it takes no agent, and so
 * could not share one with the AWS SDK.
 */
export async function sendGetRequest(
  url: URL,
  userAgent: string,
  signal: AbortSignal,
  route: ProxyRoute | undefined,
): Promise<IncomingMessage> {
  // Importing these modules takes longer than most commands need for their work.
  const { get } = await (url.protocol === "https:" ? import("node:https") : import("node:http"));
  const headers = { "User-Agent": userAgent, Accept: "*/*", "Accept-Encoding": "identity" };
  return new Promise((resolve, reject) => {
    // A request that is still waiting for its agent to give it a socket does not react to the abort signal.
    signal.addEventListener("abort", () => reject(signal.reason), { once: true });
    get(url, { headers, signal, agent: route?.agent ?? false }, resolve)
      .on("error", reject)
      .on("proxyConnect", ({ statusCode = 200 }: { statusCode?: number }) => {
        if (statusCode !== 200) reject(new ProxyTunnelRefusedError(statusCode));
      });
  });
}

export function isCertificateErrorCode(code: string | undefined): boolean {
  return /CERT|UNABLE_TO_(VERIFY|GET_ISSUER)/.test(code ?? "");
}

/**
 * Gives a response's body, decompressed if need be. Some proxies compress a response even when they are asked not to.
 */
export function decompressResponseBody(response: IncomingMessage): AsyncIterable<Uint8Array> {
  const decoder = { gzip: createUnzip, deflate: createUnzip, br: createBrotliDecompress }[
    response.headers["content-encoding"] ?? ""
  ];
  // The callback can ignore errors, because they also reach whoever reads the returned stream.
  return decoder ? pipeline(response, decoder(), () => {}) : response;
}
