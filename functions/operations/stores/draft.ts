import { joined, labelled, type Message, remedy, sentences } from "../../core/language.ts";
import { sha256 } from "../../input/file.ts";
import { describeFiles } from "../../intake/vanished.ts";
import { hashesAfter } from "../../ledger/kept-tariffs.ts";
import { type Ledger } from "../../ledger/ledger.ts";
import { type TariffSource } from "../../tariff/folder.ts";
import { readFolder } from "../../tariff/folder-files.ts";

/** A tariff folder on this computer that is not what a stack runs. */
export interface Draft {
  /** The deployed files that it lacks, or has as they were deployed earlier. Deploying it would undo their changes. */
  older: string[];
  caution: Message;
}

export async function draftOf(source: TariffSource, ledger: Ledger, stack: string): Promise<Draft> {
  const changes = await ledger.tariffs.changes();
  const { files, isUnknown } = readFolder(source);
  const isOlder = (name: string, deployed: string): boolean => {
    const bytes = files.get(name);
    if (!bytes) return !isUnknown(name);
    const own = sha256(bytes);
    return own !== deployed && changes.some((change) => change.files[name] === own);
  };
  const older = [...hashesAfter(changes)].filter(([name, hash]) => isOlder(name, hash)).map(([name]) => name);
  const en = `The tariffs in ${source.own} are not the ones deployed to ${stack}, and count as a draft.`;
  const caution =
    older.length > 0
      ? sentences({ en, ja: "" }, describeOlder(source, older))
      : sentences({ en, ja: "このパソコンに、料金表や会社情報の下書きがあります。" }, remedy("deploy"));
  return { older, caution };
}

export function describeOlder(source: TariffSource, names: readonly string[]): Message {
  const heading = {
    en: "These are missing here, or older than the deployed ones",
    ja: "このパソコンの内容が、AWSで使われているものより古くなっています",
  };
  const risk = {
    en: "Deploying this folder would undo their later changes.",
    ja: "このまま反映（デプロイ）すると、その後の変更が取り消されます。",
  };
  const found = joined([labelled(heading, describeFiles(source, names)), risk], { en: ". ", ja: "。" });
  return sentences(found, remedy({ kind: "follow-stack", names }));
}
