import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { createStackStorageBackend } from "../../functions/operations/storage/storage.ts";
import { Stack } from "../simulation/offices/stack.ts";
import { errorAnswer } from "../support/aws.ts";
import { inABrowser } from "../support/clerk.ts";
import { contentsOf, temporaryFolder, write } from "../support/folders.ts";
import { area, retailer, TIERS, version } from "../support/gencho.ts";

const atTheDeskOf = inABrowser();

const PROPANE_AREA = area(
  { from: "2027-01", adjustment: { fuels: { propane: "1" }, basePrice: "100000", coefficient: "0.08" } },
  { approval: "required" },
);

async function deployed(areas = { north: area({ from: "2027-01" }) }) {
  const engineer = retailer(areas);
  engineer.put("company.yaml", "name: 見本ガス\n");
  const stack = await Stack.open(engineer.root, { env: {} });
  onTestFinished(() => stack.close());
  const deploy = async () => {
    stack.deploy();
    expect(await stack.invoke({ resume: 1 }, "2026-12-20")).toMatchObject({ code: 0 });
  };
  await deploy();
  const pc = Object.assign(retailer({}), { storage: createStackStorageBackend("Gencho", "ap-northeast-1") });
  return { stack, engineer, deploy, pc, ...(await atTheDeskOf(pc)) };
}

test("a copy that has fallen behind the stack is not offered for deployment, takes no change, and can catch up", async () => {
  const { engineer, deploy, pc, press, sees, text } = await deployed();
  await press("控え");
  expect(await text()).not.toMatch(/元に戻す|合わせる/);

  cpSync(engineer.tariffs, pc.tariffs, { recursive: true });
  const plans = [{ id: "general", name: "一般料金", tiers: [{ ...TIERS[0], baseUnitPrice: "210.00" }, TIERS[1]] }];
  engineer.setArea("north", {
    name: "北地区",
    versions: [version({ from: "2027-01" }), version({ from: "2027-02", plans })],
  });
  await deploy();
  await press("試算");
  await sees(/AWSで掲載される金額とは違うことがあります/);
  await press("今月の作業");
  await sees(/AWSで使われているものより古くなっています：北地区の料金表。このまま反映（デプロイ）すると/);
  expect(await text()).not.toContain("依頼してください");
  expect(await pc.run("areas end north --month 2027-06 --stack Gencho")).toMatchObject({
    code: 1,
    err: expect.stringContaining("put-back areas/north.yaml"),
  });

  await press("AWSの内容に合わせる");
  await press("AWSの内容に合わせる");
  expect(contentsOf(pc.tariffs)).toEqual(contentsOf(engineer.tariffs));
  expect(await text()).not.toMatch(/下書きがあります|古くなっています/);
});

test("the clerk approves, imports, corrects, retracts and withdraws on the stack", async () => {
  const { stack, pc, page, press, sees, field, typeAverage } = await deployed({ north: PROPANE_AREA });
  const onTheSite = async (path) => JSON.parse((await stack.files()).get(`north/${path}`) ?? "null");
  const adjustment = async (month) => {
    const { revision, adjustment } = await onTheSite(`${month}/notice.json`);
    return [revision, adjustment];
  };
  const correct = async (reason) => {
    await press("今月の作業");
    await press("訂正の内容を確認する");
    await page.getByLabel(/理由/).fill(reason);
    await press("訂正して掲載する");
    await sees(/新しい版に差し替えました/);
  };

  // The packaged statistics give propane 115,360, and each whole 100 yen over 100,000 adds 0.088 yen.
  expect(await onTheSite("latest.json")).toBeNull();
  await press("1件を承認して掲載する");
  await sees(/お知らせを掲載しました/);
  expect(await adjustment("2027-01")).toEqual([1, "13.46"]);

  await typeAverage("2027-01", "116000");
  await press("この内容で取り込む");
  await correct("平均価格の誤りのため");
  expect(await adjustment("2027-01")).toEqual([2, "14.08"]);

  await press("取り込み");
  await field("取り消す値").selectOption({ index: 1 });
  await press("この値を取り消す");
  await correct("入力の誤りのため");
  expect(await adjustment("2027-01")).toEqual([3, "13.46"]);

  await press("今月の作業");
  await press("北地区");
  await press("過去の分も含めて、掲載を終了する");
  await page.getByLabel(/理由/).fill("事業の譲渡のため");
  await page.getByRole("checkbox").check();
  await press("掲載を終了する");
  await sees(/サイトでも、掲載を終了しました/);

  // The schedule leaves all that as it is.
  const before = await stack.files();
  expect(await stack.invoke({ resume: 1 }, "2026-12-21")).toMatchObject({ code: 0, json: { recorded: 0 } });
  expect([await stack.files(), (await onTheSite("latest.json")).withdrawn]).toEqual([before, true]);
  await press("履歴");
  await sees(/事業の譲渡のため.*入力の誤りのため.*116,000.*平均価格の誤りのため.*承認/s);
  expect(pc.has("")).toBe(false);
});

/** Signs in from files of its own, in place of the environment's keys. */
function signInFrom(files, profile) {
  const folder = temporaryFolder();
  for (const name of ["AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY"]) vi.stubEnv(name, undefined);
  for (const name of ["HOME", "USERPROFILE"]) vi.stubEnv(name, folder);
  vi.stubEnv("AWS_PROFILE", profile);
  onTestFinished(() => vi.unstubAllEnvs());
  const save = (name, text) => write(join(folder, ".aws", name), text);
  for (const [name, text] of Object.entries(files)) save(name, text);
  return save;
}

const keys = (id) => `[default]\naws_access_key_id = ${id}\naws_secret_access_key = test\n`;

/** The stack turns one key away, at the calls that `when` picks. */
function expire(stack, id, when = () => true) {
  stack.aws.intercept = (call, { headers }) => {
    if (!headers.authorization.includes(`=${id}/`) || !when(call)) return stack.answer(call);
    if (call.service === "dynamodb") return errorAnswer(call, 400, "ExpiredTokenException");
    return [403, "<ErrorResponse><Error><Code>ExpiredToken</Code><Message>expired</Message></Error></ErrorResponse>"];
  };
}

test.each([
  ["between two pages", () => true],
  ["within a page", ({ service }) => service === "dynamodb"],
])("a desk whose keys run out %s says how to renew them, and goes on with the new ones", async (_, when) => {
  const { stack, press, text } = await deployed({ north: PROPANE_AREA });
  const save = signInFrom({ credentials: keys("monday") });
  await press("今月の作業");
  expire(stack, "monday", when);
  await press("1件を承認して掲載する");
  expect(await text()).toMatch(/サインインの期限が切れて.*「aws configure」/);
  expect((await stack.files()).has("north/latest.json")).toBe(false);

  save("credentials", keys("tuesday"));
  await press("今月の作業に戻る");
  await press("1件を承認して掲載する");
  expect((await stack.files()).has("north/latest.json")).toBe(true);
});

test("keys that are renewed in good time are used from the next page on", async () => {
  const { stack, press } = await deployed();
  const save = signInFrom({ credentials: keys("monday") });
  await press("履歴");
  save("credentials", keys("tuesday"));
  const used = new Set();
  stack.aws.intercept = (call, { headers }) => {
    used.add(/Credential=(\w+)/.exec(headers.authorization)[1]);
    return stack.answer(call);
  };
  await press("今月の作業");
  expect([...used]).toEqual(["tuesday"]);
});

const SSO = "sso_session = office\nsso_account_id = 000000000000\nsso_role_name = clerk\n";
const SESSION = "[sso-session office]\nsso_start_url = http://127.0.0.1:9\nsso_region = ap-northeast-1\n";

test.each([
  ["gas", `[profile gas]\n${SSO}${SESSION}`, "aws sso login --profile gas"],
  [undefined, `[default]\n${SSO}${SESSION}`, "aws sso login"],
  [
    "role",
    `[profile role]\nrole_arn = arn:aws:iam::000000000000:role/r\nsource_profile = hub\n[profile hub]\nrole_arn = arn:aws:iam::000000000000:role/h\nsource_profile = gas\n[profile gas]\n${SSO}${SESSION}`,
    "aws sso login --profile gas",
  ],
  [undefined, "[default]\nlogin_session = arn:aws:iam::000000000000:user/clerk\n", "aws login"],
  [undefined, "", "aws configure"],
])("the command names the way to sign in that the profile %s uses", async (profile, config, command) => {
  const pc = retailer({});
  vi.stubEnv("AWS_ENDPOINT_URL", "http://127.0.0.1:9");
  signInFrom({ config }, profile);
  const [en, ja] = [await pc.say("status --stack Gencho"), await pc.say("status --stack Gencho --lang ja")];
  expect([en.code, en.err, ja.err]).toEqual([
    1,
    expect.stringContaining(`"${command}", and try again`),
    expect.stringContaining(`「${command}」`),
  ]);
});

test.each([
  ["mistyped", "[profile gas]\nregion = ap-northeast-1\n", 'there is a profile "mistyped"'],
  ["role", `${keys("test")}[profile role]\nrole_arn = r\nsource_profile = default\nmfa_serial = m\n`, "MFA code"],
])("new keys are not the advice for the profile %s", async (profile, config, advice) => {
  const pc = retailer({});
  vi.stubEnv("AWS_ENDPOINT_URL", "http://127.0.0.1:9");
  signInFrom({ config }, profile);
  const { err } = await pc.say("status --stack Gencho");
  expect([err.includes(advice), err.includes("aws configure")]).toEqual([true, false]);
});

test("keys in the environment need a new start", async () => {
  const { stack, pc } = await deployed();
  expire(stack, "test");
  expect((await pc.say("status --stack Gencho")).err).toMatch(/has expired.*start gencho again/);
});
