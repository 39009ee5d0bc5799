import { type VNode } from "preact";
import { type CompanyFile } from "../../tariff/company.ts";
import { Checkbox, FileInput, Form, Input } from "./forms.tsx";

const USUAL_COLOUR = "#0031d8";

/** A company with no file yet is offered approval, which is the safer start. */
export function CompanyForm({ file: { settings, files }, primary }: { file: CompanyFile; primary?: boolean }): VNode {
  return (
    <Form action="company" button="会社情報を保存する" primary={primary} signed>
      <Input name="name" label="会社名" value={settings.name} />
      <Input
        name="contact"
        label="お問い合わせ先"
        value={settings.contact}
        hint="例：料金課 0120-000-000（平日9時～17時）"
      />
      <Input
        name="homepage"
        label="会社のホームページ"
        value={settings.homepage}
        hint="https:// から入力します。なければ空欄にします。"
      />
      <Input
        name="siteUrl"
        label="お知らせの公開先アドレス"
        value={settings.siteUrl}
        hint="ホームページのご担当者に確認してください。後から入力しても構いません。"
      />
      <FileInput
        name="logo"
        label="ロゴ"
        accept=".png,.jpg,.jpeg"
        hint={`PNGかJPEG、200KBまで。${settings.logo ? "登録済みです。替えるときだけ選びます。" : ""}`}
      />
      {settings.logo && <Checkbox name="no-logo" label="ロゴを外す" />}
      <Input name="colour" label="会社の色" type="color" value={settings.colour ?? USUAL_COLOUR} />
      <Checkbox
        name="approval"
        on="required"
        label="毎月、承認してから掲載する（おすすめ）"
        value={files.length > 0 ? settings.approval : "required"}
      />
    </Form>
  );
}
