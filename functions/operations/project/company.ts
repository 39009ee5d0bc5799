import { join } from "node:path";
import { type z } from "zod";
import { type Month } from "../../core/calendar.ts";
import { type Message } from "../../core/language.ts";
import { present } from "../../core/lists.ts";
import { attempt, FieldRefusal, Refusal } from "../../core/refusal.ts";
import { parseMonth } from "../../input/dates.ts";
import { type InputFile, tooLarge } from "../../input/file.ts";
import { type Picture, readPicture } from "../../input/picture.ts";
import { decodeText } from "../../input/text.ts";
import { textField } from "../../input/yaml/fields.ts";
import { wordsIn } from "../../input/yaml/issues.ts";
import { asPlain, type PlainMap, patchedYaml } from "../../input/yaml/patch.ts";
import { MAX_YAML_BYTES, readYaml } from "../../input/yaml/read.ts";
import { requireWholeFolder } from "../../intake/vanished.ts";
import { companySchema, loadCompany, MAX_LOGO_BYTES } from "../../tariff/company.ts";
import { COMPANY, ownCopyOf, readFileOf } from "../../tariff/folder.ts";
import { loadTypeface, publishSite } from "../site/publishing.ts";
import { type Stores, type Workspace } from "../workspace.ts";
import { editTariffs } from "./editing.ts";

/** The keys of company.yaml that hold one text each. An empty text removes its key. */
export const COMPANY_KEYS = ["name", "contact", "homepage", "siteUrl", "colour", "approval"] as const;

export interface CompanyChanges {
  texts?: Partial<Record<(typeof COMPANY_KEYS)[number], string>>;
  /** Null removes it. */
  logo?: InputFile | null;
  remark?: { month: Month; text: string };
}

/** Writes company.yaml, and keeps its comments. A site on this computer is drawn again. Returns what failed in that. */
export async function saveCompany(
  workspace: Workspace,
  { texts = {}, logo, remark }: CompanyChanges,
): Promise<Message[]> {
  const typeface = await loadTypeface();
  const checked = (field: string, schema: z.ZodType<string | undefined>, text: string): string | undefined => {
    if (text.trim() === "") return undefined;
    const { data, error } = schema.safeParse(text);
    const [expected] = error?.issues.flatMap(wordsIn) ?? [];
    const objection = expected
      ? { en: `Write ${expected.en}.`, ja: `${expected.ja}を入力してください。` }
      : typeface.objectionTo(data ?? "");
    if (objection) throw new FieldRefusal(field, objection);
    return data;
  };
  const values = COMPANY_KEYS.flatMap((key) =>
    texts[key] === undefined ? [] : [[key, checked(key, companySchema.shape[key], texts[key])]],
  );
  const words = remark && checked("remark", textField, remark.text);
  const logoName = logo && `logo.${checkedLogo(logo).type}`;
  const change = (before: PlainMap): PlainMap => {
    const others = Object.entries(before.remarks ?? {}).filter(([month]) => parseMonth(month) !== remark?.month);
    const remarks = present(...others, remark && words && [remark.month, words]);
    return asPlain({
      ...before,
      ...Object.fromEntries(values),
      ...(logo !== undefined && { logo: logoName ?? undefined }),
      remarks: remarks.length > 0 ? Object.fromEntries(remarks) : undefined,
    });
  };
  return editTariffs(workspace, false, async ({ folders, stores, save }) => {
    // A new file in place of one that has vanished would lack the need for approval.
    await requireWholeFolder(stores.ledger, folders);
    const own = ownCopyOf(folders, COMPANY);
    const path = own ?? join(folders.own, COMPANY);
    const loads = (written: string): boolean =>
      Boolean(readYaml({ name: path, bytes: Buffer.from(written) }, companySchema));
    const text = patchedYaml(own ? decodeText(readFileOf(folders, own, MAX_YAML_BYTES)) : "", change, loads);
    const files = new Map<string, string | Uint8Array>([[path, text]]);
    if (logo && logoName) files.set(join(folders.own, logoName), logo.bytes);
    await save(files);
    return workspace.storage.isDeployed ? [] : showCompany(workspace, stores);
  });
}

function checkedLogo(file: InputFile): Picture {
  const picture =
    file.bytes.length > MAX_LOGO_BYTES ? tooLarge(file.name, MAX_LOGO_BYTES) : attempt(() => readPicture(file));
  if (picture instanceof Refusal) throw new FieldRefusal("logo", picture.reason);
  return picture;
}

/** It prices nothing, so no month goes out as a side effect. */
async function showCompany(workspace: Workspace, stores: Stores): Promise<Message[]> {
  if ((await stores.ledger.indexes()).size === 0) return [];
  await stores.ledger.noteCompany(loadCompany(stores.folders).company);
  return (await publishSite(workspace, stores)).failures;
}
