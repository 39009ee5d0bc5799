import { type VNode } from "preact";
import { useContext } from "preact/hooks";
import { COMPANY_TEXT_KEYS } from "../../operations/changes/change-request.ts";
import { hasPermission } from "../../operations/permissions.ts";
import { COMPANY_PROFILE_KEYS } from "../../operations/project/edit-tariffs.ts";
import { type LoadedCompanyFile, MAX_LOGO_BYTES } from "../../tariff/company.ts";
import { ChangeForm } from "./change-form.tsx";
import { CheckboxField, FileUploadField, InputField } from "./forms.tsx";
import { PageRequestContext } from "./page-request-context.ts";
import { IfPermitted } from "./permissions.tsx";

const DEFAULT_COMPANY_COLOUR = "#0031d8";

interface CompanyDetailsFormProps {
  file: LoadedCompanyFile;
  primary?: boolean;
  /**
   * Ticks the box that requires approval, as the safer default. It is only for a company with no name and no area
   * yet. Once there is an area to publish, the box has to show what is in force.
   */
  proposesApproval?: boolean;
}

export function CompanyDetailsForm({ file: { settings }, primary, proposesApproval }: CompanyDetailsFormProps): VNode {
  const workspace = useContext(PageRequestContext)?.workspace;
  const mayEditSettings = hasPermission(workspace ?? {}, "edit-settings");
  const siteUrlHint = workspace?.people
    ? "ふだんは、空欄のままにします。"
    : "ホームページのご担当者に確認してください。後から入力しても構いません。";
  const offeredKeys = COMPANY_TEXT_KEYS.filter((key) => mayEditSettings || COMPANY_PROFILE_KEYS.includes(key));
  const seenTexts = Object.fromEntries(offeredKeys.map((key) => [key, settings[key] ?? ""]));
  return (
    <ChangeForm request={{ kind: "edit-company", seenTexts }} button="会社情報を保存する" primary={primary}>
      <InputField
        name="name"
        label="会社名"
        value={settings.name}
        hint="必ず入力します。お知らせの発行者として載ります。"
      />
      <InputField
        name="contact"
        label="お問い合わせ先"
        value={settings.contact}
        hint="例：料金課 0120-000-000（平日9時～17時）"
      />
      <FileUploadField
        name="logo"
        label="ロゴ"
        accept=".png,.jpg,.jpeg"
        maxFileBytes={MAX_LOGO_BYTES}
        hint={`PNGかJPEG、200KBまで。${settings.logo ? "登録済みです。替えるときだけ選びます。" : ""}`}
      />
      {settings.logo && <CheckboxField name="no-logo" label="ロゴを外す" />}
      <IfPermitted permission="edit-settings" label="ホームページのアドレス、会社の色、承認の要否の設定">
        <InputField
          name="homepage"
          label="会社のホームページ"
          value={settings.homepage}
          hint="https:// から入力します。なければ空欄にします。"
        />
        <InputField name="siteUrl" label="お知らせの公開先アドレス" value={settings.siteUrl} hint={siteUrlHint} />
        <InputField name="colour" label="会社の色" type="color" value={settings.colour ?? DEFAULT_COMPANY_COLOUR} />
        <CheckboxField
          name="approval"
          checkedValue="required"
          label="毎月、承認してから掲載する（おすすめ）"
          value={settings.approval ?? (proposesApproval ? "required" : undefined)}
        />
      </IfPermitted>
    </ChangeForm>
  );
}
