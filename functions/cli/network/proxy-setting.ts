import { escapedName } from "../../input/qualifiers/reading.ts";

// The proxy of Windows' Settings, as browsers use it. One that is detected automatically (WPAD) is not found.

/** The proxy's address, or "" for none. */
export type ProxyFor = (url: string) => string;

/** `listing` is what `reg query` prints. */
export function proxyIn(listing: string, noProxy: string): ProxyFor | undefined {
  const value = (name: string): string =>
    new RegExp(String.raw`^\s+${name}\s+REG_\w+[ \t]+(.*)`, "im").exec(listing)?.[1]?.trim() ?? "";
  const script = value("AutoConfigURL");
  const servers = Number(value("ProxyEnable")) ? value("ProxyServer") : "";
  if (!script && !servers) return undefined;
  // A script makes its own exceptions.
  const own = value("ProxyOverride")
    .split(";")
    .filter((each) => !script || each.includes("loopback"));
  const exceptions = [...own, ...noProxy.split(",")].map((each) => each.trim().toLowerCase()).filter(Boolean);
  return (address) => {
    const url = new URL(address);
    if (isExcepted(url, exceptions)) return "";
    return script ? `pac+${script}` : serverFor(url, servers);
  };
}

function isExcepted({ hostname, host }: URL, exceptions: readonly string[]): boolean {
  const isLoopback = /^(localhost|127\.[\d.]+|\[::1\])$/.test(hostname);
  if (isLoopback && !exceptions.includes("<-loopback>")) return true;
  return exceptions.some((exception) => {
    if (exception === "<local>") return !hostname.includes(".");
    const parts = exception
      .replace(/^\w+:\/\//, "")
      .replace(/^\./, "*.")
      .split("*");
    const pattern = new RegExp(`^${parts.map(escapedName).join(".*")}$`);
    return pattern.test(hostname) || pattern.test(host);
  });
}

/** "proxy:8080" serves every protocol, and "http=a:80;https=b:80" names one for each. */
function serverFor({ protocol }: URL, servers: string): string {
  const entries = servers.split(/[;\s]+/).filter(Boolean);
  const prefix = protocol.replace(":", "=");
  const own = entries.find((entry) => entry.toLowerCase().startsWith(prefix))?.slice(prefix.length);
  const server = own ?? entries.find((entry) => !entry.includes("=")) ?? "";
  return server === "" || server.includes("://") ? server : `http://${server}`;
}
