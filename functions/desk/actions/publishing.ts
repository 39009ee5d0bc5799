import { basename } from "node:path";
import { keepTruthy } from "../../core/lists.ts";
import { joinLines, keepUntranslated } from "../../core/localization.ts";
import { fetchStatistics } from "../../operations/run.ts";
import {
  assertSiteBundleIsNext,
  createSiteBundleForDownload,
  describeBundleUploadSteps,
  recordSiteBundleDownload,
} from "../../operations/site/bundle.ts";
import { type DeskFormAction } from "../desk.ts";

// The desk's actions at the two ends of the monthly routine: fetching the statistics, and making the site bundle.

/** Begins the name under which a browser saves a site bundle. */
export const SITE_BUNDLE_NAME_PREFIX = "ホームページ掲載用ファイル-";

export const PUBLISHING_FORM_ACTIONS = {
  /** Only fetches. The first page then shows the prices that can be published. */
  fetch: {
    title: "貿易統計を取得しています",
    permission: "fetch",
    async perform(_, workspace, desk) {
      const { hasNewStatistics, failure } = await fetchStatistics(workspace, desk.platform.sources);
      const nothingNew = failure ? undefined : "新しい貿易統計はありませんでした。毎月26～30日ごろに公表されます。";
      return {
        to: "/",
        message: hasNewStatistics ? "貿易統計を取得しました。" : nothingNew,
        failures: keepTruthy(failure),
      };
    },
  },
  /** Makes the site bundle, the zip of the site's files that is handed to the web host. */
  bundle: {
    title: "ホームページ掲載用ファイルを作っています",
    permission: "use-folders",
    async perform(form, workspace, desk) {
      const { bundle, bytes, receipt } = await createSiteBundleForDownload(workspace, form.getText("all") !== "");
      if (bundle.file === null) return { message: describeBundleUploadSteps(bundle) };
      const downloadMessage = keepUntranslated(
        "「ダウンロード」フォルダーに保存します。ホームページのご担当者に、次の説明と一緒に渡してください。",
      );
      return {
        message: joinLines(downloadMessage, describeBundleUploadSteps(bundle)),
        download: {
          fileId: await desk.storeDownload({ name: SITE_BUNDLE_NAME_PREFIX + basename(bundle.file), bytes }),
          receipt,
        },
      };
    },
    beforeDownload: assertSiteBundleIsNext,
    afterDownload: (workspace, receipt, { bytes }) => recordSiteBundleDownload(workspace, receipt, bytes),
  },
} satisfies Record<string, DeskFormAction>;
