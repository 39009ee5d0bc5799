import { isAbsolute, join, relative } from "node:path";
import { type z } from "zod";
import { forTheKeeper } from "../core/language.ts";
import { NO_MEMORY } from "../core/memory.ts";
import { FileRefusal, quoted } from "../input/fault.ts";
import { type Picture, readPicture } from "../input/picture.ts";
import { tidy } from "../input/values.ts";
import { byMonth, choiceField, field, mapping, textField } from "../input/yaml/fields.ts";
import { MAX_YAML_BYTES, type Rules, readYaml } from "../input/yaml/read.ts";
import { COMPANY, hasFile, ownCopyOf, readFileOf, type TariffSource } from "./folder.ts";

/** As base64 it has to fit one item of the ledger, beside the rest. */
export const MAX_LOGO_BYTES = 200 * 1024;

const addressField = field(
  { en: "a web address, such as https://example.jp/", ja: "https:// で始まるアドレス" },
  (text) =>
    /^https?:\/\/[^\s<>"]{1,300}$/.test(tidy(text)) && URL.canParse(tidy(text)) ? new URL(tidy(text)).href : undefined,
);

const colourField = field(
  { en: 'a colour in quotes, such as "#006400"', ja: '引用符で囲んだ色の番号（例："#006400"）' },
  (text) => {
    const digits = /^#?([\da-f]{6}|[\da-f]{3})$/.exec(tidy(text).toLowerCase())?.[1];
    return digits && `#${digits.length === 3 ? digits.replace(/./g, "$&$&") : digits}`;
  },
);

export const approvalField = choiceField("required", "none");

export const companySchema = mapping({
  name: textField.optional(),
  contact: textField.optional(),
  logo: textField.optional(),
  homepage: addressField.optional(),
  siteUrl: addressField.transform((address) => address.replace(/(\/index\.html|\/)?([?#].*)?$/, "/")).optional(),
  colour: colourField.optional(),
  approval: approvalField.optional(),
  remarks: byMonth(textField).optional(),
});

export type CompanySettings = z.output<typeof companySchema>;

/** What the site shows of the company. */
export interface Company extends Omit<CompanySettings, "logo" | "approval"> {
  logo?: Picture & { base64: string };
}

export interface CompanyFile {
  settings: CompanySettings;
  company: Company;
  /** The paths that were read. */
  files: string[];
}

export const NO_COMPANY: CompanyFile = { settings: {}, company: {}, files: [] };

/** Throws where the folder's company.yaml, or its logo, has a fault. */
export function loadCompany(source: TariffSource, rules?: Rules): CompanyFile {
  const folder = source.own;
  const path = ownCopyOf(source, COMPANY);
  if (!path) return NO_COMPANY;
  const { value, locate } = readYaml(readFileOf(source, path, MAX_YAML_BYTES), companySchema.nullable(), rules);
  const settings = value ?? {};
  const { logo, approval, ...company } = settings;
  if (logo === undefined) return { settings, company, files: [path] };
  const logoPath = join(folder, logo);
  if (isAbsolute(logo) || relative(folder, logoPath).startsWith("..") || !hasFile(source, logoPath)) {
    const message = {
      en: `there is no file ${quoted(logo).en} in ${folder}. Put the logo there, and give its name.`,
      ja: `ロゴの画像${quoted(logo).ja}が、${folder} の中にありません。画像をそこに置いて、ファイル名を書いてください。`,
    };
    throw new FileRefusal(...locate([{ path: ["logo"], message: forTheKeeper(message) }]));
  }
  const file = readFileOf(source, logoPath, MAX_LOGO_BYTES);
  const { memory = NO_MEMORY } = source;
  const picture = memory.recall("logo", [file.bytes], () => ({
    ...readPicture(file),
    base64: Buffer.from(file.bytes).toString("base64"),
  }));
  return { settings, company: { ...company, logo: picture }, files: [path, logoPath] };
}
