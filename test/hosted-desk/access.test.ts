import { parse } from "node-html-parser";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { createDeskApp } from "../../functions/desk/app.ts";
import { Desk } from "../../functions/desk/desk.ts";
import { createSignInRoutes } from "../../functions/desk/hosted/sign-in.ts";
import { changeRequestSchema } from "../../functions/operations/changes/change-request.ts";
import { EXAMPLE_PEOPLE, startLocalStack } from "../local-stack/local-stack.ts";
import { buildTestArea, createNamedCompany } from "../support/gencho.ts";
import { APPROVER, CLERK, createDeskVisitor, ENGINEER, readPageText, signInToDesk } from "../support/hosted-desk.ts";

// Tests who can reach what on the hosted desk.

const company = createNamedCompany({ north: buildTestArea({ from: "2027-01" }, { approval: "required" }) });
const stack = await startLocalStack({ tariffs: company.tariffs, today: "2026-12-24" });
afterAll(stack.close);
await stack.runSchedule();

const EVERY_ROLE = [CLERK, APPROVER, ENGINEER];
const NO_ROLE = [];
const PUBLIC_ROUTES = ["GET /desk.css", "GET /signed-in", "GET /signed-out", "POST /sign-out"];
const PAGE_PATHS = `/ /areas/:id/:month? /months/:month /plan /correct /let-stand /import /import/by-hand /tariffs
  /tariffs/forgotten /tariffs/move /tariffs/remove /tariffs/tax
  /tariffs/mend/:month /end/:id /withdraw/:id /trial /trial/bill /trial/audit/:upload? /downloads /history /restore
  /jobs/:id /desk.js /files/areas.xlsx /files/notices.pdf /files/ledger.jsonl /files/reports/:id
  /files/jobs/:id /files/jobs/:id/sent`;

const allow = (people, method, prefix, names) =>
  names.split(/\s+/).map((name) => [`${method} ${prefix}${name}`, people]);
/** Who may use each route that needs a sign-in. It is written out here, and not taken from the code. */
const PEOPLE_BY_ROUTE = new Map([
  ...allow(EVERY_ROLE, "GET", "", PAGE_PATHS),
  ...allow(NO_ROLE, "GET", "", "/site/* /files/bundles/:name"),
  ...allow(EVERY_ROLE, "POST", "/do/", "audit backup"),
  ...allow([CLERK, APPROVER], "POST", "/do/", "apply"),
  ...allow([CLERK], "POST", "/do/", "fetch choose-figures type-averages type-series type-subsidy"),
  ...allow([CLERK], "POST", "/do/", "choose-sheet choose-move choose-tax"),
  ...allow(NO_ROLE, "POST", "/do/", "bundle second-place choose-project choose-backup choose-automatic put-back"),
]);

const createAppFromSource = (routes) =>
  createDeskApp(new Desk({ maxRequestBytes: 1, createWorkspace: () => ({ today: "2026-12-24", storage: {} }) }), {
    getOrigin: () => "",
    routes,
  });

function requestRoute(visitor, route, headers = { Origin: visitor.origin }) {
  const [method, pattern] = route.split(" ");
  const path = pattern
    .replace(":id", "north")
    .replace(/:month\??/, "2027-01")
    .replace(/:\w+\??|\*/, "x");
  return visitor.request(path, { method, headers, body: method === "POST" ? new FormData() : undefined });
}

const isSentToSignIn = (response) => /\/oauth2\/authorize\?/.test(response.headers.get("Location") ?? "");
const readLedger = () => stack.aws.items(stack.deployment.table);

test("every route that the desk registers is listed in this test", () => {
  const { routes } = createAppFromSource(createSignInRoutes({}));
  const registered = routes.map(({ method, path }) => `${method} ${path}`).filter((route) => route !== "ALL /*");
  expect([...new Set(registered)].sort()).toEqual([...PUBLIC_ROUTES, ...PEOPLE_BY_ROUTE.keys()].sort());
});

test("a route that states no role is refused", async () => {
  const { Hono } = await import("hono");
  const app = createAppFromSource(new Hono()).get("/new", (context) => context.text("secret"));
  const response = await app.request("/new");
  expect([response.status, await response.text()]).toEqual([403, expect.not.stringContaining("secret")]);
});

test.each([...EVERY_ROLE, "stranger@gas.example"])(
  "%s reaches exactly the routes of that person's roles",
  async (person) => {
    const visitor = await signInToDesk(stack, person);
    const before = await readLedger();
    const [found, expected] = [{}, {}];
    for (const [route, people] of PEOPLE_BY_ROUTE) {
      const response = await requestRoute(visitor, route);
      found[route] = isSentToSignIn(response) || response.status >= 500 ? response.status : response.status !== 403;
      expected[route] = people.includes(person);
    }
    await stack.lambdas.waitUntilIdle();
    expect([found, stack.deniedCalls]).toEqual([expected, []]);
    expect(await readLedger()).toEqual(before);
  },
);

test("with no sign-in, a made-up one, an expired one or an ended one, every route leads to the sign-in", async () => {
  const expired = await signInToDesk(stack, APPROVER);
  stack.advanceClock(8 * 3600_000 + 1000);
  const ended = await signInToDesk(stack, APPROVER);
  const token = ended.cookies.get("__Host-gencho");
  expect((await ended.post("/sign-out")).url).toBe(`${stack.deskUrl}signed-out`);
  ended.cookies.set("__Host-gencho", token);
  const madeUp = createDeskVisitor(stack);
  madeUp.cookies.set("__Host-gencho", "made-up");
  for (const visitor of [createDeskVisitor(stack), madeUp, expired, ended])
    for (const route of PEOPLE_BY_ROUTE.keys())
      expect([route, isSentToSignIn(await requestRoute(visitor, route))]).toEqual([route, true]);
});

test("every form is refused from another origin, and from none", async () => {
  const visitor = await signInToDesk(stack, CLERK);
  for (const route of [...PEOPLE_BY_ROUTE.keys(), ...PUBLIC_ROUTES].filter((each) => each.startsWith("POST")))
    for (const headers of [{ Origin: stack.siteUrl.slice(0, -1) }, { Origin: "null" }, {}])
      expect([route, (await requestRoute(visitor, route, headers)).status]).toEqual([route, 403]);
});

test("the cookie is for this host alone, and the bucket does not hold it", async () => {
  const visitor = createDeskVisitor(stack);
  const callback = await finishAtCognito(visitor, "/history");
  const response = await visitor.request(callback);
  expect([response.headers.get("Location"), response.headers.get("Set-Cookie")]).toEqual([
    "/history",
    expect.stringMatching(/^__Host-gencho=[\w-]{43}; Max-Age=28800; Path=\/; HttpOnly; Secure; SameSite=Lax$/),
  ]);
  const bucket = stack.lambdas.find("pages").env.DESK_BUCKET;
  const keys = (await stack.aws.keys(bucket)).filter((key) => key.startsWith("sign-ins/"));
  const stored = keys.join() + (await Promise.all(keys.map((key) => stack.aws.read(bucket, key)))).join();
  expect([stored.includes(CLERK), stored.includes(visitor.cookies.get("__Host-gencho"))]).toEqual([true, false]);
  // The Back button repeats the answer.
  expect((await visitor.request(callback)).headers.get("Location")).toBe("/history");
});

/** Signs the clerk in at the stand-in, and gives the address to which it sends her back. */
async function finishAtCognito(visitor, path) {
  const { url } = await visitor.get(path);
  const answer = await visitor.request(url, { method: "POST", body: new URLSearchParams({ login: CLERK }) });
  return new URL((await visitor.request(answer.headers.get("Location"))).headers.get("Location"));
}

test("Cognito's answer signs in only the browser that asked, with the state that it sent", async () => {
  const visitor = createDeskVisitor(stack);
  const callback = await finishAtCognito(visitor, "/");
  const otherBrowser = createDeskVisitor(stack);
  await otherBrowser.get("/");
  const altered = new URL(callback);
  altered.searchParams.set("state", Buffer.from('{"returnTo":"https://other.example/"}').toString("base64url"));
  for (const response of [await otherBrowser.request(callback), await visitor.request(altered)])
    expect([response.status, response.headers.getSetCookie(), await response.text()]).toEqual([
      400,
      [],
      expect.not.stringContaining("other.example"),
    ]);
});

test.each([
  "//other.example/",
  "/\\other.example",
  "https://other.example/",
  "/.//other.example",
  "javascript:alert(1)",
])("the return address %s never leads to another site", async (address) => {
  const visitor = createDeskVisitor(stack);
  const afterSignIn = await visitor.request(await finishAtCognito(visitor, `${visitor.origin}/${address}`));
  const { body } = await visitor.formOn("/import", "type-averages", { back: address });
  const options = { method: "POST", body, headers: { Origin: visitor.origin } };
  await visitor.request("/do/type-averages", options);
  await stack.lambdas.waitUntilIdle();
  const afterForm = await visitor.request("/do/type-averages", options);
  expect(new URL(afterSignIn.headers.get("Location"), stack.deskUrl).origin).toBe(visitor.origin);
  expect(afterForm.headers.get("Location")).toMatch(/^\/\?done=/);
});

const scope = { months: { from: "2027-01", to: "2027-01" } };
const only = { north: ["2027-01"] };
const CHANGES = [
  [{ kind: "publish" }, CLERK],
  [{ kind: "import", files: ["x"] }, CLERK],
  [{ kind: "retract", name: "lng", month: "2027-01" }, CLERK],
  [{ kind: "ask-again", only }, CLERK],
  [{ kind: "approve", ...scope }, APPROVER],
  [{ kind: "send-back", only }, APPROVER],
  [{ kind: "correct", ...scope }, APPROVER],
  [{ kind: "let-stand", ...scope }, APPROVER],
  [{ kind: "withdraw", area: "north" }, APPROVER],
  [{ kind: "reinstate", area: "north" }, APPROVER],
  [{ kind: "import-areas", file: "x", from: "2027-02" }, CLERK, APPROVER],
  [{ kind: "end-area", area: "north" }, CLERK],
  [{ kind: "remove-area", area: "x" }, CLERK],
  [{ kind: "change-tax", rate: "0.12", from: "2027-04" }, CLERK],
  [{ kind: "edit-company" }, CLERK, APPROVER],
  [{ kind: "revert-tariffs", change: 9 }, CLERK, APPROVER],
  [{ kind: "push" }],
  [{ kind: "restore", file: "x", replace: true }],
];

test.each([CLERK, APPROVER])("%s is refused every kind of change that belongs to another role", async (person) => {
  expect(CHANGES.map(([{ kind }]) => kind).sort()).toEqual(
    changeRequestSchema.options.map(({ shape }) => shape.kind.value).sort(),
  );
  const visitor = await signInToDesk(stack, person);
  const formName = person === CLERK ? "type-averages" : "approve";
  for (const [request, ...allowed] of CHANGES) {
    const { body } = await visitor.formOn(person === CLERK ? "/import" : "/", formName);
    const form = new URLSearchParams({
      request: JSON.stringify(request),
      fingerprint: "0",
      reason: "理由",
      token: body.get("token"),
    });
    await visitor.post("/do/apply", form);
    await stack.lambdas.waitUntilIdle();
    const isRefusedForRole = /この操作は、.*が行います/.test(await readPageText(visitor.post("/do/apply", form)));
    expect([request.kind, isRefusedForRole]).toEqual([request.kind, !allowed.includes(person)]);
  }
});

test.each([
  [ENGINEER, ["audit", "backup"]],
  [APPROVER, ["apply approve", "apply edit-company", "apply send-back", "apply withdraw", "audit", "backup"]],
  [
    CLERK,
    [
      "apply edit-company",
      "apply end-area",
      "audit",
      "backup",
      "choose-figures",
      "choose-sheet",
      "fetch",
      "type-averages",
      "type-subsidy",
    ],
  ],
])("the pages offer %s only the forms that this person may send, and ask for no name", async (person, expected) => {
  const visitor = await signInToDesk(stack, person);
  const offered = new Set();
  for (const path of "/ /months/2027-01 /areas/north /import /tariffs /tariffs/mend/2027-01 /end/north /withdraw/north /trial/audit /restore".split(
    " ",
  )) {
    const page = parse(await (await visitor.get(path)).text());
    expect([path, page.querySelectorAll(".fault, input[name=by]").map(({ text }) => text)]).toEqual([path, []]);
    for (const form of page.querySelectorAll("main form[method=post]")) {
      const { kind } = JSON.parse(form.querySelector("input[name=request]")?.attributes.value ?? "{}");
      offered.add(`${form.attributes.action.slice("/do/".length)} ${kind ?? ""}`.trim());
    }
  }
  expect([...offered].sort()).toEqual(expected);
});

test("the ledger records the person who signed in, whatever name a form gives", async () => {
  const approver = await signInToDesk(stack, "Kessai@Gas.Example");
  const response = await (await approver.formOn("/", "approve", { by: "別人" })).send();
  const record = JSON.parse((await readLedger())["AREA#north 2027-01#0001"]);
  expect(record.approval.by).toBe(APPROVER);
  // One person's result is not shown to another.
  expect([
    await readPageText(response),
    await readPageText((await signInToDesk(stack, CLERK)).get(response.url)),
  ]).toEqual([expect.stringContaining("承認しました"), expect.not.stringContaining("承認しました")]);
});

test("a person who is removed from the list, or loses a role, loses that access at the deployment", async () => {
  const [engineer, clerk] = [await signInToDesk(stack, ENGINEER), await signInToDesk(stack, CLERK)];
  onTestFinished(() => stack.deploy());
  await stack.deploy({
    people: [
      { email: CLERK, roles: ["engineer"] },
      { ...EXAMPLE_PEOPLE[1], roles: ["clerk", "approver"] },
    ],
  });
  const response = await engineer.get("/");
  expect([response.status, await response.text()]).toEqual([403, expect.stringContaining("登録されていません")]);
  expect([(await clerk.get("/")).status, (await requestRoute(clerk, "POST /do/fetch")).status]).toEqual([200, 403]);
});

test("while the stack is paused, the desk shows everything and changes nothing", async () => {
  const clerk = await signInToDesk(stack, CLERK);
  onTestFinished(() => stack.deploy());
  await stack.deploy({ paused: true });
  expect(await readPageText(clerk.get("/import"))).toContain(
    "「平均価格の入力」は、AWSの一時停止中は、システムのご担当者",
  );
  for (const route of ["POST /do/apply", "POST /do/fetch"]) expect((await requestRoute(clerk, route)).status).toBe(403);
});
