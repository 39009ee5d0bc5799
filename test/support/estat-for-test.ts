import { onTestFinished } from "vitest";
import { startMockEstatServer } from "./estat.ts";

/** Starts the mock of e-Stat and the customs site, and stops it when the test ends. */
export async function startMockEstatForTest() {
  const site = await startMockEstatServer();
  onTestFinished(site.close);
  return site;
}

export const respondWithStatus =
  (status, body = "") =>
  (response) =>
    response.writeHead(status).end(body);
