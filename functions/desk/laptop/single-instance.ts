import { mkdir, readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { z } from "zod";
import { calculateDataFingerprint, calculateSha256 } from "../../input/file.ts";
import { sendGetRequest } from "../../statistics/downloading/proxy-route.ts";
import { DESK_ACCESS_KEY_HASH_HEADER } from "./access-guard.ts";

// Lets a second double-click on the launcher reuse the desk that is already running. The running desk's address is
// stored in a file in the data folder.

const runningDeskUrlFileSchema = z.object({ url: z.url({ hostname: /^127\.0\.0\.1$/ }) });

/**
 * How long to wait for the running desk to respond. It is generous, because a desk that is busy with a long job
 * responds late.
 */
const DESK_PROBE_TIMEOUT_MS = 20_000;
/** How long to wait for another desk that has just created the address file to write its contents. */
const ADDRESS_FILE_WRITE_WAIT_MS = 200;

/**
 * Stores this desk's address and returns undefined, unless a desk with the same `instanceKey` is running. In that case
 * it returns the other desk's address. If two desks start at once, only one of them can create the address file.
 */
export async function registerDeskOrFindRunning(
  dataFolder: string,
  instanceKey: string,
  url: string,
): Promise<string | undefined> {
  const path = join(dataFolder, `desk-${calculateDataFingerprint(instanceKey)}.json`);
  const tryCreateAddressFile = (): Promise<boolean> =>
    writeFile(path, JSON.stringify({ url }), { flag: "wx", mode: 0o600 }).then(
      () => true,
      () => false,
    );
  // A failure is ignored here, because the desk's pages report a folder that cannot be written.
  await mkdir(dataFolder, { recursive: true }).catch(() => undefined);
  if (await tryCreateAddressFile()) return undefined;
  await sleep(ADDRESS_FILE_WRITE_WAIT_MS);
  const runningUrl = await findRunningDeskUrl(path);
  if (runningUrl) return runningUrl;
  await rm(path, { force: true }).catch(() => undefined);
  if (await tryCreateAddressFile()) return undefined;
  await sleep(ADDRESS_FILE_WRITE_WAIT_MS);
  return findRunningDeskUrl(path);
}

/**
 * Returns the address in the file, if the program that responds there proves that it is the desk with that address's
 * key.
 */
async function findRunningDeskUrl(path: string): Promise<string | undefined> {
  try {
    const { url } = runningDeskUrlFileSchema.parse(JSON.parse(await readFile(path, "utf8")));
    const { origin, searchParams } = new URL(url);
    const response = await sendGetRequest(
      new URL(origin),
      "gencho",
      AbortSignal.timeout(DESK_PROBE_TIMEOUT_MS),
      undefined,
    );
    response.destroy();
    const keyHash = response.headers[DESK_ACCESS_KEY_HASH_HEADER.toLowerCase()];
    return keyHash === calculateSha256(searchParams.get("key") ?? "") ? url : undefined;
  } catch {
    return undefined;
  }
}
