import { join } from "node:path";
import { expect, inject, onTestFinished, test } from "vitest";
import { DESK_PAGE_ROUTES } from "../../../functions/desk/app.ts";
import { createSitePreviewServer } from "../../../functions/operations/site/preview-server.ts";
import { setUpDeskBrowser } from "../../support/desk-browser.ts";
import { clickAndSettle, createCompanyForTour, listTourStops, playTourStop } from "../../support/desk-tour.ts";
import { listFilesRecursively } from "../../support/folders.ts";
import { listenOnFreePort } from "../../support/servers.ts";

const openDeskInBrowser = setUpDeskBrowser();
const PHONE_VIEWPORT = { width: 390, height: 844 };

/** Runs in the browser. It unfolds the page, and lists what sticks out and each figure in a table that is split. */
function listLayoutFaults() {
  for (const details of document.querySelectorAll("details")) details.open = true;
  const { scrollWidth, clientWidth } = document.documentElement;
  const faults = scrollWidth > clientWidth ? [`${scrollWidth} px wide`] : [];
  const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  while (texts.nextNode()) {
    const node = texts.currentNode;
    if (!node.parentElement.closest("td, th")) continue;
    for (const { 0: figure, index } of node.data.matchAll(/\d+[,.][\d,.]*\d|\d+(?=円)/g)) {
      const range = new Range();
      range.setStart(node, index);
      range.setEnd(node, index + figure.length);
      if (new Set([...range.getClientRects()].map(({ top }) => top)).size > 1) faults.push(`${figure} is split`);
    }
  }
  return faults;
}

const matchesRoute = (route, path) =>
  new RegExp(`^${route.replace(/\/:\w+\?/, "(/[^/]+)?").replace(/:\w+/g, "[^/]+")}$`).test(path);

test("no page of the desk or of the site scrolls sideways at 390 px, or splits a price", async () => {
  const company = await createCompanyForTour();
  const clerk = await openDeskInBrowser(company);
  const { page, desk } = clerk;
  await page.setViewportSize(PHONE_VIEWPORT);
  const faults = new Set();
  const visitedPaths = new Set();
  const links = new Set(["/trial/bill?area=102&plan=general&month=2027-02&usage=1234.5&back=1&otherUsage=8"]);
  const measurePage = async () => {
    const { pathname, origin } = new URL(page.url());
    for (const fault of await page.evaluate(listLayoutFaults))
      faults.add(`${pathname} ${await page.title()}: ${fault}`);
    await page.screenshot({
      fullPage: true,
    });
    if (origin !== desk.origin) return;
    visitedPaths.add(pathname);
    for (const href of await page
      .locator("a[href^='/']")
      .evaluateAll((all) => all.map((each) => each.getAttribute("href"))))
      if (!/^\/(files|site|plan)|attempt=/.test(href)) links.add(href.replace(/#.*/, ""));
  };

  for (const stop of listTourStops(company)) {
    await playTourStop(clerk, stop, async (button) => {
      await measurePage();
      await clickAndSettle(page, button);
    });
    await measurePage();
  }
  await company.run("import", company.file("平均.csv", "検針月,プロパン\n2027-02,158000"));
  // The set grows as its pages are opened, so every page that a link leads to is measured.
  for (const link of links) {
    await page.goto(desk.origin + link);
    await measurePage();
  }
  const isVisited = (route) => [...visitedPaths].some((path) => matchesRoute(route, path));
  expect(Object.keys(DESK_PAGE_ROUTES).filter((route) => !isVisited(route))).toEqual([]);

  // The packaged samples add every form of tariff. Their earlier months would only repeat the newest one's layout.
  for (const folder of [company.site, join(inject("sampleData"), "site")]) {
    const site = await listenOnFreePort(createSitePreviewServer(folder));
    onTestFinished(site.close);
    for (const path of listFilesRecursively(folder).filter((each) => /^(?!.*20(?!27)\d\d-).*\.html$/.test(each))) {
      await page.goto(`${site.url}/${path}`);
      await measurePage();
    }
  }
  expect([...faults]).toEqual([]);
});
