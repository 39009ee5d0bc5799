import { join } from "node:path";
import { type z } from "zod";
import { buildChangePlan, buildChangePlanDoubt, type ChangePlanDoubt } from "../../adjust/change-plan.ts";
import { type Month } from "../../core/calendar.ts";
import { keepTruthy } from "../../core/lists.ts";
import { catchRefusal, InputFieldRefusal, Refusal } from "../../core/refusal.ts";
import { parseMonth } from "../../input/dates.ts";
import { type InputFile, refuseOversizedFile } from "../../input/file.ts";
import { type PictureInfo, requireValidPicture } from "../../input/picture.ts";
import { yamlSingleLineTextSchema } from "../../input/yaml/fields.ts";
import { type TextOnlyYamlMap, toTextOnlyYamlMap } from "../../input/yaml/patch.ts";
import { decodeZodIssueMessage } from "../../input/yaml/schema-issues.ts";
import { requireCompleteTariffFolder } from "../../intake/missing-tariff-files.ts";
import { formatMeterMonth } from "../../notice/japanese-format.ts";
import {
  buildEditedCompanyFileText,
  type CompanySettings,
  companySchema,
  describeSiteAddressIsPageFault,
  MAX_LOGO_BYTES,
  parseCompanySettings,
} from "../../tariff/company.ts";
import { type ChangeRequestOfKind, COMPANY_TEXT_KEYS } from "../changes/change-request.ts";
import { type PreparedChange } from "../changes/prepared-change.ts";
import { loadPrintableTextChecker } from "../site/publishing.ts";
import { type OpenedLedgerSiteAndTariffs, readUploadedOrLocalTableFile, type Workspace } from "../workspace.ts";
import { choosePermissionForCompanyEdit, prepareTariffEdit } from "./edit-tariffs.ts";

type CompanyTextKey = (typeof COMPANY_TEXT_KEYS)[number];

const COMPANY_TEXT_LABELS: Record<CompanyTextKey, string> = {
  name: "会社名",
  contact: "お問い合わせ先",
  homepage: "会社のホームページ",
  siteUrl: "お知らせの公開先アドレス",
  colour: "会社の色",
  approval: "掲載前の承認",
};

/** A request to edit the company, with its values checked and its logo read. An undefined value removes its key. */
export interface CompanyEdits extends Pick<ChangeRequestOfKind<"edit-company">, "seenTexts" | "seenRemarks"> {
  texts: [key: CompanyTextKey, value: string | undefined][];
  remark?: { month: Month; text: string | undefined };
  /** The new logo, under the name that it is saved by. Null removes the logo. */
  logo?: InputFile | null;
}

export async function readRequestedCompanyChanges(
  workspace: Workspace,
  { texts = {}, seenTexts, seenRemarks, logo, remark }: ChangeRequestOfKind<"edit-company">,
): Promise<CompanyEdits> {
  const textChecker = await loadPrintableTextChecker();
  const validateField = (field: string, schema: z.ZodType<string | undefined>, text: string): string | undefined => {
    if (text.trim() === "") return undefined;
    const { data, error } = schema.safeParse(text);
    // The schemas' error messages describe what a valid value looks like.
    const [expected] = error?.issues.flatMap(decodeZodIssueMessage) ?? [];
    const objection = expected
      ? { en: `Write ${expected.en}.`, ja: `${expected.ja}を入力してください。` }
      : textChecker.describeUnprintableCharacters(data ?? "");
    if (objection) throw new InputFieldRefusal(field, objection);
    return data;
  };
  const addressObjection = describeSiteAddressIsPageFault(texts.siteUrl ?? "");
  if (addressObjection) throw new InputFieldRefusal("siteUrl", addressObjection);
  const logoFile = typeof logo === "string" ? await readUploadedOrLocalTableFile(workspace, logo) : logo;
  return {
    texts: COMPANY_TEXT_KEYS.flatMap((key): CompanyEdits["texts"] =>
      texts[key] === undefined ? [] : [[key, validateField(key, companySchema.shape[key], texts[key])]],
    ),
    seenTexts,
    seenRemarks,
    remark: remark && { month: remark.month, text: validateField("remark", yamlSingleLineTextSchema, remark.text) },
    logo: logoFile && { name: `logo.${requireValidLogo(logoFile).type}`, bytes: logoFile.bytes },
  };
}

/** Prepares an edit of company.yaml that keeps its comments. */
export async function prepareCompanyEdit(
  storage: OpenedLedgerSiteAndTariffs,
  edits: CompanyEdits,
): Promise<PreparedChange> {
  const { texts, remark, logo } = edits;
  const folders = storage.editableTariffs.source;
  // If company.yaml has gone missing, a new file in its place would silently drop `approval: required`.
  await requireCompleteTariffFolder(storage.ledger, folders);
  const applyEdits = (before: TextOnlyYamlMap): TextOnlyYamlMap => {
    const otherRemarks = Object.entries(before.remarks ?? {}).filter(([month]) => parseMonth(month) !== remark?.month);
    const remarks = keepTruthy(...otherRemarks, remark?.text && [remark.month, remark.text]);
    return toTextOnlyYamlMap({
      ...before,
      ...Object.fromEntries(texts),
      ...(logo !== undefined && { logo: logo?.name }),
      remarks: remarks.length > 0 ? Object.fromEntries(remarks) : undefined,
    });
  };
  const { path, oldText, newText } = buildEditedCompanyFileText(folders, applyEdits);
  const parseSettings = (text: string): CompanySettings | null =>
    parseCompanySettings({ name: path, bytes: Buffer.from(text) });
  const files = new Map<string, string | Uint8Array>(newText === oldText ? [] : [[path, newText]]);
  if (logo) files.set(join(folders.own, logo.name), logo.bytes);
  const edit = prepareTariffEdit(storage, files);
  const oldSettings = catchRefusal(() => (oldText ? parseSettings(oldText) : null));
  return {
    plan: buildChangePlan("edit-company", {
      subject: { en: "The company's details", ja: "会社情報" },
      details: {},
      writes: edit.writes,
      permission:
        oldSettings instanceof Refusal
          ? "edit-settings"
          : choosePermissionForCompanyEdit(oldSettings ?? {}, parseSettings(newText) ?? {}),
      doubts: oldSettings instanceof Refusal ? [] : listOverwrittenValueDoubts(edits, oldSettings ?? {}),
    }),
    write: (signature) => edit.save(signature),
  };
}

/** Doubts each new value that would overwrite one which somebody else has saved since the person last saw it. */
function listOverwrittenValueDoubts(
  { texts, seenTexts, remark, seenRemarks }: CompanyEdits,
  saved: CompanySettings,
): ChangePlanDoubt[] {
  const fields = keepTruthy(
    ...texts.map(([key, value]) => ({
      key,
      label: COMPANY_TEXT_LABELS[key],
      value,
      seenValue: seenTexts?.[key],
      savedValue: saved[key],
      isOnScreen: true,
    })),
    remark && {
      key: "The remark",
      label: `${formatMeterMonth(remark.month)}の一言`,
      value: remark.text,
      seenValue: seenRemarks && (seenRemarks[remark.month] ?? ""),
      savedValue: saved.remarks?.[remark.month],
      // The one field for remarks may have been showing another month's.
      isOnScreen: false,
    },
  );
  return fields.flatMap(({ key, label, value = "", savedValue = "", seenValue = savedValue, isOnScreen }) => {
    if (["", seenValue, value].includes(savedValue)) return [];
    const state = isOnScreen
      ? `${label}は、この画面を開いた後に「${savedValue}」に変更されています。`
      : `${label}には、「${savedValue}」が保存されています。`;
    const message = {
      en: `${key} is now "${savedValue}", which you have not seen. This would make it "${value}".`,
      ja: `${state}続けると、「${value || "空欄"}」になります。`,
    };
    return buildChangePlanDoubt("changed-meanwhile", message, {
      en: `Overwrite ${key}.`,
      ja: `${label}を上書きします`,
    });
  });
}

function requireValidLogo(file: InputFile): PictureInfo {
  const picture = catchRefusal(() => {
    const info = requireValidPicture(file);
    if (file.bytes.length > MAX_LOGO_BYTES) throw refuseOversizedFile(file.name, MAX_LOGO_BYTES, info.type);
    return info;
  });
  if (picture instanceof Refusal) throw new InputFieldRefusal("logo", picture.reason);
  return picture;
}
