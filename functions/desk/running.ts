import { mkdir, readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { z } from "zod";
import { fingerprintOfData, sha256 } from "../input/file.ts";
import { request } from "../statistics/route.ts";
import { PROOF } from "./guard.ts";

// A second double-click finds the desk of the first by a note in the data folder.

const noteSchema = z.object({ url: z.url({ hostname: /^127\.0\.0\.1$/ }) });

/** A desk that is busy with a long piece of work answers late. */
const PATIENCE_MS = 20_000;
/** For the desk that has just made the note to fill it. */
const WRITING_MS = 200;

/**
 * Notes this desk's address, unless another that works on the same things is running, whose address is then returned.
 * Of two that start at once, only one can make the note.
 */
export async function claimDesk(data: string, subject: string, url: string): Promise<string | undefined> {
  const path = join(data, `desk-${fingerprintOfData(subject)}.json`);
  const claim = (): Promise<boolean> =>
    writeFile(path, JSON.stringify({ url }), { flag: "wx", mode: 0o600 }).then(
      () => true,
      () => false,
    );
  // A folder that cannot be written is for the desk's pages to report.
  await mkdir(data, { recursive: true }).catch(() => undefined);
  if (await claim()) return undefined;
  await sleep(WRITING_MS);
  const other = await runningAt(path);
  if (other) return other;
  await rm(path, { force: true }).catch(() => undefined);
  if (await claim()) return undefined;
  await sleep(WRITING_MS);
  return runningAt(path);
}

async function runningAt(path: string): Promise<string | undefined> {
  try {
    const { url } = noteSchema.parse(JSON.parse(await readFile(path, "utf8")));
    const { origin, searchParams } = new URL(url);
    const answer = await request(new URL(origin), "gencho", AbortSignal.timeout(PATIENCE_MS), undefined);
    answer.destroy();
    return answer.headers[PROOF.toLowerCase()] === sha256(searchParams.get("key") ?? "") ? url : undefined;
  } catch {
    return undefined;
  }
}
