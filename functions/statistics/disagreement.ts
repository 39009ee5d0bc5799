import { monthText } from "../core/calendar.ts";
import { grouped } from "../core/decimal.ts";
import { sentences, type Words } from "../core/language.ts";
import { type Imports } from "../pricing/priced-month.ts";
import { FUEL_NAMES } from "../pricing/terms.ts";
import { type Disagreement } from "./entries.ts";

function bothFigures({ estat, customs }: Disagreement): Words {
  const figures = ({ tonnes, thousandYen }: Imports): Words => ({
    en: `${grouped(tonnes)} t for ${grouped(thousandYen)} thousand yen`,
    ja: `${grouped(tonnes)}トン・${grouped(thousandYen)}千円`,
  });
  return {
    en: `e-Stat has ${figures(estat).en}, customs ${figures(customs).en}.`,
    ja: `e-Statは${figures(estat).ja}、税関は${figures(customs).ja}です。`,
  };
}

export function describeDisagreement(disagreement: Disagreement): Words {
  const { fuel, month } = disagreement.estat;
  return sentences(
    {
      en: `The sources disagree on ${fuel} in ${month}:`,
      ja: `${monthText(month)}の${FUEL_NAMES[fuel]}の輸入実績が、e-Statと税関で食い違っています。`,
    },
    bothFigures(disagreement),
  );
}
