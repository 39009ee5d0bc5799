import { type Month } from "../../core/calendar.ts";
import { type InputFile } from "../../input/file.ts";
import { decodeTextFile } from "../../input/text.ts";
import {
  isTextOnlyYamlMap,
  patchYamlKeepingComments,
  type TextOnlyYamlMap,
  type TextOnlyYamlValue,
  toTextOnlyYamlMap,
} from "../../input/yaml/patch.ts";
import { type YamlValidationRules } from "../../input/yaml/read.ts";
import { areLeafValuesEqual } from "../../pricing/changes/deep-diff.ts";
import { diffTariffVersions } from "../../pricing/changes/version-differences.ts";
import { type Terms } from "../../pricing/terms.ts";
import { type Area, type LoadedAreaFile, parseAreaFile } from "../area.ts";
import { type National } from "../national.ts";
import { type TariffTimeline } from "./timeline.ts";

/** The keys that are left out of an area file when they hold these default values. */
const OMITTED_YAML_DEFAULTS: Record<string, string> = {
  perPriceChange: "100",
  perVolume: "1",
  capPassThrough: "0",
  basePrice: "0",
  coefficient: "0",
  daytime: "0.00",
  nighttime: "0.00",
};

/** The name and versions that an area's file should have after an edit. */
export interface DesiredAreaContents {
  name: string;
  versions: TariffTimeline;
  /** Further top-level keys to write, which are given when the file is new. */
  extraSettings?: { retailer?: string; approval?: string; publishFrom?: Month };
}

/** The new YAML text of an area's file, together with the result of loading that text. */
export interface RenderedAreaFile extends LoadedAreaFile {
  text: string;
}

/**
 * Builds the YAML text of an edited area and loads it back, without writing to disk. An existing file keeps its
 * comments. `existingArea` is what `file` holds, if the file exists.
 */
export function renderAreaFile(
  file: InputFile,
  existingArea: Area | undefined,
  { name, versions, extraSettings = {} }: DesiredAreaContents,
  { national, rules }: { national: National; rules: YamlValidationRules },
): RenderedAreaFile {
  const parseText = (text: string): LoadedAreaFile =>
    parseAreaFile({ name: file.name, bytes: Buffer.from(text) }, national, rules);
  const applyChanges = (values: TextOnlyYamlMap): TextOnlyYamlMap => {
    const existingVersions = Array.isArray(values.versions) ? values.versions : [];
    const buildVersionValues = (terms: Terms, position: number): TextOnlyYamlValue => {
      const sameStartIndex = existingArea?.versions.findIndex(({ from }) => from === terms.from) ?? -1;
      const existing = existingVersions[sameStartIndex < 0 ? position : sameStartIndex];
      const isUntouched = existingArea?.versions.includes(terms);
      return (isUntouched && existing) || keepExistingNumberSpelling(existing, tariffVersionToYamlValues(terms));
    };
    return {
      ...values,
      ...(name !== existingArea?.name && { name }),
      ...toTextOnlyYamlMap(extraSettings),
      versions: versions.map(buildVersionValues),
    };
  };
  let loaded: LoadedAreaFile | undefined;
  const loadsAsIntended = (text: string): boolean => {
    loaded = parseText(text);
    const loadedVersions = loaded.area.versions;
    return (
      loadedVersions.length === versions.length &&
      versions.every((terms, index) => diffTariffVersions(loadedVersions[index], terms).every(isMeterUnitDifference))
    );
  };
  const text = patchYamlKeepingComments(existingArea ? decodeTextFile(file) : "", applyChanges, loadsAsIntended);
  return { ...(loaded ?? parseText(text)), text };
}

/** Converts a version to the values that its YAML holds: keys in the usual order, with no defaults or empty lists. */
function tariffVersionToYamlValues(terms: Terms): TextOnlyYamlMap {
  const { from, until, newCustomersFrom, reviewsFrom, source, plans, ...rest } = terms;
  const dropEmptyLists = (lists: Terms["deductions"] = []): Terms["deductions"] =>
    lists.filter(({ amounts }) => Object.keys(amounts).length > 0);
  const reductions = { deductions: dropEmptyLists(terms.deductions), reliefs: dropEmptyLists(terms.reliefs) };
  const ordered = toTextOnlyYamlMap({
    from,
    until,
    newCustomersFrom,
    reviewsFrom,
    source,
    ...rest,
    ...reductions,
    plans,
  });
  return JSON.parse(JSON.stringify(ordered), (key, value: TextOnlyYamlValue) =>
    OMITTED_YAML_DEFAULTS[key] === value || (typeof value === "object" && Object.keys(value).length === 0)
      ? undefined
      : value,
  );
}

/** Returns `wanted`, but keeps the file's own spelling of each figure that has not changed, such as 8.0 for 8. */
function keepExistingNumberSpelling(
  existing: TextOnlyYamlValue | undefined,
  wanted: TextOnlyYamlValue,
): TextOnlyYamlValue {
  if (typeof wanted === "string")
    return typeof existing === "string" && areLeafValuesEqual(existing, wanted) ? existing : wanted;
  if (Array.isArray(wanted))
    return wanted.map((item, index) =>
      keepExistingNumberSpelling(Array.isArray(existing) ? existing[index] : undefined, item),
    );
  const entries = Object.entries(wanted).map(([key, value]) => [
    key,
    keepExistingNumberSpelling(isTextOnlyYamlMap(existing) ? existing[key] : undefined, value),
  ]);
  return Object.fromEntries(entries);
}

/**
 * Tells whether two versions differ in `meterUnit`. That difference is tolerated, because a file can also imply the
 * unit by spelling a limit as 8.0.
 */
function isMeterUnitDifference({ path }: { path: readonly string[] }): boolean {
  return path[0] === "meterUnit";
}
