import { execFile } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { promisify } from "node:util";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { parseWindowsProxySettings } from "../../functions/cli/network/windows-proxy.ts";
import { buildMockAwsEnvironment } from "../support/aws.ts";
import { startMockEstatForTest } from "../support/estat-for-test.ts";
import { createTestCompany } from "../support/gencho.ts";
import { spawnGencho } from "../support/process.ts";
import { startMockProxy, startTlsFrontServer } from "../support/proxy.ts";
import { startLocalHttpServer } from "../support/servers.ts";
import { buildYearFromLngPrices } from "../support/statistics-files.ts";

async function setUpProxyAndEstat() {
  const [estat, proxy, company] = [await startMockEstatForTest(), await startMockProxy(), createTestCompany()];
  estat.release(2026, "2026-12-25", buildYearFromLngPrices(...Array(11).fill(120_000)));
  const tlsServer = await startTlsFrontServer(estat.url);
  const args = ["run", "--fetch", "--today", "2026-12-25", "--tariffs", company.tariffs, "--data", company.data];
  const runFetch = (env, url = tlsServer.url) =>
    spawnGencho(args, {
      GENCHO_ESTAT_URL: url,
      GENCHO_CUSTOMS_URL: url,
      NODE_EXTRA_CA_CERTS: tlsServer.certificate,
      ...env,
    }).ended;
  return { estat, proxy, company, runFetch };
}

test.each([
  ["HTTPS_PROXY", ({ url }) => ({ HTTPS_PROXY: url }), true],
  ["https_proxy with no scheme", ({ host }) => ({ https_proxy: host }), true],
  ["NO_PROXY", ({ url }) => ({ HTTPS_PROXY: url, NO_PROXY: "example.jp,127.0.0.1" }), false],
  ["HTTP_PROXY, which is not for TLS", ({ url }) => ({ HTTP_PROXY: url }), false],
])("a fetch honours %s", async (_, variables, isProxied) => {
  const { estat, proxy, company, runFetch } = await setUpProxyAndEstat();
  expect((await runFetch(variables(proxy))).code).toBe(0);
  expect([company.has("north/2027-02"), proxy.seen.length]).toEqual([true, isProxied ? estat.requests.length : 0]);
});

test("a proxy is sent the name and password from its URL, and without them the error says that it asks for a sign-in", async () => {
  const { estat, proxy, runFetch } = await setUpProxyAndEstat();
  proxy.login = "ryokin:p@ss";
  expect(await runFetch({ HTTPS_PROXY: proxy.url })).toEqual({
    code: 1,
    err: expect.stringContaining("asks for a sign-in"),
  });
  expect(await runFetch({ HTTP_PROXY: `http://ryokin:p%40ss@${proxy.host}` }, estat.url)).toEqual({
    code: 0,
    err: expect.any(String),
  });
  expect(proxy.seen.length).toBe(estat.requests.length);
});

test.each([
  [{ HTTPS_PROXY: "http://ryokin:secret@127.0.0.1:9" }, "cannot be reached through the proxy"],
  [{ HTTPS_PROXY: "gopher://ryokin:secret@127.0.0.1:9" }, "cannot be reached through the proxy"],
  [{ NODE_EXTRA_CA_CERTS: "" }, "certificate that is not trusted"],
])("%o is explained, and no password is shown", async (env, expectedMessage) => {
  const { code, err } = await (await setUpProxyAndEstat()).runFetch(env);
  expect([code, err.includes("secret"), err]).toEqual([1, false, expect.stringContaining(expectedMessage)]);
});

test("a tunnel that the proxy refuses is not blamed on e-Stat", async () => {
  const { proxy, runFetch } = await setUpProxyAndEstat();
  proxy.refusal = 404;
  expect((await runFetch({ HTTPS_PROXY: proxy.url })).err).toMatch(/through the proxy.*the proxy answered HTTP 404/);
});

test("a response that was compressed on the way is read", async () => {
  const { estat, company, runFetch } = await setUpProxyAndEstat();
  estat.faults.file = (response, body) => response.writeHead(200, { "Content-Encoding": "gzip" }).end(gzipSync(body));
  expect([(await runFetch({})).code, company.has("north/2027-02")]).toEqual([0, true]);
});

test("a proxy that never answers does not keep the command from ending", async () => {
  const silentProxy = createServer((socket) => socket.on("error", () => {}).resume());
  await once(silentProxy.listen(0, "127.0.0.1"), "listening");
  const script = `const { findSystemProxyRoute } = await import("./dist/functions/cli/network/route.js");
    const { sendGetRequest, runWithProxyRoute } = await import("./dist/functions/statistics/downloading/proxy-route.js");
    const asked = (route) => sendGetRequest(new URL("https://127.0.0.1:9"), "test", AbortSignal.timeout(300), route);
    console.log(await runWithProxyRoute(findSystemProxyRoute, asked).catch(({ name }) => name));`;
  const env = { HTTPS_PROXY: `http://127.0.0.1:${silentProxy.address().port}` };
  const { stdout } = await promisify(execFile)(process.execPath, ["--input-type=module", "-e", script], {
    env,
    timeout: 60_000,
  });
  silentProxy.close();
  expect(stdout).toBe("TimeoutError\n");
});

test("--stack goes through the proxy too", async () => {
  const [proxy, aws] = [
    await startMockProxy(),
    await startLocalHttpServer((_, response) => response.writeHead(400).end()),
  ];
  const { code } = await spawnGencho(["status", "--stack", "Gencho"], {
    ...buildMockAwsEnvironment(aws.url),
    HTTP_PROXY: proxy.url,
  }).ended;
  await aws.close();
  expect([code, proxy.seen]).toEqual([1, [new URL(aws.url).host]]);
});

describe("the proxy setting of Windows", () => {
  const formatRegistryOutput = (values) =>
    Object.entries(values)
      .map(([name, value]) => `    ${name}    REG_SZ    ${value}\r\n`)
      .join("");
  const PROXY_ENABLED_SETTINGS = { ProxyEnable: "0x1", ProxyServer: "proxy:8080" };
  test.each([
    [PROXY_ENABLED_SETTINGS, "", "http://proxy:8080"],
    [{ ...PROXY_ENABLED_SETTINGS, ProxyEnable: "0x0" }, "", undefined],
    [{ ...PROXY_ENABLED_SETTINGS, ProxyServer: "http=a:80;https=b:81" }, "", "http://b:81"],
    [{ ...PROXY_ENABLED_SETTINGS, ProxyServer: "ftp=a:80" }, "", ""],
    [{ ProxyOverride: "", ...PROXY_ENABLED_SETTINGS }, "", "http://proxy:8080"],
    [{ ...PROXY_ENABLED_SETTINGS, ProxyOverride: "192.168.*; *.GO.jp;<local>" }, "", ""],
    [{ ...PROXY_ENABLED_SETTINGS, ProxyOverride: "go.jp;<local>" }, "", "http://proxy:8080"],
    [PROXY_ENABLED_SETTINGS, "a,.go.jp", ""],
    [
      { ...PROXY_ENABLED_SETTINGS, ProxyOverride: "*", AutoConfigURL: "http://office/proxy.pac" },
      "",
      "pac+http://office/proxy.pac",
    ],
  ])("%o with NO_PROXY=%s gives %s", (values, noProxy, proxy) => {
    expect(parseWindowsProxySettings(formatRegistryOutput(values), noProxy)?.("https://www.e-stat.go.jp/")).toBe(proxy);
  });
});
