import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { z } from "zod";
import type { Day } from "../core/calendar.ts";
import { monthOf } from "../core/calendar.ts";
import type { Language } from "../core/language.ts";
import { Refusal } from "../core/refusal.ts";
import { writeAtomically } from "../input/atomic-file.ts";
import { MANIFEST, PACKAGE_ROOT } from "../runtime/installation.ts";
import { starterFiles } from "./starter.ts";

const CDK_PACKAGES = ["aws-cdk", "aws-cdk-lib", "constructs"];

/** Returns the files that were written. Their comments, and the stack's messages, are in `language`. */
export async function startProject(folder: string, today: Day, language: Language): Promise<string[]> {
  if (existsSync(folder) && (!statSync(folder).isDirectory() || readdirSync(folder).some((name) => name !== ".git"))) {
    throw new Refusal({
      en: `${folder} is not an empty folder. Name a new one.`,
      ja: `${folder} は空のフォルダーではありません。新しい名前を指定してください。`,
    });
  }
  const manifest = {
    private: true,
    type: "module",
    scripts: { start: "gencho run && gencho serve", synth: "node app.mjs", deploy: "cdk deploy" },
    dependencies: { gencho: ownSource() },
    devDependencies: Object.fromEntries(CDK_PACKAGES.map((name) => [name, MANIFEST.devDependencies[name]])),
  };
  const files = { "package.json": `${JSON.stringify(manifest, null, 2)}\n`, ...starterFiles(monthOf(today), language) };
  for (const [name, content] of Object.entries(files)) await writeAtomically(join(folder, name), content);
  return Object.keys(files);
}

/** The new project gets gencho from where this copy came: a tarball, a git address or a checkout. */
function ownSource(): string {
  const installer = resolve(PACKAGE_ROOT, "..", "..");
  const manifest = join(installer, "package.json");
  const declared = z.object({ dependencies: z.object({ gencho: z.string() }) });
  const source = existsSync(manifest)
    ? declared.safeParse(JSON.parse(readFileSync(manifest, "utf8"))).data?.dependencies.gencho
    : undefined;
  if (source === undefined) return `file:${PACKAGE_ROOT}`;
  return source.startsWith("file:") ? `file:${resolve(installer, source.slice("file:".length))}` : source;
}
