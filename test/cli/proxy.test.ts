import { execFile } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { promisify } from "node:util";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { findOwnIpAddress } from "../../functions/cli/network/proxy-script.ts";
import { dropExpiredCertificates } from "../../functions/cli/network/route.ts";
import { parseWindowsProxySettings } from "../../functions/cli/network/windows-proxy.ts";
import { buildMockAwsEnvironment } from "../support/aws.ts";
import { startMockEstatForTest } from "../support/estat-for-test.ts";
import { createTestCompany } from "../support/gencho.ts";
import { spawnGencho } from "../support/process.ts";
import { createOfficeCertificate, startMockProxy, startTlsFrontServer } from "../support/proxy.ts";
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

/** Makes a process end with code 70 if it tries to connect to anything but this computer. No connection is opened. */
const LOOPBACK_ONLY_HOOK = `import net from "node:net";
  const { connect } = net.Socket.prototype;
  net.Socket.prototype.connect = function (...args) {
    const { host = "127.0.0.1" } = args.flat()[0];
    if (host !== "127.0.0.1") process.exit(70);
    return connect.apply(this, args);
  };`;

test("a proxy script that calls myIpAddress() chooses the proxy, with no connection to the outside", async () => {
  const { estat, proxy, runFetch } = await setUpProxyAndEstat();
  proxy.script = `function FindProxyForURL() { return myIpAddress() === "${findOwnIpAddress()}" ? "PROXY ${proxy.host}" : "DIRECT"; }`;
  const NODE_OPTIONS = `--import=data:text/javascript,${encodeURIComponent(LOOPBACK_ONLY_HOOK)}`;
  const { code } = await runFetch({ HTTPS_PROXY: `pac+${proxy.url}/proxy.pac`, NODE_OPTIONS });
  expect([code, proxy.seen.length > 0, proxy.seen.length]).toEqual([0, true, estat.requests.length]);
});

test.each([
  ["is gone", (_, response) => response.writeHead(404).end()],
  ["is a sign-in page", (_, response) => response.end("<html>Sign in</html>")],
  ["hangs up", (request) => request.destroy()],
  ["never answers", () => {}],
])("where the proxy script's server %s, the connection is direct", async (_, answer) => {
  const { company, runFetch } = await setUpProxyAndEstat();
  const server = await startLocalHttpServer(answer);
  const { code } = await runFetch({ HTTPS_PROXY: `pac+${server.url}/proxy.pac` });
  await server.close();
  expect([code, company.has("north/2027-02")]).toEqual([0, true]);
});

test("the computer's own address is that of a real adapter", () => {
  const adapter = (address, internal = false) => [{ family: "IPv4", address, internal }];
  const loopback = { Loopback: adapter("127.0.0.1", true), Bluetooth: adapter("169.254.1.2") };
  expect(
    findOwnIpAddress({ "vEthernet (WSL)": adapter("172.20.0.1"), ...loopback, イーサネット: adapter("10.1.2.3") }),
  ).toBe("10.1.2.3");
  expect(findOwnIpAddress(loopback)).toBe("127.0.0.1");
});

test("expired and unreadable certificates of the system's store are left out", async () => {
  const createUntil = async (day) =>
    (await createOfficeCertificate({ notBeforeDate: new Date("2020-01-01"), notAfterDate: new Date(day) })).cert;
  const [expired, valid] = [await createUntil("2026-12-19"), await createUntil("2026-12-21")];
  expect(dropExpiredCertificates([expired, "damaged", valid], new Date("2026-12-20"))).toEqual([valid]);
});

test.each([
  ["has keys", "aws_access_key_id = test\naws_secret_access_key = test"],
  ["cannot sign in", "credential_process = no-such-program"],
])("a profile with mfa_serial whose source %s gives a message, and no crash", async (_, source) => {
  const aws = await startLocalHttpServer((_, response) => response.writeHead(500).end());
  const config = `[profile source]\n${source}\n[profile gas]\nrole_arn = r\nsource_profile = source\nmfa_serial = m\n`;
  const env = {
    AWS_ENDPOINT_URL: aws.url,
    AWS_PROFILE: "gas",
    AWS_CONFIG_FILE: createTestCompany({}).file("config", config),
  };
  const { code, err } = await spawnGencho(["status", "--stack", "Gencho"], env).ended;
  await aws.close();
  expect([code, err]).toEqual([1, expect.stringMatching(/^(?!.*\n +at ).*cannot ask for an MFA code/s)]);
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
