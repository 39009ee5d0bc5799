import { type VNode } from "preact";
import { isRemarkAboutUnknownWords, type TableReadingWarning } from "../../input/tables/skipped-cells-report.ts";
import { CONFIRM_REMARKS_FIELD_NAME } from "../form-submission.ts";
import { CheckboxField } from "./forms.tsx";

/**
 * The checkbox by which the clerk confirms that she has read the warnings about words in her file that gencho did
 * not understand or act on. Shows nothing if there is no such warning.
 */
export function ConfirmRemarksCheckbox({ remarks }: { remarks: readonly TableReadingWarning[] }): VNode | null {
  if (!remarks.some(isRemarkAboutUnknownWords)) return null;
  return (
    <CheckboxField
      name={CONFIRM_REMARKS_FIELD_NAME}
      label="上の「確かめていただきたい言葉」を読みました。数値は、このまま使えます。"
    />
  );
}
