import { join } from "node:path";
import { type ChangedTariffItem, compareAreaTariffs, type TariffVersionChange } from "../../adjust/area-differences.ts";
import { type TariffsAndFuelPrices } from "../../adjust/price-inputs.ts";
import { describeMonthRanges, listMonthsInRange, type Month } from "../../core/calendar.ts";
import { joinWithCommas, type LocalizedText, type Message } from "../../core/localization.ts";
import { MAX_YAML_BYTES, type YamlValidationRules } from "../../input/yaml/read.ts";
import { type AreaIndex } from "../../ledger/area-index.ts";
import { formatMeterMonth } from "../../notice/japanese-format.ts";
import { diffTariffVersionFigures } from "../../pricing/changes/version-differences.ts";
import { type Area, parseAreaFile } from "../../tariff/area.ts";
import { type DesiredAreaContents, renderAreaFile } from "../../tariff/editing/render-area-file.ts";
import { listMonthsWithDifferentFigures, type OpenMonthRange } from "../../tariff/editing/timeline.ts";
import { readTariffFile, type TariffFileSource } from "../../tariff/folder/tariff-source.ts";
import { applyCompanyDefaults, type Tariffs } from "../../tariff/tariffs.ts";
import { loadPrintableTextChecker } from "../site/publishing.ts";
import { loadPriceInputs } from "../storage/storage.ts";
import { type OpenedLedgerSiteAndTariffs, type Workspace } from "../workspace.ts";
import { calculateBillEffects, type HouseholdBillEffect, type TariffChangeBillEffects } from "./bill-effects.ts";

// Works out a change to an area's file by writing the new text in memory, reading it back, and comparing it with the
// present file. So the preview that a person sees is exactly the change that is saved.

/** One added, changed or removed version, as a preview shows it. */
export interface TariffVersionChangePreview extends Pick<TariffVersionChange, "from" | "status" | "changes"> {
  /** How the version moves bills. Absent where none of its figures changes. */
  effects?: TariffChangeBillEffects;
}

/** What a request changes in one area's file. */
export interface AreaChange {
  area: string;
  name: string;
  file: string;
  status: "added" | "changed" | "unchanged";
  /** Every changed item. Where several versions change, each version's items begin with its first month. */
  changes: ChangedTariffItem[];
  /** How the standard household's bill moves, under the first version that changes any figure. */
  household: HouseholdBillEffect | null;
  /** The changed items that belong to the area as a whole, such as its name, and not to a version. */
  own: ChangedTariffItem[];
  versions: TariffVersionChangePreview[];
  /** The meter months whose prices or bills change, including those that cannot be priced yet. */
  months: OpenMonthRange[];
  /** After a mend: the first months of the later versions that have the same wrong value. */
  inherited: Month[];
  /** The first month of an upcoming version that `--move` could move to the sheet's month. */
  movable: Month | null;
}

/** What is needed to write an area's file, check it, and price its effect on bills. */
export interface TariffEditContext {
  inputs: TariffsAndFuelPrices;
  indexes: ReadonlyMap<string, AreaIndex>;
  folders: TariffFileSource;
  /** Further checks for the written file, such as that the font can print its text. */
  rules: YamlValidationRules;
}

export async function loadTariffEditContext(
  workspace: Workspace,
  storage: OpenedLedgerSiteAndTariffs,
  tariffs: Tariffs,
): Promise<TariffEditContext> {
  return {
    inputs: await loadPriceInputs(workspace, storage, tariffs),
    indexes: await storage.ledger.readSettledAreaIndexes(),
    folders: storage.editableTariffs.source,
    rules: (await loadPrintableTextChecker()).checkYamlIsPrintable,
  };
}

/** A change to an area's file that has been worked out, and not yet saved. */
export interface ProposedAreaChange extends AreaChange {
  /** The file's new contents. Absent where nothing changes. */
  text?: string;
  /** The tariff that the new contents give. Absent where nothing changes. */
  tariff?: Area;
  /** Warnings about the change, for the person who previews it. */
  warnings: Message[];
}

/**
 * Drops the file's text, its tariff and the warnings, leaving the fields that an operation returns and `--json` prints.
 */
export function toAreaChangeSummary({ text, tariff, warnings, ...change }: ProposedAreaChange): AreaChange {
  return change;
}

export function buildEmptyAreaChange({ id, name, file }: Area): ProposedAreaChange {
  return {
    area: id,
    name,
    file,
    status: "unchanged",
    changes: [],
    household: null,
    own: [],
    versions: [],
    months: [],
    inherited: [],
    movable: null,
    warnings: [],
  };
}

/**
 * Works out the new text of an area's file, what differs in it, and the effect on bills. Saves nothing. `area` is
 * undefined for a new area.
 */
export function proposeAreaFileChange(
  id: string,
  area: Area | undefined,
  wanted: DesiredAreaContents,
  { inputs, folders, rules }: TariffEditContext,
): ProposedAreaChange {
  const path = area?.file ?? join(folders.own, "areas", `${id}.yaml`);
  const file = area ? readTariffFile(folders, path, MAX_YAML_BYTES) : { name: path, bytes: new Uint8Array() };
  const { national } = inputs.tariffs;
  const currentArea = area && parseAreaFile(file, national).area;
  const written = renderAreaFile(file, area, wanted, { national, rules });
  const differences = compareAreaTariffs(currentArea, written.area);
  const versions = differences.versions.map(({ from, status, changes, before, after }): TariffVersionChangePreview => {
    const affectsBills = after && (!before || diffTariffVersionFigures(before, after).length > 0);
    return { from, status, changes, effects: affectsBills ? calculateBillEffects(inputs, before, after) : undefined };
  });
  const versionItems = versions.flatMap(({ from, changes }) =>
    changes.map((each) =>
      versions.length > 1 ? { ...each, item: `${formatMeterMonth(from)}から：${each.item}` } : each,
    ),
  );
  return {
    ...buildEmptyAreaChange(written.area),
    status: area ? "changed" : "added",
    changes: [...differences.own, ...versionItems],
    household: versions.find(({ effects }) => effects)?.effects?.household ?? null,
    own: differences.own,
    versions,
    months: listMonthsWithDifferentFigures(currentArea?.versions ?? [], written.area.versions),
    text: written.text,
    tariff: applyCompanyDefaults(written.area, inputs.tariffs.companyFile.settings),
    warnings: written.warnings.map(({ message }) => message),
  };
}

export function describeTariffVersionChangeKind({
  from,
  status,
}: Pick<TariffVersionChangePreview, "from" | "status">): LocalizedText {
  const verbs = { added: "追加", changed: "変更", removed: "削除" };
  return { en: `The version from ${from} is ${status}.`, ja: `${formatMeterMonth(from)}からの料金を${verbs[status]}` };
}

/** Says which months an area's change reaches. */
export function describeChangedMonths({ months }: Pick<AreaChange, "months">): LocalizedText {
  if (months.length === 0) return { en: "No month's prices change.", ja: "料金が変わる月はありません。" };
  const ranges = joinWithCommas(
    months.map(({ from, to }) => {
      if (to === null) return { en: `${from} and later`, ja: `${formatMeterMonth(from)}以降` };
      const { en, ja } = describeMonthRanges(listMonthsInRange({ from, to }));
      return { en, ja: `${ja}検針分` };
    }),
  );
  return { en: `Prices change in ${ranges.en}.`, ja: `料金が変わる月：${ranges.ja}` };
}

/** Gives the new text of each file that changes, by its path. */
export function listChangedAreaFiles(changes: readonly ProposedAreaChange[]): [path: string, text: string][] {
  return changes.flatMap(({ file, text }): [string, string][] => (text === undefined ? [] : [[file, text]]));
}
