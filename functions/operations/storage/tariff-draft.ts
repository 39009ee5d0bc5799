import { describeRemedy, joinMessages, joinSentences, type Message, prefixWithLabel } from "../../core/localization.ts";
import { calculateSha256 } from "../../input/file.ts";
import { describeTariffFileNames } from "../../intake/missing-tariff-files.ts";
import { type Ledger } from "../../ledger/ledger.ts";
import { calculateCurrentFileHashes } from "../../ledger/tariff-folder-history.ts";
import { readTariffFolderSnapshot } from "../../tariff/folder/folder-snapshot.ts";
import { type TariffFileSource } from "../../tariff/folder/tariff-source.ts";

/** A tariff folder on this computer that differs from the one deployed to the stack. */
export interface UndeployedTariffDraft {
  /**
   * The deployed files that the folder lacks, or has in an earlier deployed state. Deploying the folder would undo
   * their later changes.
   */
  older: string[];
  /** The warning to show about the draft. */
  caution: Message;
}

export async function compareDraftWithDeployedTariffs(
  source: TariffFileSource,
  ledger: Ledger,
  stack: string,
): Promise<UndeployedTariffDraft> {
  const changes = await ledger.tariffs.readChanges();
  const { files, isUnknown } = readTariffFolderSnapshot(source);
  const isOlder = (name: string, deployedHash: string): boolean => {
    const bytes = files.get(name);
    if (!bytes) return !isUnknown(name);
    const localHash = calculateSha256(bytes);
    return localHash !== deployedHash && changes.some((change) => change.files[name] === localHash);
  };
  const older = [...calculateCurrentFileHashes(changes)]
    .filter(([name, hash]) => isOlder(name, hash))
    .map(([name]) => name);
  const en = `The tariffs in ${source.own} are not the ones deployed to ${stack}, and count as a draft.`;
  const caution =
    older.length > 0
      ? joinSentences({ en, ja: "" }, describeFilesOlderThanDeployed(source, older))
      : joinSentences({ en, ja: "このパソコンに、料金表や会社情報の下書きがあります。" }, describeRemedy("deploy"));
  return { older, caution };
}

export function describeFilesOlderThanDeployed(source: TariffFileSource, names: readonly string[]): Message {
  const heading = {
    en: "These are missing here, or older than the deployed ones",
    ja: "このパソコンの内容が、AWSで使われているものより古くなっています",
  };
  const risk = {
    en: "Deploying this folder would undo their later changes.",
    ja: "このまま反映（デプロイ）すると、その後の変更が取り消されます。",
  };
  const problem = joinMessages([prefixWithLabel(heading, describeTariffFileNames(source, names)), risk], {
    en: ". ",
    ja: "。",
  });
  return joinSentences(problem, describeRemedy({ kind: "follow-stack", names }));
}
