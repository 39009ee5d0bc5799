import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { chmod } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { z } from "zod";
import { type Day, monthOf } from "../../core/calendar.ts";
import { type Language } from "../../core/language.ts";
import { Refusal } from "../../core/refusal.ts";
import { moveDurably, writeAtomically } from "../../input/atomic-file.ts";
import { type AreaIndex, indexIn, recordCount } from "../../ledger/area-index.ts";
import { MANIFEST, PACKAGE_ROOT } from "../../runtime/installation.ts";
import { type Area } from "../../tariff/area.ts";
import { areaPaths, type TariffSource } from "../../tariff/folder.ts";
import { loadTariffs, type Tariffs } from "../../tariff/tariffs.ts";
import { cdkFiles, starterFiles } from "./first-files.ts";
import { LAUNCHERS } from "./launchers.ts";

/** True for the invented area that `init` leaves. */
export function isStarterArea({ id, name, sample }: Pick<Area, "id" | "name" | "sample">): boolean {
  return sample && id === "main" && name === "見本地区";
}

/** A file that does not load counts, since it may be the retailer's. */
export async function hasOwnAreas(folders: TariffSource): Promise<boolean> {
  const paths = areaPaths(folders);
  if (paths.length !== 1) return paths.length > 0;
  return !(await loadTariffs(folders, { packagedOnly: true })).areas.some(isStarterArea);
}

/** Hides that area's file, unless the area was published. */
export async function putStarterAside({ areas }: Tariffs, indexes: ReadonlyMap<string, AreaIndex>): Promise<void> {
  const starter = areas.find(isStarterArea);
  if (starter && recordCount(indexIn(indexes, starter.id)) === 0)
    await moveDurably(starter.file, join(dirname(starter.file), `.${basename(starter.file)}.sample`));
}

const CDK_PACKAGES = ["aws-cdk", "aws-cdk-lib", "constructs"];

/** Returns the files that were written. Their comments, and the stack's messages, are in `language`. */
export async function startProject(folder: string, today: Day, language: Language, isLocal = false): Promise<string[]> {
  if (MANIFEST.standsAlone)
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
  const { source, tarball } = ownSource();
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
      : Object.fromEntries(CDK_PACKAGES.map((name) => [name, MANIFEST.devDependencies[name]])),
  };
  const files = {
    "package.json": `${JSON.stringify(manifest, null, 2)}\n`,
    ...starterFiles(monthOf(today), language),
    ...(!isLocal && cdkFiles(language)),
    ...LAUNCHERS,
    ...(tarball && { [basename(tarball)]: readFileSync(tarball) }),
  };
  for (const [name, content] of Object.entries(files)) await writeAtomically(join(folder, name), content);
  await chmod(join(folder, "gencho-mac.command"), 0o755);
  return Object.keys(files);
}

/** The new project gets gencho from where this copy came: a git address, a checkout, or a tarball, which moves with the project. */
function ownSource(): { source: string; tarball?: string } {
  const installer = resolve(PACKAGE_ROOT, "..", "..");
  const manifest = join(installer, "package.json");
  const declared = z.object({ dependencies: z.object({ gencho: z.string() }) });
  const source = existsSync(manifest)
    ? declared.safeParse(JSON.parse(readFileSync(manifest, "utf8"))).data?.dependencies.gencho
    : undefined;
  if (source === undefined) return { source: `file:${PACKAGE_ROOT}` };
  if (!source.startsWith("file:")) return { source };
  const path = resolve(installer, source.slice("file:".length));
  const isTarball = statSync(path, { throwIfNoEntry: false })?.isFile();
  return isTarball ? { source: `file:${basename(path)}`, tarball: path } : { source: `file:${path}` };
}
