import { type AreaAndMonth, toRemedyMonthAndAreaArguments } from "../../adjust/grouped-messages.ts";
import { type Task } from "../../adjust/tasks/task.ts";
import { keepTruthy, listDistinct } from "../../core/lists.ts";
import { describeRemedy, joinLines, joinSentences, keepUntranslated, type Message } from "../../core/localization.ts";
import { formatMeterMonth } from "../../notice/japanese-format.ts";
import { REMOVED_VERSION_NOT_RESTORED_MESSAGE } from "../../operations/areas/area-messages.ts";
import { type ChangeKind, type ChangeRequestOfKind } from "../../operations/changes/change-request.ts";
import { type ChangePlanOfKind, type ChangeResult } from "../../operations/changes/plan-and-apply.ts";
import { describeRetraction } from "../../operations/imports/retract.ts";
import { type WithdrawalDetails } from "../../operations/site/withdraw.ts";
import { type FormActionResult } from "../jobs.ts";
import { buildCorrectionPageUrl, NEEDS_DEPLOYMENT_MESSAGE } from "../message-formatter.ts";

// Tells the clerk what an applied change did, and chooses the page that she sees next.

interface AppliedChangeFeedback {
  /** The page to show next. Default: the page that the form was on. */
  to?: string;
  /** What was recorded or saved. */
  done: string | Message;
  /** What became of it on the site. This is said only if the site is up to date. */
  onTheSite?: string;
}

type AppliedChangeFeedbackBuilders = {
  [Kind in ChangeKind]: (
    plan: ChangePlanOfKind<Kind>,
    request: ChangeRequestOfKind<Kind>,
    tasks: readonly Task[],
  ) => AppliedChangeFeedback;
};

const NOTICES_PUBLISHED_MESSAGE = "お知らせを掲載しました。";

const APPLIED_CHANGE_FEEDBACK_BUILDERS: AppliedChangeFeedbackBuilders = {
  publish: ({ priceChanges: { length } }) =>
    length > 0
      ? { to: "/", done: `${length}件の料金を確定しました。`, onTheSite: NOTICES_PUBLISHED_MESSAGE }
      : { to: "/", done: "", onTheSite: "サイトは最新の状態です。" },
  approve: ({ details }) => ({
    done: `${details.months.length}件を承認しました。`,
    onTheSite: NOTICES_PUBLISHED_MESSAGE,
  }),
  "send-back": ({ subject }) => ({ done: `${subject.ja}を、料金のご担当者に差し戻しました。` }),
  "ask-again": ({ subject }) => ({ done: `${subject.ja}の承認を、もう一度依頼しました。` }),
  correct: ({ details }) => ({
    to: "/",
    done: `${details.months.length}件の新しい金額を確定しました。`,
    onTheSite: "お知らせを、新しい版に差し替えました。",
  }),
  "let-stand": ({ subject }) => ({ to: "/", done: `${subject.ja}は、掲載した金額のままにしました。` }),
  import: ({ details }) => ({ to: "/", done: joinLines(...details.files.map(({ summary }) => summary)) }),
  retract: ({ details }) => ({ to: "/", done: describeRetraction(details, true) }),
  "import-areas": buildAreaSheetImportFeedback,
  "end-area": ({ details: { area, name } }, { month }) => ({
    to: `/areas/${area}`,
    done: month
      ? `${name}は、${formatMeterMonth(month)}で供給を終了します。`
      : `${name}の供給の終了を、取り消しました。${REMOVED_VERSION_NOT_RESTORED_MESSAGE.ja}`,
  }),
  "remove-area": ({ subject }) => ({ to: "/", done: `${subject.ja}を削除しました。` }),
  "change-tax": ({ subject, priceChanges }, _, tasks) =>
    continueToCorrection(`${subject.ja}を登録しました。`, priceChanges, [], tasks),
  withdraw: ({ details }) => buildAreaWithdrawalFeedback(details, "終了"),
  reinstate: ({ details }) => buildAreaWithdrawalFeedback(details, "再開"),
  "edit-company": (_, { remark }) => ({
    done: remark
      ? `${formatMeterMonth(remark.month)}の一言を${remark.text ? "保存" : "削除"}しました。`
      : "会社情報を保存しました。",
  }),
  "revert-tariffs": ({ subject }) => ({ to: "/", done: `${subject.ja}を、前の内容に戻しました。` }),
  push: ({ subject }) => ({ done: `${subject.ja}を反映しました。` }),
  restore: ({ details }, { project }) => ({
    to: "/",
    done: keepTruthy(
      project ? "引き継ぎました。以前のフォルダーは、もう使いません。" : "控えから戻しました。",
      details.tariffs.status === "left" && "料金表と会社情報は、今のままです。",
    ).join(""),
  }),
};

const SITE_NOT_UPDATED_MESSAGE = joinSentences(
  keepUntranslated(
    "サイトを更新できていません。お客さま向けのページは、一部または全部が前のままです。原因を解消してください。その後、",
  ),
  describeRemedy("run"),
);

export function buildAppliedChangeFormResult<Kind extends ChangeKind>(
  request: ChangeRequestOfKind<Kind> & { kind: Kind },
  { plan, tasks, failures, isSiteBehind, needsDeployment }: ChangeResult<Kind>,
): FormActionResult {
  const { to, done, onTheSite } = APPLIED_CHANGE_FEEDBACK_BUILDERS[request.kind as Kind](plan, request, tasks ?? []);
  const sentences = keepTruthy(done, !isSiteBehind && onTheSite, needsDeployment && NEEDS_DEPLOYMENT_MESSAGE);
  return {
    to,
    message: joinSentences(...sentences.map((each) => (typeof each === "string" ? keepUntranslated(each) : each))),
    failures: keepTruthy(...failures, isSiteBehind && SITE_NOT_UPDATED_MESSAGE),
    taskHeadings: tasks?.map(({ heading }) => heading.ja),
  };
}

function buildAreaWithdrawalFeedback({ area, name }: WithdrawalDetails, verb: "終了" | "再開"): AppliedChangeFeedback {
  return {
    to: `/areas/${area}`,
    done: `${name}の掲載${verb}を登録しました。`,
    onTheSite: `サイトでも、掲載を${verb}しました。`,
  };
}

function buildAreaSheetImportFeedback(
  { details, priceChanges }: ChangePlanOfKind<"import-areas">,
  { mend, mendLater }: ChangeRequestOfKind<"import-areas">,
  tasks: readonly Task[],
): AppliedChangeFeedback {
  const changed = details.areas.filter(({ status }) => status !== "unchanged");
  // These are the first months of later versions that have the same mistake, if the clerk chose not to mend them too.
  const unmendedVersions = mendLater ? [] : listDistinct(changed.flatMap(({ inherited }) => inherited));
  const done = keepTruthy(
    `${changed.length}区域の料金表を反映しました。`,
    unmendedVersions.length > 0 && `${unmendedVersions.map(formatMeterMonth).join("、")}からの料金は、直していません。`,
  ).join("");
  // Words that change with a tariff change were right when published, so only a mend leads to correcting them.
  return continueToCorrection(done, priceChanges, mend ? details.reworded : [], tasks);
}

/** If a change has reached published notices, the clerk goes straight on to their correction. */
function continueToCorrection(
  done: string,
  priceChanges: readonly AreaAndMonth[],
  reworded: readonly AreaAndMonth[],
  tasks: readonly Task[],
): AppliedChangeFeedback {
  const changedMonths = new Set(priceChanges.map(({ area, month }) => `${area} ${month}`));
  const isChanged = ({ area, month }: AreaAndMonth): boolean => changedMonths.has(`${area} ${month}`);
  const corrections = tasks.filter(({ code, subjects }) => code === "correct" && subjects.some(isChanged));
  const months = [...corrections.flatMap(({ subjects }) => subjects).filter(isChanged), ...reworded];
  if (months.length === 0) return { to: "/", done };
  const includesWording = reworded.length > 0;
  const causes = listDistinct(
    keepTruthy(...corrections.flatMap(({ cause }) => cause.split(",")), includesWording && "wording"),
  );
  const next =
    corrections.length > 0
      ? "続けて、掲載済みのお知らせを訂正してください。"
      : "続けて、掲載済みのお知らせの記載も訂正できます。";
  return {
    to: buildCorrectionPageUrl({ ...toRemedyMonthAndAreaArguments(months), causes, includesWording }),
    done: done + next,
  };
}
