import { execFile } from "node:child_process";
import { X509Certificate } from "node:crypto";
import { setMaxListeners } from "node:events";
import { join } from "node:path";
import tls from "node:tls";
import { promisify } from "node:util";
import { getProxyForUrl } from "proxy-from-env";
import { type ProxyRoute } from "../../statistics/downloading/proxy-route.ts";
import { findOwnIpAddress, inlineProxyScript, PROXY_SCRIPT_PREFIX } from "./proxy-script.ts";
import { type ProxyResolver, parseWindowsProxySettings } from "./windows-proxy.ts";

const PROXY_ENVIRONMENT_VARIABLES = ["https_proxy", "http_proxy", "all_proxy"];

/**
 * Finds the proxy through which this computer's requests must go, or undefined if there is none. The proxy environment
 * variables take priority. If none is set, Windows' proxy setting applies.
 */
export async function findSystemProxyRoute(now: Date): Promise<ProxyRoute | undefined> {
  const isWindows = process.platform === "win32";
  if (isWindows) trustSystemCertificates(now);

  const resolveProxy = PROXY_ENVIRONMENT_VARIABLES.some(readEnvironmentVariable)
    ? resolveProxyFromEnvironment
    : isWindows && (await readWindowsProxySettings());
  if (!resolveProxy) return undefined;
  const { ProxyAgent } = await import("proxy-agent");
  const abortController = new AbortController();
  // Every connection listens to this signal, so Node's limit on listeners is lifted.
  setMaxListeners(0, abortController.signal);
  // Each script is fetched once. One that could not be fetched is "".
  const scripts = new Map<string, Promise<string>>();
  const proxiesNotInUse = new Set([""]);
  const chooseProxy = async (url: string): Promise<string> => {
    const proxy = resolveProxy(url);
    if (!proxy.startsWith(PROXY_SCRIPT_PREFIX)) return proxy;
    const script = scripts.get(proxy) ?? inlineProxyScript(proxy);
    scripts.set(proxy, script);
    if ((await script) === "") proxiesNotInUse.add(proxy);
    return script;
  };
  const sandbox = { myIpAddress: () => findOwnIpAddress() };
  const options = { getProxyForUrl: chooseProxy, signal: abortController.signal, sandbox };
  return {
    agent: new ProxyAgent(options),
    isProxied: (url) => !proxiesNotInUse.has(resolveProxy(url)),
    close: () => abortController.abort(),
  };
}

/** Reads a variable by its lower-case name or else its upper-case name. Returns "" if neither is set. */
function readEnvironmentVariable(name: string): string {
  return process.env[name] || process.env[name.toUpperCase()] || "";
}

/**
 * Returns the proxy that the environment variables set for a URL. If a variable has no scheme, as in "proxy:8080",
 * `getProxyForUrl` adds the request's own. An office proxy that is written that way speaks plain HTTP, so "http://" is
 * used instead.
 */
function resolveProxyFromEnvironment(url: string): string {
  const proxy = getProxyForUrl(url);
  const proxyWithoutScheme = PROXY_ENVIRONMENT_VARIABLES.map(readEnvironmentVariable).find(
    (value) => proxy === `https://${value}`,
  );
  return proxyWithoutScheme ? `http://${proxyWithoutScheme}` : proxy;
}

const INTERNET_SETTINGS_REGISTRY_KEY = String.raw`HKCU\Software\Microsoft\Windows\CurrentVersion\Internet Settings`;

/**
 * Reads the proxy setting from the Windows registry. Returns undefined if no proxy is set, or if the office forbids
 * reading the registry.
 */
async function readWindowsProxySettings(): Promise<ProxyResolver | undefined> {
  const program = join(process.env.SystemRoot ?? String.raw`C:\Windows`, "System32", "reg.exe");
  const queryResult = await promisify(execFile)(program, ["query", INTERNET_SETTINGS_REGISTRY_KEY], {
    timeout: 10_000,
    windowsHide: true,
  }).catch(() => undefined);
  return queryResult && parseWindowsProxySettings(queryResult.stdout, readEnvironmentVariable("no_proxy"));
}

let hasLoadedSystemCertificates = false;

/**
 * Makes Node trust the operating system's certificates too, because an office that inspects TLS installs its own
 * certificate in Windows. Node can read that store from versions 22.19 and 24.5 on.
 */
function trustSystemCertificates(now: Date): void {
  if (hasLoadedSystemCertificates || !tls.setDefaultCACertificates) return;
  hasLoadedSystemCertificates = true;
  try {
    const systemCertificates = dropExpiredCertificates(tls.getCACertificates("system"), now);
    tls.setDefaultCACertificates([...tls.getCACertificates("default"), ...systemCertificates]);
  } catch {
    // Node's built-in certificates still apply, and a request that needs another certificate reports its own error.
  }
}

/** Windows keeps expired certificates, and Node may pick one in place of a valid one that has the same name. */
export function dropExpiredCertificates(certificates: readonly string[], now: Date): string[] {
  return certificates.filter((pem) => {
    try {
      return new Date(new X509Certificate(pem).validTo) > now;
    } catch {
      return false;
    }
  });
}
