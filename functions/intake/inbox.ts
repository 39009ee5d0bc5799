import { Readable } from "node:stream";
import { GetObjectCommand, PutObjectCommand, type S3Client } from "@aws-sdk/client-s3";
import { z } from "zod";
import { labelled, type Message, onLines, type Say, verbatim } from "../core/language.ts";
import { Refusal } from "../core/refusal.ts";
import { collect, type InputFile } from "../input/file.ts";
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
  let answer: Message;
  try {
    const results = await importFiles(
      intake,
      await readAll([await download(client, bucket, delivery, name)], intake.folders),
    );
    answer = onLines(
      { en: `Accepted: ${name}`, ja: `取り込みました：${name}` },
      ...results.flatMap(({ summary, figures, remarks, sha256 }) => [
        summary,
        ...remarks.map((remark) => labelled({ en: "Warning", ja: "注意" }, remark.message)),
        ...describeFigures(figures),
        verbatim(`SHA-256: ${sha256}`),
      ]),
    );
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    answer = onLines({ en: `Refused: ${name}`, ja: `取り込めませんでした：${name}` }, error.reason, {
      en: "Nothing was recorded.",
      ja: "台帳には何も記録していません。",
    });
  }
  await client.send(
    new PutObjectCommand({
      Bucket: bucket,
      Key: `${OUTBOX}${name}.txt`,
      Body: Buffer.from(`${say(answer)}\n`),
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
