import { type InputFile } from "../input/file.ts";
import { decodeText } from "../input/text.ts";
import { asPlain, isPlainMap, type Plain, type PlainMap, patchedYaml } from "../input/yaml/patch.ts";
import { type Rules } from "../input/yaml/read.ts";
import { versionDifferences } from "../pricing/changes/versions.ts";
import { isSameValue } from "../pricing/changes/walk.ts";
import { type Terms } from "../pricing/terms.ts";
import { type Area, type AreaFile, readArea } from "./area.ts";
import { type National } from "./national.ts";

/** What a file need not say. */
const DEFAULTS: Record<string, string> = {
  perPriceChange: "100",
  perVolume: "1",
  capPassThrough: "0",
  basePrice: "0",
  coefficient: "0",
  daytime: "0.00",
  nighttime: "0.00",
};

/** A version as a file writes it. */
function written(terms: Terms): PlainMap {
  const { from, until, newCustomersFrom, source, plans, ...rest } = terms;
  const inUse = (lists: Terms["deductions"] = []): Terms["deductions"] =>
    lists.filter(({ amounts }) => Object.keys(amounts).length > 0);
  const amounts = { deductions: inUse(terms.deductions), reliefs: inUse(terms.reliefs) };
  const ordered = asPlain({ from, until, newCustomersFrom, source, ...rest, ...amounts, plans });
  return JSON.parse(JSON.stringify(ordered), (key, value: Plain) =>
    DEFAULTS[key] === value || (typeof value === "object" && Object.keys(value).length === 0) ? undefined : value,
  );
}

/** Each figure that has not changed stays as the file spells it. */
function spelledAs(own: Plain | undefined, wanted: Plain): Plain {
  if (typeof wanted === "string") return typeof own === "string" && isSameValue(own, wanted) ? own : wanted;
  if (Array.isArray(wanted))
    return wanted.map((item, index) => spelledAs(Array.isArray(own) ? own[index] : undefined, item));
  const entries = Object.entries(wanted).map(([key, value]) => [
    key,
    spelledAs(isPlainMap(own) ? own[key] : undefined, value),
  ]);
  return Object.fromEntries(entries);
}

export interface WantedArea extends Pick<Area, "name" | "versions"> {
  /** For a new file. */
  more?: { retailer?: string; approval?: string };
}

export interface WrittenArea extends AreaFile {
  text: string;
}

/** An area's file as it will be written and as it will then be read. `present` is what `file` holds, if it exists. */
export function writtenArea(
  file: InputFile,
  present: Area | undefined,
  { name, versions, more = {} }: WantedArea,
  { national, rules }: { national: National; rules: Rules },
): WrittenArea {
  const load = (text: string): AreaFile => readArea({ name: file.name, bytes: Buffer.from(text) }, national, rules);
  const edit = (values: PlainMap): PlainMap => {
    const own = Array.isArray(values.versions) ? values.versions : [];
    const versionAt = (terms: Terms, index: number): Plain =>
      (terms === present?.versions[index] ? own[index] : undefined) ?? spelledAs(own[index], written(terms));
    return { ...values, ...(name !== present?.name && { name }), ...asPlain(more), versions: versions.map(versionAt) };
  };
  let loaded: AreaFile | undefined;
  const isMeant = (text: string): boolean => {
    loaded = load(text);
    const read = loaded.area.versions;
    return (
      read.length === versions.length &&
      versions.every((terms, index) => versionDifferences(read[index], terms).every(isOfTheMeter))
    );
  };
  const text = patchedYaml(present ? decodeText(file) : "", edit, isMeant);
  return { ...(loaded ?? load(text)), text };
}

/** A file says that by how it spells its limits too. */
function isOfTheMeter({ path }: { path: readonly string[] }): boolean {
  return path[0] === "meterUnit";
}
