import { execFile } from "node:child_process";
import { setMaxListeners } from "node:events";
import { join } from "node:path";
import tls from "node:tls";
import { promisify } from "node:util";
import { getProxyForUrl } from "proxy-from-env";
import { type Route } from "../../statistics/route.ts";
import { type ProxyFor, proxyIn } from "./proxy-setting.ts";

const VARIABLES = ["https_proxy", "http_proxy", "all_proxy"];

function variable(name: string): string {
  return process.env[name] || process.env[name.toUpperCase()] || "";
}

/** The variables come first. With none of them, Windows' own setting counts. */
export async function routeOfThisComputer(): Promise<Route | undefined> {
  const isWindows = process.platform === "win32";
  if (isWindows) trustTheSystem();

  const proxyFor = VARIABLES.some(variable) ? fromVariables : isWindows && (await windowsProxy());
  if (!proxyFor) return undefined;
  const { ProxyAgent } = await import("proxy-agent");
  const closing = new AbortController();
  // Each connection listens for it.
  setMaxListeners(0, closing.signal);
  const options = { getProxyForUrl: proxyFor, signal: closing.signal };
  return { agent: new ProxyAgent(options), isProxied: (url) => proxyFor(url) !== "", close: () => closing.abort() };
}

/** The library takes "proxy:8080" for a proxy that speaks the request's own protocol. Offices mean plain HTTP. */
function fromVariables(url: string): string {
  const proxy = getProxyForUrl(url);
  const bare = VARIABLES.map(variable).find((value) => proxy === `https://${value}`);
  return bare ? `http://${bare}` : proxy;
}

const KEY = String.raw`HKCU\Software\Microsoft\Windows\CurrentVersion\Internet Settings`;

/** Undefined where none is set, or the office forbids reading the registry. */
async function windowsProxy(): Promise<ProxyFor | undefined> {
  const program = join(process.env.SystemRoot ?? String.raw`C:\Windows`, "System32", "reg.exe");
  const answer = await promisify(execFile)(program, ["query", KEY], { timeout: 10_000, windowsHide: true }).catch(
    () => undefined,
  );
  return answer && proxyIn(answer.stdout, variable("no_proxy"));
}

let isTrusted = false;

/** An office that inspects TLS puts its own certificate into Windows. Node reads that store from 22.19 and 24.5 on. */
function trustTheSystem(): void {
  if (isTrusted || !tls.setDefaultCACertificates) return;
  isTrusted = true;
  try {
    tls.setDefaultCACertificates([...tls.getCACertificates("default"), ...tls.getCACertificates("system")]);
  } catch {
    // Node's own certificates still hold, and a request that needs another says so.
  }
}
