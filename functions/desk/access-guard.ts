import { timingSafeEqual } from "node:crypto";
import { type MiddlewareHandler } from "hono";
import { getCookie, setCookie } from "hono/cookie";
import { calculateSha256 } from "../input/file.ts";

const DESK_SECURITY_HEADERS = {
  "Content-Security-Policy":
    "default-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
  "X-Frame-Options": "DENY",
  "X-Content-Type-Options": "nosniff",
  "Cross-Origin-Resource-Policy": "same-origin",
  // With "no-referrer", a browser would post forms with the origin "null", which the origin check refuses.
  "Referrer-Policy": "same-origin",
  "Cache-Control": "no-store",
};

/**
 * The response header that carries a hash of the desk's key. A second `gencho desk` recognises the running desk by it,
 * without sending the key to whichever program now has that port.
 */
export const DESK_ACCESS_KEY_HASH_HEADER = "X-Desk";

const ACCESS_DENIED_MESSAGES = {
  host: "このアドレスでは開けません。genchoを起動したウィンドウに表示されたアドレスを、そのままお使いください。",
  key: "この画面は、genchoを起動したときのアドレスからだけ開けます。起動用のファイルをもう一度ダブルクリックするか、起動したウィンドウに表示されたアドレスを貼り付けてください。",
  origin: "ほかのページから送られた操作のため、受け付けませんでした。",
};

/**
 * Creates the middleware that lets in only the browser that opened the desk's address with its secret key. It also
 * checks the Host and Origin headers. Listening on loopback is not enough, because web pages and other accounts on this
 * computer can still connect.
 * `getAddress` is a function because the address is known only once the server is listening.
 */
export function createAccessGuardMiddleware(key: string, getAddress: () => URL): MiddlewareHandler {
  const isCorrectKey = (given = ""): boolean =>
    timingSafeEqual(Buffer.from(calculateSha256(given)), Buffer.from(calculateSha256(key)));
  return async (context, next) => {
    const { req: request } = context;
    const { host, origin, port } = getAddress();
    // The cookie's name includes the port, because a browser sends a host's cookies to every port and several desks may
    // be running.
    const cookieName = `gencho-desk-${port}`;
    for (const [name, value] of Object.entries(DESK_SECURITY_HEADERS)) context.header(name, value);
    context.header(DESK_ACCESS_KEY_HASH_HEADER, calculateSha256(key));
    if (request.header("Host") !== host) return context.text(ACCESS_DENIED_MESSAGES.host, 403);
    if (request.method === "GET" && isCorrectKey(request.query("key"))) {
      setCookie(context, cookieName, key, { httpOnly: true, sameSite: "Strict", path: "/" });
      return context.redirect("/", 303);
    }
    if (!isCorrectKey(getCookie(context, cookieName))) return context.text(ACCESS_DENIED_MESSAGES.key, 403);
    const isReadOnly = request.method === "GET" || request.method === "HEAD";
    if (!isReadOnly && request.header("Origin") !== origin) return context.text(ACCESS_DENIED_MESSAGES.origin, 403);
    return next();
  };
}
