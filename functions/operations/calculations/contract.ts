import { type Contract, listContractMonths } from "../../billing/contract/contract.ts";
import { type ContractReview, reviewContract } from "../../billing/contract/review.ts";
import { type Month } from "../../core/calendar.ts";
import { catchRefusal, Refusal } from "../../core/refusal.ts";
import { FileRefusal } from "../../input/fault.ts";
import { readInputFile } from "../../input/file.ts";
import { MAX_YAML_BYTES } from "../../input/yaml/read.ts";
import { type PricedMonth } from "../../pricing/priced-month-schema.ts";
import { type Terms } from "../../pricing/terms.ts";
import { type Area, requireTariffVersionForMonth } from "../../tariff/area.ts";
import { parseContractFile } from "../../tariff/schemas/contract-file.ts";
import { type Workspace } from "../workspace.ts";
import {
  getMonthPricesForBilling,
  type MonthPricesForBilling,
  openSingleAreaPricer,
  warnOfHeldMonths,
  warnOfStalePrices,
} from "./area-pricers.ts";

export interface ContractFileReviewResult {
  area: Area;
  contract: Contract;
  review: ContractReview;
  /** The prices of each month that the review needed. */
  pricesByMonth: Map<Month, MonthPricesForBilling>;
}

/** Reads a large customer's contract from a YAML file, and reviews its year against the area's prices. */
export async function reviewContractFile(workspace: Workspace, path: string): Promise<ContractFileReviewResult> {
  const contract = parseContractFile(await readInputFile(path, MAX_YAML_BYTES));
  const pricer = await openSingleAreaPricer(workspace, contract.area, listContractMonths(contract));
  const pricesByMonth = new Map<Month, MonthPricesForBilling>();
  const getMonthPrices = (month: Month): PricedMonth => {
    const billed = pricesByMonth.get(month) ?? getMonthPricesForBilling(pricer, month);
    pricesByMonth.set(month, billed);
    return billed.prices;
  };
  const getMonthVersion = (month: Month): Terms =>
    pricer.records.get(month)?.terms ?? requireTariffVersionForMonth(pricer.area, month);
  const review = catchRefusal(() => reviewContract(contract, { termsIn: getMonthVersion, pricesIn: getMonthPrices }));
  if (review instanceof Refusal) throw new FileRefusal({ file: path, message: review.reason });
  warnOfHeldMonths(workspace, [pricer], [...pricesByMonth.keys()]);
  await warnOfStalePrices(workspace, pricer, [...pricesByMonth.keys()]);
  return { area: pricer.area, contract, review, pricesByMonth };
}
