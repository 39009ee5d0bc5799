import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { chmod } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { z } from "zod";
import { type Day, getMonthOfDay } from "../../core/calendar.ts";
import { type Language } from "../../core/localization.ts";
import { Refusal } from "../../core/refusal.ts";
import { moveFileDurably, writeFileAtomically } from "../../input/atomic-file.ts";
import { type AreaIndex, countAreaRecords, getAreaIndexOrEmpty } from "../../ledger/area-index.ts";
import { PACKAGE_MANIFEST, PACKAGE_ROOT } from "../../runtime/installation.ts";
import { type Area } from "../../tariff/area.ts";
import { listAreaFilePaths, type TariffFileSource } from "../../tariff/folder/tariff-source.ts";
import { loadTariffs, type Tariffs } from "../../tariff/tariffs.ts";
import { DESK_LAUNCHER_SCRIPTS } from "./launchers.ts";
import { renderCdkProjectFiles, renderStarterProjectFiles } from "./starter-files.ts";

// Creates a retailer's project (`gencho init`), and recognises the sample area that a new project starts with.

/** Tells whether an area is the invented sample that `gencho init` creates. */
export function isStarterSampleArea({ id, name, sample }: Pick<Area, "id" | "name" | "sample">): boolean {
  return sample && id === "main" && name === "見本地区";
}

/**
 * Tells whether the folder has any area besides the starter sample. A file that does not load counts, since it may be
 * the retailer's.
 */
export async function hasRetailerAreas(folders: TariffFileSource): Promise<boolean> {
  const paths = listAreaFilePaths(folders);
  if (paths.length !== 1) return paths.length > 0;
  return !(await loadTariffs(folders, { packagedOnly: true })).areas.some(isStarterSampleArea);
}

/** Renames the starter sample's file so that gencho no longer reads it, unless that area has been published. */
export async function hideStarterSampleArea(
  { areas }: Tariffs,
  indexes: ReadonlyMap<string, AreaIndex>,
): Promise<void> {
  const starter = areas.find(isStarterSampleArea);
  if (starter && countAreaRecords(getAreaIndexOrEmpty(indexes, starter.id)) === 0)
    await moveFileDurably(starter.file, join(dirname(starter.file), `.${basename(starter.file)}.sample`));
}

const CDK_PACKAGE_NAMES = ["aws-cdk", "aws-cdk-lib", "constructs"];

/**
 * Creates a project in an empty folder, and returns the names of the files written. Their comments, and the stack's
 * messages, are in `language`. `isLocal` leaves out the files for AWS.
 */
export async function initialiseProjectFolder(
  folder: string,
  today: Day,
  language: Language,
  isLocal = false,
): Promise<string[]> {
  if (PACKAGE_MANIFEST.standsAlone)
    throw new Refusal({
      en: 'The Windows zip needs no project, and cannot be installed into one. Use "gencho desk", or the npm package for AWS.',
      ja: "Windows用のzip版では、フォルダーを作る必要はありません。「genchoを開く」をダブルクリックしてください。",
    });
  if (existsSync(folder) && (!statSync(folder).isDirectory() || readdirSync(folder).some((name) => name !== ".git"))) {
    throw new Refusal({
      en: `${folder} is not an empty folder. Name a new one.`,
      ja: `${folder} は空のフォルダーではありません。新しい名前を指定してください。`,
    });
  }
  const { source, tarball } = findGenchoInstallSource();
  const manifest = {
    private: true,
    type: "module",
    scripts: {
      start: "gencho run && gencho serve",
      desk: "gencho desk",
      ...(!isLocal && { synth: "node app.mjs", deploy: "cdk deploy" }),
    },
    dependencies: { gencho: source },
    devDependencies: isLocal
      ? undefined
      : Object.fromEntries(CDK_PACKAGE_NAMES.map((name) => [name, PACKAGE_MANIFEST.devDependencies[name]])),
  };
  const files = {
    "package.json": `${JSON.stringify(manifest, null, 2)}\n`,
    ...renderStarterProjectFiles(getMonthOfDay(today), language),
    ...(!isLocal && renderCdkProjectFiles(language)),
    ...DESK_LAUNCHER_SCRIPTS,
    ...(tarball && { [basename(tarball)]: readFileSync(tarball) }),
  };
  for (const [name, content] of Object.entries(files)) await writeFileAtomically(join(folder, name), content);
  await chmod(join(folder, "gencho-mac.command"), 0o755);
  return Object.keys(files);
}

/**
 * Finds where this copy of gencho was installed from, so that the new project can depend on the same source: a git
 * address, a checkout, or a tarball. A tarball is copied into the project.
 */
function findGenchoInstallSource(): { source: string; tarball?: string } {
  const parentProject = resolve(PACKAGE_ROOT, "..", "..");
  const manifest = join(parentProject, "package.json");
  const manifestSchema = z.object({ dependencies: z.object({ gencho: z.string() }) });
  const source = existsSync(manifest)
    ? manifestSchema.safeParse(JSON.parse(readFileSync(manifest, "utf8"))).data?.dependencies.gencho
    : undefined;
  if (source === undefined) return { source: `file:${PACKAGE_ROOT}` };
  if (!source.startsWith("file:")) return { source };
  const path = resolve(parentProject, source.slice("file:".length));
  const isTarball = statSync(path, { throwIfNoEntry: false })?.isFile();
  return isTarball ? { source: `file:${basename(path)}`, tarball: path } : { source: `file:${path}` };
}
