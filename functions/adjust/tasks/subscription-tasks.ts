import { listDistinct } from "../../core/lists.ts";
import { joinLines, keepUntranslated, markAsTechnicalDetails } from "../../core/localization.ts";
import { type InactiveSubscription } from "../../runtime/notifier.ts";
import { type TaskDraft } from "./task.ts";

/** Makes one task of the people whose e-mails or alarms do not arrive. */
export function listInactiveEmailSubscriptionTasks(inactive: readonly InactiveSubscription[]): TaskDraft[] {
  if (inactive.length === 0) return [];
  const addresses = listDistinct(inactive.map(({ email }) => email));
  const commandsHeading = {
    en: "To have a request sent again, run its command:",
    ja: "確認のメールを送り直すには、次のコマンドを実行します。",
  };
  return [
    {
      code: "confirm-subscription",
      cause: addresses.join(),
      subjects: [],
      heading: {
        en: `E-mails or alarms do not reach ${addresses.join(", ")}.`,
        ja: `${addresses.join("、")} に、genchoからのメールや異常の連絡が届かない状態です。`,
      },
      details: [
        {
          en: 'Each of these people has to follow the link in every e-mail "AWS Notification - Subscription Confirmation". After unsubscribing, the link "Resubscribe" in the e-mail that confirmed it does the same. The next scheduled run then ends this task.',
          ja: "ご本人が、AWSから届いたメール「AWS Notification - Subscription Confirmation」の「Confirm subscription」を押してください（2通あれば、両方）。誤って配信を停止した場合は、そのときに届いたメールの「Resubscribe」を押します。この表示は、その後の自動実行で消えます。",
        },
        markAsTechnicalDetails(
          joinLines(commandsHeading, ...inactive.map(({ subscribeCommand }) => keepUntranslated(subscribeCommand))),
        ),
      ],
    },
  ];
}
