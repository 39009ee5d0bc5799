import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { createStackStorageBackend } from "../../functions/operations/storage/storage.ts";
import { MockAwsOffice } from "../simulation/offices/stack.ts";
import { buildAwsErrorResponse } from "../support/aws.ts";
import { setUpDeskBrowser } from "../support/desk-browser.ts";
import { createTemporaryFolder, readFolderContents, writeFileWithFolders } from "../support/folders.ts";
import { buildTestArea, buildTestVersion, createTestCompany, DEFAULT_TEST_TIERS } from "../support/gencho.ts";

const openDeskInBrowser = setUpDeskBrowser();

const PROPANE_AREA = buildTestArea(
  { from: "2027-01", adjustment: { fuels: { propane: "1" }, basePrice: "100000", coefficient: "0.08" } },
  { approval: "required" },
);

async function deployStackAndOpenDesk(areas = { north: buildTestArea({ from: "2027-01" }) }) {
  const engineer = createTestCompany(areas);
  engineer.put("company.yaml", "name: 見本ガス\n");
  const stack = await MockAwsOffice.open(engineer.root, { env: {} });
  onTestFinished(() => stack.close());
  const deploy = async () => {
    stack.deploy();
    expect(await stack.invoke({ resume: 1 }, "2026-12-20")).toMatchObject({ code: 0 });
  };
  await deploy();
  const pc = Object.assign(createTestCompany({}), { storage: createStackStorageBackend("Gencho", "ap-northeast-1") });
  return { stack, engineer, deploy, pc, ...(await openDeskInBrowser(pc)) };
}

test("a tariff folder that is older than the stack's is not offered for deployment, refuses edits, and can be brought up to date", async () => {
  const { engineer, deploy, pc, press, sees, text } = await deployStackAndOpenDesk();
  await press("控え");
  expect(await text()).not.toMatch(/元に戻す|合わせる/);

  cpSync(engineer.tariffs, pc.tariffs, { recursive: true });
  const plans = [
    {
      id: "general",
      name: "一般料金",
      tiers: [{ ...DEFAULT_TEST_TIERS[0], baseUnitPrice: "210.00" }, DEFAULT_TEST_TIERS[1]],
    },
  ];
  engineer.setArea("north", {
    name: "北地区",
    versions: [buildTestVersion({ from: "2027-01" }), buildTestVersion({ from: "2027-02", plans })],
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
  expect(readFolderContents(pc.tariffs)).toEqual(readFolderContents(engineer.tariffs));
  expect(await text()).not.toMatch(/下書きがあります|古くなっています/);
});

test("the clerk approves, imports, corrects, retracts and withdraws on the stack", async () => {
  const { stack, pc, page, press, sees, field, typeAverage } = await deployStackAndOpenDesk({ north: PROPANE_AREA });
  const readSiteJson = async (path) => JSON.parse((await stack.files()).get(`north/${path}`) ?? "null");
  const readRevisionAndAdjustment = async (month) => {
    const { revision, adjustment } = await readSiteJson(`${month}/notice.json`);
    return [revision, adjustment];
  };
  const correctWithReason = async (reason) => {
    await press("今月の作業");
    await press("訂正の内容を確認する");
    await page.getByLabel(/理由/).fill(reason);
    await press("訂正して掲載する");
    await sees(/新しい版に差し替えました/);
  };

  // The packaged statistics give propane 115,360, and each whole 100 yen over 100,000 adds 0.088 yen.
  expect(await readSiteJson("latest.json")).toBeNull();
  await press("1件を承認して掲載する");
  await sees(/お知らせを掲載しました/);
  expect(await readRevisionAndAdjustment("2027-01")).toEqual([1, "13.46"]);

  await typeAverage("2027-01", "116000");
  await page.getByLabel("掲載済みの月の値で、間違いありません。").check();
  await press("この内容で取り込む");
  await correctWithReason("平均価格の誤りのため");
  expect(await readRevisionAndAdjustment("2027-01")).toEqual([2, "14.08"]);

  await press("取り込み");
  await field("取り消す値").selectOption({ index: 1 });
  await press("この値を取り消す");
  await sees(/取り消す内容の確認.*掲載済み/s);
  await press("この値を取り消す");
  await correctWithReason("入力の誤りのため");
  expect(await readRevisionAndAdjustment("2027-01")).toEqual([3, "13.46"]);

  await press("今月の作業");
  await press("北地区");
  await press("過去の分も含めて、掲載を終了する");
  await page.getByLabel(/理由/).fill("事業の譲渡のため");
  await page.getByRole("checkbox").check();
  await press("掲載を終了する");
  await sees(/サイトでも、掲載を終了しました/);

  // The next scheduled run changes none of this.
  const before = await stack.files();
  expect(await stack.invoke({ resume: 1 }, "2026-12-21")).toMatchObject({ code: 0, json: { recorded: 0 } });
  expect([await stack.files(), (await readSiteJson("latest.json")).withdrawn]).toEqual([before, true]);
  await press("履歴");
  await sees(/事業の譲渡のため.*入力の誤りのため.*116,000.*平均価格の誤りのため.*承認/s);
  expect(pc.has("")).toBe(false);
});

/**
 * Makes the AWS SDK sign in from the given files in a temporary home folder, instead of from keys in the environment.
 * Returns a function that saves another such file.
 */
function useAwsConfigFiles(files, profile) {
  const folder = createTemporaryFolder();
  for (const name of ["AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY"]) vi.stubEnv(name, undefined);
  for (const name of ["HOME", "USERPROFILE"]) vi.stubEnv(name, folder);
  vi.stubEnv("AWS_PROFILE", profile);
  onTestFinished(() => vi.unstubAllEnvs());
  const saveAwsFile = (name, text) => writeFileWithFolders(join(folder, ".aws", name), text);
  for (const [name, text] of Object.entries(files)) saveAwsFile(name, text);
  return saveAwsFile;
}

const formatCredentialsFile = (id) => `[default]\naws_access_key_id = ${id}\naws_secret_access_key = test\n`;

/** Makes the mock stack reject one access key as expired, on the calls that `shouldReject` selects. */
function expireAccessKey(stack, id, shouldReject = () => true) {
  stack.aws.intercept = (call, { headers }) => {
    if (!headers.authorization.includes(`=${id}/`) || !shouldReject(call)) return stack.answer(call);
    if (call.service === "dynamodb") return buildAwsErrorResponse(call, 400, "ExpiredTokenException");
    return [403, "<ErrorResponse><Error><Code>ExpiredToken</Code><Message>expired</Message></Error></ErrorResponse>"];
  };
}

test.each([
  ["between two pages", () => true],
  ["within a page", ({ service }) => service === "dynamodb"],
])("a desk whose keys expire %s says how to renew them, and continues with the new ones", async (_, shouldReject) => {
  const { stack, press, text } = await deployStackAndOpenDesk({ north: PROPANE_AREA });
  const saveAwsFile = useAwsConfigFiles({ credentials: formatCredentialsFile("monday") });
  await press("今月の作業");
  expireAccessKey(stack, "monday", shouldReject);
  await press("1件を承認して掲載する");
  expect(await text()).toMatch(/サインインの期限が切れて.*「aws configure」/);
  expect((await stack.files()).has("north/latest.json")).toBe(false);

  saveAwsFile("credentials", formatCredentialsFile("tuesday"));
  await press("今月の作業に戻る");
  await press("1件を承認して掲載する");
  expect((await stack.files()).has("north/latest.json")).toBe(true);
});

test("keys that are renewed before they expire are used from the next page on", async () => {
  const { stack, press } = await deployStackAndOpenDesk();
  const saveAwsFile = useAwsConfigFiles({ credentials: formatCredentialsFile("monday") });
  await press("履歴");
  saveAwsFile("credentials", formatCredentialsFile("tuesday"));
  const usedKeyIds = new Set();
  stack.aws.intercept = (call, { headers }) => {
    usedKeyIds.add(/Credential=(\w+)/.exec(headers.authorization)[1]);
    return stack.answer(call);
  };
  await press("今月の作業");
  expect([...usedKeyIds]).toEqual(["tuesday"]);
});

const SSO_PROFILE_SETTINGS = "sso_session = office\nsso_account_id = 000000000000\nsso_role_name = clerk\n";
const SSO_SESSION_SECTION = "[sso-session office]\nsso_start_url = http://127.0.0.1:9\nsso_region = ap-northeast-1\n";

test.each([
  ["gas", `[profile gas]\n${SSO_PROFILE_SETTINGS}${SSO_SESSION_SECTION}`, "aws sso login --profile gas"],
  [undefined, `[default]\n${SSO_PROFILE_SETTINGS}${SSO_SESSION_SECTION}`, "aws sso login"],
  [
    "role",
    `[profile role]\nrole_arn = arn:aws:iam::000000000000:role/r\nsource_profile = hub\n[profile hub]\nrole_arn = arn:aws:iam::000000000000:role/h\nsource_profile = gas\n[profile gas]\n${SSO_PROFILE_SETTINGS}${SSO_SESSION_SECTION}`,
    "aws sso login --profile gas",
  ],
  [undefined, "[default]\nlogin_session = arn:aws:iam::000000000000:user/clerk\n", "aws login"],
  [undefined, "", "aws configure"],
])("the command names the way to sign in that the profile %s uses", async (profile, config, command) => {
  const pc = createTestCompany({});
  vi.stubEnv("AWS_ENDPOINT_URL", "http://127.0.0.1:9");
  useAwsConfigFiles({ config }, profile);
  const [en, ja] = [await pc.say("status --stack Gencho"), await pc.say("status --stack Gencho --lang ja")];
  expect([en.code, en.err, ja.err]).toEqual([
    1,
    expect.stringContaining(`"${command}", and try again`),
    expect.stringContaining(`「${command}」`),
  ]);
});

test.each([
  ["mistyped", "[profile gas]\nregion = ap-northeast-1\n", 'there is a profile "mistyped"'],
  [
    "role",
    `${formatCredentialsFile("test")}[profile role]\nrole_arn = r\nsource_profile = default\nmfa_serial = m\n`,
    "MFA code",
  ],
])(
  "the error for the profile %s names its real problem, and does not advise new keys",
  async (profile, config, advice) => {
    const pc = createTestCompany({});
    vi.stubEnv("AWS_ENDPOINT_URL", "http://127.0.0.1:9");
    useAwsConfigFiles({ config }, profile);
    const { err } = await pc.say("status --stack Gencho");
    expect([err.includes(advice), err.includes("aws configure")]).toEqual([true, false]);
  },
);

test("expired keys in the environment lead to the advice to restart gencho", async () => {
  const { stack, pc } = await deployStackAndOpenDesk();
  expireAccessKey(stack, "test");
  expect((await pc.say("status --stack Gencho")).err).toMatch(/has expired.*start gencho again/);
});
