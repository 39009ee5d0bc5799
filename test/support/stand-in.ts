import { onTestFinished } from "vitest";
import { startEstat } from "./estat.ts";

/** e-Stat and the customs site, for one test. */
export async function standIn() {
  const site = await startEstat();
  onTestFinished(site.close);
  return site;
}

export const answerWith =
  (status, body = "") =>
  (response) =>
    response.writeHead(status).end(body);
