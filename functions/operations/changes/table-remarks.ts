import { buildChangePlanDoubt, type ChangePlan } from "../../adjust/change-plan.ts";
import { joinLines } from "../../core/localization.ts";
import { describeFault } from "../../input/fault.ts";
import { type TableReadingSummary } from "../../input/tables/report/column-readings.ts";
import { isRemarkAboutUnknownWords } from "../../input/tables/report/remarks.ts";

/**
 * Sorts the remarks about an imported table for its plan. Words that gencho did not act on could change what a figure
 * means, so they are a doubt. What was skipped or converted is a warning.
 */
export function splitImportRemarksForChangePlan({
  remarks,
  columns,
}: TableReadingSummary): Pick<ChangePlan, "doubts" | "warnings" | "columns"> {
  const words = remarks.filter(isRemarkAboutUnknownWords);
  const confirmation = {
    en: "I have read these words, and the figures can be used as they are.",
    ja: "ファイルにある言葉を確かめました。数値は、このまま使えます。",
  };
  const evidence = words.map(({ message }) => message);
  return {
    columns,
    doubts:
      words.length > 0
        ? [buildChangePlanDoubt("words", joinLines(...words.map(describeFault)), confirmation, evidence)]
        : [],
    warnings: remarks.filter((remark) => !isRemarkAboutUnknownWords(remark)).map(describeFault),
  };
}
