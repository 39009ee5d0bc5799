import pMap from "p-map";
import { groupByKey, keepTruthy } from "../core/lists.ts";
import { catchRefusal, Refusal } from "../core/refusal.ts";
import { decodeTextFile } from "../input/text.ts";
import { MAX_YAML_BYTES } from "../input/yaml/read.ts";
import { type AreaIndex, countAreaRecords, getAreaIndexOrEmpty, getNewestRecordedMonth } from "../ledger/area-index.ts";
import { type Ledger } from "../ledger/ledger.ts";
import { MAX_CONCURRENT_AREAS } from "../runtime/job-host.ts";
import { type Area, areaIdFromPath, getAreaEndMonth, normaliseNameForMatching, parseAreaFile } from "../tariff/area.ts";
import { listAreaFilePaths, readTariffFile, type TariffFileSource } from "../tariff/folder/tariff-source.ts";
import { applyCompanyDefaults, type Tariffs } from "../tariff/tariffs.ts";
import { listAreasInService } from "./assess-months.ts";
import { findRecordedAreasWithoutTariff } from "./gaps.ts";

/**
 * Finds, for each area that has never been published, another area of the same name that is in service with it. A
 * published one is preferred, because that is the original.
 */
export async function findNamesakesOfNewAreas(
  ledger: Ledger,
  folders: TariffFileSource,
  tariffs: Tariffs,
): Promise<Map<string, Area>> {
  const indexes = await ledger.readAreaIndexes();
  const isNew = ({ id }: Area): boolean => countAreaRecords(getAreaIndexOrEmpty(indexes, id)) === 0;
  const newAreas = listAreasInService(tariffs, indexes).filter(isNew);
  if (newAreas.length === 0) return new Map();

  const allAreas = [
    ...tariffs.areas,
    ...parseUnloadedFilesMentioningNames(folders, tariffs, newAreas),
    ...(await rebuildAreasWithoutUsableFile(ledger, folders, tariffs, indexes)),
  ];
  const publishedFirst = listAreasInService({ areas: allAreas }, indexes).sort(
    (a, b) => Number(isNew(a)) - Number(isNew(b)) || a.id.localeCompare(b.id),
  );
  const areasByName = groupByKey(publishedFirst, ({ name }) => normaliseNameForMatching(name));
  return new Map(
    newAreas.flatMap((area) => {
      const sameNamed = areasByName.get(normaliseNameForMatching(area.name));
      const namesake = sameNamed?.find((other) => other.id !== area.id && doSupplyPeriodsOverlap(area, other));
      return namesake ? [[area.id, namesake]] : [];
    }),
  );
}

/** An area that begins after its namesake has ended is a successor, and not a copy. */
function doSupplyPeriodsOverlap(a: Area, b: Area): boolean {
  const endsBefore = (earlier: Area, later: Area): boolean => {
    const lastMonth = getAreaEndMonth(earlier);
    return lastMonth !== undefined && later.versions.every(({ from }) => lastMonth < from);
  };
  return !endsBefore(a, b) && !endsBefore(b, a);
}

/**
 * A command about one area loads only that area's file. Parsing all the others could take seconds, so this parses only
 * those whose text mentions the name of one of `areas`.
 */
function parseUnloadedFilesMentioningNames(
  folders: TariffFileSource,
  tariffs: Tariffs,
  areas: readonly Area[],
): Area[] {
  const loadedIds = new Set([...tariffs.areas.map(({ id }) => id), ...tariffs.broken.keys()]);
  const names = areas.map(({ name }) => normaliseNameForMatching(name));
  const parseIfMentioningName = (path: string): Area[] => {
    const file = readTariffFile(folders, path, MAX_YAML_BYTES);
    const text = normaliseNameForMatching(decodeTextFile(file));
    if (!names.some((name) => text.includes(name))) return [];
    return [applyCompanyDefaults(parseAreaFile(file, tariffs.national).area, tariffs.companyFile.settings)];
  };
  return listAreaFilePaths(folders)
    .filter((path) => !loadedIds.has(areaIdFromPath(path)))
    .map((path) => catchRefusal(() => parseIfMentioningName(path)))
    .flatMap((parsed) => (parsed instanceof Refusal ? [] : parsed));
}

/** An area stays on the site while its file is broken, or has been renamed. Its newest record then stands in for it. */
async function rebuildAreasWithoutUsableFile(
  ledger: Ledger,
  folders: TariffFileSource,
  tariffs: Tariffs,
  indexes: ReadonlyMap<string, AreaIndex>,
): Promise<Area[]> {
  const idsWithFile = new Set(listAreaFilePaths(folders).map(areaIdFromPath));
  const rebuildArea = async (index: AreaIndex): Promise<Area[]> => {
    const records = await ledger.readLatestRevisions(index, keepTruthy(getNewestRecordedMonth(index)));
    return [...records.values()].map(({ terms, prices: { area: id, name, retailer, sample } }) => {
      const area = { id, name, retailer, sample, file: "", versions: [{ ...terms, until: index.end?.month }] };
      return applyCompanyDefaults(area, tariffs.companyFile.settings);
    });
  };
  const withoutUsableFile = findRecordedAreasWithoutTariff(indexes, tariffs).filter(
    ({ area }) => tariffs.broken.has(area) || !idsWithFile.has(area),
  );
  return (await pMap(withoutUsableFile, rebuildArea, { concurrency: MAX_CONCURRENT_AREAS })).flat();
}
