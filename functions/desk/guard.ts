import { timingSafeEqual } from "node:crypto";
import { type MiddlewareHandler } from "hono";
import { getCookie, setCookie } from "hono/cookie";
import { sha256 } from "../input/file.ts";

const HEADERS = {
  "Content-Security-Policy":
    "default-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
  "X-Frame-Options": "DENY",
  "X-Content-Type-Options": "nosniff",
  "Cross-Origin-Resource-Policy": "same-origin",
  // Under no-referrer a browser would send its forms with the origin "null".
  "Referrer-Policy": "same-origin",
  "Cache-Control": "no-store",
};

/** By this a second start knows the desk, without sending the key to whatever has its port now. */
export const PROOF = "X-Desk";

const REFUSALS = {
  host: "このアドレスでは開けません。genchoを起動したウィンドウに表示されたアドレスを、そのままお使いください。",
  key: "この画面は、genchoを起動したときのアドレスからだけ開けます。起動用のファイルをもう一度ダブルクリックするか、起動したウィンドウに表示されたアドレスを貼り付けてください。",
  origin: "ほかのページから送られた操作のため、受け付けませんでした。",
};

/** Loopback alone keeps out no web page, and no other account on this computer. `address` is known once the server listens. */
export function guard(key: string, address: () => URL): MiddlewareHandler {
  const isKey = (given = ""): boolean => timingSafeEqual(Buffer.from(sha256(given)), Buffer.from(sha256(key)));
  return async (context, next) => {
    const { req: request } = context;
    const { host, origin, port } = address();
    // A browser sends a cookie to every port, so each desk has its own.
    const cookie = `gencho-desk-${port}`;
    for (const [name, value] of Object.entries(HEADERS)) context.header(name, value);
    context.header(PROOF, sha256(key));
    if (request.header("Host") !== host) return context.text(REFUSALS.host, 403);
    if (request.method === "GET" && isKey(request.query("key"))) {
      setCookie(context, cookie, key, { httpOnly: true, sameSite: "Strict", path: "/" });
      return context.redirect("/", 303);
    }
    if (!isKey(getCookie(context, cookie))) return context.text(REFUSALS.key, 403);
    const onlyReads = request.method === "GET" || request.method === "HEAD";
    if (!onlyReads && request.header("Origin") !== origin) return context.text(REFUSALS.origin, 403);
    return next();
  };
}
