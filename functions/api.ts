import { verbatim, type Words } from "./core/language.ts";
import { Refusal as BilingualRefusal } from "./core/refusal.ts";
import { FileRefusal as BilingualFileRefusal, type EnglishFault, inEnglish } from "./input/fault.ts";
import { type Path, type YamlNode } from "./input/yaml/node.ts";
import { type TariffFolders } from "./tariff/folder.ts";
import { type Tariffs as BilingualTariffs, type LoadOptions, loadTariffs as load } from "./tariff/tariffs.ts";

// Inside gencho a message has both languages, or does not compile. A program gives and gets plain English text.

/** gencho's own errors count as instances of the class that it exports, but not of a program's subclass. */
function isInstance(
  value: unknown,
  asked: { prototype: object },
  exported: object,
  own: { prototype: object },
): boolean {
  return Object.prototype.isPrototypeOf.call((asked === exported ? own : asked).prototype, Object(value));
}

export class Refusal extends BilingualRefusal {
  constructor(message = "", options?: ErrorOptions) {
    super(verbatim(message), options);
  }

  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore lint/complexity/noThisInStatic: it is the subclass, where one is asked.
    return isInstance(value, this, Refusal, BilingualRefusal);
  }
}

export class FileRefusal extends BilingualFileRefusal {
  constructor(...faults: EnglishFault[]) {
    super(...faults.map((fault) => ({ ...fault, message: verbatim(fault.message) })));
  }

  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore lint/complexity/noThisInStatic: it is the subclass, where one is asked.
    return isInstance(value, this, FileRefusal, BilingualFileRefusal);
  }
}

export interface Tariffs extends Pick<BilingualTariffs, "areas" | "national" | "company"> {
  /** The areas that did not load, by id. They stop no other. */
  broken: Map<string, readonly EnglishFault[]>;
  warnings: EnglishFault[];
}

interface Options extends Omit<LoadOptions, "moreRules"> {
  moreRules?(root: YamlNode): { path: Path; message: string | Words }[];
}

export async function loadTariffs(folders: TariffFolders, { moreRules, ...options }: Options = {}): Promise<Tariffs> {
  const { areas, national, company, broken, warnings } = await load(folders, {
    ...options,
    moreRules: (root) =>
      moreRules?.(root).map(({ path, message }) => ({
        path,
        message: typeof message === "string" ? verbatim(message) : message,
      })) ?? [],
  });
  return {
    areas,
    national,
    company,
    broken: new Map([...broken].map(([id, faults]) => [id, faults.map(inEnglish)])),
    warnings: warnings.map(inEnglish),
  };
}
