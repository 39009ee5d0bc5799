import { execFile } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { promisify } from "node:util";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { parseWindowsProxySettings } from "../../functions/cli/network/windows-proxy.ts";
import { environmentFor } from "../support/aws.ts";
import { retailer } from "../support/gencho.ts";
import { spawnGencho } from "../support/process.ts";
import { behindTls, startProxy } from "../support/proxy.ts";
import { serve } from "../support/servers.ts";
import { standIn } from "../support/stand-in.ts";
import { flatYear } from "../support/statistics-files.ts";

async function office() {
  const [site, proxy, shop] = [await standIn(), await startProxy(), retailer()];
  site.release(2026, "2026-12-25", flatYear(...Array(11).fill(120_000)));
  const secure = await behindTls(site.url);
  const args = ["run", "--fetch", "--today", "2026-12-25", "--tariffs", shop.tariffs, "--data", shop.data];
  const fetch = (env, url = secure.url) =>
    spawnGencho(args, {
      GENCHO_ESTAT_URL: url,
      GENCHO_CUSTOMS_URL: url,
      NODE_EXTRA_CA_CERTS: secure.certificate,
      ...env,
    }).ended;
  return { site, proxy, shop, fetch };
}

test.each([
  ["HTTPS_PROXY", ({ url }) => ({ HTTPS_PROXY: url }), true],
  ["https_proxy with no scheme", ({ host }) => ({ https_proxy: host }), true],
  ["NO_PROXY", ({ url }) => ({ HTTPS_PROXY: url, NO_PROXY: "example.jp,127.0.0.1" }), false],
  ["HTTP_PROXY, which is not for TLS", ({ url }) => ({ HTTP_PROXY: url }), false],
])("a fetch honours %s", async (_, variables, isProxied) => {
  const { site, proxy, shop, fetch } = await office();
  expect((await fetch(variables(proxy))).code).toBe(0);
  expect([shop.has("north/2027-02"), proxy.seen.length]).toEqual([true, isProxied ? site.requests.length : 0]);
});

test("a proxy gets the name and password in its address, and without them is said to want a sign-in", async () => {
  const { site, proxy, fetch } = await office();
  proxy.login = "ryokin:p@ss";
  expect(await fetch({ HTTPS_PROXY: proxy.url })).toEqual({
    code: 1,
    err: expect.stringContaining("asks for a sign-in"),
  });
  expect(await fetch({ HTTP_PROXY: `http://ryokin:p%40ss@${proxy.host}` }, site.url)).toEqual({
    code: 0,
    err: expect.any(String),
  });
  expect(proxy.seen.length).toBe(site.requests.length);
});

test.each([
  [{ HTTPS_PROXY: "http://ryokin:secret@127.0.0.1:9" }, "cannot be reached through the proxy"],
  [{ HTTPS_PROXY: "gopher://ryokin:secret@127.0.0.1:9" }, "cannot be reached through the proxy"],
  [{ NODE_EXTRA_CA_CERTS: "" }, "certificate that is not trusted"],
])("%o is explained, and no password is shown", async (env, words) => {
  const { code, err } = await (await office()).fetch(env);
  expect([code, err.includes("secret"), err]).toEqual([1, false, expect.stringContaining(words)]);
});

test("a tunnel that the proxy refuses is not blamed on e-Stat", async () => {
  const { proxy, fetch } = await office();
  proxy.refusal = 404;
  expect((await fetch({ HTTPS_PROXY: proxy.url })).err).toMatch(/through the proxy.*the proxy answered HTTP 404/);
});

test("an answer that was compressed on the way is read", async () => {
  const { site, shop, fetch } = await office();
  site.faults.file = (response, body) => response.writeHead(200, { "Content-Encoding": "gzip" }).end(gzipSync(body));
  expect([(await fetch({})).code, shop.has("north/2027-02")]).toEqual([0, true]);
});

test("a proxy that never answers does not keep the command from ending", async () => {
  const silent = createServer((socket) => socket.on("error", () => {}).resume());
  await once(silent.listen(0, "127.0.0.1"), "listening");
  const script = `const { findSystemProxyRoute } = await import("./dist/functions/cli/network/route.js");
    const { sendGetRequest, runWithProxyRoute } = await import("./dist/functions/statistics/downloading/proxy-route.js");
    const asked = (route) => sendGetRequest(new URL("https://127.0.0.1:9"), "test", AbortSignal.timeout(300), route);
    console.log(await runWithProxyRoute(findSystemProxyRoute, asked).catch(({ name }) => name));`;
  const env = { HTTPS_PROXY: `http://127.0.0.1:${silent.address().port}` };
  const { stdout } = await promisify(execFile)(process.execPath, ["--input-type=module", "-e", script], {
    env,
    timeout: 60_000,
  });
  silent.close();
  expect(stdout).toBe("TimeoutError\n");
});

test("--stack goes through the proxy too", async () => {
  const [proxy, aws] = [await startProxy(), await serve((_, response) => response.writeHead(400).end())];
  const { code } = await spawnGencho(["status", "--stack", "Gencho"], {
    ...environmentFor(aws.url),
    HTTP_PROXY: proxy.url,
  }).ended;
  await aws.close();
  expect([code, proxy.seen]).toEqual([1, [new URL(aws.url).host]]);
});

describe("Windows' setting", () => {
  const listing = (values) =>
    Object.entries(values)
      .map(([name, value]) => `    ${name}    REG_SZ    ${value}\r\n`)
      .join("");
  const ON = { ProxyEnable: "0x1", ProxyServer: "proxy:8080" };
  test.each([
    [ON, "", "http://proxy:8080"],
    [{ ...ON, ProxyEnable: "0x0" }, "", undefined],
    [{ ...ON, ProxyServer: "http=a:80;https=b:81" }, "", "http://b:81"],
    [{ ...ON, ProxyServer: "ftp=a:80" }, "", ""],
    [{ ProxyOverride: "", ...ON }, "", "http://proxy:8080"],
    [{ ...ON, ProxyOverride: "192.168.*; *.GO.jp;<local>" }, "", ""],
    [{ ...ON, ProxyOverride: "go.jp;<local>" }, "", "http://proxy:8080"],
    [ON, "a,.go.jp", ""],
    [{ ...ON, ProxyOverride: "*", AutoConfigURL: "http://office/proxy.pac" }, "", "pac+http://office/proxy.pac"],
  ])("%o with NO_PROXY=%s gives %s", (values, noProxy, proxy) => {
    expect(parseWindowsProxySettings(listing(values), noProxy)?.("https://www.e-stat.go.jp/")).toBe(proxy);
  });
});
