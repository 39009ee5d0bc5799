import { existsSync, readFileSync } from "node:fs";
import { createServer, type Server } from "node:http";
import { join } from "node:path";
import sirv from "sirv";
import { Refusal } from "../../core/refusal.ts";
import { CONTENT_SECURITY_POLICY, getContentType } from "../../publish/site-storage.ts";
import { DEFAULT_SITE_PREVIEW_PORT, startLocalhostServer } from "./localhost-server.ts";

/**
 * Creates a server that serves a site's folder as CloudFront serves its bucket: with folder indexes, CORS, the same
 * content security policy and the same 404 page.
 */
export function createSitePreviewServer(folder: string): Server {
  const serveStaticFile = sirv(folder, {
    dev: true,
    setHeaders: (response, path) =>
      response.setHeader("Content-Type", getContentType(path) ?? "text/html; charset=utf-8"),
  });
  return createServer((request, response) => {
    response.setHeader("Access-Control-Allow-Origin", "*");
    response.setHeader("Content-Security-Policy", CONTENT_SECURITY_POLICY);
    response.setHeader("X-Content-Type-Options", "nosniff");
    const [path = ""] = (request.url ?? "").split("?");
    // Relative links work only if a folder's URL ends in a slash, so redirect to that URL.
    if (/^(\/[\w-]+)+$/.test(path) && existsSync(join(folder, path, "index.html"))) {
      response.writeHead(301, { Location: `${path}/` }).end();
      return;
    }
    serveStaticFile(request, response, () => {
      const page = join(folder, "404.html");
      response.writeHead(404, { "Content-Type": getContentType(page) }).end(existsSync(page) ? readFileSync(page) : "");
    });
  });
}

/** Serves the local site on 127.0.0.1, and returns its URL. */
export function serveLocalSite(folder: string, port: number | undefined): Promise<string> {
  if (existsSync(join(folder, "index.html")))
    return startLocalhostServer(createSitePreviewServer(folder), port, DEFAULT_SITE_PREVIEW_PORT);
  throw new Refusal({
    en: `There is no site in ${folder}. Use "gencho run" first.`,
    ja: `${folder} にはまだサイトがありません。先に「gencho run」を実行してください。`,
  });
}
