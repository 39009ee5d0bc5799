import { escapeRegExp } from "../../input/text.ts";
import { PROXY_SCRIPT_PREFIX } from "./proxy-script.ts";

// Interprets the proxy in Windows' Settings as browsers do. An automatically detected proxy (WPAD) is not supported.

/** Returns the address of the proxy to use for a URL, or "" to connect directly. */
export type ProxyResolver = (url: string) => string;

/**
 * Builds a resolver from what `reg query` prints for Windows' Internet Settings. `noProxy` lists further hosts that
 * bypass the proxy, separated by commas. Returns undefined if no proxy is set.
 */
export function parseWindowsProxySettings(registryOutput: string, noProxy: string): ProxyResolver | undefined {
  const getRegistryValue = (name: string): string =>
    new RegExp(String.raw`^\s+${name}\s+REG_\w+[ \t]+(.*)`, "im").exec(registryOutput)?.[1]?.trim() ?? "";
  const pacScriptUrl = getRegistryValue("AutoConfigURL");
  const servers = Number(getRegistryValue("ProxyEnable")) ? getRegistryValue("ProxyServer") : "";
  if (!pacScriptUrl && !servers) return undefined;
  // A proxy auto-config (PAC) script makes its own exceptions, so with a script only Windows' loopback rule applies.
  const windowsExceptions = getRegistryValue("ProxyOverride")
    .split(";")
    .filter((each) => !pacScriptUrl || each.includes("loopback"));
  const exceptions = [...windowsExceptions, ...noProxy.split(",")]
    .map((each) => each.trim().toLowerCase())
    .filter(Boolean);
  return (address) => {
    const url = new URL(address);
    if (shouldBypassProxy(url, exceptions)) return "";
    return pacScriptUrl ? PROXY_SCRIPT_PREFIX + pacScriptUrl : selectProxyServerForProtocol(url, servers);
  };
}

/**
 * Tells whether a URL matches the bypass list. Loopback addresses bypass the proxy unless the list has "<-loopback>",
 * and "<local>" matches every host name without a dot.
 */
function shouldBypassProxy({ hostname, host }: URL, exceptions: readonly string[]): boolean {
  const isLoopback = /^(localhost|127\.[\d.]+|\[::1\])$/.test(hostname);
  if (isLoopback && !exceptions.includes("<-loopback>")) return true;
  return exceptions.some((exception) => {
    if (exception === "<local>") return !hostname.includes(".");
    const parts = exception
      .replace(/^\w+:\/\//, "")
      .replace(/^\./, "*.")
      .split("*");
    const pattern = new RegExp(`^${parts.map(escapeRegExp).join(".*")}$`);
    return pattern.test(hostname) || pattern.test(host);
  });
}

/**
 * Picks the proxy for a URL from Windows' ProxyServer value. A value such as "proxy:8080" serves every protocol, and
 * "http=a:80;https=b:80" names a proxy for each protocol.
 */
function selectProxyServerForProtocol({ protocol }: URL, servers: string): string {
  const entries = servers.split(/[;\s]+/).filter(Boolean);
  const prefix = protocol.replace(":", "=");
  const protocolServer = entries.find((entry) => entry.toLowerCase().startsWith(prefix))?.slice(prefix.length);
  const server = protocolServer ?? entries.find((entry) => !entry.includes("=")) ?? "";
  return server === "" || server.includes("://") ? server : `http://${server}`;
}
