import { monthText } from "../core/calendar.ts";
import { grouped } from "../core/decimal.ts";
import { type Words } from "../core/language.ts";
import { type Imports } from "../pricing/priced-month.ts";
import { FUEL_NAMES } from "../pricing/terms.ts";
import { type Disagreement } from "./entries.ts";

function figuresIn({ tonnes, thousandYen }: Imports): Words {
  return {
    en: `${grouped(tonnes)} t for ${grouped(thousandYen)} thousand yen`,
    ja: `${grouped(tonnes)}トン・${grouped(thousandYen)}千円`,
  };
}

export function describeDisagreement({ estat, customs }: Disagreement): Words {
  const { fuel, month } = estat;
  return {
    en: `The sources disagree on ${fuel} in ${month}: e-Stat has ${figuresIn(estat).en}, customs ${figuresIn(customs).en}.`,
    ja: `${monthText(month)}の${FUEL_NAMES[fuel]}の輸入実績が、e-Statと税関で食い違っています。e-Statは${figuresIn(estat).ja}、税関は${figuresIn(customs).ja}です。`,
  };
}
