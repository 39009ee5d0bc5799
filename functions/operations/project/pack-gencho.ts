import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { packTar, type TarEntry } from "modern-tar";
import { globSync } from "tinyglobby";
import { z } from "zod";
import { Refusal } from "../../core/refusal.ts";

// Packs gencho into the tarball that a new project installs it from. It does not start `npm pack`, because that runs
// the `prepare` script, which deletes and rebuilds the very program that is running, and needs the development tools.

const packedManifestSchema = z.looseObject({ version: z.string(), files: z.array(z.string()) });

/** The files that npm packs even though `files` in package.json does not list them. */
const ALWAYS_PACKED_FILES = ["README.md", "LICENSE"];
/** The first and the last file that the build writes for the package. Without either, the build is incomplete. */
const REQUIRED_BUILD_FILES = ["dist/functions/cli/bin.js", "dist/lambda/publish/data.trie"];
/** Every packed file has this time, so that the same files always give the same tarball. */
const PACKED_FILE_TIME = new Date("2000-01-01T00:00:00Z");

/** Packs a checkout or an installed copy of gencho in memory, with the same files that `npm pack` would choose. */
export async function packGenchoTarball(packageFolder: string): Promise<{ name: string; bytes: Uint8Array }> {
  if (!REQUIRED_BUILD_FILES.every((path) => existsSync(join(packageFolder, path))))
    throw new Refusal({
      en: `The gencho in ${packageFolder} is not fully built, so it cannot be copied into a project. Run "npm run build" there, or install it again.`,
      ja: `${packageFolder} のgenchoは、ビルドが終わっていないため、コピーできません。そのフォルダーで「npm run build」を実行するか、インストールし直してください。`,
    });
  // The scripts are left out, because they work only in a checkout, and installing must not run any of them.
  const { scripts, ...manifest } = packedManifestSchema.parse(
    JSON.parse(readFileSync(join(packageFolder, "package.json"), "utf8")),
  );
  const paths = globSync([...manifest.files, ...ALWAYS_PACKED_FILES], { cwd: packageFolder }).sort();
  const archive = await packTar([
    toTarEntry("package.json", Buffer.from(`${JSON.stringify(manifest, null, 2)}\n`)),
    ...paths.map((path) => toTarEntry(path, readFileSync(join(packageFolder, path)))),
  ]);
  return { name: `gencho-${manifest.version}.tgz`, bytes: gzipSync(archive) };
}

/** Puts a file under `package/`, where npm expects it. npm makes the command executable when it installs it. */
function toTarEntry(path: string, body: Uint8Array): TarEntry {
  return { header: { name: `package/${path}`, size: body.length, mode: 0o644, mtime: PACKED_FILE_TIME }, body };
}
