import { sentences, type Words } from "../../core/language.ts";

export function describeSaved(file: string, kept: string | undefined): Words {
  return sentences(
    { en: `Wrote ${file}.`, ja: `${file} に保存しました。` },
    kept !== undefined && {
      en: `The file that was there is now ${kept}.`,
      ja: `同じ名前だったファイルは、${kept} として残しています。`,
    },
  );
}
