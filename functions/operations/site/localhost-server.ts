import { once } from "node:events";
import { type Server } from "node:http";
import { type AddressInfo } from "node:net";
import { describeTaskForEngineer, joinSentences, prefixWithLabel } from "../../core/localization.ts";
import { describeError, getErrorCode, Refusal } from "../../core/refusal.ts";

/**
 * Starts a server on 127.0.0.1, and returns its URL. It uses `port` if that is given. Otherwise it tries `defaultPort`,
 * and then any free port.
 */
export async function startLocalhostServer(
  server: Server,
  port: number | undefined,
  defaultPort: number,
): Promise<string> {
  const listen = (candidate: number): Promise<unknown> => once(server.listen(candidate, "127.0.0.1"), "listening");
  try {
    await listen(port ?? defaultPort);
  } catch (error) {
    // Windows reserves ranges of ports, for Hyper-V among others, and refuses them with EACCES.
    if (port !== undefined || !/^E(ADDRINUSE|ACCES)$/.test(getErrorCode(error) ?? "")) {
      const unusable = {
        en: `Port ${port ?? defaultPort} cannot be used`,
        ja: `ポート${port ?? defaultPort}は使えません`,
      };
      const advice = { en: "Choose another with --port.", ja: "別の番号を --port で指定してください。" };
      throw new Refusal(
        joinSentences(prefixWithLabel(unusable, describeError(error)), describeTaskForEngineer(advice)),
      );
    }
    await listen(0);
  }
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
}

export const DEFAULT_DESK_PORT = 8088;
export const DEFAULT_SITE_PREVIEW_PORT = 8080;
