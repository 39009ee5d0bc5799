import { formatAsPercent } from "./decimal.ts";
import {
  joinSentences,
  keepUntranslated,
  type Language,
  type LocalizedText,
  type MessageFormatter,
  prefixWithLabel,
  resolveMessage,
  type Translate,
} from "./localization.ts";
import { lookUpRemedyWording, type RemedyWordingTable } from "./remedy.ts";

// Formats remedies as commands to type, and locations as file names with line numbers. The command line, the Lambdas'
// logs and e-mails, and the API all use this wording.

export function quoteShellArgument(path: string): string {
  return /^[\w./:\\-]+$/.test(path) ? path : `"${path}"`;
}

/**
 * Creates the formatter for a reader who has a terminal. `flags` is appended to suggested commands, so that they find
 * the same tariffs and ledger.
 */
export function createCommandLineFormatter(flags = ""): MessageFormatter {
  return {
    remedy: (remedy) => lookUpRemedyWording(buildCommandLineRemedyTable(flags), remedy),
    place: ({ file, line }) =>
      line === undefined ? keepUntranslated(file) : { en: `${file}:${line}`, ja: `${file} ${line}行目` },
  };
}

/** Creates a function that turns any message into a string in one language, worded for the command line. */
export function createCommandLineTranslator(language: Language, flags = ""): Translate {
  return (message) => resolveMessage(message, createCommandLineFormatter(flags))[language];
}

const REPLACE_REVISED_STATISTICS_ADVICE = {
  averages: { en: "Import its announced averages", ja: "当時公表された平均価格を取り込む" },
  release: {
    en: "Import the first release of its statistics (9桁速報) with --released",
    ja: "当時の9桁速報を、公表日（--released）を付けて取り込む",
  },
};

const WORKAROUNDS_UNTIL_GENCHO_UPDATE = {
  averages: {
    en: "Until then, import the announced averages.",
    ja: "それまでは、公表された平均価格を取り込んでください。",
  },
  months: {
    en: "Until then, import those months in a table of your own (年月, 燃料, 数量, 金額), with --released.",
    ja: "それまでは、その月の輸入実績を「年月、燃料、数量、金額」の表にして、公表日（--released）を付けて取り込んでください。",
  },
};

function buildCommandLineRemedyTable(flags: string): RemedyWordingTable<LocalizedText> {
  const suggestCommand = (purpose: LocalizedText, commandArguments: string): LocalizedText =>
    prefixWithLabel(purpose, keepUntranslated(`gencho ${commandArguments}${flags}`));
  const pushAdvice = flags.includes("--stack") && {
    en: "On a stack with people, pull first, and push the folder afterwards.",
    ja: "people を設定したスタックでは、先に pull し、その後で push します。",
  };
  return {
    run: { en: `Use "gencho run${flags}".`, ja: `「gencho run${flags}」を実行してください。` },
    "run-first": { en: `Use "gencho run${flags}" first.`, ja: `先に「gencho run${flags}」を実行してください。` },
    status: { en: `See "gencho status${flags}".`, ja: `「gencho status${flags}」で確認してください。` },
    check: { en: 'See "gencho check".', ja: "「gencho check」で確認してください。" },
    calc: { en: '"gencho calc" for that month says why.', ja: "その月の「gencho calc」で理由を確認できます。" },
    deploy: {
      en: 'To put them in force, deploy them with "npm run deploy".',
      ja: "AWSで使うには、「npm run deploy」で反映してください。",
    },
    pull: { en: `Use "gencho pull${flags}" first.`, ja: `先に「gencho pull${flags}」を実行してください。` },
    push: {
      en: `To put them in force, use "gencho pull${flags}" and then "gencho push${flags}". If you had to merge an edit, also deploy the merged folder. If they should not count, undo those edits, and deploy again.`,
      ja: `反映するには、「gencho pull${flags}」に続けて「gencho push${flags}」を実行します。ほかの変更とまとめ直した場合は、そのフォルダーをデプロイもしてください。不要な変更であれば、元に戻して、デプロイし直してください。`,
    },
    fetch: {
      en: 'Get the figures with "gencho run --fetch" or "gencho import FILE".',
      ja: "公表されたら、「gencho run --fetch」で取得するか、「gencho import ファイル名」で取り込んでください。",
    },
    "fetch-year": {
      en: 'Use "gencho run --fetch", or import that file.',
      ja: "「gencho run --fetch」で取得するか、そのファイルを取り込んでください。",
    },
    "fetch-later": {
      en: 'Run again later, or download the file by hand and use "gencho import FILE".',
      ja: "時間をおいて再実行するか、ファイルを手動でダウンロードして「gencho import ファイル名」で取り込んでください。",
    },
    "import-figure": { en: "Import the right figure.", ja: "正しい値を取り込み直してください。" },
    "import-subsidy": {
      en: 'Add a row for the month by importing a table of 検針月 (or 使用月) and 支援単価, with 0 if there is none. A month such as 2027年4月以降 keeps it at 0 until further notice. Give it to "gencho import", or put it in the inbox. It needs no deployment, and the month is then published automatically.',
      ja: "「検針月」（または「使用月」）と「支援単価」の表を、「gencho import ファイル名」で取り込んでください（AWSでは、受付フォルダー inbox に置くだけでも取り込めます）。支援がない月は、0と入力します。月を「2027年4月以降」のように書くと、その後もずっと0円になります。",
    },
    "import-series": {
      en: "Import a table with a month column and a column for each series, or add the figures to series.csv.",
      ja: "「年月」とその値の列がある表を取り込むか、series.csv に書き足してください。",
    },
    "import-announced": { en: "Import the announced averages.", ja: "公表された平均価格を取り込んでください。" },
    "date-the-file": {
      en: "Give the day that the file came out, with --released.",
      ja: "そのファイルの公表日を、--released で指定してください。",
    },
    "replace-revised": ({ by }) => ({
      en: `${REPLACE_REVISED_STATISTICS_ADVICE[by].en}, or use --allow-revised.`,
      ja: `${REPLACE_REVISED_STATISTICS_ADVICE[by].ja}か、--allow-revised を付けて「参考値」として掲載してください。`,
    }),
    "retract-or-confirm": {
      en: 'If it was a guess, cancel it with "gencho retract", or remove it from announced.csv. If it is the announced figure, import it again on or after that day.',
      ja: "予測の値であれば、「gencho retract」で取り消すか、announced.csv から削除してください。公表された値であれば、その日以降に、もう一度取り込んでください（同じ値でも必要です）。",
    },
    approve: ({ area, month, fingerprint }) =>
      suggestCommand(
        { en: "To approve it as it is", ja: "このまま承認して掲載するには" },
        `approve ${area} --month ${month} --expect ${fingerprint}`,
      ),
    "review-holds": ({ months, cause }) =>
      suggestCommand(
        { en: "To see their figures before you approve them", ja: "承認する前に金額を確認するには" },
        `approve --all --month ${months} ${cause === "approval" ? "--cause" : "--task"} ${cause} --dry-run`,
      ),
    "review-correction": ({ area, months, causes }) =>
      suggestCommand(
        { en: "To see what a correction would publish", ja: "訂正した場合の内容を確認するには" },
        `correct ${area ?? `--all --cause ${causes.join()}`} --month ${months} --dry-run`,
      ),
    "let-stand": ({ area, months, task }) =>
      suggestCommand(
        { en: "If the published price is to stay", ja: "掲載した金額のままにする場合は" },
        `let-stand ${area ?? "--all"} --month ${months} --task ${task} --reason TEXT`,
      ),
    correct: {
      en: 'To change a published month, use "gencho correct".',
      ja: "掲載済みの月を変えるには、「gencho correct」で訂正します。",
    },
    "revise-instead": {
      en: 'If the published months were wrong, or a tariff change was entered late, use "gencho correct" on them. If the tariff is only now changing, put the old figures back, and add a version for the new ones.',
      ja: "掲載済みの料金の誤りや、改定の入れ忘れであれば、「gencho correct」で訂正します。これからの改定であれば、書き換えた数字を元に戻し、改定後の料金を versions の末尾に書き足してください。",
    },
    backdate: {
      en: 'If the prices really change in that month, add --backdate, and then use "gencho correct" on the published months.',
      ja: "本当にその月からの改定であれば、--backdate を付けて取り込み、掲載済みの月を「gencho correct」で訂正します。",
    },
    "insert-version": {
      en: "To add a version before it and keep it, add --backdate.",
      ja: "その料金を残したまま、前に改定を入れるには、--backdate を付けてください。",
    },
    "move-published": {
      en: 'To move a version although published months change, give both --move and --backdate, and then use "gencho correct".',
      ja: "掲載済みの月にかかる改定の月を変えるには、--move と --backdate を付けて取り込み、「gencho correct」で訂正します。",
    },
    "move-past-version": {
      en: "To go past it, cancel this version by importing the old prices for its first month with --backdate --mend-later, and then import the new prices for the right month.",
      ja: "その月を越えるには、改定前の料金を今の開始月に --backdate --mend-later で取り込んで改定を取りやめ、正しい月で取り込み直してください。",
    },
    "remove-and-add": {
      en: 'To begin the area later than that, use "gencho areas remove", and import it again.',
      ja: "それより後に始める区域であれば、「gencho areas remove」で削除してから、取り込み直してください。",
    },
    "name-areas": {
      en: "Name each area whose version is to move with --area.",
      ja: "月を変える区域を、--area で指定してください。",
    },
    "end-or-withdraw": {
      en: 'To stop after a published month, use "gencho areas end". To take all its notices off the site, use "gencho withdraw".',
      ja: "掲載済みの月の後で供給を終えるには「gencho areas end」を、過去の分も含めてサイトから外すには「gencho withdraw」を使ってください。",
    },
    "change-tax": ({ rate, from = "YYYY-MM" }) =>
      suggestCommand(
        {
          en: "If the consumption tax changes, enter that once for all areas",
          ja: "消費税率の変更であれば、全区域の分をまとめて登録します",
        },
        `tax --rate ${formatAsPercent(rate)} --from ${from}`,
      ),
    "correct-wording": ({ area, months }) =>
      suggestCommand(
        {
          en: "Correcting them is optional, and no task. To do so once this is applied",
          ja: "訂正するかどうかは任意で、作業としては残りません。訂正する場合は、反映した後に",
        },
        `correct ${area ?? "--all --cause wording"} --month ${months} --dry-run`,
      ),
    "mend-period": {
      en: 'Edit the area\'s file, or use "gencho areas import --mend".',
      ja: "区域ファイルを直すか、「gencho areas import --mend」を使います。",
    },
    "begin-later": { en: "Give a later --from.", ja: "適用を始める月（--from）を変えてください。" },
    "mend-instead": {
      en: 'To mend a published price, use --mend and then "gencho correct".',
      ja: "掲載済みの料金の誤りは、改定ではなく「誤りを直す」（--mend）で取り込みます。",
    },
    "mend-later": {
      en: "To mend it there too, add --mend-later.",
      ja: "一緒に直すには、--mend-later を付けてください。",
    },
    "mend-earlier": {
      en: "To change what comes before it, such as a month's relief, use --mend.",
      ja: "それより前の期間（月ごとの値引きなど）を書き換えるには、--mend を付けてください。",
    },
    "mend-version": ({ month }) => ({
      en: `To mend it, edit the sheet of "gencho areas export FILE --month ${month}", and import that with --mend --from ${month}.`,
      ja: `直すには、「gencho areas export ファイル名 --month ${month}」の表を書き換えて、--mend --from ${month} で取り込んでください。`,
    }),
    move: {
      en: "If that month was a mistake, add --move.",
      ja: "その月が誤りであれば、--move を付けると、今回の月に変更します。",
    },
    "end-instead": {
      en: 'For that, use "gencho areas end".',
      ja: "その場合は、「gencho areas end」を使ってください。",
    },
    "mend-a-figure": {
      en: "First fix the tariff, or import the announced averages.",
      ja: "先に区域ファイルを直すか、正しい平均価格を取り込んでください。",
    },
    "remove-copy": ({ area }) => ({
      en: `If ${area} is a conflict copy, such as OneDrive makes, put whatever is right into the original, and delete the copy's file, or use "gencho areas remove ${area}". If the original was only renamed, give it its old name back.`,
      ja: `${area} がOneDriveなどの作ったコピーであれば、正しい内容を元の区域ファイルにまとめて、コピーのファイルを削除してください（gencho areas remove ${area}）。ファイル名を変えただけであれば、元の名前に戻してください。`,
    }),
    reinstate: ({ area }) => ({
      en: `Reinstate it with "gencho withdraw ${area} --undo".`,
      ja: `先に、掲載を再開してください（gencho withdraw ${area} --undo）。`,
    }),
    "put-back-or-withdraw": joinSentences(
      {
        en: 'Put the file back, or use "gencho put-back". If supply has ended, withdraw the area with gencho withdraw.',
        ja: "区域ファイルを元に戻してください（gencho put-back）。供給を終えた場合は、その区域の掲載を終了してください（gencho withdraw）。",
      },
      pushAdvice,
    ),
    "add-areas": {
      en: 'Put each area in areas/<id>.yaml, use "gencho areas import", or start with "gencho desk".',
      ja: "区域の一覧表を「gencho areas import」で取り込むか、「gencho desk」で始めてください。",
    },
    "print-draft": { en: "Add --draft for held months.", ja: "掲載前であれば、下書き（--draft）として印刷できます。" },
    "bundle-all": {
      en: "If you are not sure, use --all.",
      ja: "不確かなときは、サイト全体のzip（--all）を作ってください。",
    },
    export: { en: 'Use "gencho export FILE".', ja: "「gencho export ファイル名」で控えを取ってください。" },
    restore: ({ backup }) =>
      suggestCommand(
        { en: "To bring the ledger back from a backup", ja: "控えから台帳を戻すには" },
        `restore ${backup ? quoteShellArgument(backup) : "FILE"} --replace`,
      ),
    "keep-backup": ({ backup }) => ({
      en: `Backup: ${backup} ("gencho restore FILE --replace" brings it back)`,
      ja: `台帳の控え：${backup}（戻すときは「gencho restore ファイル名 --replace」）`,
    }),
    "mend-tariff": ({ how }) => how,
    "put-back": ({ names = [] }) =>
      suggestCommand(
        { en: "To recover it from the ledger", ja: "台帳に残っている内容で元に戻すには" },
        ["put-back", ...names.map(quoteShellArgument)].join(" "),
      ),
    "follow-stack": ({ names }) =>
      suggestCommand(
        { en: "Unless that is intended, use the deployed files", ja: "そのつもりでなければ、AWSの内容に合わせます" },
        ["put-back", ...names.map(quoteShellArgument)].join(" "),
      ),
    "finish-restore": {
      en: 'Run the same "gencho restore" again.',
      ja: "同じ「gencho restore」を、もう一度実行してください。",
    },
    "enter-tariffs": joinSentences(
      {
        en: "Copy the tariff folder yourself, with its company.yaml, before the next run.",
        ja: "次に実行する前に、区域ファイルと company.yaml を、以前のものから写してください。",
      },
      pushAdvice,
    ),
    "name-company": { en: "Add name to company.yaml.", ja: "company.yaml に name を書いてください。" },
    "enter-company": { en: "Write company.yaml again.", ja: "company.yaml を作り直してください。" },
    "newer-backup": { en: "Restore a newer ledger.", ja: "より新しい控えから台帳を戻してください。" },
    "no-newer-backup": ({ how }) => how,
    "withdraw-stray": ({ area }) =>
      suggestCommand(
        { en: "If the area was published only as a trial", ja: "試しに掲載した区域であれば" },
        `withdraw ${area} --reason TEXT`,
      ),
    "decide-again": ({ area }) => ({
      en: `If there is none, decide whether the area is withdrawn: "gencho withdraw ${area} --reason TEXT${flags}", or the same with --undo.`,
      ja: `控えがなければ、「gencho withdraw ${area} --reason 理由${flags}」で掲載を終了するか、--undo を付けて再開してください。`,
    }),
    "second-place": {
      en: "gencho tries again after the next change. You can choose another place on the desk's backup page (控え).",
      ja: "次の作業のときに、もう一度コピーします。保存先は、作業画面の「控え」で変えられます。",
    },
    "sign-in": ({ command }) => ({
      en: `Renew it with "${command}", and try again.`,
      ja: `「${command}」でサインインし直してから、もう一度お試しください。`,
    }),
    "new-keys": ({ command }) => ({
      en: `Renew it in your usual way, or enter new keys with "${command}", and try again.`,
      ja: `いつもの方法でサインインし直すか、「${command}」で新しいアクセスキーを登録してから、もう一度お試しください。`,
    }),
    "update-gencho": { en: "gencho needs updating.", ja: "genchoを新しい版に更新する必要があります。" },
    "until-updated": ({ by }) => WORKAROUNDS_UNTIL_GENCHO_UPDATE[by],
    keeper: ({ how }) => how,
    particulars: ({ how }) => how,
    "give-option": ({ how }) => how,
  };
}
