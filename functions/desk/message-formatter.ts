import { basename, dirname, extname, sep } from "node:path";
import { isMonth } from "../core/calendar.ts";
import { formatAsPercent } from "../core/decimal.ts";
import { keepUntranslated, type Message, resolveMessage } from "../core/localization.ts";
import { catchRefusal, Refusal } from "../core/refusal.ts";
import { type FileLocation, lookUpRemedyWording, type RemedyWordingTable } from "../core/remedy.ts";
import { isPathInsideFolder } from "../input/paths.ts";
import { MAX_YAML_BYTES } from "../input/yaml/read.ts";
import { formatMeterMonth } from "../notice/japanese-format.ts";
import { type Permission } from "../operations/permissions.ts";
import { type Workspace } from "../operations/workspace.ts";
import { areaIdFromPath, parseAreaName } from "../tariff/area.ts";
import {
  COMPANY_FILE_NAME,
  FUEL_PRICE_FILE_NAMES,
  NATIONAL_FILE_NAME,
  readTariffFile,
  SERIES_FILE_NAME,
  type TariffFileSource,
} from "../tariff/folder/tariff-source.ts";
// Formats messages for the clerk, who has no terminal. A remedy becomes a Japanese sentence and a button, and a file's
// location becomes a name that she knows.

/** Says that a change reaches the stack only once an engineer deploys it. */
export const NEEDS_DEPLOYMENT_MESSAGE =
  "AWSで使われるのは、反映（デプロイ）の後です。システムのご担当者に依頼してください。";

export interface RemedyButton {
  label: string;
  /**
   * The page that the button opens. Absent for the button that downloads the whole message, worded for the command
   * line, for an engineer to act on.
   */
  href?: string;
  /** What the page is for, if only some people may do that. */
  permission?: Permission;
}

interface DeskRemedyAdvice {
  text?: string;
  button?: RemedyButton;
}

const OPEN_HOME_BUTTON = { label: "今月の作業を開く", href: "/" };
const ENTER_CORRECT_FIGURE_BUTTON: RemedyButton = {
  label: "正しい値を入力する",
  href: "/import",
  permission: "import",
};
const OPEN_IMPORT_PAGE_BUTTON: RemedyButton = { label: "取り込みの画面を開く", href: "/import", permission: "import" };
const OPEN_TARIFFS_PAGE_BUTTON = { label: "料金表の画面を開く", href: "/tariffs" };
const BACKDATE_BUTTON: RemedyButton = {
  label: "改定を入れ忘れていた",
  href: "/tariffs/forgotten",
  permission: "edit-areas",
};
const MOVE_TARIFF_START_MONTH_BUTTON: RemedyButton = {
  label: "改定が始まる月を間違えた",
  href: "/tariffs/move",
  permission: "edit-areas",
};
const MEND_TARIFF_VERSION_ADVICE =
  "直すときは、「料金表」の画面の「登録済みの料金の誤りを直す」で、その期間を選びます。";
const RESTORE_BACKUP_BUTTON: RemedyButton = { label: "控えから戻す", href: "/restore", permission: "restore" };
const RECOVER_MISSING_FILES_BUTTON: RemedyButton = {
  label: "なくなったものを元に戻す",
  href: "/restore#vanished",
  permission: "use-folders",
};
const SAVE_ENGINEER_REPORT_BUTTON = { label: "システムのご担当者に渡す内容を保存する" };
const RELOAD_TO_CONTINUE_MESSAGE = "その後、この画面を開き直せば、そのまま続けられます。";

/** The sentence and the button that the desk shows for each kind of remedy. */
const DESK_ADVICE_BY_REMEDY: RemedyWordingTable<DeskRemedyAdvice> = {
  run: { text: "「今月の作業」の画面で、「計算して掲載する」を押してください。", button: OPEN_HOME_BUTTON },
  "run-first": { text: "先に、「今月の作業」の画面で計算して掲載してください。", button: OPEN_HOME_BUTTON },
  status: { text: "「今月の作業」の画面で確認してください。", button: OPEN_HOME_BUTTON },
  check: { button: OPEN_TARIFFS_PAGE_BUTTON },
  calc: { text: "区域名を押すと、理由を確認できます。" },
  deploy: { text: NEEDS_DEPLOYMENT_MESSAGE },
  pull: { button: SAVE_ENGINEER_REPORT_BUTTON },
  push: { text: "反映するかどうかは、システムのご担当者に確認してください。", button: SAVE_ENGINEER_REPORT_BUTTON },
  fetch: { text: "公表されたら、貿易統計を取得するか、平均価格を入力してください。", button: OPEN_IMPORT_PAGE_BUTTON },
  "fetch-year": {
    text: "「貿易統計を取得する」を押すか、そのファイルを取り込んでください。",
    button: OPEN_IMPORT_PAGE_BUTTON,
  },
  "fetch-later": {
    text: "ブラウザーでダウンロードしたファイルを取り込めば、作業を続けられます。一時的な不具合であれば、時間をおくと取得できます。",
    button: { label: "ダウンロードの手順を見る", href: "/import/by-hand", permission: "import" },
  },
  "import-figure": { text: "誤りがあれば、正しい値を入力し直してください。", button: ENTER_CORRECT_FIGURE_BUTTON },
  "import-subsidy": {
    text: "国の発表を確認して、支援額を入力してください。支援がない月は、0と入力します。支援のない状態が続くときは、「その月以降ずっと」を選べます。",
    button: { label: "支援額を入力する", href: "/import#subsidy", permission: "import" },
  },
  "import-series": { button: { label: "値を入力する", href: "/import#series", permission: "import" } },
  "import-announced": { text: "公表された平均価格があれば、入力してください。", button: ENTER_CORRECT_FIGURE_BUTTON },
  "date-the-file": { text: "「統計の公表日」に、そのファイルが公表された日を入力して、取り込んでください。" },
  "replace-revised": ({ by }) => ({
    text:
      by === "averages"
        ? "当時公表された平均価格を入力してください。"
        : "当時の9桁速報を、公表日を入力して取り込んでください。",
    button: OPEN_IMPORT_PAGE_BUTTON,
  }),
  "retract-or-confirm": {
    text: "予測の値であれば、取り消すか、正しい値を入力し直してください。公表された値であれば、その日以降に、もう一度入力してください（同じ値でも必要です）。",
    button: { label: "入力した値を取り消す", href: "/import#entered", permission: "retract" },
  },
  approve: ({ area, month }) => ({ button: { label: "金額を確認する", href: `/areas/${area}/${month}` } }),
  "review-holds": { button: OPEN_HOME_BUTTON },
  "review-correction": (scope) => ({ button: { label: "訂正の内容を確認する", href: buildCorrectionPageUrl(scope) } }),
  "let-stand": ({ area, months, task }) => ({
    button: {
      label: "掲載した金額のままにする",
      href: `/let-stand?${new URLSearchParams({ ...(area && { area }), months, task })}`,
      permission: "let-stand",
    },
  }),
  correct: { text: "掲載済みの金額が変わる場合は、「今月の作業」の画面から訂正します。", button: OPEN_HOME_BUTTON },
  "revise-instead": {
    text: "掲載済みの料金の誤りや、改定の入れ忘れであれば、訂正します。これからの改定であれば、修正した数字を元に戻してから、改定として取り込んでください。",
    button: OPEN_TARIFFS_PAGE_BUTTON,
  },
  backdate: {
    text: "本当にその月からの改定であれば、「改定を入れ忘れていた」から進み、掲載済みの月を訂正します。",
    button: BACKDATE_BUTTON,
  },
  "insert-version": {
    text: "その料金を残したまま、前に改定を入れるときは、「改定を入れ忘れていた」から進みます。",
    button: BACKDATE_BUTTON,
  },
  "move-published": {
    text: "掲載済みの月にかかる改定の月を変えるときは、「改定が始まる月を間違えた」から進み、掲載済みの月を訂正します。",
    button: MOVE_TARIFF_START_MONTH_BUTTON,
  },
  "move-past-version": {
    text: "その月を越えるときは、「改定を入れ忘れていた」で今の開始月を選び、改定前の料金を取り込んで、改定を取りやめます（「後の料金も一緒に直す」があれば、押します）。その後、正しい月で取り込み直してください。",
    button: BACKDATE_BUTTON,
  },
  "remove-and-add": {
    text: "それより後に始める区域であれば、「区域を間違えて登録した」で削除してから、登録し直してください。",
  },
  "name-areas": {
    text: "「改定が始まる月を間違えた」から進んで、区域を選んでください。",
    button: MOVE_TARIFF_START_MONTH_BUTTON,
  },
  "end-or-withdraw": {
    text: "区域の画面で、掲載済みの月の後で終える「供給を終了する」か、「過去の分も含めて、掲載を終了する」を使ってください。",
  },
  "change-tax": ({ rate, from }) => ({
    text: "消費税率の変更であれば、全区域の分をまとめて登録します。",
    button: {
      label: "消費税率が変わる",
      href: `/tariffs/tax?${new URLSearchParams({ rate: formatAsPercent(rate), ...(from && { from }) })}`,
      permission: "change-tax",
    },
  }),
  "correct-wording": {
    text: "反映した後に、区域の画面の「記載の訂正を確認する」から訂正できます。訂正しなくても、「次にすること」には残りません。",
  },
  "mend-period": { text: MEND_TARIFF_VERSION_ADVICE, button: OPEN_TARIFFS_PAGE_BUTTON },
  "begin-later": { text: "適用を始める検針月を、その月以降にしてください。" },
  "mend-instead": {
    text: "掲載済みの料金の誤りであれば、「料金表」の画面の「登録済みの料金の誤りを直す」から進みます。",
  },
  "end-instead": { text: "その場合は、区域の画面の「供給を終了する」を使ってください。" },
  "mend-later": { text: "一緒に直すには、「後の料金も一緒に直す」を押してください。" },
  "mend-earlier": {
    text: "それより前の期間（月ごとの値引きなど）を直すときは、「料金表」の画面の「登録済みの料金の誤りを直す」で、その期間を選びます。",
  },
  "mend-version": { text: MEND_TARIFF_VERSION_ADVICE },
  move: { text: "その月が誤りであれば、「適用を始める月を変更する」を押してください。" },
  "mend-a-figure": { text: "先に料金表を直すか、正しい値を入力してください。", button: OPEN_HOME_BUTTON },
  "remove-copy": ({ area }) => ({
    text: `${area} がOneDriveなどの作ったコピーであれば、承認せずに、掲載の対象から外してください。コピーの内容のほうが正しい場合は、元の区域の料金表も直します。`,
    button: { label: `${area} を掲載の対象から外す`, href: `/withdraw/${area}`, permission: "withdraw" },
  }),
  reinstate: ({ area }) => ({
    text: "先に、掲載を再開してください。",
    button: { label: "区域の画面を開く", href: `/areas/${area}` },
  }),
  "put-back-or-withdraw": {
    text: "料金表を元に戻してください。供給を終えた場合は、戻した後に、区域の画面で「供給を終了する」を押します。",
    button: RECOVER_MISSING_FILES_BUTTON,
  },
  "add-areas": { text: "先に、区域の一覧表を取り込んでください。", button: OPEN_HOME_BUTTON },
  "print-draft": { text: "掲載前の月は、そこから下書きを印刷できます。" },
  "bundle-all": { text: "不確かなときは、「印刷・ダウンロード」の画面で、サイト全体のファイルを作ってください。" },
  export: {
    text: "控えを保存して、保管してください。",
    button: { label: "控えを保存する", href: "/files/ledger.jsonl" },
  },
  restore: { text: "控えから戻してください。", button: RESTORE_BACKUP_BUTTON },
  "finish-restore": { text: "同じ控えを選んで、もう一度戻してください。", button: RESTORE_BACKUP_BUTTON },
  "enter-tariffs": {
    text: "掲載する前に、会社情報（承認の要否を含む）と料金表を、入力し直してください。",
    button: OPEN_TARIFFS_PAGE_BUTTON,
  },
  "name-company": {
    text: "先に、会社情報を入力して保存してください。",
    button: { label: "会社情報を入力する", href: "/tariffs#company", permission: "edit-company" },
  },
  "enter-company": { text: "会社情報を入力し直してください。", button: OPEN_TARIFFS_PAGE_BUTTON },
  "put-back": { text: "台帳に残っている内容で、元に戻せます。", button: RECOVER_MISSING_FILES_BUTTON },
  "follow-stack": {
    text: "そのつもりでなければ、先にAWSの内容に合わせてください。",
    button: { label: "AWSの内容に合わせる", href: "/restore#vanished" },
  },
  "newer-backup": { text: "より新しい控えがあれば、そこから戻してください。", button: RESTORE_BACKUP_BUTTON },
  "no-newer-backup": {
    text: "なければ、システムのご担当者に確認を依頼してください。",
    button: SAVE_ENGINEER_REPORT_BUTTON,
  },
  "withdraw-stray": ({ area }) => ({
    text: "試しに掲載した区域であれば、区域の画面で掲載を終了してください。",
    button: { label: "区域の画面を開く", href: `/areas/${area}` },
  }),
  "decide-again": ({ area }) => ({
    text: "なければ、区域の画面で、掲載の終了か再開を、もう一度行ってください。",
    button: { label: "区域の画面を開く", href: `/areas/${area}` },
  }),
  "second-place": {
    text: "次の作業のときに、もう一度コピーします。",
    button: { label: "保存先を確認する", href: "/restore#second-place" },
  },
  "keep-backup": { text: "このパソコンの中に、自動の控えを作りました。" },
  "mend-tariff": {
    text: "直すときは、一覧表を書き換えて、「料金表」の画面で取り込みます。",
    button: OPEN_TARIFFS_PAGE_BUTTON,
  },
  "sign-in": ({ command }) => ({
    text: `スタートメニューから「コマンドプロンプト」を開き、「${command}」と入力して、サインインし直してください。${RELOAD_TO_CONTINUE_MESSAGE}`,
  }),
  "new-keys": ({ command }) => ({
    text: `いつもの方法でサインインし直すか、AWSの管理者から新しいアクセスキーを受け取り、コマンドプロンプトで「${command}」と入力して登録してください。${RELOAD_TO_CONTINUE_MESSAGE}`,
  }),
  "update-gencho": { text: "genchoを新しい版に更新する必要があります。genchoの入手元に連絡してください。" },
  "until-updated": ({ by }) => ({
    text:
      by === "averages"
        ? "それまでは、卸元などが公表した平均価格を入力すれば、掲載できます。"
        : "それまでは、その月の輸入実績を「年月、燃料、数量、金額」の表にして、統計の公表日を入力して取り込めば、掲載できます。",
    button: OPEN_IMPORT_PAGE_BUTTON,
  }),
  particulars: { button: SAVE_ENGINEER_REPORT_BUTTON },
  "give-option": { text: "この画面の欄で指定してください。" },
  keeper: {
    text: "この画面からは直せないため、システムのご担当者に確認を依頼してください。",
    button: SAVE_ENGINEER_REPORT_BUTTON,
  },
};

/**
 * Builds the address of the page that previews a correction. `causes` selects the areas, and is used only if no area is
 * named.
 */
export function buildCorrectionPageUrl(scope: {
  area?: string;
  months: string;
  causes?: readonly string[];
  includesWording?: boolean;
}): string {
  const { area, months, causes = [], includesWording } = scope;
  const selection: Record<string, string> = area
    ? { area }
    : { causes: causes.join(), ...(includesWording && { wording: "yes" }) };
  return `/correct?${new URLSearchParams({ ...selection, months })}`;
}

/** Formats a message as the Japanese text that the clerk reads, with the buttons for its remedies. */
export function formatMessageForDesk(
  message: Message,
  workspace: Workspace,
): { text: string; buttons: RemedyButton[] } {
  const buttons = new Map<string, RemedyButton>();
  const { ja: text } = resolveMessage(message, {
    remedy(remedy) {
      const { text = "", button } = lookUpRemedyWording(DESK_ADVICE_BY_REMEDY, remedy);
      if (button) buttons.set(button.href ?? button.label, button);
      return keepUntranslated(text);
    },
    place: (location) => keepUntranslated(formatFileLocationForClerk(location, workspace)),
  });
  return { text, buttons: [...buttons.values()] };
}

const FILE_LABELS_JA = new Map([
  [COMPANY_FILE_NAME, "会社情報"],
  [NATIONAL_FILE_NAME, "あらかじめ登録された税率・支援額の表"],
  ...FUEL_PRICE_FILE_NAMES.map((table) => [basename(table), "あらかじめ登録された原料価格の表"] as const),
  [SERIES_FILE_NAME, "あらかじめ登録されたCP・為替などの表"],
]);

/**
 * Names a file by its purpose, such as an area's tariff or the ledger, because the clerk does not know gencho's paths.
 */
function formatFileLocationForClerk({ file, line }: FileLocation, { folders, storage }: Workspace): string {
  const isInside = (folder: string | undefined): boolean => folder !== undefined && isPathInsideFolder(folder, file);
  const source = storage.lastOpenedTariffs ?? folders;
  const hasNoFolder = basename(file) === file;
  if (/^https?:/.test(file)) return "取得先";
  if (basename(dirname(file)) === "areas" && /\.ya?ml$/i.test(file))
    return `${findAreaName(source, file) ?? areaIdFromPath(file)}の料金表`;
  const label = FILE_LABELS_JA.get(basename(file).replace(/\.yml$/, ".yaml"));
  if (label && (!hasNoFolder || line === undefined)) return label;
  if (isInside(source.own) && /\.(png|jpe?g)$/i.test(file)) return "ロゴ";
  if (isInside(storage.folder) && /^ledger(\.db)?$/.test(basename(file))) return "台帳";
  if (isInside(storage.localFolders?.site) && extname(file) !== "") return formatSiteFileLabel(file);
  if (isInside(storage.folder)) return "台帳の保存場所";
  if (isInside(source.own) || isInside(folders.packaged)) return "料金表の保存場所";
  // A bare file name is a file that the clerk uploaded, so she knows it by that name.
  if (hasNoFolder) return line === undefined ? file : `${file} ${line}行目`;
  const month = file.split("/").find(isMonth);
  return month ? `${formatMeterMonth(month)}のお知らせ` : "保存場所";
}

/** Names a file of the site by its month and its file name, which is the name that Excel shows in its title bar. */
function formatSiteFileLabel(file: string): string {
  const month = file.split(sep).findLast(isMonth);
  return `${month ? formatMeterMonth(month) : "サイト"}の「${basename(file)}」`;
}

/** Reads only the area's name from its file, so that a file with other faults can still be named. */
function findAreaName(source: TariffFileSource, path: string): string | undefined {
  const file = catchRefusal(() => readTariffFile(source, path, MAX_YAML_BYTES));
  return file instanceof Refusal ? undefined : parseAreaName(file);
}
