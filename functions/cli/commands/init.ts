import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { z } from "zod";
import { writeAtomically } from "../../input/atomic-file.ts";
import { monthOf } from "../../pricing/calendar.ts";
import { Refusal } from "../../pricing/refusal.ts";
import { defineCommand } from "../command.ts";
import { MANIFEST, PACKAGE_ROOT } from "../installation.ts";
import { starterFiles } from "../starter.ts";
import { lines } from "../text/layout.ts";

const CDK_PACKAGES = ["aws-cdk", "aws-cdk-lib", "constructs"];

export const init = defineCommand({
  usage: "init <dir>",
  summary: "Start a retailer's own project: an area file and a CDK app.",
  examples: ["init my-gas"],

  async run(session, [folder = ""]) {
    if (
      existsSync(folder) &&
      (!statSync(folder).isDirectory() || readdirSync(folder).some((name) => name !== ".git"))
    ) {
      throw new Refusal(`${folder} is not an empty folder. Name a new one.`);
    }
    const manifest = {
      private: true,
      type: "module",
      scripts: { start: "gencho run && gencho serve", synth: "node app.mjs", deploy: "cdk deploy" },
      dependencies: { gencho: ownSource() },
      devDependencies: Object.fromEntries(CDK_PACKAGES.map((name) => [name, MANIFEST.devDependencies[name]])),
    };
    const files = { "package.json": `${JSON.stringify(manifest, null, 2)}\n`, ...starterFiles(monthOf(session.today)) };
    for (const [name, content] of Object.entries(files)) await writeAtomically(join(folder, name), content);
    return {
      json: { files: Object.keys(files) },
      text: lines(
        `Started a project in ${folder}. There, next:`,
        "  npm install",
        "  (put your own figures in tariffs/areas/main.yaml)",
        "  npx gencho check",
        "  npm start",
      ),
    };
  },
});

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
