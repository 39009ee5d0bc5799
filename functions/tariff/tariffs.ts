import { join } from "node:path";
import { about, listed, type Message, remedy, sentences } from "../core/language.ts";
import { groupBy } from "../core/lists.ts";
import { Refusal } from "../core/refusal.ts";
import { type Fault, FileRefusal, quoted } from "../input/fault.ts";
import { readInputFile } from "../input/file.ts";
import { suggestion } from "../input/suggestion.ts";
import { MAX_YAML_BYTES, type Rules } from "../input/yaml/read.ts";
import { type Area, areaIdOf, nameKey, readArea } from "./area.ts";
import { type Company, type CompanyFile, loadCompany, NO_COMPANY } from "./company.ts";
import { areaPaths, copiesOf, NATIONAL, type TariffFolders, twinRefusal, unreadFiles } from "./folder.ts";
import { type National, readNational } from "./national.ts";

export interface Tariffs {
  areas: Area[];
  national: National;
  company?: Company;
  /** As it was read, for a form. */
  companyFile: CompanyFile;
  /** Those of the warnings that name a file which is not read. */
  unread: Fault[];
  /** The areas that did not load, by id. They stop no other. */
  broken: Map<string, readonly Fault[]>;
  warnings: Fault[];
}

export interface LoadOptions {
  /** Load this area alone, by id or by name, and refuse if it is unknown or broken. */
  only?: string;
  moreRules?: Rules;
  /** Leave the retailer's own national.yaml and company.yaml out. */
  packagedOnly?: boolean;
  /** A folder with no area is no fault. */
  mayBeEmpty?: boolean;
}

export function faultsIn({ broken }: Tariffs): Fault[] {
  return [...broken.values()].flat();
}

function requireAreaPaths(folder: string): string[] {
  const paths = areaPaths(folder);
  const areas = join(folder, "areas");
  if (paths.length > 0) return paths;
  const found = about(areas, ({ en, ja }) => ({
    en: `There is no area file in ${en}.`,
    ja: `${ja} に区域ファイルがありません。`,
  }));
  throw new Refusal(sentences(found, remedy("add-areas")));
}

/** For what was typed in place of an id: the area's name, or its id in another case or width. */
export function idOfArea(
  typed: string,
  ids: readonly string[],
  areas: readonly Pick<Area, "id" | "name">[],
  folder: string,
): string {
  const [area, ...namesakes] = areas.filter(({ name }) => nameKey(name) === nameKey(typed));
  if (area && namesakes.length > 0) {
    const choices = listed([area, ...namesakes].map(({ id }) => id));
    throw new Refusal({
      en: `Several areas are called "${typed}". Give the id of one: ${choices.en}.`,
      ja: `「${typed}」という名前の区域が複数あります。IDで指定してください：${choices.ja}`,
    });
  }
  const id = area?.id ?? ids.find((each) => nameKey(each) === nameKey(typed));
  if (id) return id;
  const advice = suggestion(typed, /^[ -~]*$/.test(typed) ? ids : areas.map(({ name }) => name));
  const found = about(folder, ({ en, ja }) => ({
    en: `There is no area "${typed}" in ${en}.`,
    ja: `「${typed}」という区域は、${ja} にありません。`,
  }));
  throw new Refusal(sentences(found, advice));
}

export async function loadNational(
  folders: TariffFolders,
  packagedOnly = false,
): Promise<{ national: National; warnings: Fault[] }> {
  const copies = packagedOnly ? [join(folders.packaged, NATIONAL)] : copiesOf(folders, NATIONAL);
  return readNational(await Promise.all(copies.map((path) => readInputFile(path, MAX_YAML_BYTES))));
}

export async function loadTariffs(folders: TariffFolders, options: LoadOptions = {}): Promise<Tariffs> {
  const { only, moreRules, packagedOnly, mayBeEmpty } = options;
  const companyFile = packagedOnly ? NO_COMPANY : loadCompany(folders.own, moreRules);
  const { company, settings, files } = companyFile;
  const unread = packagedOnly ? [] : unreadFiles(folders.own, files);
  const { national, warnings } = await loadNational(folders, packagedOnly);
  const pathsById = groupBy(mayBeEmpty ? areaPaths(folders.own) : requireAreaPaths(folders.own), areaIdOf);
  if (only !== undefined && !pathsById.has(only)) {
    const { areas } = await loadTariffs(folders, { packagedOnly });
    return loadTariffs(folders, { ...options, only: idOfArea(only, [...pathsById.keys()], areas, folders.own) });
  }

  warnings.unshift(...unread);
  const tariffs: Tariffs = { areas: [], national, company, companyFile, unread, broken: new Map(), warnings };
  const byName = new Map<string, Area>();
  for (const [id, [path, twin]] of pathsById) {
    if (only !== undefined && id !== only) continue;
    try {
      if (twin) throw twinRefusal(path, twin);
      const { area, warnings, locate } = readArea(await readInputFile(path, MAX_YAML_BYTES), national, moreRules);
      if (settings.approval === "required" && !area.waivesApproval) area.approval = "required";
      tariffs.areas.push(area);
      tariffs.warnings.push(...warnings);
      const namesake = byName.get(nameKey(area.name));
      if (namesake) tariffs.warnings.push(...locate([{ path: ["name"], message: describeNamesake(namesake) }]));
      else byName.set(nameKey(area.name), area);
    } catch (error) {
      if (only !== undefined || !(error instanceof FileRefusal)) throw error;
      tariffs.broken.set(id, error.found);
    }
  }
  return tariffs;
}

function describeNamesake({ file, name }: Area): Message {
  return about(file, ({ en, ja }) => ({
    en: `${en} has the name ${quoted(name).en} too, so customers cannot tell the two apart. Rename one, or remove the copy.`,
    ja: `${ja} の区域名も${quoted(name).ja}のため、お客さまには見分けがつきません。名前を変えるか、不要なコピーを削除してください。`,
  }));
}
