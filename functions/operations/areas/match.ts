import { groupBy, present } from "../../core/lists.ts";
import { attempt, Refusal } from "../../core/refusal.ts";
import { type Fault } from "../../input/fault.ts";
import { isDeviceName } from "../../input/paths.ts";
import { type Area, nameKey } from "../../tariff/area.ts";
import { type SheetArea } from "../../tariff/sheet/said.ts";
import { type Tariffs } from "../../tariff/tariffs.ts";
import { describeBrokenFile, describeDeviceName, describeOtherCodes, TWICE_IN_THE_SHEET } from "./area-messages.ts";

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
    if (another || unclaimed) throw new Refusal(describeOtherCodes(present(area, another, unclaimed)));
    // With no code, the row may be of any area whose file does not load.
    const [fault] = code === undefined ? [...broken.values()].flat() : (broken.get(code) ?? []);
    if (!area && fault) throw new Refusal(describeBrokenFile(fault));

    if (!area && code !== undefined && isDeviceName(code)) throw new Refusal(describeDeviceName(code));
    const id = area?.id ?? code ?? newId();
    if (seen.has(codeKey(id))) throw new Refusal(TWICE_IN_THE_SHEET);
    seen.add(codeKey(id));
    return { said, id, area };
  };
  const faults: Fault[] = [];
  const matched = rows.flatMap((said) => {
    const found = attempt(() => match(said));
    if (found instanceof Refusal) faults.push(said.fault(found.reason));
    return found instanceof Refusal ? [] : found;
  });
  return { matched, faults };
}
