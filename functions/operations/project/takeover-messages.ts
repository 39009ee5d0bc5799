import { type Day, formatJapaneseDay } from "../../core/calendar.ts";
import { describeTaskForEngineer, joinSentences, type LocalizedText, type Message } from "../../core/localization.ts";

/** The reasons why an earlier project cannot be taken over. */
export const TAKEOVER_REFUSAL_MESSAGES = {
  notAProject: {
    en: "That folder holds no project with a ledger.",
    ja: "このフォルダーには、genchoの台帳がありません。これまでダブルクリックしていたファイルが入っているフォルダーを指定してください。",
  },
  inUse: { en: "That is the folder in use.", ja: "このフォルダーは、今使っているものです。引き継ぐ必要はありません。" },
  alreadyRetired: {
    en: "That project has already been taken over, and lacks everything that was done since.",
    ja: "このフォルダーは、すでに引き継ぎが済んでいて、その後の掲載や改定が入っていません。",
  },
  brokenCompanyFile: {
    en: "That project's company.yaml or its logo cannot be read, so nothing was taken over.",
    ja: "以前のフォルダーの会社情報かロゴを読み込めないため、まだ何も引き継いでいません。",
  },
  changedSinceRead: {
    en: "The project has been used since it was read. Close its desk, and choose it again.",
    ja: "内容を確認した後に、以前のフォルダーが使われています。まだ何も引き継いでいません。以前の黒い画面を閉じてから、「やめる」を押して、フォルダーを選び直してください。",
  },
  ledgerBehindSite: joinSentences(
    {
      en: "That project's ledger is damaged, or lacks notices that its site has, and none of its backups fixes that.",
      ja: "以前のフォルダーの台帳が、壊れているか、掲載済みのお知らせより古いため、引き継げません。",
    },
    describeTaskForEngineer({
      en: 'Run "gencho status" in that folder, fix what it names, and take the project over then.',
      ja: "そのフォルダーで「gencho status」を実行し、表示された問題を解消してから、引き継いでください。",
    }),
  ),
} satisfies Record<string, Message>;

/** Shown when a project that was already taken over once is taken over again, into an empty ledger. */
export const RETIRED_PROJECT_LAST_RESORT_WARNING: LocalizedText = {
  en: "Go on only if there is no later backup, and no other computer or account is at work.",
  ja: "その後の控えがあれば、「やめる」を押して、そちらから戻してください。控えがなく、ほかのパソコンやアカウントでも使っていない場合だけ、進めてください。",
};

export function describeFallbackToProjectBackup(day: Day): LocalizedText {
  return {
    en: `That project's ledger is damaged or behind its site, so its backup of ${day} is taken instead.`,
    ja: `以前のフォルダーの台帳が、壊れているか古くなっていたため、そのフォルダーにある${formatJapaneseDay(day)}の自動の控えを使います。`,
  };
}
