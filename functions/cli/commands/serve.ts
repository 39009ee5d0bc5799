import { once } from "node:events";
import { existsSync } from "node:fs";
import type { Server } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { errorCode } from "../../input/file.ts";
import { messageOf, Refusal } from "../../pricing/refusal.ts";
import { defineCommand, wholeOption } from "../command.ts";
import { siteServer } from "../site-server.ts";

const USUAL_PORT = 8080;

export const serve = defineCommand<{ port?: number }>({
  usage: "serve",
  summary: "Serve the local site on 127.0.0.1.",
  options: [wholeOption("--port <number>", `default: ${USUAL_PORT}, or any free port if that is taken`, 0, 65535)],
  examples: ["serve", "serve --port 3000"],

  async run(session, _, { port }) {
    const folder = join(session.options.data, "site");
    if (!existsSync(join(folder, "index.html")))
      throw new Refusal(`There is no site in ${folder}. Use "gencho run" first.`);
    const server = siteServer(folder);
    try {
      await listen(server, port ?? USUAL_PORT);
    } catch (error) {
      if (port === undefined && errorCode(error) === "EADDRINUSE") await listen(server, 0);
      else throw new Refusal(`Port ${port} cannot be used (${messageOf(error)}). Choose another with --port.`);
    }
    const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
    return { json: { url }, text: `The site is at ${url} (Ctrl+C stops it)` };
  },
});

async function listen(server: Server, port: number): Promise<void> {
  await once(server.listen(port, "127.0.0.1"), "listening");
}
