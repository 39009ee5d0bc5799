import { existsSync } from "node:fs";
import { readdir, readFile } from "node:fs/promises";
import { join, relative, sep } from "node:path";
import { Zip, ZipDeflate } from "fflate";
import { z } from "zod";
import { counted, listed, onLines, type Words } from "../../core/language.ts";
import { Refusal } from "../../core/refusal.ts";
import { writeAtomically, writeKeeping } from "../../input/atomic-file.ts";
import { sha256, unlessMissing } from "../../input/file.ts";
import { parseJson } from "../../input/text.ts";
import { withStores } from "../stores/stores.ts";
import { type Workspace } from "../workspace.ts";

/** What the last bundle left the web host with. */
const shippedSchema = z.object({ number: z.number(), files: z.record(z.string(), z.string()) });

/** A zip without the 64-bit extension holds no more. */
const MOST_FILES = 65_535;

export interface Bundle {
  /** Null where nothing has changed, and no file was written. */
  file: string | null;
  /** Counts the bundles, which have to be unpacked in turn. */
  number: number;
  isWhole: boolean;
  files: string[];
  /** Files that an earlier bundle had, and the site no longer has. */
  removed: string[];
  /** What the file that was there before is now called. */
  kept?: string;
  siteUrl?: string;
}

export interface BundleRequest {
  /** Where to write the bundle with this number. */
  pathFor(number: number, isWhole: boolean): string;
  all: boolean;
}

/** Zips the local site's files that have changed since the last bundle. */
export async function bundleSite(workspace: Workspace, { pathFor, all }: BundleRequest): Promise<Bundle> {
  const { place } = workspace;
  const site = "data" in place ? join(place.data, "site") : "";
  if (!("data" in place) || !existsSync(join(site, "index.html")))
    throw new Refusal({
      en: `There is no site on this computer. Use "gencho run${workspace.flags}" first.`,
      ja: "このパソコンには、まだ掲載したお知らせがありません。先に計算して掲載してください（gencho run）。",
    });
  const record = join(place.data, "bundled.json");
  // The ledger's lock keeps a run from changing the site meanwhile.
  return withStores(
    workspace,
    async ({ ledger }) => {
      const last = shippedSchema.safeParse(parseJson(await unlessMissing(readFile(record, "utf8")))).data;
      const hashes: Record<string, string> = {};
      for (const path of await pathsUnder(site)) hashes[path] = sha256(await readFile(join(site, path)));
      const isWhole = all || !last;
      const files = Object.keys(hashes).filter((path) => isWhole || last.files[path] !== hashes[path]);
      const removed = Object.keys(last?.files ?? {}).filter((path) => !(path in hashes));
      const result = { isWhole, files, removed, siteUrl: (await ledger.company()).siteUrl };
      if (files.length === 0) return { ...result, file: null, number: last?.number ?? 0 };
      const number = (last?.number ?? 0) + 1;
      const file = pathFor(number, isWhole);
      refuseUnfit(file, files.length, site);
      const kept = await writeKeeping(file, zipped(site, files));
      await writeAtomically(record, JSON.stringify({ number, files: hashes }));
      return { ...result, file, number, kept };
    },
    { readsOnly: true },
  );
}

function refuseUnfit(file: string, count: number, site: string): void {
  if (!relative(site, file).startsWith(".."))
    throw new Refusal({
      en: `${file} lies inside the site. Name a file elsewhere.`,
      ja: `${file} はサイトのフォルダーの中です。別の場所を指定してください。`,
    });
  if (count > MOST_FILES)
    throw new Refusal({
      en: `${count} files are more than one zip can hold. Upload the folder ${site} itself.`,
      ja: `ファイルが${count}個あり、1つのzipに入りません。${site} フォルダーを、そのままアップロードしてください。`,
    });
}

/** The deepest first, so that a host that unpacks in order has each month before the pages that point to it. */
async function pathsUnder(site: string): Promise<string[]> {
  const entries = await readdir(site, { recursive: true, withFileTypes: true });
  return entries
    .filter((entry) => entry.isFile() && !entry.name.startsWith("."))
    .map(({ parentPath, name }) => relative(site, join(parentPath, name)).replaceAll(sep, "/"))
    .sort()
    .sort((a, b) => b.split("/").length - a.split("/").length);
}

async function* zipped(site: string, paths: readonly string[]): AsyncGenerator<Uint8Array> {
  const chunks: Uint8Array[] = [];
  const zip = new Zip((error, chunk) => {
    if (error) throw error;
    chunks.push(chunk);
  });
  for (const path of paths) {
    const entry = new ZipDeflate(path, { level: /\.(pdf|xlsx|png|jpg)$/.test(path) ? 0 : 6 });
    zip.add(entry);
    entry.push(await readFile(join(site, path)), true);
    yield* chunks.splice(0);
  }
  zip.end();
  yield* chunks;
}

/** Where to unpack it, and in what order. */
export function describeBundle({ file, number, isWhole, files, removed, siteUrl }: Bundle): Words {
  const gone = listed(removed);
  return onLines(
    file === null
      ? {
          en: "Nothing has changed since the last bundle, so no file was written.",
          ja: "前回から変わったファイルはありません。アップロードは不要です。",
        }
      : {
          en: `Bundle ${number} holds ${isWhole ? "the whole site" : "what has changed"}: ${counted(files.length, "file")}. Unpack it, and upload its contents over the folder that ${siteUrl ? `is served as ${siteUrl}` : "holds the site's index.html"}.`,
          ja: `${number}回目のzipです（${isWhole ? "サイト全体" : "前回から変わった分"}、${files.length}ファイル）。展開した中身を、${siteUrl ? `${siteUrl} にあたる` : "お知らせを置く"}サーバー上のフォルダーに、上書きでアップロードしてください。`,
        },
    file !== null &&
      !isWhole && {
        en: `It needs bundle ${number - 1} to be there. If you are not sure, use --all.`,
        ja: `${number - 1}回目の分をアップロード済みであることが前提です。不確かなときは、サイト全体のzip（--all）を作ってください。`,
      },
    removed.length > 0 && {
      en: `Delete these from the web host: ${gone.en}`,
      ja: `次のファイルは、ホームページのサーバーから削除してください：${gone.ja}`,
    },
  );
}
