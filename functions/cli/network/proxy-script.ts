import { readFile } from "node:fs/promises";
import { type NetworkInterfaceInfo, networkInterfaces } from "node:os";
import { readStreamWithSizeLimit } from "../../input/file.ts";
import { decompressResponseBody, sendGetRequest } from "../../statistics/downloading/proxy-route.ts";

// Supports a proxy script (PAC), the small program by which an office says which proxy to use for an address.

/** Begins the address of a proxy script, in the form that the library proxy-agent expects. */
export const PROXY_SCRIPT_PREFIX = "pac+";

const SCRIPT_FETCH_TIMEOUT_MS = 5000;
const MAX_SCRIPT_BYTES = 1024 * 1024;
const MAX_SCRIPT_REDIRECTS = 5;

/**
 * Fetches a proxy script, and gives an address that holds its text, so that the library makes no request of its own.
 * Gives "" if the script cannot be fetched, as on a laptop away from the office. Windows then connects directly too.
 */
export async function inlineProxyScript(address: string): Promise<string> {
  try {
    const url = new URL(address.slice(PROXY_SCRIPT_PREFIX.length));
    if (!/^(https?|file):$/.test(url.protocol)) return address;
    const script = url.protocol === "file:" ? await readFile(url) : await downloadProxyScript(url);
    // A hotel's network answers every request with its sign-in page.
    if (!Buffer.from(script).includes("FindProxyForURL")) return "";
    return `${PROXY_SCRIPT_PREFIX}data:application/x-ns-proxy-autoconfig;base64,${Buffer.from(script).toString("base64")}`;
  } catch {
    return "";
  }
}

async function downloadProxyScript(firstUrl: URL): Promise<Uint8Array> {
  const signal = AbortSignal.timeout(SCRIPT_FETCH_TIMEOUT_MS);
  let url = firstUrl;
  for (let redirects = 0; redirects <= MAX_SCRIPT_REDIRECTS; redirects++) {
    const response = await sendGetRequest(url, "gencho", signal, undefined);
    if (response.statusCode === 200)
      return (await readStreamWithSizeLimit(url.href, decompressResponseBody(response), MAX_SCRIPT_BYTES)).bytes;
    response.destroy();
    if (!response.headers.location) break;
    url = new URL(response.headers.location, url);
  }
  throw new Error(`${firstUrl} gave no script.`);
}

/** Matches the network adapters of virtual machines, whose addresses say nothing about where the computer is. */
const VIRTUAL_ADAPTER_PATTERN = /vethernet|virtualbox|vmware|vmnet|docker/i;

/**
 * Answers a script's call of `myIpAddress()` from the computer's own adapters. The library's version would open a
 * connection to a public address, with no time limit.
 */
export function findOwnIpAddress(adapters: NodeJS.Dict<NetworkInterfaceInfo[]> = networkInterfaces()): string {
  const usable = Object.entries(adapters)
    .sort(([a], [b]) => Number(VIRTUAL_ADAPTER_PATTERN.test(a)) - Number(VIRTUAL_ADAPTER_PATTERN.test(b)))
    .flatMap(([, addresses = []]) => addresses)
    .find(({ family, internal, address }) => family === "IPv4" && !internal && !address.startsWith("169.254."));
  return usable?.address ?? "127.0.0.1";
}
