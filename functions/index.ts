// The package's public API, which docs/api.md shows in use. The CDK construct is exported separately, as "gencho/cdk".

export { FileRefusal, loadTariffs, Refusal, type Tariffs } from "./api.ts";
export type { Curtailment } from "./billing/basic-charge.ts";
export { type Bill, type BillRequest, billFor } from "./billing/bill.ts";
export type { Contract, ContractTariff } from "./billing/contract/contract.ts";
export { type ContractReview, reviewContract } from "./billing/contract/review.ts";
export { lastEarlyPaymentDay } from "./billing/payment-day.ts";
export { type Day, type Month, windowOf } from "./core/calendar.ts";
export type { Amount } from "./core/decimal.ts";
export type { EnglishFault as Fault } from "./input/fault.ts";
export { needsOf } from "./pricing/formula/needs.ts";
export { type PricingInput, priceMonth } from "./pricing/price-month.ts";
export type {
  Figures,
  FuelPrice,
  Input,
  Need,
  PricedMonth,
  PricedPlan,
  PricedTier,
  Reading,
  Step,
  Subsidy,
} from "./pricing/priced-month-schema.ts";
export type { Rounding } from "./pricing/rounding.ts";
export type { Formula, Fuel, Plan, Terms, Tier } from "./pricing/terms.ts";
export { PACKAGED_TARIFFS } from "./runtime/installation.ts";
export { type Area, versionIn } from "./tariff/area.ts";
export type { TariffFolders } from "./tariff/folder/tariff-source.ts";
export type { National } from "./tariff/national.ts";
export { type AreaMonth, priceArea } from "./tariff/price-area.ts";
