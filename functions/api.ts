import { keepUntranslated, type LocalizedText } from "./core/localization.ts";
import { Refusal as BilingualRefusal } from "./core/refusal.ts";
import { FileRefusal as BilingualFileRefusal, type EnglishFault, toEnglishFault } from "./input/fault.ts";
import { type YamlNode, type YamlPath } from "./input/yaml/node.ts";
import { type TariffFolders } from "./tariff/folder/tariff-source.ts";
import {
  type Tariffs as BilingualTariffs,
  type LoadTariffsOptions,
  loadTariffs as loadBilingualTariffs,
} from "./tariff/tariffs.ts";

// The English-only wrappers that the package exports. Inside gencho every message has both languages, but a program
// that uses the API passes and receives plain English strings.

/**
 * Implements `instanceof` for an exported error class. An error that gencho throws internally counts as an instance of
 * the exported class, but not of a subclass that a program derives from it.
 */
function isInstanceOfExportedError(
  value: unknown,
  testedClass: { prototype: object },
  exportedClass: object,
  internalClass: { prototype: object },
): boolean {
  return Object.prototype.isPrototypeOf.call(
    (testedClass === exportedClass ? internalClass : testedClass).prototype,
    Object(value),
  );
}

/**
 * An error that the user can fix, such as an unknown plan or a missing fuel price. Its message says what was found and
 * what to do. Show the message without a stack trace.
 */
export class Refusal extends BilingualRefusal {
  constructor(message = "", options?: ErrorOptions) {
    super(keepUntranslated(message), options);
  }

  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore lint/complexity/noThisInStatic: `this` is the class on the right of `instanceof`, maybe a subclass.
    return isInstanceOfExportedError(value, this, Refusal, BilingualRefusal);
  }
}

/**
 * A refusal caused by problems in the user's files. It lists each problem as a fault, with the file's name and line.
 */
export class FileRefusal extends BilingualFileRefusal {
  constructor(...faults: EnglishFault[]) {
    super(...faults.map((fault) => ({ ...fault, message: keepUntranslated(fault.message) })));
  }

  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore lint/complexity/noThisInStatic: `this` is the class on the right of `instanceof`, maybe a subclass.
    return isInstanceOfExportedError(value, this, FileRefusal, BilingualFileRefusal);
  }
}

/** The contents of a tariff folder: its areas, the national tables and the company. */
export interface Tariffs extends Pick<BilingualTariffs, "areas" | "national" | "company"> {
  /** The faults of each area that failed to load, by area id. A broken area does not stop the others from loading. */
  broken: Map<string, readonly EnglishFault[]>;
  /** Problems in the files that did not stop anything from loading. */
  warnings: EnglishFault[];
}

interface PublicLoadTariffsOptions extends Omit<LoadTariffsOptions, "moreRules"> {
  /** Extra checks to run on each area file. Returns the path and the message of each problem found. */
  moreRules?(root: YamlNode): { path: YamlPath; message: string | LocalizedText }[];
}

/** Reads and checks a tariff folder. An area whose file has errors is listed in `broken`, and the others still load. */
export async function loadTariffs(
  folders: TariffFolders,
  { moreRules, ...options }: PublicLoadTariffsOptions = {},
): Promise<Tariffs> {
  const { areas, national, company, broken, warnings } = await loadBilingualTariffs(folders, {
    ...options,
    moreRules: (root) =>
      moreRules?.(root).map(({ path, message }) => ({
        path,
        message: typeof message === "string" ? keepUntranslated(message) : message,
      })) ?? [],
  });
  return {
    areas,
    national,
    company,
    broken: new Map([...broken].map(([id, faults]) => [id, faults.map(toEnglishFault)])),
    warnings: warnings.map(toEnglishFault),
  };
}
