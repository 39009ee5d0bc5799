import { once } from "node:events";
import { type Server } from "node:http";
import { type AddressInfo } from "node:net";
import { forTheKeeper, labelled, sentences } from "../../core/language.ts";
import { errorCode, Refusal, reasonOf } from "../../core/refusal.ts";

/** Listens on 127.0.0.1: on `port` where one is given, and else on the usual one or any that is free. Returns the address. */
export async function listenOnLoopback(server: Server, port: number | undefined, usualPort: number): Promise<string> {
  const listen = (number: number): Promise<unknown> => once(server.listen(number, "127.0.0.1"), "listening");
  try {
    await listen(port ?? usualPort);
  } catch (error) {
    // Windows reserves ranges of ports, for Hyper-V among others, and refuses them with EACCES.
    if (port !== undefined || !/^E(ADDRINUSE|ACCES)$/.test(errorCode(error) ?? "")) {
      const unusable = { en: `Port ${port ?? usualPort} cannot be used`, ja: `ポート${port ?? usualPort}は使えません` };
      const how = { en: "Choose another with --port.", ja: "別の番号を --port で指定してください。" };
      throw new Refusal(sentences(labelled(unusable, reasonOf(error)), forTheKeeper(how)));
    }
    await listen(0);
  }
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
}

export const DESK_PORT = 8088;
