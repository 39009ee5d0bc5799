import { startDesk } from "../../functions/desk/server.ts";
import { foldersOf } from "./workspace.ts";

/** A desk on a retailer's folders. Its day can be moved. */
export async function openDesk(shop, env = {}, place = { data: shop.data }) {
  const clock = { today: "2026-12-20", ticks: 0 };
  const desk = await startDesk({
    workspace: () => ({ folders: foldersOf(shop.tariffs), place, today: clock.today, flags: "" }),
    now: () => new Date(Date.parse(`${clock.today}T01:00:00Z`) + 60_000 * clock.ticks++),
    operator: "料金課",
    sources: {
      estatUrl: env.GENCHO_ESTAT_URL ?? "http://127.0.0.1:9",
      customsUrl: env.GENCHO_CUSTOMS_URL ?? "http://127.0.0.1:9",
    },
    port: 0,
  });
  return { ...desk, clock, origin: new URL(desk.url).origin };
}
