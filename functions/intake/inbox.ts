import { Readable } from "node:stream";
import { GetObjectCommand, PutObjectCommand, type S3Client } from "@aws-sdk/client-s3";
import { z } from "zod";
import { joinLines, keepUntranslated, type Message, prefixWithLabel, type Translate } from "../core/localization.ts";
import { Refusal } from "../core/refusal.ts";
import { readStreamWithSizeLimit } from "../input/file.ts";
import { MAX_TABLE_FILE_BYTES } from "../input/tables/sheet.ts";
import { INBOX_KEY_PREFIX, OUTBOX_KEY_PREFIX } from "../runtime/deployment.ts";
import { importParsedFiles, parseImportFiles } from "./import-files.ts";
import { describeNewlyImportedFigures } from "./imported-figures.ts";
import { type StatisticsImporter } from "./statistics-importer.ts";

const s3EventSchema = z.object({
  Records: z.array(
    z.object({ s3: z.object({ object: z.object({ key: z.string(), versionId: z.string().nullish() }) }) }),
  ),
});

/** A file that was put in the inbox folder of the private S3 bucket. */
export interface InboxUpload {
  key: string;
  versionId?: string;
}

/** Lists the inbox files that an S3 event names. Returns undefined if the event is not from S3. */
export function parseInboxUploadEvent(event: unknown): InboxUpload[] | undefined {
  return s3EventSchema
    .safeParse(event)
    .data?.Records.map(({ s3: { object } }) => ({
      // S3 form-encodes the object keys in its events.
      key: decodeURIComponent(object.key.replaceAll("+", " ")),
      versionId: object.versionId ?? undefined,
    }))
    .filter(({ key }) => key.startsWith(INBOX_KEY_PREFIX) && !key.endsWith("/"));
}

/** The S3 bucket that holds the inbox and the outbox, and the function that puts replies into the users' language. */
export interface InboxBucket {
  client: S3Client;
  bucket: string;
  translate: Translate;
}

/** Imports a file from the inbox, and writes the result or the refusal to the outbox as `<name>.txt`. */
export async function processInboxUpload(
  { client, bucket, translate }: InboxBucket,
  importer: StatisticsImporter,
  upload: InboxUpload,
): Promise<Message> {
  const name = upload.key.slice(INBOX_KEY_PREFIX.length);
  const { Body } = await client.send(
    new GetObjectCommand({ Bucket: bucket, Key: upload.key, VersionId: upload.versionId }),
  );
  const result = await importAndDescribeUpload(importer, name, Body instanceof Readable ? Body : Readable.from([]));
  const outboxObject = {
    Bucket: bucket,
    Key: `${OUTBOX_KEY_PREFIX}${name}.txt`,
    ContentType: "text/plain; charset=utf-8",
  };
  await client.send(new PutObjectCommand({ ...outboxObject, Body: Buffer.from(`${translate(result)}\n`) }));
  return result;
}

async function importAndDescribeUpload(
  importer: StatisticsImporter,
  name: string,
  content: Readable,
): Promise<Message> {
  try {
    const files = await parseImportFiles(
      [await readStreamWithSizeLimit(name, content, MAX_TABLE_FILE_BYTES)],
      importer.folders,
    );
    const reports = (await importParsedFiles(importer, files)).flatMap(({ summary, figures, remarks, sha256 }) => [
      summary,
      ...remarks.map((remark) => prefixWithLabel({ en: "Warning", ja: "注意" }, remark.message)),
      ...describeNewlyImportedFigures(figures),
      keepUntranslated(`SHA-256: ${sha256}`),
    ]);
    return joinLines({ en: `Accepted: ${name}`, ja: `取り込みました：${name}` }, ...reports);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const nothingRecorded = { en: "Nothing was recorded.", ja: "台帳には何も記録していません。" };
    return joinLines({ en: `Refused: ${name}`, ja: `取り込めませんでした：${name}` }, error.reason, nothingRecorded);
  }
}
