import { Annotations } from "aws-cdk-lib";
import { type Construct } from "constructs";
import { type Language, type LocalizedText } from "../functions/core/localization.ts";

const SYNTH_WARNING_MESSAGES = {
  noEmail: {
    en: "No email is set, so alarms and held months reach nobody. Set email, or subscribe to the topic yourself.",
    ja: "メールアドレス（email）が設定されていないため、異常や保留の連絡が誰にも届きません。email を設定してください。",
  },
  samples: {
    en: 'These are the sample tariffs, which would be published on your own site. Start your own with "gencho init DIR".',
    ja: "このままでは、見本の区域が自社のサイトに掲載されます。「gencho init フォルダー名」で、自社用のフォルダーを作ってください。",
  },
} satisfies Record<string, LocalizedText>;

export function emitSynthWarning(scope: Construct, id: keyof typeof SYNTH_WARNING_MESSAGES, language: Language): void {
  const message = SYNTH_WARNING_MESSAGES[id][language];
  Annotations.of(scope).addWarningV2(`gencho:${id}`, message);
  // Only the cdk CLI shows annotations. `npm run synth` runs without the CLI, so the warning is printed here.
  if (!process.env.CDK_CLI_VERSION) process.stderr.write(`${message}\n`);
}
