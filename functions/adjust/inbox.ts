import { Readable } from "node:stream";
import { GetObjectCommand, PutObjectCommand, type S3Client } from "@aws-sdk/client-s3";
import { z } from "zod";
import { collect, type InputFile } from "../input/file.ts";
import { MAX_TABLE_BYTES } from "../input/sheet.ts";
import { Refusal } from "../pricing/refusal.ts";
import { INBOX, OUTBOX } from "../runtime/deployment.ts";
import { importFiles, readAll } from "./import-files.ts";
import type { Intake } from "./intake.ts";
import { describeFigures } from "./new-figures.ts";

const s3EventSchema = z.object({
  Records: z.array(
    z.object({ s3: z.object({ object: z.object({ key: z.string(), versionId: z.string().nullish() }) }) }),
  ),
});

export interface Delivery {
  key: string;
  versionId?: string;
}

/** The files that an event announces, or undefined where it is not from S3. */
export function deliveriesIn(event: unknown): Delivery[] | undefined {
  return s3EventSchema
    .safeParse(event)
    .data?.Records.map(({ s3: { object } }) => ({
      // Keys in events are form-encoded.
      key: decodeURIComponent(object.key.replaceAll("+", " ")),
      versionId: object.versionId ?? undefined,
    }))
    .filter(({ key }) => key.startsWith(INBOX) && !key.endsWith("/"));
}

/** Imports a file from the inbox, and leaves the answer in the outbox under the same name. */
export async function receive(client: S3Client, bucket: string, intake: Intake, delivery: Delivery): Promise<string> {
  const name = delivery.key.slice(INBOX.length);
  let answer: string;
  try {
    const results = await importFiles(intake, await readAll([await download(client, bucket, delivery, name)]));
    const report = results.flatMap(({ summary, figures, sha256 }) => [
      summary,
      ...describeFigures(figures),
      `SHA-256: ${sha256}`,
    ]);
    answer = `Accepted: ${name}\n${report.join("\n")}\n`;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    answer = `Refused: ${name}\n${error.message}\nNothing was recorded.\n`;
  }
  await client.send(
    new PutObjectCommand({
      Bucket: bucket,
      Key: `${OUTBOX}${name}.txt`,
      Body: Buffer.from(answer),
      ContentType: "text/plain; charset=utf-8",
    }),
  );
  return answer;
}

async function download(
  client: S3Client,
  bucket: string,
  { key, versionId }: Delivery,
  name: string,
): Promise<InputFile> {
  const { Body } = await client.send(new GetObjectCommand({ Bucket: bucket, Key: key, VersionId: versionId }));
  return collect(name, Body instanceof Readable ? Body : Readable.from([]), MAX_TABLE_BYTES);
}
