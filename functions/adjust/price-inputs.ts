import { type Day } from "../core/calendar.ts";
import { addImportedSubsidies } from "../statistics/ledger-entries/imported-subsidies.ts";
import { type FuelPriceLookup } from "../statistics/price-lookup/fuel-price-lookup.ts";
import { type Area } from "../tariff/area.ts";
import { type Tariffs } from "../tariff/tariffs.ts";

/** Everything that decides what a month costs if it is priced today. */
export interface TariffsAndFuelPrices {
  tariffs: Tariffs;
  fuelPrices: FuelPriceLookup;
  today: Day;
  /** For each area that has never been published, another area in service that has its name, if there is one. */
  namesakes?: ReadonlyMap<string, Area>;
}

export interface AreaWithPriceInputs {
  inputs: TariffsAndFuelPrices;
  area: Area;
}

/** Gathers the inputs for pricing, and adds the imported subsidies to the tariffs' national data. */
export function combineTariffsAndFuelPrices(tariffs: Tariffs, fuelPrices: FuelPriceLookup): TariffsAndFuelPrices {
  return {
    tariffs: { ...tariffs, national: addImportedSubsidies(tariffs.national, fuelPrices.entries) },
    fuelPrices,
    today: fuelPrices.today,
  };
}
