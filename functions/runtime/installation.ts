import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { z } from "zod";

// Where the package's own files are, whether it runs from a checkout or from node_modules.

const { resolve } = createRequire(import.meta.url);

export const PACKAGE_ROOT: string = dirname(resolve("gencho/package.json"));
export const PACKAGED_TARIFFS: string = join(PACKAGE_ROOT, "tariffs");
export const BROWSER_FOLDER: string = join(PACKAGE_ROOT, "dist", "browser");

const versions = z.record(z.string(), z.string());

export const MANIFEST = z
  .object({
    version: z.string(),
    devDependencies: versions,
    /** True in the Windows zip. */ standsAlone: z.boolean().optional(),
  })
  .parse(JSON.parse(readFileSync(join(PACKAGE_ROOT, "package.json"), "utf8")));

export function fontFiles(): { regular: string; bold: string } {
  const file = (style: string): string =>
    resolve(`@expo-google-fonts/biz-udpgothic/${style}/BIZUDPGothic_${style}.ttf`);
  return { regular: file("400Regular"), bold: file("700Bold") };
}
