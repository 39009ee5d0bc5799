import { listDistinctByKey } from "../core/lists.ts";
import { ignoreRefusal } from "../core/refusal.ts";
import { type Ledger } from "../ledger/ledger.ts";
import { FuelPriceLookup } from "../statistics/price-lookup/fuel-price-lookup.ts";
import { loadFuelTables } from "../statistics/price-lookup/fuel-tables.ts";
import { type TariffFileSource } from "../tariff/folder/tariff-source.ts";
import { loadTariffs, type Tariffs } from "../tariff/tariffs.ts";
import { findNamesakesOfNewAreas } from "./namesakes.ts";
import { combineTariffsAndFuelPrices, type TariffsAndFuelPrices, type UnpushedTariffs } from "./price-inputs.ts";

/** Gathers the inputs for pricing, together with what decides whether a month may be published. */
export async function gatherInputsForPublishing(
  ledger: Ledger,
  source: TariffFileSource,
  tariffs: Tariffs,
  fuelPrices: FuelPriceLookup,
): Promise<TariffsAndFuelPrices> {
  return {
    ...combineTariffsAndFuelPrices(tariffs, fuelPrices),
    namesakes: await findNamesakesOfNewAreas(ledger, source, tariffs),
    unpushed: await loadUnpushedTariffs(ledger, source, fuelPrices),
  };
}

/** Loads the inputs for pricing from any folder, with the figures that the ledger has already given. */
export async function loadPricingInputsFromFolder(
  source: TariffFileSource,
  { entries, today }: Pick<FuelPriceLookup, "entries" | "today">,
): Promise<TariffsAndFuelPrices> {
  const tariffs = await loadTariffs(source, { mayBeEmpty: true });
  return combineTariffsAndFuelPrices(tariffs, new FuelPriceLookup(await loadFuelTables(source), entries, today));
}

async function loadUnpushedTariffs(
  { cache }: Ledger,
  { own, packaged, kept, unpushed }: TariffFileSource,
  fuelPrices: FuelPriceLookup,
): Promise<UnpushedTariffs | undefined> {
  if (!unpushed?.size) return undefined;
  return cache.getOrCompute("unpushed tariffs", [kept, [...unpushed], fuelPrices], async () => {
    // A deployed north.yml replaces the ledger's north.yaml.
    const dropExtension = (name: string): string => name.replace(/\.ya?ml$/, "");
    const files = listDistinctByKey([...unpushed, ...(kept ?? [])], ([name]) => dropExtension(name));
    const asIfPushed = { own, packaged, kept: new Map(files) };
    return {
      names: [...unpushed.keys()].sort(),
      inputs: await ignoreRefusal(loadPricingInputsFromFolder(asIfPushed, fuelPrices)),
    };
  });
}
