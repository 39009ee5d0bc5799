import { Readable } from "node:stream";
import { GetObjectCommand, PutObjectCommand, type S3Client } from "@aws-sdk/client-s3";
import { z } from "zod";
import { labelled, type Message, onLines, type Say, verbatim } from "../core/language.ts";
import { Refusal } from "../core/refusal.ts";
import { collect } from "../input/file.ts";
import { MAX_TABLE_BYTES } from "../input/tables/sheet.ts";
import { INBOX, OUTBOX } from "../runtime/deployment.ts";
import { importFiles, readAll } from "./import-files.ts";
import { type Intake } from "./intake.ts";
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

/** The bucket that holds the inbox and the outbox, and how to speak to those who use them. */
export interface Mailbox {
  client: S3Client;
  bucket: string;
  say: Say;
}

/** Imports a file from the inbox, and leaves the answer in the outbox under the same name. */
export async function receive({ client, bucket, say }: Mailbox, intake: Intake, delivery: Delivery): Promise<Message> {
  const name = delivery.key.slice(INBOX.length);
  const { Body } = await client.send(
    new GetObjectCommand({ Bucket: bucket, Key: delivery.key, VersionId: delivery.versionId }),
  );
  const answer = await takeIn(intake, name, Body instanceof Readable ? Body : Readable.from([]));
  const reply = { Bucket: bucket, Key: `${OUTBOX}${name}.txt`, ContentType: "text/plain; charset=utf-8" };
  await client.send(new PutObjectCommand({ ...reply, Body: Buffer.from(`${say(answer)}\n`) }));
  return answer;
}

async function takeIn(intake: Intake, name: string, content: Readable): Promise<Message> {
  try {
    const files = await readAll([await collect(name, content, MAX_TABLE_BYTES)], intake.folders);
    const reports = (await importFiles(intake, files)).flatMap(({ summary, figures, remarks, sha256 }) => [
      summary,
      ...remarks.map((remark) => labelled({ en: "Warning", ja: "注意" }, remark.message)),
      ...describeFigures(figures),
      verbatim(`SHA-256: ${sha256}`),
    ]);
    return onLines({ en: `Accepted: ${name}`, ja: `取り込みました：${name}` }, ...reports);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const nothing = { en: "Nothing was recorded.", ja: "台帳には何も記録していません。" };
    return onLines({ en: `Refused: ${name}`, ja: `取り込めませんでした：${name}` }, error.reason, nothing);
  }
}
