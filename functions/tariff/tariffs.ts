import { join } from "node:path";
import { DISABLED_CACHE } from "../core/cache.ts";
import { groupByKey } from "../core/lists.ts";
import {
  buildMessageNamingFile,
  describeRemedy,
  joinSentences,
  joinWithCommas,
  type Message,
} from "../core/localization.ts";
import { Refusal } from "../core/refusal.ts";
import { type Fault, FileRefusal, quoteUserText } from "../input/fault.ts";
import { suggestClosestName } from "../input/suggestion.ts";
import { MAX_YAML_BYTES, type YamlValidationRules } from "../input/yaml/read.ts";
import { type Area, areaIdFromPath, normaliseNameForMatching, parseAreaFile } from "./area.ts";
import {
  type CompanyProfile,
  type CompanySettings,
  EMPTY_COMPANY_FILE,
  type LoadedCompanyFile,
  loadCompanyFile,
} from "./company.ts";
import {
  createDuplicateFileRefusal,
  findIgnoredFileWarnings,
  isBlankOrZeroedFile,
  listAreaFilePaths,
  listPackagedAndRetailerCopies,
  NATIONAL_FILE_NAME,
  readTariffFile,
  type TariffFileSource,
} from "./folder/tariff-source.ts";
import { type National, parseNationalFiles } from "./national.ts";

/** Everything that was loaded from a tariff folder: the areas, the national tables, the company, and any problems. */
export interface Tariffs {
  areas: Area[];
  national: National;
  company?: CompanyProfile;
  /** company.yaml as it was read, for filling in the form that edits it. */
  companyFile: LoadedCompanyFile;
  /** The subset of `warnings` about files in the folder that gencho does not read. */
  unread: Fault[];
  /** A warning about the tariffs as a whole, such as that company.yaml has gone missing. */
  caution?: Message;
  /**
   * The faults of each area that did not load, by the area's id. A broken area does not stop the others from loading.
   */
  broken: Map<string, readonly Fault[]>;
  warnings: Fault[];
}

export interface LoadTariffsOptions {
  /** Load only this area, given by id or by name. Loading throws if the area is unknown or broken. */
  only?: string;
  /** Further checks to run on each area file and on company.yaml. */
  moreRules?: YamlValidationRules;
  /** Ignore the retailer's own national.yaml and company.yaml. */
  packagedOnly?: boolean;
  /** Accept a folder that has no area files. */
  mayBeEmpty?: boolean;
}

export function listBrokenAreaFaults({ broken }: Tariffs): Fault[] {
  return [...broken.values()].flat();
}

/**
 * Finds the id of the area that a person typed, either as its name or as its id in another case or character width.
 * Throws if no area matches, or if several do.
 */
export function resolveAreaId(
  entered: string,
  ids: readonly string[],
  areas: readonly Pick<Area, "id" | "name">[],
  folder: string,
): string {
  const [area, ...sameNamedAreas] = areas.filter(
    ({ name }) => normaliseNameForMatching(name) === normaliseNameForMatching(entered),
  );
  if (area && sameNamedAreas.length > 0) {
    const choices = joinWithCommas([area, ...sameNamedAreas].map(({ id }) => id));
    throw new Refusal({
      en: `Several areas are called "${entered}". Give the id of one: ${choices.en}.`,
      ja: `「${entered}」という名前の区域が複数あります。IDで指定してください：${choices.ja}`,
    });
  }
  const id = area?.id ?? ids.find((each) => normaliseNameForMatching(each) === normaliseNameForMatching(entered));
  if (id) return id;
  const advice = suggestClosestName(entered, /^[ -~]*$/.test(entered) ? ids : areas.map(({ name }) => name));
  const problem = buildMessageNamingFile(folder, ({ en, ja }) => ({
    en: `There is no area "${entered}" in ${en}.`,
    ja: `「${entered}」という区域は、${ja} にありません。`,
  }));
  throw new Refusal(joinSentences(problem, advice));
}

/** Loads the packaged national.yaml, and adds the rows of the retailer's copy unless `packagedOnly` is set. */
export function loadNationalTables(
  source: TariffFileSource,
  packagedOnly = false,
): { national: National; warnings: readonly Fault[] } {
  const { cache = DISABLED_CACHE } = source;
  const copies = packagedOnly
    ? [join(source.packaged, NATIONAL_FILE_NAME)]
    : listPackagedAndRetailerCopies(source, NATIONAL_FILE_NAME);
  const files = copies.map((path) => readTariffFile(source, path, MAX_YAML_BYTES));
  return cache.getOrCompute("national", [copies, files.map(({ bytes }) => bytes)], () => parseNationalFiles(files));
}

/**
 * Loads and checks every area of a tariff folder, with the national tables and company.yaml. An area with faults is
 * listed in `broken`, but a fault in national.yaml or company.yaml throws.
 */
export async function loadTariffs(source: TariffFileSource, options: LoadTariffsOptions = {}): Promise<Tariffs> {
  const { only, moreRules, packagedOnly, mayBeEmpty } = options;
  const { cache = DISABLED_CACHE } = source;
  const companyFile = packagedOnly ? EMPTY_COMPANY_FILE : loadCompanyFile(source, moreRules);
  const { company, settings, files } = companyFile;
  const unread = packagedOnly ? [] : findIgnoredFileWarnings(source, files);
  const { national, warnings: nationalWarnings } = loadNationalTables(source, packagedOnly);
  const pathsById = groupByKey(mayBeEmpty ? listAreaFilePaths(source) : requireAreaFilePaths(source), areaIdFromPath);
  if (only !== undefined && !pathsById.has(only)) {
    const { areas } = await loadTariffs(source, { packagedOnly });
    return loadTariffs(source, { ...options, only: resolveAreaId(only, [...pathsById.keys()], areas, source.own) });
  }

  const warnings = [...unread, ...companyFile.warnings, ...nationalWarnings];
  const tariffs: Tariffs = { areas: [], national, company, companyFile, unread, broken: new Map(), warnings };
  const byName = new Map<string, Area>();
  for (const [id, [path, duplicate]] of pathsById) {
    if (only !== undefined && id !== only) continue;
    try {
      if (duplicate) throw createDuplicateFileRefusal(path, duplicate);
      const file = readTariffFile(source, path, MAX_YAML_BYTES);
      if (isBlankOrZeroedFile(file.bytes))
        throw new FileRefusal({ file: path, line: 1, message: EMPTY_AREA_FILE_MESSAGE });
      const inputs = [file.bytes, national, moreRules, settings.approval, settings.publishFrom];
      const { area, warnings, addLineNumbers } = cache.getOrCompute(
        `${path}${moreRules ? ", checked further" : ""}`,
        inputs,
        () => {
          const parsed = parseAreaFile(file, national, moreRules);
          return { ...parsed, area: applyCompanyDefaults(parsed.area, settings) };
        },
      );
      tariffs.areas.push(area);
      tariffs.warnings.push(...warnings);
      const sameNamedArea = byName.get(normaliseNameForMatching(area.name));
      if (sameNamedArea)
        tariffs.warnings.push(
          ...addLineNumbers([{ path: ["name"], message: describeDuplicateAreaName(sameNamedArea) }]),
        );
      else byName.set(normaliseNameForMatching(area.name), area);
    } catch (error) {
      if (only !== undefined || !(error instanceof FileRefusal)) throw error;
      tariffs.broken.set(id, error.found);
    }
  }
  return tariffs;
}

/** Gives an area the settings of company.yaml that its own file does not decide. */
export function applyCompanyDefaults(area: Area, { approval, publishFrom }: CompanySettings): Area {
  return {
    ...area,
    ...(approval === "required" && !area.waivesApproval && { approval }),
    ...(publishFrom && !area.publishFrom && { publishFrom }),
  };
}

const EMPTY_AREA_FILE_MESSAGE = joinSentences(
  { en: "the file is empty.", ja: "内容が空になっています。" },
  describeRemedy({ kind: "put-back" }),
);

function describeDuplicateAreaName({ file, name }: Area): Message {
  return buildMessageNamingFile(file, ({ en, ja }) => ({
    en: `${en} has the name ${quoteUserText(name).en} too, so customers cannot tell the two apart. Rename one, or remove the copy.`,
    ja: `${ja} の区域名も${quoteUserText(name).ja}のため、お客さまには見分けがつきません。名前を変えるか、不要なコピーを削除してください。`,
  }));
}

function requireAreaFilePaths(source: TariffFileSource): string[] {
  const paths = listAreaFilePaths(source);
  const areas = join(source.own, "areas");
  if (paths.length > 0) return paths;
  const problem = buildMessageNamingFile(areas, ({ en, ja }) => ({
    en: `There is no area file in ${en}.`,
    ja: `${ja} に区域ファイルがありません。`,
  }));
  throw new Refusal(joinSentences(problem, describeRemedy("add-areas")));
}
