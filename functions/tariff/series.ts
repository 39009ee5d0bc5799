import { z } from "zod";
import { groupsOf, present } from "../core/lists.ts";
import { NO_MEMORY } from "../core/memory.ts";
import { attempt, Refusal } from "../core/refusal.ts";
import { type Fault } from "../input/fault.ts";
import { type InputFile } from "../input/file.ts";
import { YamlNode } from "../input/yaml/node.ts";
import { MAX_YAML_BYTES, readYaml } from "../input/yaml/read.ts";
import { parseExpression, referencesIn } from "../pricing/formula/expression.ts";
import { areaPaths, readFileOf, type TariffSource } from "./folder.ts";
import { expressionField, seriesSchema } from "./formula-schema.ts";

/** A series as an area's formula declares it. All areas that use one name share its figures. */
export interface Series {
  name: string;
  label: string;
  unit?: string;
  file: string;
  /** A formula reads it for another month than the meter month. */
  isLagged?: boolean;
}

/** Every series that the folder's areas declare, also in files that have faults elsewhere. */
export function declaredSeries(source: TariffSource): Series[] {
  const { memory = NO_MEMORY } = source;
  const declared = areaPaths(source).flatMap((path) => {
    const file = attempt(() => readFileOf(source, path, MAX_YAML_BYTES));
    return file instanceof Refusal ? [] : memory.recall(`series in ${path}`, [file.bytes], () => seriesIn(file));
  });
  const lagged = new Set(declared.filter(({ isLagged }) => isLagged).map(({ name }) => name));
  const each = new Map(declared.map((series) => [JSON.stringify([series.name, series.label, series.unit]), series]));
  return [...each.values()].map((series) => ({ ...series, isLagged: lagged.has(series.name) }));
}

function seriesIn(file: InputFile): Series[] {
  // Most files have no series, and parsing them is what takes the time. UTF-16 has a zero after each letter.
  if (!/s\0?e\0?r\0?i\0?e\0?s/.test(Buffer.from(file.bytes).toString("latin1"))) return [];
  const read = attempt(() => readYaml(file, z.unknown()));
  if (read instanceof Refusal) return [];
  return new YamlNode(read.value).get("versions").items.flatMap((version) => {
    const formula = version.get("adjustment");
    const steps = formula.get("steps").items.map((step) => step.get("value"));
    const expressions = [formula.get("averagePrice"), formula.get("amount"), ...steps].map((each) =>
      each.as(expressionField),
    );
    const references = present(...expressions)
      .map(parseExpression)
      .flatMap(referencesIn);
    return Object.entries(formula.get("series").as(seriesSchema) ?? {}).map(([name, caption]) => {
      const isLagged = references.some((each) => each.name === name && each.lags.some((lag) => lag !== 0));
      return { name, ...caption, file: file.name, isLagged };
    });
  });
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
