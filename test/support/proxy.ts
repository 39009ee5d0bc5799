import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer, request } from "node:http";
import { connect } from "node:net";
import { join } from "node:path";
import { createServer as createTlsServer } from "node:tls";
import { onTestFinished } from "vitest";
import { temporaryFolder } from "./folders.ts";
import { listen } from "./servers.ts";

function tunnel(socket, port) {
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

/** An office's proxy, which passes on to 127.0.0.1 alone. With `login` it asks for that, and with `script` it serves one. */
export async function startProxy() {
  const proxy = { seen: [], login: undefined, refusal: undefined, script: "" };
  const isLetIn = ({ headers }) => !proxy.login || headers["proxy-authorization"] === `Basic ${btoa(proxy.login)}`;
  const server = createServer((asked, answer) => {
    if (asked.url === "/proxy.pac") return answer.end(proxy.script);
    if (!isLetIn(asked)) return answer.writeHead(407).end();
    const { host, port, pathname, search } = new URL(asked.url);
    proxy.seen.push(host);
    const onward = request(
      { host: "127.0.0.1", port, path: pathname + search, method: asked.method, headers: asked.headers },
      (reply) => reply.pipe(answer.writeHead(reply.statusCode, reply.headers)),
    );
    asked.pipe(onward.on("error", () => answer.writeHead(502).end()));
  });
  server.on("connect", (asked, socket) => {
    const refusal = isLetIn(asked) ? proxy.refusal : 407;
    if (refusal) return socket.on("error", () => {}).end(`HTTP/1.1 ${refusal} No\r\n\r\n`);
    proxy.seen.push(asked.url);
    socket.write("HTTP/1.1 200 OK\r\n\r\n");
    tunnel(socket, new URL(`http://${asked.url}`).port);
  });
  const tunnels = [];
  server.on("connection", (socket) => tunnels.push(socket));
  const { url, close } = await listen(server);
  onTestFinished(() => {
    for (const socket of tunnels) socket.destroy();
    return close();
  });
  return Object.assign(proxy, { url, host: new URL(url).host });
}

/** A server behind TLS, under a certificate that no one trusts yet. */
export async function behindTls(url) {
  const [key, certificate] = ["key.pem", "certificate.pem"].map((name) => join(temporaryFolder(), name));
  const flags =
    "req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=office -addext subjectAltName=IP:127.0.0.1,DNS:localhost";
  execFileSync("openssl", [...flags.split(" "), "-keyout", key, "-out", certificate], { stdio: "pipe" });
  const server = createTlsServer({ key: readFileSync(key), cert: readFileSync(certificate) }, (socket) =>
    tunnel(socket, new URL(url).port),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return { url: `https://127.0.0.1:${server.address().port}`, certificate };
}
