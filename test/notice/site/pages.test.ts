import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, expect, inject, onTestFinished, test } from "vitest";
import { createSitePreviewServer } from "../../../functions/operations/site/preview-server.ts";
import { findAccessibilityViolations as findViolationsOfStandards, launchBrowser } from "../../support/browser.ts";
import { buildTestArea, createTestCompany } from "../../support/gencho.ts";
import { listenOnFreePort, startLocalHttpServer } from "../../support/servers.ts";

// Checks the site's pages, bill calculator and widget in a real browser.

// Besides the sample site, a second site is published with a real area that is priced before tax and has a correction.
const buildPreTaxArea = (basePrice) =>
  buildTestArea({
    tax: { rate: 0.1, prices: "excluded" },
    adjustment: { fuels: { lng: 1 }, basePrice, coefficient: 0.08 },
  });
const correctedCompany = createTestCompany({ north: buildPreTaxArea(100_000) });
await correctedCompany.run("run");
correctedCompany.setArea("north", buildPreTaxArea(99_000));
await correctedCompany.run("correct north --month 2027-01 --reason", "<img src=x onerror=alert(1)>の誤り");

const [browser, sampleSiteServer, correctedSiteServer] = await Promise.all([
  launchBrowser(),
  listenOnFreePort(createSitePreviewServer(join(inject("sampleData"), "site"))),
  listenOnFreePort(createSitePreviewServer(correctedCompany.site)),
]);
afterAll(() => Promise.all([browser.close(), sampleSiteServer.close(), correctedSiteServer.close()]));

/** Opens a page and waits for its requests to end. Collects the origins it calls, and its script and policy errors. */
async function openPage(url, { width = 1280, now, ...options } = {}) {
  const context = await browser.newContext({ viewport: { width, height: 800 }, ...options });
  onTestFinished(() => context.close());
  const page = await context.newPage();
  const [origins, browserErrors] = [new Set(), []];
  page.on("request", (request) => origins.add(new URL(request.url()).origin));
  page.on("pageerror", (error) => browserErrors.push(error.message));
  page.on(
    "console",
    (message) => /Content Security|Trusted/.test(message.text()) && browserErrors.push(message.text()),
  );
  if (now) await page.clock.install({ time: now });
  let [started, ended] = [0, 0];
  page.on("request", () => started++);
  for (const event of ["requestfinished", "requestfailed"]) page.on(event, () => ended++);
  await page.goto(url);
  // Polls until the requests stop, because Playwright's "networkidle" would add half a second to each page.
  for (let startedAtLastPoll = -1; startedAtLastPoll !== started || ended < started; await sleep(60))
    startedAtLastPoll = started;
  return { page, origins, browserErrors };
}

const measureHorizontalOverflow = (page) =>
  page.evaluate(() => document.documentElement.scrollWidth - document.documentElement.clientWidth);

const findWcagViolations = (page) =>
  findViolationsOfStandards(page, ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]);

const PAGE_PATHS = [
  "",
  "ozora/",
  "ozora/2024-11/",
  "ozora/embed.html",
  "embedding.html",
  "missing/page/",
  "shibata-1-3/2023-11/",
  "shibata-1-1/",
  "rider-2025/",
  "north/2027-01/",
  "north/",
  "mihon-lp/",
  "mihon-city/2027-01/",
  "_all/2027-01/",
];

test.each(PAGE_PATHS.flatMap((path) => [360, 1280].map((width) => [path, width])))(
  "/%s at %i px is accessible, fits, and calls no other host",
  async (path, width) => {
    const { url } = path.startsWith("north") ? correctedSiteServer : sampleSiteServer;
    const { page, origins, browserErrors } = await openPage(`${url}/${path}`, { width });
    await page.evaluate(() => document.querySelector("details")?.setAttribute("open", ""));
    expect([await measureHorizontalOverflow(page), [...origins], browserErrors]).toEqual([0, [url], []]);
    expect(await findWcagViolations(page)).toEqual([]);
  },
);

test("a page is complete without JavaScript, and hides the forms that need it", async () => {
  const { page } = await openPage(`${sampleSiteServer.url}/ozora/`, { javaScriptEnabled: false });
  expect(await page.locator("main").innerText()).toContain("733.65円");
  expect([await page.locator("svg:visible").count(), await page.locator("form:visible").count()]).toEqual([2, 0]);
});

test("the calculator gives the printed bill, however the usage is typed", async () => {
  const { page } = await openPage(`${sampleSiteServer.url}/ozora/`);
  const readCalculatorOutput = () => page.locator("output").innerText();
  await page.getByLabel("検針月").selectOption("2024-11");
  for (const [usage, expectedText] of [
    ["4.6", "4,147円"],
    ["6.1", "5,164円"],
    ["４．６", "4,147円"],
    ["-1", "0以上の数字"],
    ["四", "0以上の数字"],
  ]) {
    await page.getByLabel("使用量（m³）").fill(usage);
    await expect.poll(readCalculatorOutput).toContain(expectedText);
  }
  await page.getByLabel("使用量（m³）").fill("10");
  await page.getByLabel("契約種別").selectOption("central");
  // 1,650 + 364.27 × 10
  await expect.poll(readCalculatorOutput).toContain("5,292円");
});

test("the calculator offers a plan's discounts, and bills by blocks", async () => {
  const { page } = await openPage(`${sampleSiteServer.url}/mihon-city/2027-01/`);
  const readCalculatorOutput = () => page.locator("output").innerText();
  await page.getByLabel("使用量（m³）").fill("21");
  // 1,180 + 203.41 × 21, less 3% and 55 yen
  await expect.poll(readCalculatorOutput).toContain("5,451円");
  for (const name of ["浴室暖房割", "口座振替割引"]) await page.getByLabel(name).check();
  await expect.poll(readCalculatorOutput).toContain("5,233円");
  await page.goto(`${sampleSiteServer.url}/mihon-lp/2027-01/`);
  // (2,000 + 687.80 × 5 + 647.80 × 4.5 − 1,000) × 1.1
  await expect.poll(readCalculatorOutput).toContain("8,089円");
});

/**
 * Opens a retailer's page that embeds the widget from another origin, under a strict content security policy and with
 * styles that override every element.
 */
async function openStrictHostPage(body, { site = sampleSiteServer, ...options } = {}) {
  const policy = `default-src 'none'; style-src 'self'; script-src ${site.url}; connect-src ${site.url}; frame-src ${site.url}; require-trusted-types-for 'script'`;
  const css =
    "* { color: #800 !important; font-size: 40px; letter-spacing: 9px } table, td { display: none } body { margin: 0 } gencho-prices { --gencho-accent: #006400 }";
  const html = `<!doctype html><html lang="ja"><meta charset="utf-8"><title>ガス</title><link rel="stylesheet" href="/host.css">
    <p class="note">店</p><script src="${site.url}/widget.js" async></script><script src="${site.url}/widget.js" async></script>${body}`;
  const server = await startLocalHttpServer((request, response) => {
    const [type, content] = request.url === "/host.css" ? ["css", css] : ["html", html];
    response.writeHead(200, { "Content-Type": `text/${type}`, "Content-Security-Policy": policy }).end(content);
  });
  onTestFinished(server.close);
  const opened = await openPage(server.url, options);
  return {
    ...opened,
    readWidgetText: (index = 0) => opened.page.locator("gencho-prices .widget").nth(index).innerText(),
  };
}

test("two widgets work on one page of another origin, in 320 px, under a strict content security policy", async () => {
  const { page, readWidgetText, browserErrors } = await openStrictHostPage(
    '<gencho-prices area="ozora"></gencho-prices><gencho-prices area="ozora" month="2024-11" plan="central" view="compact"></gencho-prices>',
    { width: 320 },
  );
  await expect.poll(readWidgetText).toMatch(/2027年1月検針分.*見本.*733\.65円.*411\.57円/s);
  await expect.poll(() => readWidgetText(1)).toMatch(/見本.*364\.27円/s);
  expect(await readWidgetText(1)).not.toMatch(/686\.35|368\.87/);
  const readComputedStyle = (selector, name) =>
    page
      .locator(selector)
      .first()
      .evaluate((node, property) => getComputedStyle(node)[property], name);
  expect([
    await readComputedStyle("td", "color"),
    await readComputedStyle("td", "letterSpacing"),
    await readComputedStyle(".widget a", "color"),
    await readComputedStyle("body > .note", "fontSize"),
  ]).toEqual(["rgb(26, 26, 26)", "normal", "rgb(0, 100, 0)", "40px"]);
  expect([await measureHorizontalOverflow(page), browserErrors, await findWcagViolations(page)]).toEqual([0, [], []]);
});

test("the widget takes the current month in Japan's time zone, and moves to the next without a reload", async () => {
  const { page, readWidgetText } = await openStrictHostPage(
    '<gencho-prices area="ozora" month="current"></gencho-prices>',
    {
      now: new Date("2024-10-31T14:45:00Z"),
      timezoneId: "UTC",
    },
  );
  await expect.poll(readWidgetText).toContain("2024年10月検針分 ガス料金");
  await page.clock.fastForward("31:00");
  await expect.poll(readWidgetText).toContain("2024年11月検針分 ガス料金");
});

test.each(['area="ozora" month="2030-01"', 'area="ozora" plan="none"', 'area="nowhere"'])(
  "with %j the widget shows a link, not a blank",
  async (attributes) => {
    const { page, readWidgetText } = await openStrictHostPage(`<gencho-prices ${attributes}></gencho-prices>`);
    expect(await readWidgetText()).toBe("ガス料金のお知らせを見る");
    expect(await page.locator(".widget a").getAttribute("href")).toContain(sampleSiteServer.url);
  },
);

test("the widget and the iframe keep the correction label (訂正), with its reason as text", async () => {
  const body = `<gencho-prices area="north" view="compact"></gencho-prices><iframe src="${correctedSiteServer.url}/north/embed.html"></iframe>`;
  const { page, readWidgetText } = await openStrictHostPage(body, { site: correctedSiteServer });
  await expect.poll(readWidgetText).toMatch(/訂正.*<img src=x onerror=alert\(1\)>の誤り/s);
  expect(await page.frameLocator("iframe").locator(".correction").innerText()).toMatch(/訂正.*<img src=x/s);
});

const OUT_OF_DATE_TEXT = /今月の検針分は、まだ掲載していません。表示しているのは、2027年1月検針分の料金です。/;

test("the iframe and the widget warn once their newest month has passed in Japan, even if they stay open", async () => {
  const frameUrl = `${sampleSiteServer.url}/ozora/embed.html`;
  const body = `<iframe src="${frameUrl}"></iframe><iframe src="${frameUrl}" sandbox="allow-scripts"></iframe>
    <gencho-prices area="ozora"></gencho-prices><gencho-prices area="ozora" view="compact"></gencho-prices>
    <gencho-prices area="ozora" month="2024-11"></gencho-prices>`;
  const { page, readWidgetText, browserErrors } = await openStrictHostPage(body, {
    now: new Date("2027-01-31T14:45:00Z"),
    timezoneId: "UTC",
  });
  const readFrameText = (index) => page.locator("iframe").nth(index).contentFrame().locator("main").innerText();
  const readNewestViews = () => Promise.all([0, 1].flatMap((index) => [readFrameText(index), readWidgetText(index)]));
  await expect.poll(readNewestViews).toEqual(Array(4).fill(expect.stringMatching(/^(?!.*ご注意).*733\.65円/s)));
  await page.clock.fastForward("31:00");
  await expect.poll(readNewestViews).toEqual(Array(4).fill(expect.stringMatching(OUT_OF_DATE_TEXT)));
  // A widget for one fixed month does not claim to show the current prices.
  expect(await readWidgetText(2)).toMatch(/^(?!.*ご注意).*686\.35円/s);
  expect(browserErrors).toEqual([]);
});

test.each(["ozora/embed.html", "ozora/"])("/%s warns of old prices on a phone's first screen", async (path) => {
  const { page } = await openPage(`${sampleSiteServer.url}/${path}`, { width: 320, now: new Date("2027-06-10") });
  const warning = page.locator(".outdated");
  expect(await warning.innerText()).toMatch(OUT_OF_DATE_TEXT);
  const { y, height } = await warning.boundingBox();
  expect([y + height < 400, await measureHorizontalOverflow(page), await findWcagViolations(page)]).toEqual([
    true,
    0,
    [],
  ]);
});

test("an iframe that may run no scripts says up to which month its prices go", async () => {
  const { page } = await openStrictHostPage(`<iframe src="${sampleSiteServer.url}/ozora/embed.html" sandbox></iframe>`);
  expect(await page.frameLocator("iframe").locator("main").innerText()).toContain("2027年1月検針分までの料金です");
});

test("the embedding page previews the choices, and gives their snippet", async () => {
  const { page } = await openPage(`${sampleSiteServer.url}/embedding.html`);
  await page.locator("[name=area]").selectOption("ozora");
  await page.locator("[name=plan]").selectOption("central");
  await page.locator("[name=month]").selectOption("given");
  await page.locator("[name=given]").fill("2024-11");
  expect(await page.locator("#script").inputValue()).toBe(
    `<script src="${sampleSiteServer.url}/widget.js" async></script><gencho-prices site="${sampleSiteServer.url}/" area="ozora" plan="central" month="2024-11"><a href="${sampleSiteServer.url}/ozora/index.html">ガス料金のお知らせを見る</a></gencho-prices>`,
  );
  await expect.poll(() => page.locator(".widget").innerText()).toContain("364.27円");
});

test("an area's page shows this month first, on a phone's first screen, and moves on when the month changes", async () => {
  const openOnDay = async (day) => {
    const { page } = await openPage(`${correctedSiteServer.url}/north/`, {
      width: 375,
      now: new Date(`${day}T15:30:00Z`),
    });
    const headings = await page.locator(".month:visible h2").allInnerTexts();
    return {
      page,
      seen: [
        headings.map((text) => text.trim()),
        await page.getByLabel("検針月").inputValue(),
        await page.locator("#behind").isVisible(),
      ],
    };
  };
  const { page, seen } = await openOnDay("2026-12-30");
  expect(seen).toEqual([["今月 2026年12月検針分", "来月 2027年1月検針分"], "2026-12", false]);
  const { y, height } = await page.locator(".month td.now").first().boundingBox();
  expect(y + height).toBeLessThan(560);
  // 15:30 UTC is half past midnight of the next day in Japan.
  expect((await openOnDay("2026-12-31")).seen).toEqual([["今月 2027年1月検針分"], "2027-01", false]);
  expect((await openOnDay("2027-01-31")).seen).toEqual([["2027年1月検針分"], "2027-01", true]);
});

test("a long list of areas names the company once, sorts numbers by value, and can be searched", async () => {
  const names = Array.from({ length: 11 }, (_, index) => `第${index + 1}サクラ団地`);
  const company = createTestCompany(
    Object.fromEntries(
      names.map((name, index) => [`a${index}`, buildTestArea({ from: "2027-01" }, { name, retailer: "見本ガス" })]),
    ),
  );
  await company.run("run");
  const site = await listenOnFreePort(createSitePreviewServer(company.site));
  onTestFinished(site.close);
  const { page } = await openPage(site.url);
  const listVisibleAreas = () => page.locator(".areas a:visible").allInnerTexts();
  expect([await listVisibleAreas(), (await page.locator("main").innerText()).split("見本ガス").length - 1]).toEqual([
    names,
    1,
  ]);
  await page.getByLabel("区域の名前で探す").fill("１０さくら");
  expect([await listVisibleAreas(), await findWcagViolations(page)]).toEqual([["第10サクラ団地"], []]);
});

/**
 * Opens a retailer's page that has no content security policy, and whose server also has a copy of the widget's script.
 */
async function openPlainHostPage(body, options) {
  const script = await (await fetch(`${sampleSiteServer.url}/widget.js`)).text();
  const server = await startLocalHttpServer((request, response) => {
    const [type, content] = request.url.endsWith(".js")
      ? ["javascript", script]
      : ["html", `<!doctype html><meta charset="utf-8"><body style="margin:0">${body(script)}`];
    response.writeHead(200, { "Content-Type": `text/${type}` }).end(content);
  });
  onTestFinished(server.close);
  return (await openPage(server.url, options)).page;
}

const WIDGET_TAG = `<gencho-prices site="${sampleSiteServer.url}" area="ozora"><a href="${sampleSiteServer.url}/ozora/">料金</a></gencho-prices>`;
const WIDGET_SCRIPT_TAG = `<script src="${sampleSiteServer.url}/widget.js"></script>`;

test.each(
  [
    '<div style="display:flex;flex-direction:column;align-items:center">@</div>',
    '<div style="display:flex">@</div>',
    '<div style="float:left">@</div>',
    '<div style="display:inline-block">@</div>',
    "<table><tr><td>@</td></tr></table>",
    '<div style="display:grid;justify-items:start">@</div>',
    '<div style="position:absolute">@</div>',
  ].flatMap((container) => [375, 1280].map((width) => [container, width])),
)("in %s at %i px the widget is readable", async (container, width) => {
  const page = await openPlainHostPage(() => WIDGET_SCRIPT_TAG + container.replace("@", WIDGET_TAG), { width });
  await page.locator(".widget td").first().waitFor();
  const box = await page.locator(".widget").boundingBox();
  expect([box.width >= Math.min(width - 20, 700), box.height < 2500, await measureHorizontalOverflow(page)]).toEqual([
    true,
    true,
    0,
  ]);
});

test.each([
  ["copied", () => `<script src="/cache/all.js"></script>${WIDGET_TAG}`],
  ["inlined", (script) => `<script>${script}</script>${WIDGET_TAG}`],
  ["a module", () => `<script type="module" src="/cache/all.js"></script>${WIDGET_TAG}`],
  [
    "a module, with the released tag",
    () => `${WIDGET_SCRIPT_TAG.replace("src", 'type="module" src')}<gencho-prices area="ozora"></gencho-prices>`,
  ],
])("the widget finds the site when its script is %s", async (_, body) => {
  const page = await openPlainHostPage(body);
  await expect.poll(() => page.locator(".widget").innerText()).toContain("733.65円");
  expect(await page.getByRole("link", { name: "料金", exact: true }).count()).toBe(0);
});

test("with the script blocked, the tag's own link shows", async () => {
  expect(await (await openPlainHostPage(() => WIDGET_TAG)).getByRole("link").innerText()).toBe("料金");
});

test("with no area the widget offers a choice", async () => {
  const { page, readWidgetText } = await openStrictHostPage("<gencho-prices></gencho-prices>");
  await page.getByLabel("供給区域").selectOption("ozora");
  await expect.poll(readWidgetText).toContain("733.65円");
  expect(await findWcagViolations(page)).toEqual([]);
});

test("the widget and the iframe say that an area has ended, or was withdrawn", async () => {
  const company = createTestCompany({
    north: buildTestArea(),
    south: buildTestArea({ until: "2027-01" }, { name: "南地区" }),
  });
  await company.run("run");
  await company.run("withdraw north --reason 譲渡 --by 料金課");
  const site = await listenOnFreePort(createSitePreviewServer(company.site));
  onTestFinished(site.close);
  const tags = ['area="north"', 'area="south"', 'area="south" month="current"'].map(
    (attributes) => `<gencho-prices ${attributes}></gencho-prices>`,
  );
  const body = `${tags.join("")}<iframe src="${site.url}/south/embed.html"></iframe>`;
  const { page, readWidgetText } = await openStrictHostPage(body, { site, now: new Date("2027-02-10") });
  // The site was rendered before the end, so only the browser knows that the end has passed.
  expect(await page.frameLocator("iframe").locator(".mark").innerText()).toContain("をもって終了しました");
  await expect.poll(readWidgetText).toContain("掲載終了");
  for (const index of [1, 2])
    await expect.poll(() => readWidgetText(index)).toContain("2027年1月検針分をもって終了しました");
});
