import { formatJapaneseMonth } from "../../core/calendar.ts";
import { formatWithCommas } from "../../core/decimal.ts";
import { type LocalizedText } from "../../core/localization.ts";
import { type MonthlyFuelImports } from "../../pricing/priced-month-schema.ts";
import { JAPANESE_FUEL_NAMES } from "../../pricing/terms.ts";
import { type SourceDisagreement } from "./entries.ts";

/** Says that e-Stat and the customs site give different figures for a fuel's month, and shows both. */
export function describeSourceDisagreement({ estat, customs }: SourceDisagreement): LocalizedText {
  const { fuel, month } = estat;
  return {
    en: `The sources disagree on ${fuel} in ${month}: e-Stat has ${describeTonnesAndValue(estat).en}, customs ${describeTonnesAndValue(customs).en}.`,
    ja: `${formatJapaneseMonth(month)}の${JAPANESE_FUEL_NAMES[fuel]}の輸入実績が、e-Statと税関で食い違っています。e-Statは${describeTonnesAndValue(estat).ja}、税関は${describeTonnesAndValue(customs).ja}です。`,
  };
}

function describeTonnesAndValue({ tonnes, thousandYen }: MonthlyFuelImports): LocalizedText {
  return {
    en: `${formatWithCommas(tonnes)} t for ${formatWithCommas(thousandYen)} thousand yen`,
    ja: `${formatWithCommas(tonnes)}トン・${formatWithCommas(thousandYen)}千円`,
  };
}
