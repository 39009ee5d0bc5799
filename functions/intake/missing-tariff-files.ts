import { join } from "node:path";
import {
  buildMessageNamingFile,
  describeRemedy,
  joinMessages,
  joinSentences,
  type Message,
} from "../core/localization.ts";
import { catchRefusal, Refusal } from "../core/refusal.ts";
import { MAX_YAML_BYTES } from "../input/yaml/read.ts";
import { type Ledger } from "../ledger/ledger.ts";
import { calculateCurrentFileHashes } from "../ledger/tariff-folder-history.ts";
import { loadCompanyFile } from "../tariff/company.ts";
import { isCompanyFile, isLogoFile } from "../tariff/folder/folder-snapshot.ts";
import {
  COMPANY_FILE_NAME,
  hasTariffFile,
  isAreaFile,
  isBlankOrZeroedFile,
  listAreaFilePaths,
  listFileNameVariants,
  readTariffFile,
  type TariffFileSource,
} from "../tariff/folder/tariff-source.ts";

// Stops all pricing when the tariff folder has lost an essential file. Without company.yaml, for example, gencho would
// not know that approval is required, and would publish every month that waits for it.

export const RESTORE_INTERRUPTED_MESSAGE = joinSentences(
  {
    en: "A restore was interrupted, so the tariff folder may be incomplete.",
    ja: "控えから戻す作業が、途中で止まっています。",
  },
  describeRemedy("finish-restore"),
);

export async function requireCompleteTariffFolder(ledger: Ledger, source: TariffFileSource): Promise<void> {
  const problem = await findTariffFolderProblem(source, ledger);
  if (problem) throw new Refusal(problem);
}

/**
 * Returns the reason why the tariff folder cannot be used as it is: a restore was interrupted, or essential files are
 * missing. `removedNames` are the files that a person has just removed on purpose.
 */
export async function findTariffFolderProblem(
  source: TariffFileSource,
  ledger: Ledger,
  removedNames: readonly string[] = [],
): Promise<Message | undefined> {
  if (hasTariffFile(source, getRestoreMarkerPath(source.own))) return RESTORE_INTERRUPTED_MESSAGE;
  const missing = (await findMissingEssentialFiles(source, ledger)).filter((name) => !removedNames.includes(name));
  if (missing.length === 0) return undefined;
  const companyFiles = missing.filter((name) => !isAreaFile(name));
  const noArea = buildMessageNamingFile(join(source.own, "areas"), ({ en, ja }) => ({
    en: `There is no area file in ${en} any more.`,
    ja: `${ja} から、すべての区域の料金表がなくなっています。`,
  }));
  return joinSentences(
    companyFiles.length > 0 && describeMissingTariffFiles(source, companyFiles),
    missing.some(isAreaFile) && noArea,
    { en: "Nothing is priced until that is fixed.", ja: "元に戻すまで、計算と掲載を止めています。" },
    companyFiles.some(isCompanyFile) && { en: 'To do without the file, leave only "approval: none" in it.', ja: "" },
    describeRemedy({ kind: "put-back" }),
  );
}

/**
 * Lists the files that the ledger has, the folder has lost, and pricing cannot do without: the company's file, its
 * logo, and the area files if none is left.
 */
export async function findMissingEssentialFiles(source: TariffFileSource, ledger: Ledger): Promise<string[]> {
  const changes = await ledger.tariffs.readChanges();
  // The ledger last saw the packaged samples. They were only being tried out, so their absence is no loss.
  if (changes.at(-1)?.packaged) return [];
  const storedHashes = calculateCurrentFileHashes(changes);
  const names = [...storedHashes.keys()];
  const storedCompanyFiles = await ledger.tariffs.readFiles(
    new Map([...storedHashes].filter(([name]) => isCompanyFile(name))),
  );
  const isLogoMissing = (name: string): boolean =>
    !hasTariffFile(source, join(source.own, name)) && catchRefusal(() => loadCompanyFile(source)) instanceof Refusal;
  return [
    ...[...storedCompanyFiles].filter(([, bytes]) => !hasIntactCompanyFile(source, bytes)).map(([name]) => name),
    ...names.filter((name) => isLogoFile(name) && isLogoMissing(name)),
    ...(listAreaFilePaths(source).length === 0 ? names.filter(isAreaFile) : []),
  ];
}

/**
 * Tells whether the company's file is still there. A file that has been emptied, or cut off in the middle of a line,
 * counts as missing.
 */
function hasIntactCompanyFile(source: TariffFileSource, storedBytes: Uint8Array): boolean {
  const isCutOff = (bytes: Uint8Array): boolean =>
    bytes.length < storedBytes.length &&
    bytes.every((byte, position) => byte === storedBytes[position]) &&
    ![bytes.at(-1), storedBytes[bytes.length]].some(isLineBreakByte);
  return listFileNameVariants(COMPANY_FILE_NAME).some((name) => {
    const path = join(source.own, name);
    if (!hasTariffFile(source, path)) return false;
    const file = catchRefusal(() => readTariffFile(source, path, MAX_YAML_BYTES));
    return (
      file instanceof Refusal ||
      isBlankOrZeroedFile(storedBytes) ||
      !(isBlankOrZeroedFile(file.bytes) || isCutOff(file.bytes))
    );
  });
}

function isLineBreakByte(byte: number | undefined): boolean {
  return byte === 0x0a || byte === 0x0d;
}

/** Returns the path of the marker file that exists while a restore is writing to the tariff folder. */
export function getRestoreMarkerPath(folder: string): string {
  return join(folder, ".restoring");
}

export function describeTariffFileNames({ own: retailerFolder }: TariffFileSource, names: readonly string[]): Message {
  return joinMessages(
    names.map((name) => buildMessageNamingFile(join(retailerFolder, name), (location) => location)),
    { en: ", ", ja: "、" },
  );
}

export function describeMissingTariffFiles(source: TariffFileSource, names: readonly string[]): Message {
  const missingText = { en: ` ${names.length > 1 ? "have" : "has"} gone missing.`, ja: "が、なくなっています。" };
  return joinMessages([describeTariffFileNames(source, names), missingText], { en: "", ja: "" });
}
