import { isAbsolute, join, relative } from "node:path";
import { type z } from "zod";
import { DISABLED_CACHE } from "../core/cache.ts";
import { describeTaskForEngineer, type LocalizedText } from "../core/localization.ts";
import { findPageNameInUrl, toFolderUrl } from "../core/site-address.ts";
import { type Fault, FileRefusal, quoteUserText } from "../input/fault.ts";
import { type InputFile } from "../input/file.ts";
import { type PictureInfo, requireValidPicture } from "../input/picture.ts";
import { decodeTextFile } from "../input/text.ts";
import { normaliseUserEnteredText } from "../input/typed-values.ts";
import {
  createStrictMappingSchema,
  createValuesByMonthSchema,
  createYamlChoiceSchema,
  createYamlFieldSchema,
  monthFieldSchema,
  yamlSingleLineTextSchema,
} from "../input/yaml/fields.ts";
import { patchYamlKeepingComments, type TextOnlyYamlMap } from "../input/yaml/patch.ts";
import { MAX_YAML_BYTES, parseAndValidateYaml, type YamlValidationRules } from "../input/yaml/read.ts";
import {
  COMPANY_FILE_NAME,
  findRetailerCopyOfFile,
  hasTariffFile,
  readTariffFile,
  type TariffFileSource,
} from "./folder/tariff-source.ts";

/**
 * The largest logo that is accepted. As base64 it has to fit in one ledger item, beside the company's other details.
 */
export const MAX_LOGO_BYTES = 200 * 1024;

const webAddressFieldSchema = createYamlFieldSchema(
  { en: "a web address, such as https://example.jp/", ja: "https:// で始まるアドレス" },
  (text) =>
    /^https?:\/\/[^\s<>"]{1,300}$/.test(normaliseUserEnteredText(text)) && URL.canParse(normaliseUserEnteredText(text))
      ? new URL(normaliseUserEnteredText(text)).href
      : undefined,
);

const hexColourFieldSchema = createYamlFieldSchema(
  { en: 'a colour in quotes, such as "#006400"', ja: '引用符で囲んだ色の番号（例："#006400"）' },
  (text) => {
    const digits = /^#?([\da-f]{6}|[\da-f]{3})$/.exec(normaliseUserEnteredText(text).toLowerCase())?.[1];
    return digits && `#${digits.length === 3 ? digits.replace(/./g, "$&$&") : digits}`;
  },
);

/** The `approval` key of company.yaml or of an area: whether a person has to approve each month. */
export const monthApprovalSettingSchema = createYamlChoiceSchema("required", "none");

export const companySchema = createStrictMappingSchema({
  name: yamlSingleLineTextSchema.optional(),
  contact: yamlSingleLineTextSchema.optional(),
  logo: yamlSingleLineTextSchema.optional(),
  homepage: webAddressFieldSchema.optional(),
  siteUrl: webAddressFieldSchema.transform(toFolderUrl).optional(),
  colour: hexColourFieldSchema.optional(),
  approval: monthApprovalSettingSchema.optional(),
  publishFrom: monthFieldSchema.optional(),
  remarks: createValuesByMonthSchema(yamlSingleLineTextSchema).optional(),
});

/** The contents of company.yaml. */
export type CompanySettings = z.output<typeof companySchema>;

/** The company details that the site shows, including the logo's image. */
export interface CompanyProfile extends Omit<CompanySettings, "logo" | "approval" | "publishFrom"> {
  logo?: PictureInfo & { base64: string };
  /** Set in the ledger once a fetch has used e-Stat's API. The site then shows e-Stat's credit line. */
  usesEstatApi?: true;
}

/** The result of loading company.yaml: its settings as written, and the profile that is built from them. */
export interface LoadedCompanyFile {
  settings: CompanySettings;
  company: CompanyProfile;
  /** The paths that were read: company.yaml, and the logo if there is one. */
  files: string[];
  warnings: Fault[];
}

/** Objects to a site address that names a page, which is usually the retailer's own page with the widget in it. */
export function describeSiteAddressIsPageFault(address: string): LocalizedText | undefined {
  const page = findPageNameInUrl(normaliseUserEnteredText(address));
  if (!page) return undefined;
  const folder = toFolderUrl(normaliseUserEnteredText(address));
  return {
    en: `${page} is a page, and the site's address has to name the folder that gencho's files are uploaded to. If that is ${folder}, write that.`,
    ja: `「${page}」は、ページの名前です。お知らせのファイルを置くフォルダーのアドレスを入力してください（同じ場所であれば、${folder} です）。`,
  };
}

/** Stands in for company.yaml in a tariff folder that has none. */
export const EMPTY_COMPANY_FILE: LoadedCompanyFile = { settings: {}, company: {}, files: [], warnings: [] };

/** Tells whether company.yaml has only the key that `gencho init` writes, and so none of the company's details. */
export function isStarterCompanyFile({ settings }: LoadedCompanyFile): boolean {
  return Object.keys(settings).join() === "publishFrom";
}

/** Parses company.yaml without reading its logo. Returns null for a file that has no keys, and throws for a fault. */
export function parseCompanySettings(file: InputFile): CompanySettings | null {
  return parseAndValidateYaml(file, companySchema.nullable()).value;
}

/** Gives the text of company.yaml before and after an edit that keeps its comments. It writes nothing. */
export function buildEditedCompanyFileText(
  source: TariffFileSource,
  edit: (settings: TextOnlyYamlMap) => TextOnlyYamlMap,
): { path: string; oldText: string | undefined; newText: string } {
  const existingPath = findRetailerCopyOfFile(source, COMPANY_FILE_NAME);
  const path = existingPath ?? join(source.own, COMPANY_FILE_NAME);
  const oldText = existingPath && decodeTextFile(readTariffFile(source, existingPath, MAX_YAML_BYTES));
  const hasSettings = (text: string): boolean =>
    parseCompanySettings({ name: path, bytes: Buffer.from(text) }) !== null;
  return { path, oldText, newText: patchYamlKeepingComments(oldText ?? "", edit, hasSettings) };
}

/** Loads company.yaml and the logo that it names. Throws if either has a fault. */
export function loadCompanyFile(source: TariffFileSource, rules?: YamlValidationRules): LoadedCompanyFile {
  const folder = source.own;
  const path = findRetailerCopyOfFile(source, COMPANY_FILE_NAME);
  if (!path) return EMPTY_COMPANY_FILE;
  const { value, root, addLineNumbers } = parseAndValidateYaml(
    readTariffFile(source, path, MAX_YAML_BYTES),
    companySchema.nullable(),
    rules,
  );
  const settings = value ?? {};
  const { logo, approval, publishFrom, ...company } = settings;
  const addressWarning = describeSiteAddressIsPageFault(root.get("siteUrl").as(webAddressFieldSchema) ?? "");
  const warnings = addressWarning ? addLineNumbers([{ path: ["siteUrl"], message: addressWarning }]) : [];
  if (logo === undefined) return { settings, company, files: [path], warnings };
  const logoPath = join(folder, logo);
  if (isAbsolute(logo) || relative(folder, logoPath).startsWith("..") || !hasTariffFile(source, logoPath)) {
    const message = {
      en: `there is no file ${quoteUserText(logo).en} in ${folder}. Put the logo there, and give its name.`,
      ja: `ロゴの画像${quoteUserText(logo).ja}が、${folder} の中にありません。画像をそこに置いて、ファイル名を書いてください。`,
    };
    throw new FileRefusal(...addLineNumbers([{ path: ["logo"], message: describeTaskForEngineer(message) }]));
  }
  const file = readTariffFile(source, logoPath, MAX_LOGO_BYTES);
  const { cache = DISABLED_CACHE } = source;
  const picture = cache.getOrCompute("logo", [file.bytes], () => ({
    ...requireValidPicture(file),
    base64: Buffer.from(file.bytes).toString("base64"),
  }));
  return { settings, company: { ...company, logo: picture }, files: [path, logoPath], warnings };
}
