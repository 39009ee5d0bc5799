import { type AreaStatus } from "../../adjust/status/area-status.ts";
import { type ManualDeploymentStep } from "../../adjust/status/company-status.ts";
import {
  describeTaskForEngineer,
  joinSentences,
  type LocalizedText,
  type Message,
  markAsTechnicalDetails,
} from "../../core/localization.ts";
import { formatStackCommandFlags } from "../../runtime/deployment.ts";
import { formatSnsSubscribeCommand } from "../../runtime/sns-subscriptions.ts";

// Words each unfinished step of a deployment: what is wrong, and exactly what finishes it.

/** The names that the suggested commands need. */
export interface StackResourceNames {
  name: string;
  region: string;
  topicArn: string;
  tableName: string;
  /** The setting `email`. Absent if it is not set, or if the stack's template is too old to have this output. */
  email?: string;
}

export function describePendingSubscription(
  stack: StackResourceNames,
  addresses: readonly string[],
): ManualDeploymentStep {
  const command = formatSnsSubscribeCommand(stack.topicArn, addresses.length === 1 ? addresses[0] : undefined);
  return {
    cause: "pending-subscription",
    heading: {
      en: `The subscription of ${addresses.join(", ")} is not confirmed, so gencho's e-mails and alarms do not arrive there.`,
      ja: `${addresses.join("、")} は、受信の確認が済んでいないため、genchoからのメールや異常の連絡が届きません。`,
    },
    details: [
      {
        en: 'Open the e-mail "AWS Notification - Subscription Confirmation", which may be in the spam folder, and follow its link "Confirm subscription".',
        ja: "AWSから届いたメール「AWS Notification - Subscription Confirmation」を開き、「Confirm subscription」を押してください。迷惑メールに入っていることもあります。",
      },
      markAsTechnicalDetails({
        en: `To have that e-mail sent again: ${command}\nIf the address is wrong, set email in app.mjs, and run "npm run deploy".`,
        ja: `確認のメールを送り直すには：${command}\nアドレスが誤っている場合は、app.mjs の email を直して、「npm run deploy」を実行してください。`,
      }),
    ],
  };
}

export function describeMissingSubscription(stack: StackResourceNames): ManualDeploymentStep {
  const { email } = stack;
  const command = formatSnsSubscribeCommand(stack.topicArn, email);
  if (!email)
    return {
      cause: "no-subscriber",
      heading: {
        en: "Nobody is subscribed to gencho's e-mails and alarms.",
        ja: "genchoからのメールや異常の連絡を受け取る人が、登録されていません。",
      },
      details: [
        describeTaskForEngineer({
          en: `Set email in app.mjs and run "npm run deploy", or subscribe an address yourself: ${command}\nThen follow the link in the e-mail that AWS sends.`,
          ja: `app.mjs に email を設定して「npm run deploy」を実行するか、次のコマンドでアドレスを登録してください：${command}\nその後、AWSから届く確認のメールのリンクを開いてください。`,
        }),
      ],
    };
  return {
    cause: "lost-subscription",
    heading: {
      en: `${email} is not subscribed, so gencho's e-mails and alarms do not arrive there.`,
      ja: `${email} は、通知先から外れているため、genchoからのメールや異常の連絡が届きません。`,
    },
    details: [
      {
        en: "Either somebody followed an e-mail's unsubscribe link, or the subscription expired before it was confirmed.",
        ja: "メールの配信停止（unsubscribe）のリンクが開かれたか、受信の確認をしないまま期限が過ぎています。",
      },
      describeTaskForEngineer({
        en: `Deploying again does not bring it back. Run this, and follow the link in the e-mail that AWS sends: ${command}\nIf the address is no longer wanted, change email in app.mjs, and run "npm run deploy".`,
        ja: `デプロイし直しても、元には戻りません。次のコマンドを実行し、AWSから届く確認のメールのリンクを開いてください：${command}\nこのアドレスをもう使わない場合は、app.mjs の email を書き換えて、「npm run deploy」を実行してください。`,
      }),
    ],
  };
}

export function describeDeletionProtectionOff({ tableName, region }: StackResourceNames): ManualDeploymentStep {
  const command = `aws dynamodb update-table --region ${region} --table-name ${tableName} --deletion-protection-enabled`;
  return {
    cause: "unprotected-table",
    heading: {
      en: "The ledger's table is not protected against deletion.",
      ja: "AWS上の台帳の削除保護が、無効になっています。",
    },
    details: [
      describeTaskForEngineer({
        en: `Deploying again does not turn the protection on. Run: ${command}`,
        ja: `デプロイし直しても、有効にはなりません。次のコマンドを実行してください：${command}`,
      }),
    ],
  };
}

export function describeSampleAreaOnStack(
  { name, region }: StackResourceNames,
  { area, recorded }: AreaStatus,
): ManualDeploymentStep {
  const file = `tariffs/areas/${area}.yaml`;
  const withdrawal = `gencho withdraw ${area} --reason TEXT${formatStackCommandFlags(name, region)}`;
  const removal = recorded
    ? { en: `take the sample off the site: ${withdrawal}`, ja: `見本の掲載を終了してください：${withdrawal}` }
    : { en: "see that this file is gone before you deploy.", ja: "このファイルは、デプロイの前に削除してください。" };
  return {
    cause: "sample-area",
    heading: {
      en: `The area ${area} is still marked as a sample, so its notices say 見本.`,
      ja: "見本の区域が、そのままAWSに反映されています。",
    },
    details: [
      describeTaskForEngineer({
        en: `If the figures in ${file} are yours, remove its line "sample: true", and run "npm run deploy".\nOtherwise enter your own areas with "npm run desk", deploy them, and ${removal.en}`,
        ja: `${file} の数字が自社のものであれば、「sample: true」の行を削除して、「npm run deploy」を実行してください。\nそうでなければ、「npm run desk」で自社の区域を入力してデプロイします。${removal.ja}`,
      }),
    ],
  };
}

export const PAUSED_STACK_DEPLOYMENT_STEP: ManualDeploymentStep = {
  cause: "paused",
  heading: {
    en: "The stack is paused, so it fetches and publishes nothing by itself.",
    ja: "AWSでの自動実行が一時停止中のため、新しい月は自動では掲載されません。",
  },
  details: [
    describeTaskForEngineer({
      en: 'Once you have finished moving or restoring the ledger, remove the setting paused from app.mjs, and run "npm run deploy".',
      ja: "台帳の移行や復元が済んだら、app.mjs から paused の設定を削除して、「npm run deploy」を実行してください。",
    }),
  ],
};

export function describeFailedDeploymentCheck(subject: LocalizedText, permission: string, error: unknown): Message {
  const errorName = error instanceof Error ? error.name : String(error);
  return joinSentences(
    {
      en: `gencho could not check ${subject.en}.`,
      ja: `${subject.ja}は、確認できませんでした。ほかの表示には影響しません。`,
    },
    markAsTechnicalDetails({
      en: `The check failed with ${errorName}. It needs the permission ${permission}, which the policy "gencho operatorPolicy" gives.`,
      ja: `エラーは ${errorName} です。確認には ${permission} の権限が必要で、ポリシー「gencho operatorPolicy」に含まれています。`,
    }),
  );
}
