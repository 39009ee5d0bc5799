import { type Contract, contractMonths } from "../../billing/contract/contract.ts";
import { type ContractReview, reviewContract } from "../../billing/contract/review.ts";
import { type Month } from "../../core/calendar.ts";
import { attempt, Refusal } from "../../core/refusal.ts";
import { FileRefusal } from "../../input/fault.ts";
import { readInputFile } from "../../input/file.ts";
import { MAX_YAML_BYTES } from "../../input/yaml/read.ts";
import { type PricedMonth } from "../../pricing/priced-month.ts";
import { type Terms } from "../../pricing/terms.ts";
import { type Area, requireVersion } from "../../tariff/area.ts";
import { readContract } from "../../tariff/contract-file.ts";
import { type Workspace } from "../workspace.ts";
import { type BilledMonth, billedIn, openAreaBook, warnOfHolds } from "./area-books.ts";

export interface ReviewedContract {
  area: Area;
  contract: Contract;
  review: ContractReview;
  /** The months whose unit prices the review needed. */
  used: Map<Month, BilledMonth>;
}

export async function reviewContractFile(workspace: Workspace, path: string): Promise<ReviewedContract> {
  const contract = readContract(await readInputFile(path, MAX_YAML_BYTES));
  const book = await openAreaBook(workspace, contract.area, contractMonths(contract));
  const used = new Map<Month, BilledMonth>();
  const pricesIn = (month: Month): PricedMonth => {
    const billed = used.get(month) ?? billedIn(book, month);
    used.set(month, billed);
    return billed.prices;
  };
  const termsIn = (month: Month): Terms => book.records.get(month)?.terms ?? requireVersion(book.area, month);
  const review = attempt(() => reviewContract(contract, { termsIn, pricesIn }));
  if (review instanceof Refusal) throw new FileRefusal({ file: path, message: review.reason });
  warnOfHolds(workspace, [book], [...used.keys()]);
  return { area: book.area, contract, review, used };
}
