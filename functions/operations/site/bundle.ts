import { existsSync, readFileSync } from "node:fs";
import { readdir, readFile } from "node:fs/promises";
import { join, relative, sep } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { z } from "zod";
import { describeTask, isAboutPublishedPrice } from "../../adjust/tasks/task.ts";
import {
  buildMessageNamingFile,
  describeRemedy,
  formatCountWithNoun,
  joinLines,
  joinSentences,
  joinWithCommas,
  type Message,
  removeDuplicateMessages,
} from "../../core/localization.ts";
import { Refusal } from "../../core/refusal.ts";
import { writeFileAtomically, writeFileKeepingOldCopy } from "../../input/atomic-file.ts";
import { calculateSha256, ignoreMissingFile } from "../../input/file.ts";
import { isPathInsideFolder } from "../../input/paths.ts";
import { tryParseJson } from "../../input/text.ts";
import { generateZipChunks } from "../../notice/zip.ts";
import { hasExpectedFileEnding } from "../../publish/file-completeness.ts";
import { describeAreaAheadOnSite, type SiteLedgerComparison } from "../../publish/site-agreement.ts";
import { buildWorkspaceStatus } from "../status/status.ts";
import { withOpenStorage } from "../storage/storage.ts";
import { type OpenedLedgerSiteAndTariffs, type StorageBackend, type Workspace } from "../workspace.ts";
import { publishSite } from "./publishing.ts";

/** The last site bundle's number and name, and the hash of each file that the web host has once that is uploaded. */
const siteBundleManifestSchema = z.object({
  number: z.number(),
  name: z.string().optional(),
  files: z.record(z.string(), z.string()),
});

/** The most files that a zip can hold without the ZIP64 extension. */
const MAX_FILES_PER_ZIP = 65_535;

export interface SiteBundleResult {
  /** The zip's path. Null where nothing has changed, so that no zip was written. */
  file: string | null;
  /** The bundle's sequence number. Bundles have to be uploaded in order. */
  number: number;
  /** True where the zip holds the whole site, and not only the changed files. */
  isWhole: boolean;
  files: string[];
  /** The files that an earlier bundle had and the site no longer has, which should be deleted from the web host. */
  removed: string[];
  /** The new name of the file that was already at the zip's path, if there was one. */
  kept?: string;
  siteUrl?: string;
}

export interface SiteBundleRequest {
  /** Where to write the zip. Default: a numbered file in the data folder's `bundles`. */
  file?: string;
  /** Zip the whole site, and not only the changed files. */
  all: boolean;
}

/**
 * Zips the local site's files that have changed since the last bundle, for a web host to which files are uploaded by
 * hand.
 */
export function createSiteBundle(workspace: Workspace, request: SiteBundleRequest): Promise<SiteBundleResult> {
  return withPlannedSiteBundle(workspace, request, async ({ bundle, zip, manifest }, { lastBundleManifest }) => {
    if (bundle.file === null) return bundle;
    const kept = await writeFileKeepingOldCopy(bundle.file, zip);
    await writeFileAtomically(lastBundleManifest, manifest);
    return { ...bundle, kept };
  });
}

/** A site bundle that exists only in memory. Until it is recorded, the next bundle takes its number and its files. */
export interface SiteBundleForDownload {
  bundle: SiteBundleResult;
  bytes: Uint8Array;
  /** Says what the bundle holds. Pass it to `recordSiteBundleDownload` once the clerk has the file. */
  receipt: string;
}

export function createSiteBundleForDownload(workspace: Workspace, all: boolean): Promise<SiteBundleForDownload> {
  return withPlannedSiteBundle(workspace, { all }, async ({ bundle, zip, manifest }) => ({
    bundle,
    bytes: Buffer.concat([...zip]),
    receipt: manifest,
  }));
}

/** Throws if another bundle has taken this one's number. Uploading it now would bring old prices back. */
export async function assertSiteBundleIsNext(workspace: Workspace, receipt: string): Promise<void> {
  const bundle = siteBundleManifestSchema.parse(tryParseJson(receipt));
  const last = await readLastBundleManifest(requireLocalSiteFolders(workspace).lastBundleManifest);
  if (bundle.number > (last?.number ?? 0) || isDeepStrictEqual(bundle, last)) return;
  const problem = {
    en: "A newer bundle has been made since this one, so this one must not be uploaded.",
    ja: "この後に、新しいホームページ掲載用ファイルが作られているため、このファイルは保存できません。",
  };
  throw new Refusal(joinSentences(problem, describeRemedy("bundle-all")));
}

/** Keeps a downloaded bundle among the others, so that the next bundle starts from it. */
export async function recordSiteBundleDownload(
  workspace: Workspace,
  receipt: string,
  bytes: Uint8Array,
): Promise<void> {
  const { lastBundleManifest, bundles } = requireLocalSiteFolders(workspace);
  const { number, name = "" } = siteBundleManifestSchema.parse(tryParseJson(receipt));
  await withOpenStorage(workspace, async () => {
    // Two downloads of one bundle may end together.
    if (((await readLastBundleManifest(lastBundleManifest))?.number ?? 0) >= number) return;
    await writeFileKeepingOldCopy(join(bundles, name), bytes);
    await writeFileAtomically(lastBundleManifest, receipt);
  });
}

type LocalSiteFolders = NonNullable<StorageBackend["localFolders"]>;

function requireLocalSiteFolders({ storage: { localFolders } }: Workspace): LocalSiteFolders {
  if (localFolders && existsSync(join(localFolders.site, "index.html"))) return localFolders;
  const problem = {
    en: "There is no site on this computer.",
    ja: "このパソコンには、まだ掲載したお知らせがありません。",
  };
  throw new Refusal(joinSentences(problem, describeRemedy("run-first")));
}

interface PlannedSiteBundle {
  bundle: SiteBundleResult;
  zip: Iterable<Uint8Array>;
  /** The text of the manifest that records this bundle as the last one. */
  manifest: string;
}

/** Works out the next bundle, and runs `work` under the ledger's write lock, so that no run changes the site meanwhile. */
async function withPlannedSiteBundle<T>(
  workspace: Workspace,
  request: SiteBundleRequest,
  work: (planned: PlannedSiteBundle, folders: LocalSiteFolders) => Promise<T>,
): Promise<T> {
  const folders = requireLocalSiteFolders(workspace);
  const { site } = folders;
  return withOpenStorage(workspace, async (storage) => {
    await requireCompleteSite(workspace, storage, site);
    const lastBundle = await readLastBundleManifest(folders.lastBundleManifest);
    const hashes: Record<string, string> = {};
    for (const path of await listSiteFilesDeepestFirst(site))
      hashes[path] = calculateSha256(await readFile(join(site, path)));
    const isWhole = request.all || !lastBundle;
    const files = Object.keys(hashes).filter((path) => isWhole || lastBundle.files[path] !== hashes[path]);
    const removed = Object.keys(lastBundle?.files ?? {}).filter((path) => !(path in hashes));
    const number = (lastBundle?.number ?? 0) + (files.length > 0 ? 1 : 0);
    const name = `${String(number).padStart(4, "0")}-${workspace.today}${isWhole ? "-all" : ""}.zip`;
    const file = files.length > 0 ? (request.file ?? join(folders.bundles, name)) : null;
    if (file !== null) assertBundleCanBeWritten(file, files.length, site);
    const { siteUrl } = await storage.ledger.readCompany();
    const planned = {
      bundle: { isWhole, files, removed, siteUrl, file, number },
      zip: generateZipChunks(files, (path) => readFileSync(join(site, path))),
      manifest: JSON.stringify({ number, name, files: hashes }),
    };
    return work(planned, folders);
  });
}

/**
 * Finishes a site whose publishing broke off, and refuses if that fails. A zip of a half-drawn month would give
 * customers two prices. It also warns of the published prices that are wrong or in doubt.
 */
async function requireCompleteSite(
  workspace: Workspace,
  storage: OpenedLedgerSiteAndTariffs,
  siteFolder: string,
): Promise<void> {
  const hasTruncatedFile = async (): Promise<boolean> =>
    (await listSiteFilesDeepestFirst(siteFolder)).some((path) => !hasExpectedFileEnding(join(siteFolder, path)));
  const compareEveryArea = (): Promise<SiteLedgerComparison> => storage.compareSite({ examinesArea: () => true });
  const { isSiteBehind, ahead } = await compareEveryArea();
  const needsRepair = isSiteBehind || (await hasTruncatedFile());
  const { failures } = needsRepair ? await publishSite(workspace, storage) : { failures: [] };
  if (needsRepair && (await compareEveryArea()).isSiteBehind) {
    const problem = {
      en: "The site is only partly up to date, so no bundle was made.",
      ja: "サイトを最後まで更新できていないため、掲載用ファイルは作っていません。",
    };
    throw new Refusal(joinLines(problem, ...failures));
  }
  const priceWarnings = await listPriceWarnings(workspace, storage);
  const warnings = [...failures, ...[...ahead.values()].map(describeAreaAheadOnSite), ...priceWarnings];
  for (const warning of removeDuplicateMessages(warnings)) workspace.host.warn(warning);
}

/** Warns of the published prices that are wrong or in doubt, and of those that a faulty tariff leaves unchecked. */
async function listPriceWarnings(workspace: Workspace, storage: OpenedLedgerSiteAndTariffs): Promise<Message[]> {
  try {
    const { tasks } = await buildWorkspaceStatus(workspace, storage, { mayBeEmpty: true });
    return tasks
      .filter((task) => isAboutPublishedPrice(task) || task.code === "fix-tariff")
      .map((task) => describeTask(task, workspace.today));
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const problem = {
      en: "The published prices could not be checked against the tariffs.",
      ja: "掲載済みの料金が今の料金表と合っているかは、確かめられませんでした。",
    };
    return [joinLines(problem, error.reason)];
  }
}

async function readLastBundleManifest(
  manifestPath: string,
): Promise<z.infer<typeof siteBundleManifestSchema> | undefined> {
  return siteBundleManifestSchema.safeParse(tryParseJson(await ignoreMissingFile(readFile(manifestPath, "utf8")))).data;
}

/**
 * Tells whether the local site has changed since the last bundle. Comparing the site index is enough, since it changes
 * whenever anything is rendered.
 */
export async function needsNewSiteBundle({ localFolders }: StorageBackend): Promise<boolean> {
  const index = localFolders && (await readFile(join(localFolders.site, "index.json")).catch(() => undefined));
  return (
    localFolders !== undefined &&
    index !== undefined &&
    (await readLastBundleManifest(localFolders.lastBundleManifest))?.files["index.json"] !== calculateSha256(index)
  );
}

function assertBundleCanBeWritten(file: string, count: number, site: string): void {
  if (isPathInsideFolder(site, file))
    throw new Refusal({
      en: `${file} is inside the site. Name a file elsewhere.`,
      ja: `${file} はサイトのフォルダーの中です。別の場所を指定してください。`,
    });
  if (count > MAX_FILES_PER_ZIP)
    throw new Refusal(
      buildMessageNamingFile(site, ({ en, ja }) => ({
        en: `${count} files are more than one zip can hold. Upload the folder ${en} itself.`,
        ja: `ファイルが${count}個あり、1つのzipに入りません。${ja} のフォルダーを、そのままアップロードしてください。`,
      })),
    );
}

/**
 * Lists the site's files, deepest first, so that a host which unpacks in order has each month's files before the pages
 * that link to them.
 */
async function listSiteFilesDeepestFirst(site: string): Promise<string[]> {
  const entries = await readdir(site, { recursive: true, withFileTypes: true });
  return entries
    .filter((entry) => entry.isFile() && !entry.name.startsWith("."))
    .map(({ parentPath, name }) => relative(site, join(parentPath, name)).replaceAll(sep, "/"))
    .sort()
    .sort((a, b) => b.split("/").length - a.split("/").length);
}

/** Tells the person where to unpack a site bundle, which bundle has to come first, and which files to delete. */
export function describeBundleUploadSteps({
  file,
  number,
  isWhole,
  files,
  removed,
  siteUrl,
}: SiteBundleResult): Message {
  const removedNames = joinWithCommas(removed);
  const noChangesMessage = {
    en: "Nothing has changed since the last bundle, so no file was written.",
    ja: "前回から変わったファイルはありません。アップロードは不要です。",
  };
  const contents = isWhole
    ? { en: "the whole site", ja: "サイト全体" }
    : { en: "what has changed", ja: "前回から変わった分" };
  const folder = siteUrl
    ? { en: `is served as ${siteUrl}`, ja: `${siteUrl} にあたる` }
    : { en: "holds the site's index.html", ja: "お知らせを置く" };
  const upload = {
    en: `Bundle ${number} holds ${contents.en}: ${formatCountWithNoun(files.length, "file")}. Unpack it, and upload its contents over the folder that ${folder.en}.`,
    ja: `${number}回目のホームページ掲載用ファイルです（${contents.ja}、${files.length}ファイル）。ホームページのご担当者へ：zipを展開した中身を、${folder.ja}サーバー上のフォルダーに、上書きでアップロードしてください。`,
  };
  const orderReminder = {
    en: `Bundle ${number - 1} has to be uploaded first.`,
    ja: `${number - 1}回目の分をアップロード済みであることが前提です。`,
  };
  return joinLines(
    file === null ? noChangesMessage : upload,
    file !== null && !isWhole && joinSentences(orderReminder, describeRemedy("bundle-all")),
    removed.length > 0 && {
      en: `Delete these from the web host: ${removedNames.en}`,
      ja: `次のファイルは、ホームページのサーバーから削除してください：${removedNames.ja}`,
    },
  );
}
