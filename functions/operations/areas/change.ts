import { join } from "node:path";
import { type PriceInputs } from "../../adjust/price-inputs.ts";
import { type Month } from "../../core/calendar.ts";
import { type Message, type Words } from "../../core/language.ts";
import { MAX_YAML_BYTES, type Rules } from "../../input/yaml/read.ts";
import { type AreaIndex } from "../../ledger/area-index.ts";
import { meterMonthText } from "../../notice/japanese.ts";
import { revisedFigures } from "../../pricing/changes/versions.ts";
import { type Area, readArea } from "../../tariff/area.ts";
import { type WantedArea, writtenArea } from "../../tariff/area-text.ts";
import { readFileOf, type TariffSource } from "../../tariff/folder.ts";
import { areaDifferences, type ChangedItem, type VersionChange } from "./differences.ts";
import { type Effects, effectsOf, type HouseholdEffect } from "./effect.ts";

// The preview is the change: what differs between an area's file as it is, and as it will be written and read.

export interface ShownVersion extends Pick<VersionChange, "from" | "status" | "changes"> {
  effects?: Effects;
}

export interface AreaChange {
  area: string;
  name: string;
  file: string;
  status: "added" | "changed" | "unchanged";
  /** All of them. Where several versions change, each item begins with its version's month. */
  changes: ChangedItem[];
  household: HouseholdEffect | null;
  /** The items that are no version's. */
  own: ChangedItem[];
  versions: ShownVersion[];
  /** After a mend: the first months of the later versions that have the same slip. */
  inherited: Month[];
  /** The first month of a coming version that could be moved to the sheet's month. */
  movable: Month | null;
}

export interface Folder {
  inputs: PriceInputs;
  indexes: ReadonlyMap<string, AreaIndex>;
  folders: TariffSource;
  rules: Rules;
}

export interface PlannedChange extends AreaChange {
  /** Absent where nothing changes. */
  text?: string;
  doubts: Message[];
}

export function withoutText({ text, doubts, ...change }: PlannedChange): AreaChange {
  return change;
}

export function noChange({ id, name, file }: Area): PlannedChange {
  return {
    area: id,
    name,
    file,
    status: "unchanged",
    changes: [],
    household: null,
    own: [],
    versions: [],
    inherited: [],
    movable: null,
    doubts: [],
  };
}

export function plannedChange(
  id: string,
  area: Area | undefined,
  wanted: WantedArea,
  { inputs, folders, rules }: Folder,
): PlannedChange {
  const path = area?.file ?? join(folders.own, "areas", `${id}.yaml`);
  const file = area ? readFileOf(folders, path, MAX_YAML_BYTES) : { name: path, bytes: new Uint8Array() };
  const { national } = inputs.tariffs;
  const present = area && readArea(file, national).area;
  const written = writtenArea(file, area, wanted, { national, rules });
  const differences = areaDifferences(present, written.area);
  const versions = differences.versions.map(({ from, status, changes, before, after }): ShownVersion => {
    const movesBills = after && (!before || revisedFigures(before, after).length > 0);
    return { from, status, changes, effects: movesBills ? effectsOf(inputs, before, after) : undefined };
  });
  const ofVersions = versions.flatMap(({ from, changes }) =>
    changes.map((each) =>
      versions.length > 1 ? { ...each, item: `${meterMonthText(from)}から：${each.item}` } : each,
    ),
  );
  return {
    ...noChange(written.area),
    status: area ? "changed" : "added",
    changes: [...differences.own, ...ofVersions],
    household: versions.find(({ effects }) => effects)?.effects?.household ?? null,
    own: differences.own,
    versions,
    text: written.text,
    doubts: written.warnings.map(({ message }) => message),
  };
}

export function describeVersion({ from, status }: Pick<ShownVersion, "from" | "status">): Words {
  const verbs = { added: "追加", changed: "変更", removed: "削除" };
  return { en: `The version from ${from} is ${status}.`, ja: `${meterMonthText(from)}からの料金を${verbs[status]}` };
}
