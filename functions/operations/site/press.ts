import { type Press } from "../../notice/press.ts";
import { type Typeface } from "../../notice/typeface.ts";
import { BROWSER_FOLDER, fontFiles, MANIFEST } from "../../runtime/installation.ts";
import { type TariffFolders } from "../../tariff/folder.ts";
import { type LoadOptions, loadTariffs, type Tariffs } from "../../tariff/tariffs.ts";

// The fonts and the PDF library are imported on demand, so that operations which print nothing start quickly.

export async function loadTypeface(): Promise<Typeface> {
  return new (await import("../../notice/typeface.ts")).Typeface(fontFiles());
}

export async function loadPress(): Promise<Press> {
  const { Press } = await import("../../notice/press.ts");
  return new Press({ version: MANIFEST.version, browserFolder: BROWSER_FOLDER, typeface: await loadTypeface() });
}

/** The tariffs under every check, the font's included, for operations that record them or report on them. */
export async function loadPrintableTariffs(
  folders: TariffFolders,
  only?: string,
  options?: Pick<LoadOptions, "mayBeEmpty">,
): Promise<Tariffs> {
  return loadTariffs(folders, { ...options, only, moreRules: (await loadTypeface()).rules });
}
