import { existsSync, readFileSync } from "node:fs";
import { readdir, readFile } from "node:fs/promises";
import { join, relative, sep } from "node:path";
import { z } from "zod";
import { about, counted, listed, type Message, onLines, remedy, sentences } from "../../core/language.ts";
import { Refusal } from "../../core/refusal.ts";
import { writeAtomically, writeKeeping } from "../../input/atomic-file.ts";
import { sha256, unlessMissing } from "../../input/file.ts";
import { isInside } from "../../input/paths.ts";
import { parseJson } from "../../input/text.ts";
import { zipped } from "../../notice/zip.ts";
import { isWholeFile } from "../../publish/whole-file.ts";
import { withStores } from "../stores/stores.ts";
import { type Storehouse, type Workspace } from "../workspace.ts";
import { publishSite } from "./publishing.ts";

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
  /** Default: a numbered file on the storage's shelf. */
  file?: string;
  all: boolean;
}

/** Zips the local site's files that have changed since the last bundle. */
export async function bundleSite(workspace: Workspace, request: BundleRequest): Promise<Bundle> {
  const { shelf } = workspace.storage;
  if (!shelf || !existsSync(join(shelf.site, "index.html"))) {
    const found = {
      en: "There is no site on this computer.",
      ja: "このパソコンには、まだ掲載したお知らせがありません。",
    };
    throw new Refusal(sentences(found, remedy("run-first")));
  }
  const { site, shipped: record } = shelf;
  // The ledger's lock keeps a run from changing the site meanwhile.
  return withStores(workspace, async (stores) => {
    const { ledger } = stores;
    const isCut = (await pathsUnder(site)).some((path) => !isWholeFile(join(site, path)));
    for (const failure of isCut ? (await publishSite(workspace, stores)).failures : []) workspace.host.warn(failure);
    const last = await lastShipped(record);
    const hashes: Record<string, string> = {};
    for (const path of await pathsUnder(site)) hashes[path] = sha256(await readFile(join(site, path)));
    const isWhole = request.all || !last;
    const files = Object.keys(hashes).filter((path) => isWhole || last.files[path] !== hashes[path]);
    const removed = Object.keys(last?.files ?? {}).filter((path) => !(path in hashes));
    const result = { isWhole, files, removed, siteUrl: (await ledger.company()).siteUrl };
    if (files.length === 0) return { ...result, file: null, number: last?.number ?? 0 };
    const number = (last?.number ?? 0) + 1;
    const name = `${String(number).padStart(4, "0")}-${workspace.today}${isWhole ? "-all" : ""}.zip`;
    const file = request.file ?? join(shelf.bundles, name);
    refuseUnfit(file, files.length, site);
    const zip = zipped(files, (path) => readFileSync(join(site, path)));
    const kept = await writeKeeping(file, zip);
    await writeAtomically(record, JSON.stringify({ number, files: hashes }));
    return { ...result, file, number, kept };
  });
}

async function lastShipped(record: string): Promise<z.infer<typeof shippedSchema> | undefined> {
  return shippedSchema.safeParse(parseJson(await unlessMissing(readFile(record, "utf8")))).data;
}

/** True where the site has changed since the last bundle. Its index changes with all that is drawn. */
export async function owesBundle({ shelf }: Storehouse): Promise<boolean> {
  const index = shelf && (await readFile(join(shelf.site, "index.json")).catch(() => undefined));
  return (
    shelf !== undefined &&
    index !== undefined &&
    (await lastShipped(shelf.shipped))?.files["index.json"] !== sha256(index)
  );
}

function refuseUnfit(file: string, count: number, site: string): void {
  if (isInside(site, file))
    throw new Refusal({
      en: `${file} lies inside the site. Name a file elsewhere.`,
      ja: `${file} はサイトのフォルダーの中です。別の場所を指定してください。`,
    });
  if (count > MOST_FILES)
    throw new Refusal(
      about(site, ({ en, ja }) => ({
        en: `${count} files are more than one zip can hold. Upload the folder ${en} itself.`,
        ja: `ファイルが${count}個あり、1つのzipに入りません。${ja} のフォルダーを、そのままアップロードしてください。`,
      })),
    );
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

/** Where to unpack it, and in what order. */
export function describeBundle({ file, number, isWhole, files, removed, siteUrl }: Bundle): Message {
  const gone = listed(removed);
  const nothing = {
    en: "Nothing has changed since the last bundle, so no file was written.",
    ja: "前回から変わったファイルはありません。アップロードは不要です。",
  };
  const holds = isWhole
    ? { en: "the whole site", ja: "サイト全体" }
    : { en: "what has changed", ja: "前回から変わった分" };
  const folder = siteUrl
    ? { en: `is served as ${siteUrl}`, ja: `${siteUrl} にあたる` }
    : { en: "holds the site's index.html", ja: "お知らせを置く" };
  const upload = {
    en: `Bundle ${number} holds ${holds.en}: ${counted(files.length, "file")}. Unpack it, and upload its contents over the folder that ${folder.en}.`,
    ja: `${number}回目のホームページ掲載用ファイルです（${holds.ja}、${files.length}ファイル）。ホームページのご担当者へ：zipを展開した中身を、${folder.ja}サーバー上のフォルダーに、上書きでアップロードしてください。`,
  };
  const inTurn = {
    en: `It needs bundle ${number - 1} to be there.`,
    ja: `${number - 1}回目の分をアップロード済みであることが前提です。`,
  };
  return onLines(
    file === null ? nothing : upload,
    file !== null && !isWhole && sentences(inTurn, remedy("bundle-all")),
    removed.length > 0 && {
      en: `Delete these from the web host: ${gone.en}`,
      ja: `次のファイルは、ホームページのサーバーから削除してください：${gone.ja}`,
    },
  );
}
