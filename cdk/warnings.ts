import { Annotations } from "aws-cdk-lib";
import { type Construct } from "constructs";
import { type Language, type Words } from "../functions/core/language.ts";

const WARNINGS = {
  noEmail: {
    en: "No email is set, so alarms and held months reach nobody. Set email, or subscribe to the topic yourself.",
    ja: "メールアドレス（email）が設定されていないため、異常や保留の連絡が誰にも届きません。email を設定してください。",
  },
  samples: {
    en: 'These are the sample tariffs, which would be published on your own site. Start your own with "gencho init DIR".',
    ja: "このままでは、見本の区域が自社のサイトに掲載されます。「gencho init フォルダー名」で、自社用のフォルダーを作ってください。",
  },
} satisfies Record<string, Words>;

export function warnAtSynth(scope: Construct, id: keyof typeof WARNINGS, language: Language): void {
  const message = WARNINGS[id][language];
  Annotations.of(scope).addWarningV2(`gencho:${id}`, message);
  // Only the cdk program shows annotations, and `npm run synth` runs without it.
  if (!process.env.CDK_CLI_VERSION) process.stderr.write(`${message}\n`);
}
