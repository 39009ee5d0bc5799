import { existsSync, readFileSync } from "node:fs";
import { createServer, type Server } from "node:http";
import { join } from "node:path";
import sirv from "sirv";
import { Refusal } from "../../core/refusal.ts";
import { CONTENT_SECURITY_POLICY, contentTypeOf } from "../../publish/site.ts";
import { listenOnLoopback } from "./loopback.ts";

/** Serves a site's folder as CloudFront serves its bucket: folder indexes, CORS, the same policy and the same 404. */
export function siteServer(folder: string): Server {
  const files = sirv(folder, {
    dev: true,
    setHeaders: (response, path) =>
      response.setHeader("Content-Type", contentTypeOf(path) ?? "text/html; charset=utf-8"),
  });
  return createServer((request, response) => {
    response.setHeader("Access-Control-Allow-Origin", "*");
    response.setHeader("Content-Security-Policy", CONTENT_SECURITY_POLICY);
    response.setHeader("X-Content-Type-Options", "nosniff");
    const [path = ""] = (request.url ?? "").split("?");
    // Relative links work only from a folder's address with its closing slash.
    if (/^(\/[\w-]+)+$/.test(path) && existsSync(join(folder, path, "index.html"))) {
      response.writeHead(301, { Location: `${path}/` }).end();
      return;
    }
    files(request, response, () => {
      const page = join(folder, "404.html");
      response.writeHead(404, { "Content-Type": contentTypeOf(page) }).end(existsSync(page) ? readFileSync(page) : "");
    });
  });
}

export const SITE_PORT = 8080;

/** Returns the site's address. */
export function serveSite(folder: string, port: number | undefined): Promise<string> {
  if (existsSync(join(folder, "index.html"))) return listenOnLoopback(siteServer(folder), port, SITE_PORT);
  throw new Refusal({
    en: `There is no site in ${folder}. Use "gencho run" first.`,
    ja: `${folder} にはまだサイトがありません。先に「gencho run」を実行してください。`,
  });
}
