import { parse } from "node-html-parser";
import { onTestFinished } from "vitest";
import { createCommandLineTranslator } from "../../functions/core/command-line-formatter.ts";
import { startDeskServer } from "../../functions/desk/server.ts";
import { createLocalStorageBackend } from "../../functions/operations/storage/storage.ts";
import { foldersOf } from "./workspace.ts";

/** A desk on a retailer's folders. Its day can be moved. */
export async function openDesk(shop, env = {}, storage = shop.storage ?? createLocalStorageBackend(shop.data)) {
  const clock = { today: "2026-12-20", ticks: 0 };
  const desk = await startDeskServer({
    createWorkspace: () => ({ folders: foldersOf(shop.tariffs), storage, today: clock.today }),
    formatForEngineer: createCommandLineTranslator("ja"),
    now: () => new Date(Date.parse(`${clock.today}T01:00:00Z`) + 60_000 * clock.ticks++),
    operator: "料金課",
    preferencesFolder: shop.data,
    userFolders: shop.places,
    sources: {
      estatUrl: env.GENCHO_ESTAT_URL ?? "http://127.0.0.1:9",
      customsUrl: env.GENCHO_CUSTOMS_URL ?? "http://127.0.0.1:9",
    },
    port: 0,
  });
  return { ...desk, clock, origin: new URL(desk.url).origin };
}

/** Opens a desk for one test, and uses it as a browser with no script would. */
export async function visit(shop, env, storage) {
  const desk = await openDesk(shop, env, storage);
  onTestFinished(desk.close);
  const entry = await fetch(desk.url, { redirect: "manual" });
  const Cookie = entry.headers.get("Set-Cookie").split(";")[0];
  const get = (path, headers = { Cookie }) => fetch(desk.origin + path, { headers });
  const settled = async (response) =>
    response.url.includes("/jobs/") ? settled(await get(new URL(response.url).pathname)) : response;
  /** A page's form as a browser would send it. */
  const formOn = async (path, action, values = {}) => {
    const body = new FormData();
    const inputs = parse(await (await get(path)).text()).querySelectorAll(
      `form[action="/do/${action}"] input[value]:not([type=checkbox])`,
    );
    for (const [name, value] of [
      ...inputs.map(({ attributes }) => [attributes.name, attributes.value]),
      ...Object.entries(values),
    ])
      body.set(name, value);
    const post = (headers = { Cookie, Origin: desk.origin }) =>
      fetch(`${desk.origin}/do/${action}`, { method: "POST", body, headers });
    return { post, send: async () => settled(await post()) };
  };
  return { shop, desk, entry, Cookie, get, formOn };
}
