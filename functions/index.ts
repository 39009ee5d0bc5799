// The package's API. docs/api.md shows it in use. The construct is apart, under "gencho/cdk".

export { PACKAGED_TARIFFS } from "./cli/installation.ts";
export { type Fault, FileRefusal } from "./input/fault.ts";
export type { Curtailment } from "./pricing/basic-charge.ts";
export { type Bill, type BillRequest, billFor } from "./pricing/bill.ts";
export { type Day, type Month, windowOf } from "./pricing/calendar.ts";
export type { Contract, ContractTariff } from "./pricing/contract/contract.ts";
export { type ContractReview, reviewContract } from "./pricing/contract/review.ts";
export type { Amount } from "./pricing/decimal.ts";
export { lastEarlyPaymentDay } from "./pricing/payment-day.ts";
export { type PricingInput, priceMonth } from "./pricing/price-month.ts";
export type { Figures, FuelPrice, PricedMonth, PricedPlan, PricedTier, Subsidy } from "./pricing/priced-month.ts";
export { Refusal } from "./pricing/refusal.ts";
export type { Rounding } from "./pricing/rounding.ts";
export type { Formula, Fuel, Plan, Terms, Tier } from "./pricing/terms.ts";
export type { Step } from "./pricing/working.ts";
export { type Area, versionIn } from "./tariff/area.ts";
export type { National } from "./tariff/national.ts";
export { type AreaMonth, priceArea } from "./tariff/price-area.ts";
export { loadTariffs, type TariffFolders, type Tariffs } from "./tariff/tariffs.ts";
