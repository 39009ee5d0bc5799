import type { Contract } from "../billing/contract/contract.ts";
import { contractMonths } from "../billing/contract/contract.ts";
import type { ContractReview } from "../billing/contract/review.ts";
import { reviewContract } from "../billing/contract/review.ts";
import type { Month } from "../core/calendar.ts";
import { attempt, Refusal } from "../core/refusal.ts";
import { FileRefusal } from "../input/fault.ts";
import { readInputFile } from "../input/file.ts";
import { MAX_YAML_BYTES } from "../input/yaml/read.ts";
import type { PricedMonth } from "../pricing/priced-month.ts";
import type { Area } from "../tariff/area.ts";
import { readContract } from "../tariff/contract-file.ts";
import type { BilledMonth } from "./billed-months.ts";
import { BilledMonths } from "./billed-months.ts";
import type { Workspace } from "./workspace.ts";

export interface ReviewedContract {
  area: Area;
  contract: Contract;
  review: ContractReview;
  /** The months whose unit prices the review needed. */
  used: Map<Month, BilledMonth>;
}

export async function reviewContractFile(workspace: Workspace, path: string): Promise<ReviewedContract> {
  const contract = readContract(await readInputFile(path, MAX_YAML_BYTES));
  const months = await BilledMonths.load(workspace, contract.area, contractMonths(contract));
  const used = new Map<Month, BilledMonth>();
  const pricesIn = (month: Month): PricedMonth => {
    const billed = used.get(month) ?? months.at(month);
    used.set(month, billed);
    return billed.prices;
  };
  const review = attempt(() => reviewContract(contract, { termsIn: (month) => months.termsIn(month), pricesIn }));
  if (review instanceof Refusal) throw new FileRefusal({ file: path, message: review.words });
  return { area: months.area, contract, review, used };
}
