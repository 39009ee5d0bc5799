import { basename } from "node:path";
import { CHANGE_CAUSES, type ChangeCause } from "../../adjust/causes.ts";
import { isInDoubt } from "../../adjust/holds/hold.ts";
import { onLines, verbatim } from "../../core/language.ts";
import { present } from "../../core/lists.ts";
import { FieldRefusal } from "../../core/refusal.ts";
import { parseMonthRange } from "../../input/dates.ts";
import { approveMonths } from "../../operations/decisions/approve.ts";
import { correctMonths } from "../../operations/decisions/correct.ts";
import { type DecisionRequest } from "../../operations/decisions/decide.ts";
import { runBothJobs } from "../../operations/run.ts";
import { bundleSite, describeBundle } from "../../operations/site/bundle.ts";
import { withdrawArea } from "../../operations/site/withdraw.ts";
import { readStatus } from "../../operations/status/status.ts";
import { type Action } from "../desk.ts";
import { type Submission } from "../submission.ts";

// The month's work: fetching, running, approving, correcting, withdrawing.

const PUBLISHED = { says: "お知らせを掲載しました。" };

/** These forms carry a fingerprint of the very figures that they showed, which is finer than any subject. */
const BY_FINGERPRINT = [] as const;

function running(title: string, fetches: boolean): Action {
  return {
    title,
    // Only the button that does not fetch stands beside the prices that it will publish.
    restsOn: fetches ? [] : ["company", "tariffs", "figures"],
    async perform(_, workspace, desk) {
      const { recorded, failures } = await runBothJobs(workspace, {
        fetch: fetches ? desk.options.sources : undefined,
        allowRevised: false,
      });
      const held = (await readStatus(workspace, {})).areas.flatMap((area) => area.held);
      const doubtful = held.filter(isInDoubt).length;
      const news = present(
        held.length > doubtful && `${held.length - doubtful}件が、承認待ちです。`,
        doubtful > 0 && `${doubtful}件に、確認が必要です。`,
        recorded > 0 && `${recorded}件の料金を確定しました。`,
      ).join("");
      if (news || failures.length > 0)
        return { to: "/", message: news, onTheSite: recorded > 0 ? PUBLISHED : {}, failures };
      if (!fetches) return { to: "/", onTheSite: { says: "サイトは最新の状態です。" } };
      return {
        to: "/",
        message: "新しく計算できる月はありませんでした。貿易統計は、毎月26～30日ごろに公表されます。",
        onTheSite: {},
      };
    },
  };
}

function withdrawing(what: "終了" | "再開"): Action {
  return {
    title: `掲載を${what}しています`,
    restsOn: ["notices"],
    async perform(form, workspace, desk) {
      const why = what === "終了" ? { reason: form.words("reason") } : ({ reason: "", undoes: true } as const);
      if (what === "終了" && !form.text("checked"))
        throw new FieldRefusal(
          "checked",
          verbatim("過去のお知らせも見えなくなります。よろしければ、チェックを入れてください。"),
        );
      const { name, failures } = await withdrawArea(workspace, form.text("area"), { ...why, ...desk.sign(form) });
      return {
        to: `/areas/${form.text("area")}`,
        message: `${name}の掲載${what}を登録しました。`,
        onTheSite: { says: `サイトでも、掲載を${what}しました。` },
        failures,
      };
    },
  };
}

function scopeOf(form: Submission): Pick<DecisionRequest, "area" | "months" | "dryRun"> {
  const months = form.read("months", parseMonthRange, "月が正しくありません。");
  return { area: form.text("area") || undefined, months, dryRun: false };
}

function requireChecked(form: Submission): void {
  if (form.text("doubtful") && !form.text("checked"))
    throw new FieldRefusal("checked", verbatim("数値が正しいことを確かめてから、チェックを入れてください。"));
}

export function changeCausesIn(text = ""): ChangeCause[] | undefined {
  const causes = CHANGE_CAUSES.filter((cause) => text.split(",").includes(cause));
  return causes.length > 0 ? causes : undefined;
}

export const MONTH_ACTIONS = {
  run: running("計算して掲載しています", false),
  fetch: running("貿易統計を取得して、計算しています", true),
  approve: {
    title: "承認して掲載しています",
    restsOn: BY_FINGERPRINT,
    async perform(form, workspace, desk) {
      requireChecked(form);
      const seen = { expect: form.text("fingerprints").split(","), expectedOnly: true };
      const request = { ...scopeOf(form), ...seen, signature: desk.sign(form), allowRevised: false };
      const { decisions, failures } = await approveMonths(workspace, request);
      return { message: `${decisions.length}件を承認しました。`, onTheSite: PUBLISHED, failures };
    },
  },
  correct: {
    title: "訂正を掲載しています",
    restsOn: BY_FINGERPRINT,
    async perform(form, workspace, desk) {
      requireChecked(form);
      const reason = form.words("reason");
      const causes = changeCausesIn(form.text("causes"));
      const expect = form.words("fingerprint");
      const request = { ...scopeOf(form), causes, reason, expect, signature: desk.sign(form) };
      const { decisions, failures } = await correctMonths(workspace, request);
      return {
        to: "/",
        message: `${decisions.length}件の新しい金額を確定しました。`,
        onTheSite: { says: "お知らせを、新しい版に差し替えました。" },
        failures,
      };
    },
  },
  withdraw: withdrawing("終了"),
  reinstate: withdrawing("再開"),

  bundle: {
    title: "ホームページ掲載用ファイルを作っています",
    restsOn: [],
    async perform(form, workspace) {
      const bundle = await bundleSite(workspace, { all: form.text("all") !== "" });
      if (bundle.file === null) return { message: describeBundle(bundle), onTheSite: {} };
      const saving = verbatim(
        "「ダウンロード」フォルダーに保存します。ホームページのご担当者に、次の説明と一緒に渡してください。",
      );
      return {
        message: onLines(saving, describeBundle(bundle)),
        onTheSite: {},
        download: `/files/bundles/${basename(bundle.file)}`,
      };
    },
  },
} satisfies Record<string, Action>;
