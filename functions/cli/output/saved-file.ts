import { joinSentences, type LocalizedText } from "../../core/localization.ts";

/**
 * Reports that a file was written. `renamedOldFile` is the new path of a file that had the same name, if there was one.
 */
export function describeSavedFile(file: string, renamedOldFile: string | undefined): LocalizedText {
  return joinSentences(
    { en: `Wrote ${file}.`, ja: `${file} に保存しました。` },
    renamedOldFile !== undefined && {
      en: `The file that was there is now ${renamedOldFile}.`,
      ja: `同じ名前だったファイルは、${renamedOldFile} として残しています。`,
    },
  );
}
