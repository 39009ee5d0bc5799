import { expect, test } from "vitest";
import { DESK_FORM_ACTIONS } from "../../functions/desk/actions/actions.ts";
import { changeRequestSchema } from "../../functions/operations/changes/change-request.ts";
import { setUpDeskBrowser } from "../support/desk-browser.ts";
import { clickAndSettle, createCompanyForTour, listTourStops, playTourStop } from "../support/desk-tour.ts";
import { listBackupItemLines } from "../support/ledger.ts";

const openDeskInBrowser = setUpDeskBrowser();

/** Matches each way in which a page says that a change has not been made. */
const NOT_YET_DONE_PATTERN = /まだ(取り込んで|反映して|何も変更して|何も戻して)いません|表示できません/;

async function listAppliedKinds(company) {
  const items = listBackupItemLines((await company.say("export")).out).map((line) => JSON.parse(line));
  return items.filter(({ pk }) => pk === "CHANGES").map(({ body }) => body.kind);
}

test("every form can be sent twice, reloaded and gone back to: its change happens once, and no page denies it", async () => {
  const company = await createCompanyForTour();
  const clerk = await openDeskInBrowser(company);
  const { page, text } = clerk;
  const postedActions = new Set();
  const downloads = [];
  page.on("download", (download) => downloads.push(download.suggestedFilename()));
  // The first click of a double click is answered in full, and the browser throws that answer away.
  const submitTwice = async (button) => {
    const action = await button.evaluate(async ({ form }) => {
      await (await fetch(form.getAttribute("action"), { method: "POST", body: new FormData(form) })).text();
      return form.getAttribute("action");
    });
    postedActions.add(action.slice("/do/".length));
    await clickAndSettle(page, button);
  };

  const expectedKinds = await listAppliedKinds(company);
  const stops = listTourStops(company);
  for (const stop of stops) {
    await playTourStop(clerk, stop, submitTwice);
    const result = await text();
    await page.reload();
    const reloaded = await text();
    await page.goBack();
    const earlierPage = await text();
    if (stop.change) expectedKinds.push(stop.change);
    expect(await listAppliedKinds(company), `${stop.button}: ${result}`).toEqual(expectedKinds);
    expect(reloaded, stop.button).toBe(result);
    if (stop.finishes) expect(result + earlierPage).toMatch(new RegExp(`(${stop.finishes}\\s+済み.*){2}`, "s"));
    if (!stop.change) continue;
    expect(result + earlierPage, stop.button).not.toMatch(NOT_YET_DONE_PATTERN);
    if (/^\/(plan|correct|let-stand|withdraw)/.test(new URL(page.url()).pathname))
      expect(earlierPage, stop.button).toContain("すでに反映しました");
  }

  expect(downloads).toEqual(["ホームページ掲載用ファイル-0001-2026-12-20-all.zip", "台帳の控え-2026-12-20.jsonl"]);
  // A new action or kind of change fails here until the tour has a stop for it. Only the command line can push.
  expect([...postedActions].sort()).toEqual(Object.keys(DESK_FORM_ACTIONS).sort());
  const everyKind = changeRequestSchema.options.map(({ shape }) => shape.kind.value);
  expect(everyKind.filter((kind) => !stops.some(({ change }) => change === kind))).toEqual(["push"]);
});
