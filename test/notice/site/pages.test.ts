import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, expect, inject, onTestFinished, test } from "vitest";
import { createSitePreviewServer } from "../../../functions/operations/site/server.ts";
import { launchBrowser, violationsOn as violationsUnder } from "../../support/browser.ts";
import { area, retailer } from "../../support/gencho.ts";
import { listen, serve } from "../../support/servers.ts";

// A real area, before tax and corrected, beside the samples.
const north = (basePrice) =>
  area({ tax: { rate: 0.1, prices: "excluded" }, adjustment: { fuels: { lng: 1 }, basePrice, coefficient: 0.08 } });
const shop = retailer({ north: north(100_000) });
await shop.run("run");
shop.setArea("north", north(99_000));
await shop.run("correct north --month 2027-01 --reason", "<img src=x onerror=alert(1)>の誤り");

const [browser, samples, corrected] = await Promise.all([
  launchBrowser(),
  listen(createSitePreviewServer(join(inject("sampleData"), "site"))),
  listen(createSitePreviewServer(shop.site)),
]);
afterAll(() => Promise.all([browser.close(), samples.close(), corrected.close()]));

async function open(url, { width = 1280, now, ...options } = {}) {
  const context = await browser.newContext({ viewport: { width, height: 800 }, ...options });
  onTestFinished(() => context.close());
  const page = await context.newPage();
  const [origins, complaints] = [new Set(), []];
  page.on("request", (request) => origins.add(new URL(request.url()).origin));
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("console", (message) => /Content Security|Trusted/.test(message.text()) && complaints.push(message.text()));
  if (now) await page.clock.install({ time: now });
  let [started, ended] = [0, 0];
  page.on("request", () => started++);
  for (const event of ["requestfinished", "requestfailed"]) page.on(event, () => ended++);
  await page.goto(url);
  // Playwright's own "networkidle" waits half a second for each page.
  for (let seen = -1; seen !== started || ended < started; await sleep(60)) seen = started;
  return { page, origins, complaints };
}

const overflowOf = (page) =>
  page.evaluate(() => document.documentElement.scrollWidth - document.documentElement.clientWidth);

const violationsOn = (page) => violationsUnder(page, ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]);

const PAGES = [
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

test.each(PAGES.flatMap((path) => [360, 1280].map((width) => [path, width])))(
  "/%s at %i px is accessible, fits, and calls no other host",
  async (path, width) => {
    const { url } = path.startsWith("north") ? corrected : samples;
    const { page, origins, complaints } = await open(`${url}/${path}`, { width });
    await page.evaluate(() => document.querySelector("details")?.setAttribute("open", ""));
    expect([await overflowOf(page), [...origins], complaints]).toEqual([0, [url], []]);
    expect(await violationsOn(page)).toEqual([]);
  },
);

test("a page is complete without JavaScript, and shows no dead form", async () => {
  const { page } = await open(`${samples.url}/ozora/`, { javaScriptEnabled: false });
  expect(await page.locator("main").innerText()).toContain("733.65円");
  expect([await page.locator("svg:visible").count(), await page.locator("form:visible").count()]).toEqual([2, 0]);
});

test("the calculator gives the printed bill, however the usage is typed", async () => {
  const { page } = await open(`${samples.url}/ozora/`);
  const result = () => page.locator("output").innerText();
  await page.getByLabel("検針月").selectOption("2024-11");
  for (const [usage, words] of [
    ["4.6", "4,147円"],
    ["6.1", "5,164円"],
    ["４．６", "4,147円"],
    ["-1", "0以上の数字"],
    ["四", "0以上の数字"],
  ]) {
    await page.getByLabel("使用量（m³）").fill(usage);
    await expect.poll(result).toContain(words);
  }
  await page.getByLabel("使用量（m³）").fill("10");
  await page.getByLabel("契約種別").selectOption("central");
  // 1,650 + 364.27 × 10
  await expect.poll(result).toContain("5,292円");
});

test("the calculator offers a plan's discounts, and bills by blocks", async () => {
  const { page } = await open(`${samples.url}/mihon-city/2027-01/`);
  const result = () => page.locator("output").innerText();
  await page.getByLabel("使用量（m³）").fill("21");
  // 1,180 + 203.41 × 21, less 3% and 55 yen
  await expect.poll(result).toContain("5,451円");
  for (const name of ["浴室暖房割", "口座振替割引"]) await page.getByLabel(name).check();
  await expect.poll(result).toContain("5,233円");
  await page.goto(`${samples.url}/mihon-lp/2027-01/`);
  // (2,000 + 687.80 × 5 + 647.80 × 4.5 − 1,000) × 1.1
  await expect.poll(result).toContain("8,089円");
});

/** A retailer's page on another origin, with a strict policy and styles that spare nothing. */
async function host(body, { site = samples, ...options } = {}) {
  const policy = `default-src 'none'; style-src 'self'; script-src ${site.url}; connect-src ${site.url}; frame-src ${site.url}; require-trusted-types-for 'script'`;
  const css =
    "* { color: #800 !important; font-size: 40px; letter-spacing: 9px } table, td { display: none } body { margin: 0 } gencho-prices { --gencho-accent: #006400 }";
  const html = `<!doctype html><html lang="ja"><meta charset="utf-8"><title>ガス</title><link rel="stylesheet" href="/host.css">
    <p class="note">店</p><script src="${site.url}/widget.js" async></script><script src="${site.url}/widget.js" async></script>${body}`;
  const server = await serve((request, response) => {
    const [type, content] = request.url === "/host.css" ? ["css", css] : ["html", html];
    response.writeHead(200, { "Content-Type": `text/${type}`, "Content-Security-Policy": policy }).end(content);
  });
  onTestFinished(server.close);
  const opened = await open(server.url, options);
  return { ...opened, widget: (index = 0) => opened.page.locator("gencho-prices .widget").nth(index).innerText() };
}

test("the widget works twice on another origin, in 320 px, under a strict policy", async () => {
  const { page, widget, complaints } = await host(
    '<gencho-prices area="ozora"></gencho-prices><gencho-prices area="ozora" month="2024-11" plan="central" view="compact"></gencho-prices>',
    { width: 320 },
  );
  await expect.poll(widget).toMatch(/2027年1月検針分.*見本.*733\.65円.*411\.57円/s);
  await expect.poll(() => widget(1)).toMatch(/見本.*364\.27円/s);
  expect(await widget(1)).not.toMatch(/686\.35|368\.87/);
  const style = (selector, name) =>
    page
      .locator(selector)
      .first()
      .evaluate((node, property) => getComputedStyle(node)[property], name);
  expect([
    await style("td", "color"),
    await style("td", "letterSpacing"),
    await style(".widget a", "color"),
    await style("body > .note", "fontSize"),
  ]).toEqual(["rgb(26, 26, 26)", "normal", "rgb(0, 100, 0)", "40px"]);
  expect([await overflowOf(page), complaints, await violationsOn(page)]).toEqual([0, [], []]);
});

test("the current month is Japan's, and turns over by itself", async () => {
  const { page, widget } = await host('<gencho-prices area="ozora" month="current"></gencho-prices>', {
    now: new Date("2024-10-31T14:45:00Z"),
    timezoneId: "UTC",
  });
  await expect.poll(widget).toContain("2024年10月検針分 ガス料金");
  await page.clock.fastForward("31:00");
  await expect.poll(widget).toContain("2024年11月検針分 ガス料金");
});

test.each(['area="ozora" month="2030-01"', 'area="ozora" plan="none"', 'area="nowhere"'])(
  "with %j the widget shows a link, not a blank",
  async (attributes) => {
    const { page, widget } = await host(`<gencho-prices ${attributes}></gencho-prices>`);
    expect(await widget()).toBe("ガス料金のお知らせを見る");
    expect(await page.locator(".widget a").getAttribute("href")).toContain(samples.url);
  },
);

test("the widget and the iframe keep the 訂正 mark, with its reason as text", async () => {
  const body = `<gencho-prices area="north" view="compact"></gencho-prices><iframe src="${corrected.url}/north/embed.html"></iframe>`;
  const { page, widget } = await host(body, { site: corrected });
  await expect.poll(widget).toMatch(/訂正.*<img src=x onerror=alert\(1\)>の誤り/s);
  expect(await page.frameLocator("iframe").locator(".mark").innerText()).toMatch(/訂正.*<img src=x/s);
});

test("the embedding page previews the choices, and gives their snippet", async () => {
  const { page } = await open(`${samples.url}/embedding.html`);
  await page.locator("[name=area]").selectOption("ozora");
  await page.locator("[name=plan]").selectOption("central");
  await page.locator("[name=month]").selectOption("given");
  await page.locator("[name=given]").fill("2024-11");
  expect(await page.locator("#script").inputValue()).toBe(
    `<script src="${samples.url}/widget.js" async></script><gencho-prices site="${samples.url}/" area="ozora" plan="central" month="2024-11"><a href="${samples.url}/ozora/index.html">ガス料金のお知らせを見る</a></gencho-prices>`,
  );
  await expect.poll(() => page.locator(".widget").innerText()).toContain("364.27円");
});

test("an area's page leads with this month, on a phone's first screen, and turns with the month", async () => {
  const at = async (day) => {
    const { page } = await open(`${corrected.url}/north/`, { width: 375, now: new Date(`${day}T15:30:00Z`) });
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
  const { page, seen } = await at("2026-12-30");
  expect(seen).toEqual([["今月 2026年12月検針分", "来月 2027年1月検針分"], "2026-12", false]);
  const { y, height } = await page.locator(".month td.now").first().boundingBox();
  expect(y + height).toBeLessThan(560);
  // It is half past midnight in Japan.
  expect((await at("2026-12-31")).seen).toEqual([["今月 2027年1月検針分"], "2027-01", false]);
  expect((await at("2027-01-31")).seen).toEqual([["2027年1月検針分"], "2027-01", true]);
});

test("a long index names the company once, sorts as people do, and can be searched", async () => {
  const names = Array.from({ length: 11 }, (_, index) => `第${index + 1}サクラ団地`);
  const company = retailer(
    Object.fromEntries(
      names.map((name, index) => [`a${index}`, area({ from: "2027-01" }, { name, retailer: "見本ガス" })]),
    ),
  );
  await company.run("run");
  const site = await listen(createSitePreviewServer(company.site));
  onTestFinished(site.close);
  const { page } = await open(site.url);
  const listed = () => page.locator(".areas a:visible").allInnerTexts();
  expect([await listed(), (await page.locator("main").innerText()).split("見本ガス").length - 1]).toEqual([names, 1]);
  await page.getByLabel("区域の名前で探す").fill("１０さくら");
  expect([await listed(), await violationsOn(page)]).toEqual([["第10サクラ団地"], []]);
});

/** A retailer's page with no policy, which also serves a copy of the script. */
async function plainHost(body, options) {
  const script = await (await fetch(`${samples.url}/widget.js`)).text();
  const server = await serve((request, response) => {
    const [type, content] = request.url.endsWith(".js")
      ? ["javascript", script]
      : ["html", `<!doctype html><meta charset="utf-8"><body style="margin:0">${body(script)}`];
    response.writeHead(200, { "Content-Type": `text/${type}` }).end(content);
  });
  onTestFinished(server.close);
  return (await open(server.url, options)).page;
}

const TAG = `<gencho-prices site="${samples.url}" area="ozora"><a href="${samples.url}/ozora/">料金</a></gencho-prices>`;
const SCRIPT = `<script src="${samples.url}/widget.js"></script>`;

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
  const page = await plainHost(() => SCRIPT + container.replace("@", TAG), { width });
  await page.locator(".widget td").first().waitFor();
  const box = await page.locator(".widget").boundingBox();
  expect([box.width >= Math.min(width - 20, 700), box.height < 2500, await overflowOf(page)]).toEqual([true, true, 0]);
});

test.each([
  ["copied", () => `<script src="/cache/all.js"></script>${TAG}`],
  ["inlined", (script) => `<script>${script}</script>${TAG}`],
  ["a module", () => `<script type="module" src="/cache/all.js"></script>${TAG}`],
  [
    "a module, with the released tag",
    () => `${SCRIPT.replace("src", 'type="module" src')}<gencho-prices area="ozora"></gencho-prices>`,
  ],
])("the widget finds the site when its script is %s", async (_, body) => {
  const page = await plainHost(body);
  await expect.poll(() => page.locator(".widget").innerText()).toContain("733.65円");
  expect(await page.getByRole("link", { name: "料金", exact: true }).count()).toBe(0);
});

test("with the script blocked, the tag's own link shows", async () => {
  expect(await (await plainHost(() => TAG)).getByRole("link").innerText()).toBe("料金");
});

test("with no area the widget offers a choice", async () => {
  const { page, widget } = await host("<gencho-prices></gencho-prices>");
  await page.getByLabel("供給区域").selectOption("ozora");
  await expect.poll(widget).toContain("733.65円");
  expect(await violationsOn(page)).toEqual([]);
});

test("the widget says that an area has ended, or was withdrawn", async () => {
  const company = retailer({ north: area(), south: area({ until: "2027-01" }, { name: "南地区" }) });
  await company.run("run");
  await company.run("withdraw north --reason 譲渡 --by 料金課");
  const site = await listen(createSitePreviewServer(company.site));
  onTestFinished(site.close);
  const tags = ['area="north"', 'area="south"', 'area="south" month="current"'].map(
    (attributes) => `<gencho-prices ${attributes}></gencho-prices>`,
  );
  const { widget } = await host(tags.join(""), { site, now: new Date("2027-02-10") });
  await expect.poll(widget).toContain("掲載終了");
  for (const index of [1, 2]) await expect.poll(() => widget(index)).toContain("2027年1月検針分をもって終了しました");
});
