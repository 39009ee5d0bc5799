import { join } from "node:path";
import { type z } from "zod";
import { type Month } from "../../core/calendar.ts";
import { keepTruthy } from "../../core/lists.ts";
import { type Message } from "../../core/localization.ts";
import { catchRefusal, InputFieldRefusal, Refusal } from "../../core/refusal.ts";
import { parseMonth } from "../../input/dates.ts";
import { type InputFile, refuseOversizedFile } from "../../input/file.ts";
import { type PictureInfo, requireValidPicture } from "../../input/picture.ts";
import { decodeTextFile } from "../../input/text.ts";
import { textFieldSchema } from "../../input/yaml/fields.ts";
import { patchYamlKeepingComments, type TextOnlyYamlMap, toTextOnlyYamlMap } from "../../input/yaml/patch.ts";
import { MAX_YAML_BYTES, parseAndValidateYaml } from "../../input/yaml/read.ts";
import { decodeZodIssueMessage } from "../../input/yaml/schema-issues.ts";
import { requireCompleteTariffFolder } from "../../intake/missing-tariff-files.ts";
import { companySchema, loadCompanyFile, MAX_LOGO_BYTES } from "../../tariff/company.ts";
import { COMPANY_FILE_NAME, findRetailerCopyOfFile, readTariffFile } from "../../tariff/folder/tariff-source.ts";
import { loadNoticeTypeface, publishSite } from "../site/publishing.ts";
import { type OpenStorage, type Workspace } from "../workspace.ts";
import { withTariffEditSession } from "./edit-tariffs.ts";

/** The keys of company.yaml that each hold one string. Saving an empty string removes the key. */
export const COMPANY_TEXT_KEYS = ["name", "contact", "homepage", "siteUrl", "colour", "approval"] as const;

export interface CompanyDetailsChanges {
  texts?: Partial<Record<(typeof COMPANY_TEXT_KEYS)[number], string>>;
  /** The new logo. Null removes the logo, and undefined leaves it as it is. */
  logo?: InputFile | null;
  /** A sentence to add to one month's notices. Empty text removes that month's sentence. */
  remark?: { month: Month; text: string };
}

/**
 * Updates company.yaml, keeping its comments. A local site is then rendered again, and any failures of that are
 * returned.
 */
export async function saveCompanyDetails(
  workspace: Workspace,
  { texts = {}, logo, remark }: CompanyDetailsChanges,
): Promise<Message[]> {
  const typeface = await loadNoticeTypeface();
  const validateField = (field: string, schema: z.ZodType<string | undefined>, text: string): string | undefined => {
    if (text.trim() === "") return undefined;
    const { data, error } = schema.safeParse(text);
    // The schemas' error messages describe what a valid value looks like.
    const [expected] = error?.issues.flatMap(decodeZodIssueMessage) ?? [];
    const objection = expected
      ? { en: `Write ${expected.en}.`, ja: `${expected.ja}を入力してください。` }
      : typeface.describeUnprintableCharacters(data ?? "");
    if (objection) throw new InputFieldRefusal(field, objection);
    return data;
  };
  const values = COMPANY_TEXT_KEYS.flatMap((key) =>
    texts[key] === undefined ? [] : [[key, validateField(key, companySchema.shape[key], texts[key])]],
  );
  const remarkText = remark && validateField("remark", textFieldSchema, remark.text);
  const logoName = logo && `logo.${requireValidLogo(logo).type}`;
  const applyChanges = (before: TextOnlyYamlMap): TextOnlyYamlMap => {
    const otherRemarks = Object.entries(before.remarks ?? {}).filter(([month]) => parseMonth(month) !== remark?.month);
    const remarks = keepTruthy(...otherRemarks, remark && remarkText && [remark.month, remarkText]);
    return toTextOnlyYamlMap({
      ...before,
      ...Object.fromEntries(values),
      ...(logo !== undefined && { logo: logoName ?? undefined }),
      remarks: remarks.length > 0 ? Object.fromEntries(remarks) : undefined,
    });
  };
  return withTariffEditSession(workspace, false, async ({ folders, openStorage, saveFiles }) => {
    // If company.yaml has gone missing, a new file in its place would silently drop `approval: required`.
    await requireCompleteTariffFolder(openStorage.ledger, folders);
    const existingPath = findRetailerCopyOfFile(folders, COMPANY_FILE_NAME);
    const path = existingPath ?? join(folders.own, COMPANY_FILE_NAME);
    const canLoad = (written: string): boolean =>
      Boolean(parseAndValidateYaml({ name: path, bytes: Buffer.from(written) }, companySchema));
    const text = patchYamlKeepingComments(
      existingPath ? decodeTextFile(readTariffFile(folders, existingPath, MAX_YAML_BYTES)) : "",
      applyChanges,
      canLoad,
    );
    const files = new Map<string, string | Uint8Array>([[path, text]]);
    if (logo && logoName) files.set(join(folders.own, logoName), logo.bytes);
    await saveFiles(files);
    return workspace.storage.isDeployed ? [] : publishCompanyDetails(workspace, openStorage);
  });
}

function requireValidLogo(file: InputFile): PictureInfo {
  const picture =
    file.bytes.length > MAX_LOGO_BYTES
      ? refuseOversizedFile(file.name, MAX_LOGO_BYTES)
      : catchRefusal(() => requireValidPicture(file));
  if (picture instanceof Refusal) throw new InputFieldRefusal("logo", picture.reason);
  return picture;
}

/**
 * Records the company's details and renders the site again. It prices nothing, so no new month is published as a side
 * effect.
 */
async function publishCompanyDetails(workspace: Workspace, openStorage: OpenStorage): Promise<Message[]> {
  if ((await openStorage.ledger.readAreaIndexes()).size === 0) return [];
  await openStorage.ledger.saveCompany(loadCompanyFile(openStorage.folders).company);
  return (await publishSite(workspace, openStorage)).failures;
}
