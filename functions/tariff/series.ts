import { readFile } from "node:fs/promises";
import { z } from "zod";
import { groupsOf } from "../core/lists.ts";
import { attempt, Refusal } from "../core/refusal.ts";
import { type Fault } from "../input/fault.ts";
import { YamlNode } from "../input/yaml/node.ts";
import { MAX_YAML_BYTES, readYaml } from "../input/yaml/read.ts";
import { areaPaths } from "./folder.ts";
import { seriesSchema } from "./formula-schema.ts";

/** A series as an area's formula declares it. All areas that use one name share its figures. */
export interface Series {
  name: string;
  label: string;
  unit?: string;
  file: string;
}

/** Every series that the folder's areas declare, also in files that have faults elsewhere. */
export async function declaredSeries(folder: string): Promise<Series[]> {
  const found = new Map<string, Series>();
  for (const file of areaPaths(folder)) {
    const bytes = await readFile(file).catch(() => Buffer.alloc(0));
    // Most files have no series, and parsing them is what takes the time. UTF-16 has a zero after each letter.
    if (bytes.length > MAX_YAML_BYTES || !/s\0?e\0?r\0?i\0?e\0?s/.test(bytes.toString("latin1"))) continue;
    const read = attempt(() => readYaml({ name: file, bytes }, z.unknown()));
    for (const version of read instanceof Refusal ? [] : new YamlNode(read.value).get("versions").items) {
      for (const [name, caption] of Object.entries(version.get("adjustment").get("series").as(seriesSchema) ?? {}))
        found.set(JSON.stringify([name, caption]), { name, ...caption, file });
    }
  }
  return [...found.values()];
}

/** Two areas that give one name two meanings would still get the same figures. */
export function seriesClashes(series: readonly Series[]): Fault[] {
  return groupsOf(series, ({ name }) => name).flatMap(([first, ...others]) =>
    others
      .filter(({ file, unit }) => file !== first.file || unit !== first.unit)
      .map(({ name, file, label }) => ({
        file,
        message: {
          en: `the series "${name}" (${label}) shares its figures with "${name}" (${first.label}) of ${first.file}, which has another label or unit. If they are two things, rename one.`,
          ja: `series の「${name}」（${label}）には、${first.file} の「${name}」（${first.label}）と同じ数値が使われますが、表示名か単位が異なります。別のものであれば、名前を変えてください。`,
        },
      })),
  );
}
