import { listed, sentences } from "../../core/language.ts";
import { groupBy, present } from "../../core/lists.ts";
import { attempt, Refusal } from "../../core/refusal.ts";
import { describeFault, type Fault } from "../../input/fault.ts";
import { type Area, nameKey } from "../../tariff/area.ts";
import { type SheetArea } from "../../tariff/sheet/read.ts";
import { type Tariffs } from "../../tariff/tariffs.ts";

export interface Matched {
  said: SheetArea;
  id: string;
  /** Undefined for a new area. */
  area?: Area;
}

/** Excel shows the code 001 as 1. */
const codeKey = (code: string): string => code.toLowerCase().replace(/^0+(?=\d+$)/, "");

/** Finds each row's area: by its code, or else by its name. `retired` are ids that a new area must not be given. */
export function matchAreas(
  rows: readonly SheetArea[],
  { areas, broken }: Tariffs,
  retired: Iterable<string>,
): { matched: Matched[]; faults: Fault[] } {
  const byCode = groupBy(areas, ({ id }) => codeKey(id));
  const named = groupBy(areas, ({ name }) => nameKey(name));
  const codes = new Set(rows.flatMap(({ code }) => (code ? codeKey(code) : [])));
  const taken = new Set([...retired, ...broken.keys(), ...byCode.keys(), ...codes].map(codeKey));
  let number = 0;
  const newId = (): string => {
    const id = `area-${String(++number).padStart(3, "0")}`;
    return taken.has(id) ? newId() : id;
  };
  const seen = new Set<string>();
  const match = (said: SheetArea): Matched => {
    const { code, name = "" } = said;
    const namesakes = named.get(nameKey(name)) ?? [];
    const coded = code === undefined ? namesakes : (byCode.get(codeKey(code)) ?? []);
    const [area, another] = coded.some(({ id }) => id === code) ? coded.filter(({ id }) => id === code) : coded;
    const unclaimed = area ? undefined : namesakes.find(({ id }) => !codes.has(codeKey(id)));
    if (another || unclaimed) {
      const ids = listed(present(area, another, unclaimed).map(({ id }) => id));
      throw new Refusal({
        en: `an area of this name has the code ${ids.en}. Write its code, or give a new area a name of its own.`,
        ja: `この名前の区域は、コード ${ids.ja} で登録されています。そのコードを入力するか、別の区域であれば名前を変えてください。`,
      });
    }
    const [fault] = area ? [] : code === undefined ? [...broken.values()].flat() : (broken.get(code) ?? []);
    if (fault)
      throw new Refusal(
        sentences(
          { en: "an area file has to be mended first.", ja: "先に、区域ファイルの誤りを直してください。" },
          describeFault(fault),
        ),
      );
    const id = area?.id ?? code ?? newId();
    if (seen.has(codeKey(id)))
      throw new Refusal({
        en: "this area is in the file twice. Keep one.",
        ja: "同じ区域が2か所に書かれています。どちらか一方にしてください。",
      });
    seen.add(codeKey(id));
    return { said, id, area };
  };
  const faults: Fault[] = [];
  const matched = rows.flatMap((said) => {
    const found = attempt(() => match(said));
    if (found instanceof Refusal) faults.push(said.fault(found.words));
    return found instanceof Refusal ? [] : found;
  });
  return { matched, faults };
}
