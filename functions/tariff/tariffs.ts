import { join } from "node:path";
import { about, listed, type Message, remedy, sentences } from "../core/language.ts";
import { groupBy } from "../core/lists.ts";
import { NO_MEMORY } from "../core/memory.ts";
import { Refusal } from "../core/refusal.ts";
import { type Fault, FileRefusal, quoted } from "../input/fault.ts";
import { suggestion } from "../input/suggestion.ts";
import { MAX_YAML_BYTES, type Rules } from "../input/yaml/read.ts";
import { type Area, areaIdOf, nameKey, readArea } from "./area.ts";
import { type Company, type CompanyFile, loadCompany, NO_COMPANY } from "./company.ts";
import {
  areaPaths,
  copiesOf,
  isWiped,
  NATIONAL,
  readFileOf,
  type TariffSource,
  twinRefusal,
  unreadFiles,
} from "./folder.ts";
import { type National, readNational } from "./national.ts";

export interface Tariffs {
  areas: Area[];
  national: National;
  company?: Company;
  /** As it was read, for a form. */
  companyFile: CompanyFile;
  /** Those of the warnings that name a file which is not read. */
  unread: Fault[];
  /** What has to be said of them as a whole. */
  caution?: Message;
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

function requireAreaPaths(source: TariffSource): string[] {
  const paths = areaPaths(source);
  const areas = join(source.own, "areas");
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

export function loadNational(
  folders: TariffSource,
  packagedOnly = false,
): { national: National; warnings: readonly Fault[] } {
  const { memory = NO_MEMORY } = folders;
  const copies = packagedOnly ? [join(folders.packaged, NATIONAL)] : copiesOf(folders, NATIONAL);
  const files = copies.map((path) => readFileOf(folders, path, MAX_YAML_BYTES));
  return memory.recall("national", [copies, files.map(({ bytes }) => bytes)], () => readNational(files));
}

export async function loadTariffs(folders: TariffSource, options: LoadOptions = {}): Promise<Tariffs> {
  const { only, moreRules, packagedOnly, mayBeEmpty } = options;
  const { memory = NO_MEMORY } = folders;
  const companyFile = packagedOnly ? NO_COMPANY : loadCompany(folders, moreRules);
  const { company, settings, files } = companyFile;
  const unread = packagedOnly ? [] : unreadFiles(folders, files);
  const { national, warnings: aboutNational } = loadNational(folders, packagedOnly);
  const pathsById = groupBy(mayBeEmpty ? areaPaths(folders) : requireAreaPaths(folders), areaIdOf);
  if (only !== undefined && !pathsById.has(only)) {
    const { areas } = await loadTariffs(folders, { packagedOnly });
    return loadTariffs(folders, { ...options, only: idOfArea(only, [...pathsById.keys()], areas, folders.own) });
  }

  const warnings = [...unread, ...aboutNational];
  const tariffs: Tariffs = { areas: [], national, company, companyFile, unread, broken: new Map(), warnings };
  const byName = new Map<string, Area>();
  for (const [id, [path, twin]] of pathsById) {
    if (only !== undefined && id !== only) continue;
    try {
      if (twin) throw twinRefusal(path, twin);
      const file = readFileOf(folders, path, MAX_YAML_BYTES);
      if (isWiped(file.bytes)) throw new FileRefusal({ file: path, line: 1, message: WIPED });
      const inputs = [file.bytes, national, moreRules, settings.approval];
      const { area, warnings, locate } = memory.recall(`${path}${moreRules ? ", checked further" : ""}`, inputs, () => {
        const read = readArea(file, national, moreRules);
        if (settings.approval === "required" && !read.area.waivesApproval) read.area.approval = "required";
        return read;
      });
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

const WIPED = sentences({ en: "the file is empty.", ja: "内容が空になっています。" }, remedy({ kind: "put-back" }));

function describeNamesake({ file, name }: Area): Message {
  return about(file, ({ en, ja }) => ({
    en: `${en} has the name ${quoted(name).en} too, so customers cannot tell the two apart. Rename one, or remove the copy.`,
    ja: `${ja} の区域名も${quoted(name).ja}のため、お客さまには見分けがつきません。名前を変えるか、不要なコピーを削除してください。`,
  }));
}
