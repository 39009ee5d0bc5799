import { type Words } from "../../core/language.ts";

/** The headings that several tables share. */
export const COLUMNS = {
  area: { en: "Area", ja: "区域" },
  month: { en: "Month", ja: "検針月" },
  meterMonth: { en: "Meter month", ja: "検針月" },
  calendarMonth: { en: "Month", ja: "年月" },
  figure: { en: "Figure", ja: "項目" },
  plan: { en: "Plan", ja: "プラン" },
  tier: { en: "Tier", ja: "料金表" },
  fuel: { en: "Fuel", ja: "原料" },
  yen: { en: "Yen", ja: "円" },
  yenATonne: { en: "Yen a tonne", ja: "円/トン" },
  basicCharge: { en: "Basic charge", ja: "基本料金" },
  unitPrice: { en: "Unit price", ja: "調整単位料金" },
  cause: { en: "Cause", ja: "理由" },
} satisfies Record<string, Words>;
