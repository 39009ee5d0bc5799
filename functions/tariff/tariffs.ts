import { existsSync, readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { type Fault, FileRefusal, quoted } from "../input/fault.ts";
import { readInputFile } from "../input/file.ts";
import { suggestion } from "../input/suggestion.ts";
import { MAX_YAML_BYTES, type Rules } from "../input/yaml.ts";
import { Refusal } from "../pricing/refusal.ts";
import { type Area, areaIdOf, nameKey, readArea } from "./area.ts";
import { type National, readNational } from "./national.ts";

export interface TariffFolders {
  /** Holds the areas, and may add to the national tables. */
  own: string;
  /** Holds the national tables that come with gencho. */
  packaged: string;
}

export interface Tariffs {
  areas: Area[];
  national: National;
  /** The areas that did not load, by id. They stop no other. */
  broken: Map<string, readonly Fault[]>;
  warnings: Fault[];
}

export interface LoadOptions {
  /** Load this area alone, and refuse if it is unknown or broken. */
  only?: string;
  moreRules?: Rules;
  /** Leave the retailer's own national.yaml out. */
  packagedOnly?: boolean;
}

export function faultsIn({ broken }: Tariffs): Fault[] {
  return [...broken.values()].flat();
}

/** The packaged copy of a table, then the retailer's own where there is one. */
export function copiesOf({ own, packaged }: TariffFolders, table: string): string[] {
  const hasOwn = resolve(own) !== resolve(packaged) && existsSync(join(own, table));
  return hasOwn ? [join(packaged, table), join(own, table)] : [join(packaged, table)];
}

export function areaPaths(folder: string): string[] {
  const areas = join(folder, "areas");
  const names = existsSync(areas) ? readdirSync(areas) : [];
  const paths = names.filter((name) => /^[^.~].*\.ya?ml$/i.test(name)).sort();
  if (paths.length === 0) {
    throw new Refusal(
      `There is no area file in ${areas}. Put each area in areas/<id>.yaml, or start with "gencho init DIR".`,
    );
  }
  return paths.map((name) => join(areas, name));
}

/** Notepad saves north.yaml as north.yaml.txt. */
function misnamedFiles(folder: string): Fault[] {
  const message = "this file is not read, because its name ends in .txt. Rename it to end in .yaml.";
  const names = readdirSync(join(folder, "areas")).filter((name) => /\.ya?ml\.txt$/i.test(name));
  return names.map((name) => ({ file: join(folder, "areas", name), message }));
}

export async function loadTariffs(folders: TariffFolders, options: LoadOptions = {}): Promise<Tariffs> {
  const { only, moreRules, packagedOnly } = options;
  const copies = copiesOf(folders, "national.yaml").slice(0, packagedOnly ? 1 : undefined);
  const national = readNational(await Promise.all(copies.map((path) => readInputFile(path, MAX_YAML_BYTES))));
  const pathsById = new Map<string, string[]>();
  for (const path of areaPaths(folders.own)) {
    pathsById.set(areaIdOf(path), [...(pathsById.get(areaIdOf(path)) ?? []), path]);
  }
  if (only !== undefined && !pathsById.has(only)) {
    throw new Refusal(`There is no area "${only}" in ${folders.own}. ${suggestion(only, [...pathsById.keys()])}`);
  }

  const tariffs: Tariffs = { areas: [], national, broken: new Map(), warnings: misnamedFiles(folders.own) };
  const byName = new Map<string, Area>();
  for (const [id, [path = "", twin]] of pathsById) {
    if (only !== undefined && id !== only) continue;
    try {
      if (twin) throw new FileRefusal({ file: twin, message: `${path} is the same area. Keep one of the two files.` });
      const { area, warnings, locate } = readArea(await readInputFile(path, MAX_YAML_BYTES), national, moreRules);
      tariffs.areas.push(area);
      tariffs.warnings.push(...warnings);
      const namesake = byName.get(nameKey(area.name));
      if (namesake) {
        const message = `${namesake.file} has the name ${quoted(area.name)} too, so customers cannot tell the two apart. Rename one, or remove the copy.`;
        tariffs.warnings.push(...locate([{ path: ["name"], message }]));
      } else byName.set(nameKey(area.name), area);
    } catch (error) {
      if (only !== undefined || !(error instanceof FileRefusal)) throw error;
      tariffs.broken.set(id, error.faults);
    }
  }
  return tariffs;
}
