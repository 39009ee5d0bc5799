import { z } from "zod";
import { DISABLED_CACHE } from "../../core/cache.ts";
import { keepTruthy, listGroupsByKey } from "../../core/lists.ts";
import { catchRefusal, Refusal } from "../../core/refusal.ts";
import { type Fault } from "../../input/fault.ts";
import { type InputFile } from "../../input/file.ts";
import { YamlNode } from "../../input/yaml/node.ts";
import { MAX_YAML_BYTES, parseAndValidateYaml } from "../../input/yaml/read.ts";
import { listVariableReferences, parseFormulaExpression } from "../../pricing/formula/expression.ts";
import { expressionFieldSchema, seriesDeclarationsSchema } from "../schemas/formula-schema.ts";
import { listAreaFilePaths, readTariffFile, type TariffFileSource } from "./tariff-source.ts";

/**
 * A monthly figure that the retailer supplies, such as an exchange rate, as an area's custom formula declares it. All
 * areas that use one name share its figures.
 */
export interface DeclaredSeries {
  name: string;
  label: string;
  unit?: string;
  /** The path of the area file that declares the series. */
  file: string;
  /** True if a formula reads the series for a month before the meter month, as in cp(-1). */
  isLagged?: boolean;
}

/** Lists every series that the folder's areas declare, including those in files that have faults elsewhere. */
export function loadDeclaredSeries(source: TariffFileSource): DeclaredSeries[] {
  const { cache = DISABLED_CACHE } = source;
  const declared = listAreaFilePaths(source).flatMap((path) => {
    const file = catchRefusal(() => readTariffFile(source, path, MAX_YAML_BYTES));
    return file instanceof Refusal
      ? []
      : cache.getOrCompute(`series in ${path}`, [file.bytes], () => parseSeriesDeclarations(file));
  });
  const lagged = new Set(declared.filter(({ isLagged }) => isLagged).map(({ name }) => name));
  const distinctSeries = new Map(
    declared.map((series) => [JSON.stringify([series.name, series.label, series.unit]), series]),
  );
  return [...distinctSeries.values()].map((series) => ({ ...series, isLagged: lagged.has(series.name) }));
}

function parseSeriesDeclarations(file: InputFile): DeclaredSeries[] {
  // Most files have no series and parsing is slow, so look for the word "series" first. In UTF-16, a zero byte follows
  // each letter.
  if (!/s\0?e\0?r\0?i\0?e\0?s/.test(Buffer.from(file.bytes).toString("latin1"))) return [];
  const parsed = catchRefusal(() => parseAndValidateYaml(file, z.unknown()));
  if (parsed instanceof Refusal) return [];
  return new YamlNode(parsed.value).get("versions").items.flatMap((version) => {
    const formula = version.get("adjustment");
    const steps = formula.get("steps").items.map((step) => step.get("value"));
    const expressions = [formula.get("averagePrice"), formula.get("amount"), ...steps].map((each) =>
      each.as(expressionFieldSchema),
    );
    const references = keepTruthy(...expressions)
      .map(parseFormulaExpression)
      .flatMap(listVariableReferences);
    return Object.entries(formula.get("series").as(seriesDeclarationsSchema) ?? {}).map(([name, labelAndUnit]) => {
      const isLagged = references.some((each) => each.name === name && each.lags.some((lag) => lag !== 0));
      return { name, ...labelAndUnit, file: file.name, isLagged };
    });
  });
}

/**
 * Warns of a series name that is declared with different labels or units. If two areas mean different things by one
 * name, they would still get the same figures.
 */
export function findConflictingSeriesDeclarations(series: readonly DeclaredSeries[]): Fault[] {
  return listGroupsByKey(series, ({ name }) => name).flatMap(([first, ...others]) =>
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
