import { once } from "node:events";
import { createServer, request } from "node:http";
import { connect } from "node:net";
import { join } from "node:path";
import { createServer as createTlsServer } from "node:tls";
import { generate } from "selfsigned";
import { onTestFinished } from "vitest";
import { createTemporaryFolder, writeFileWithFolders } from "./folders.ts";
import { listenOnFreePort } from "./servers.ts";

/**
 * A real site takes time to answer. Node 22.24 drops a tunnel whose answer arrives before the request has been given
 * its socket, which can happen on loopback when the machine is busy.
 */
const TUNNEL_LATENCY_MS = 100;

function pipeSocketToLocalPort(socket, port) {
  const onward = connect(port, "127.0.0.1");
  for (const [from, to] of [
    [socket, onward],
    [onward, socket],
  ])
    from
      .on("error", () => {})
      .on("close", () => to.destroySoon())
      .pipe(to);
}

/**
 * Starts an office proxy that forwards only to 127.0.0.1, and logs the hosts in `seen`. Set `login` to require a
 * sign-in, `refusal` to refuse tunnels with that status, and `script` to serve /proxy.pac.
 */
export async function startMockProxy() {
  const proxy = { seen: [], login: undefined, refusal: undefined, script: "" };
  const isAuthorized = ({ headers }) => !proxy.login || headers["proxy-authorization"] === `Basic ${btoa(proxy.login)}`;
  const server = createServer((incoming, response) => {
    if (incoming.url === "/proxy.pac") return response.end(proxy.script);
    if (!isAuthorized(incoming)) return response.writeHead(407).end();
    const { host, port, pathname, search } = new URL(incoming.url);
    proxy.seen.push(host);
    const onward = request(
      { host: "127.0.0.1", port, path: pathname + search, method: incoming.method, headers: incoming.headers },
      (reply) => reply.pipe(response.writeHead(reply.statusCode, reply.headers)),
    );
    incoming.pipe(onward.on("error", () => response.writeHead(502).end()));
  });
  server.on("connect", (incoming, socket) => {
    const refusal = isAuthorized(incoming) ? proxy.refusal : 407;
    if (refusal) return socket.on("error", () => {}).end(`HTTP/1.1 ${refusal} No\r\n\r\n`);
    proxy.seen.push(incoming.url);
    socket.on("error", () => {}).write("HTTP/1.1 200 OK\r\n\r\n");
    const { port } = new URL(`http://${incoming.url}`);
    setTimeout(() => {
      if (!socket.destroyed) pipeSocketToLocalPort(socket, port);
    }, TUNNEL_LATENCY_MS);
  });
  const tunnels = [];
  server.on("connection", (socket) => tunnels.push(socket));
  const { url, close } = await listenOnFreePort(server);
  onTestFinished(() => {
    for (const socket of tunnels) socket.destroy();
    return close();
  });
  return Object.assign(proxy, { url, host: new URL(url).host });
}

/** Creates a self-signed certificate for 127.0.0.1, with its private key. `validity` may give its dates. */
export function createOfficeCertificate(validity = {}) {
  const altNames = [
    { type: 7, ip: "127.0.0.1" },
    { type: 2, value: "localhost" },
  ];
  const extensions = [
    { name: "basicConstraints", cA: true },
    { name: "subjectAltName", altNames },
  ];
  return generate([{ name: "commonName", value: "office" }], {
    keyType: "ec",
    algorithm: "sha256",
    extensions,
    ...validity,
  });
}

/** Puts a TLS server in front of a local URL, with a self-signed certificate that nothing trusts yet. */
export async function startTlsFrontServer(url) {
  const { private: key, cert } = await createOfficeCertificate();
  const certificate = writeFileWithFolders(join(createTemporaryFolder(), "certificate.pem"), cert);
  const server = createTlsServer({ key, cert }, (socket) => pipeSocketToLocalPort(socket, new URL(url).port));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return { url: `https://127.0.0.1:${server.address().port}`, certificate };
}
