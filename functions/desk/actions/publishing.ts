import { basename } from "node:path";
import { CORRECTION_CAUSES, type CorrectionCause } from "../../adjust/decision-causes.ts";
import { hasDoubtfulHold } from "../../adjust/holds/hold.ts";
import { keepTruthy } from "../../core/lists.ts";
import { joinLines, keepUntranslated } from "../../core/localization.ts";
import { InputFieldRefusal } from "../../core/refusal.ts";
import { parseMonthRange } from "../../input/dates.ts";
import { approveHeldMonths } from "../../operations/decisions/approve.ts";
import { type ApproveOrCorrectRequest } from "../../operations/decisions/approve-or-correct.ts";
import { correctPublishedMonths } from "../../operations/decisions/correct.ts";
import { runAdjustAndPublishJobs } from "../../operations/run.ts";
import { createSiteBundle, describeBundleUploadSteps } from "../../operations/site/bundle.ts";
import { withdrawOrReinstateAreaNotices } from "../../operations/site/withdraw.ts";
import { readWorkspaceStatus } from "../../operations/status/status.ts";
import { type FormSubmission } from "../form-submission.ts";
import { type DeskFormAction } from "../session.ts";

// The desk's actions for the monthly routine: fetching statistics, running, approving, correcting, withdrawing an area
// and making the site bundle.

const PUBLISHED_CONFIRMATION = { successMessage: "お知らせを掲載しました。" };

/**
 * The empty `dependsOn` of the approval and correction forms. Those forms carry a fingerprint of the exact figures that
 * they showed, which is a finer check than the state hashes.
 */
const NO_STALE_FORM_CHECKS = [] as const;

export const PUBLISHING_FORM_ACTIONS = {
  run: createPriceAndPublishAction("計算して掲載しています", false),
  fetch: createPriceAndPublishAction("貿易統計を取得して、計算しています", true),
  approve: {
    title: "承認して掲載しています",
    dependsOn: NO_STALE_FORM_CHECKS,
    async perform(form, workspace, desk) {
      requireDoubtsConfirmed(form);
      const expectedFigures = { expect: form.getText("fingerprints").split(","), expectedOnly: true };
      const request = {
        ...parseDecisionScope(form),
        ...expectedFigures,
        signature: desk.recordFormAuthor(form),
        allowRevised: false,
      };
      const { decisions, failures } = await approveHeldMonths(workspace, request);
      return { message: `${decisions.length}件を承認しました。`, onTheSite: PUBLISHED_CONFIRMATION, failures };
    },
  },
  correct: {
    title: "訂正を掲載しています",
    dependsOn: NO_STALE_FORM_CHECKS,
    async perform(form, workspace, desk) {
      requireDoubtsConfirmed(form);
      const reason = form.requireText("reason");
      const causes = parseChangeCauses(form.getText("causes"));
      const expect = form.requireText("fingerprint");
      const request = { ...parseDecisionScope(form), causes, reason, expect, signature: desk.recordFormAuthor(form) };
      const { decisions, failures } = await correctPublishedMonths(workspace, request);
      return {
        to: "/",
        message: `${decisions.length}件の新しい金額を確定しました。`,
        onTheSite: { successMessage: "お知らせを、新しい版に差し替えました。" },
        failures,
      };
    },
  },
  withdraw: createWithdrawOrReinstateAction("終了"),
  reinstate: createWithdrawOrReinstateAction("再開"),
  /** Makes the site bundle, the zip of the site's files that is handed to the web host. */
  bundle: {
    title: "ホームページ掲載用ファイルを作っています",
    dependsOn: [],
    async perform(form, workspace) {
      const bundle = await createSiteBundle(workspace, { all: form.getText("all") !== "" });
      if (bundle.file === null) return { message: describeBundleUploadSteps(bundle), onTheSite: {} };
      const downloadMessage = keepUntranslated(
        "「ダウンロード」フォルダーに保存します。ホームページのご担当者に、次の説明と一緒に渡してください。",
      );
      return {
        message: joinLines(downloadMessage, describeBundleUploadSteps(bundle)),
        onTheSite: {},
        download: `/files/bundles/${basename(bundle.file)}`,
      };
    },
  },
} satisfies Record<string, DeskFormAction>;

function createPriceAndPublishAction(title: string, fetchesStatistics: boolean): DeskFormAction {
  return {
    title,
    // Only the button that does not fetch is shown beside the prices that it will publish, so only its page can be
    // stale.
    dependsOn: fetchesStatistics ? [] : ["company", "tariffs", "figures"],
    async perform(_, workspace, desk) {
      const { recorded, failures } = await runAdjustAndPublishJobs(workspace, {
        fetch: fetchesStatistics ? desk.options.sources : undefined,
        allowRevised: false,
      });
      const held = (await readWorkspaceStatus(workspace, {})).areas.flatMap((area) => area.held);
      const doubtfulCount = held.filter(hasDoubtfulHold).length;
      const summary = keepTruthy(
        held.length > doubtfulCount && `${held.length - doubtfulCount}件が、承認待ちです。`,
        doubtfulCount > 0 && `${doubtfulCount}件に、確認が必要です。`,
        recorded > 0 && `${recorded}件の料金を確定しました。`,
      ).join("");
      if (summary || failures.length > 0)
        return { to: "/", message: summary, onTheSite: recorded > 0 ? PUBLISHED_CONFIRMATION : {}, failures };
      if (!fetchesStatistics) return { to: "/", onTheSite: { successMessage: "サイトは最新の状態です。" } };
      return {
        to: "/",
        message: "新しく計算できる月はありませんでした。貿易統計は、毎月26～30日ごろに公表されます。",
        onTheSite: {},
      };
    },
  };
}

/** Creates the action that withdraws an area (`verb` is "終了") or reinstates it ("再開"). */
function createWithdrawOrReinstateAction(verb: "終了" | "再開"): DeskFormAction {
  return {
    title: `掲載を${verb}しています`,
    dependsOn: ["notices"],
    async perform(form, workspace, desk) {
      const withdrawal =
        verb === "終了" ? { reason: form.requireText("reason") } : ({ reason: "", undoes: true } as const);
      if (verb === "終了" && !form.getText("checked"))
        throw new InputFieldRefusal(
          "checked",
          keepUntranslated("過去のお知らせも見えなくなります。よろしければ、チェックを入れてください。"),
        );
      const { name, failures } = await withdrawOrReinstateAreaNotices(workspace, form.getText("area"), {
        ...withdrawal,
        ...desk.recordFormAuthor(form),
      });
      return {
        to: `/areas/${form.getText("area")}`,
        message: `${name}の掲載${verb}を登録しました。`,
        onTheSite: { successMessage: `サイトでも、掲載を${verb}しました。` },
        failures,
      };
    },
  };
}

/** Reads which area and months an approval or a correction covers. An empty area means all areas. */
function parseDecisionScope(form: FormSubmission): Pick<ApproveOrCorrectRequest, "area" | "months" | "dryRun"> {
  const months = form.parseField("months", parseMonthRange, "月が正しくありません。");
  return { area: form.getText("area") || undefined, months, dryRun: false };
}

/** Throws if the form has figures in doubt and the clerk has not ticked the box that says she has checked them. */
function requireDoubtsConfirmed(form: FormSubmission): void {
  if (form.getText("doubtful") && !form.getText("checked"))
    throw new InputFieldRefusal(
      "checked",
      keepUntranslated("数値が正しいことを確かめてから、チェックを入れてください。"),
    );
}

/**
 * Parses a comma-separated list of the causes of a change. Ignores unknown names, and returns undefined if none is
 * left.
 */
export function parseChangeCauses(text = ""): CorrectionCause[] | undefined {
  const causes = CORRECTION_CAUSES.filter((cause) => text.split(",").includes(cause));
  return causes.length > 0 ? causes : undefined;
}
