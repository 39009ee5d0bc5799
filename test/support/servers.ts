import { once } from "node:events";
import { createServer } from "node:http";

export async function listenOnFreePort(server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  const close = () => {
    server.closeAllConnections();
    return new Promise((done) => server.close(done));
  };
  return { url: `http://127.0.0.1:${server.address().port}`, close };
}

export const startLocalHttpServer = (handler) => listenOnFreePort(createServer(handler));
