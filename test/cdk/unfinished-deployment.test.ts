import { readFileSync } from "node:fs";
import { join } from "node:path";
import { SNSClient, SubscribeCommand, UnsubscribeCommand } from "@aws-sdk/client-sns";
import { parse } from "node-html-parser";
import { afterAll, afterEach, expect, test, vi } from "vitest";
import { createStackStorageBackend } from "../../functions/operations/storage/storage.ts";
import {
  buildAwsClientConfig,
  buildAwsErrorResponse,
  buildMockAwsEnvironment,
  renderSubscriptionsResponse,
  startMockAws,
} from "../support/aws.ts";
import { deployToMockAws, synthesizeGenchoStack } from "../support/deployment.ts";
import { openDeskOverHttp } from "../support/desk.ts";
import { readJsonFile } from "../support/folders.ts";
import { createTestCompany, runGencho } from "../support/gencho.ts";

// Tests the tasks that `status --stack` and the desk give for a deployment that is not finished. Every call is made
// with only the permissions of the operator's policy.

const EMAIL = "ryokin@example.jp";
const CONFIRMED = "arn:aws:sns:ap-northeast-1:000000000000:topic:1";
const CHECKING_ACTIONS = ["dynamodb:DescribeTable", "sns:ListSubscriptionsByTopic"];

const aws = await startMockAws();
const sns = new SNSClient(buildAwsClientConfig(aws.s3Url));
const company = createTestCompany();
const stackWithEmail = synthesizeGenchoStack({ tariffs: company.tariffs, email: EMAIL });
const pausedStackWithoutEmail = synthesizeGenchoStack({ tariffs: company.tariffs, paused: true });

afterEach(() => vi.unstubAllEnvs());
afterAll(() => aws.close());

/** Deploys a stack. An entry of `answers` replaces the mock's answer to the action that is its key. */
async function deploy(synthesized, pc = company, earlier = undefined) {
  const stack = await deployToMockAws(aws, synthesized, {}, earlier);
  for (const [name, value] of Object.entries(buildMockAwsEnvironment(aws.url))) vi.stubEnv(name, value);
  const answers = { "cloudformation:DescribeStacks": () => [200, stack.description] };
  aws.intercept = (call) =>
    stack.allowsOperator(call) ? answers[call.action]?.(call) : buildAwsErrorResponse(call, 403, "AccessDenied");
  return {
    stack,
    answers,
    setSubscriptions(...subscriptions) {
      answers["sns:ListSubscriptionsByTopic"] = () => [200, renderSubscriptionsResponse(subscriptions)];
    },
    async listSteps() {
      const { code, err, json } = await pc.run("status --stack Gencho");
      expect([code, err]).toEqual([0, ""]);
      return json.tasks.filter((task) => task.code === "finish-deployment").map(({ message }) => message);
    },
  };
}

test("a finished deployment has no task, and only status and the desk's first page pay for the checks", async () => {
  const { listSteps } = await deploy(stackWithEmail);
  const listChecksMadeBy = async (work) => {
    aws.calls.length = 0;
    await work();
    return aws.calls
      .map(({ action }) => action)
      .filter((action) => CHECKING_ACTIONS.includes(action))
      .sort();
  };
  expect(await listChecksMadeBy(() => company.run("run --stack Gencho"))).toEqual([]);
  const averages = company.file("a.csv", "検針月,LNG\n2027-02,110000");
  expect(await listChecksMadeBy(() => company.run("import --stack Gencho", averages))).toEqual([]);
  expect(await listChecksMadeBy(async () => expect(await listSteps()).toEqual([]))).toEqual(CHECKING_ACTIONS);
  const { get } = await openDeskOverHttp(company, {}, createStackStorageBackend("Gencho", "ap-northeast-1"));
  expect(await listChecksMadeBy(() => get("/tariffs"))).toEqual([]);
  expect(await listChecksMadeBy(() => get("/"))).toEqual(CHECKING_ACTIONS);
});

test("a subscription that nobody confirmed is the engineer's task, in the command and on the desk", async () => {
  const { stack, setSubscriptions, listSteps } = await deploy(stackWithEmail);
  await company.run("run --stack Gencho");
  setSubscriptions([EMAIL, "PendingConfirmation"], ["other@example.jp", CONFIRMED]);
  expect((await company.run("status --stack Gencho")).json.tasks).toEqual([
    {
      code: "finish-deployment",
      areas: [],
      months: [],
      role: "engineer",
      deadline: "2026-12-20",
      message: expect.stringContaining(
        `--topic-arn ${stack.topic} --protocol email --notification-endpoint "${EMAIL}"`,
      ),
    },
  ]);
  expect((await company.say("status --stack Gencho")).out).toMatch(
    /To do, in this order:\n\nThe subscription of ryokin@example.jp is not confirmed.*Confirm subscription.*For the engineer/s,
  );

  const { get } = await openDeskOverHttp(company, {}, createStackStorageBackend("Gencho", "ap-northeast-1"));
  const page = parse(await (await get("/")).text());
  expect(page.text).toMatch(
    /終わっていない作業があります.*受信の確認が済んでいない.*システムのご担当者.*Confirm subscription/s,
  );
  const report = await get(page.querySelector('a[href^="/files/reports/"]').attributes.href);
  expect(await report.text()).toContain("aws sns subscribe");

  setSubscriptions([EMAIL, CONFIRMED]);
  expect(await listSteps()).toEqual([]);
});

test("a mistyped address that is still pending is no task, even if the right one is on a later page", async () => {
  const { answers, listSteps } = await deploy(stackWithEmail);
  answers["sns:ListSubscriptionsByTopic"] = ({ input }) => [
    200,
    input.NextToken
      ? renderSubscriptionsResponse([[EMAIL.toUpperCase(), CONFIRMED]])
      : renderSubscriptionsResponse([["ryokn@example.jp", "PendingConfirmation"]], "next"),
  ];
  expect(await listSteps()).toEqual([]);
});

test("an address that was unsubscribed, or whose subscription expired, is a task until it is subscribed again", async () => {
  const { stack, setSubscriptions, listSteps } = await deploy(stackWithEmail);
  const subscribe = () => sns.send(new SubscribeCommand({ TopicArn: stack.topic, Protocol: "email", Endpoint: EMAIL }));
  const lost = [expect.stringMatching(/^ryokin@example.jp is not subscribed.*aws sns subscribe/s)];
  await sns.send(new UnsubscribeCommand({ SubscriptionArn: (await subscribe()).SubscriptionArn }));
  expect(await listSteps()).toEqual(lost);
  await subscribe();
  expect(await listSteps()).toEqual([]);
  setSubscriptions([EMAIL, "Deleted"]);
  expect(await listSteps()).toEqual(lost);
});

test("a paused stack with no email has two tasks, and any confirmed subscriber ends the one about e-mail", async () => {
  const { stack, listSteps } = await deploy(pausedStackWithoutEmail);
  const paused = expect.stringMatching(/^The stack is paused.*remove the setting paused/s);
  expect(await listSteps()).toEqual([expect.stringMatching(/^Nobody is subscribed.*Set email in app.mjs/s), paused]);
  await sns.send(
    new SubscribeCommand({ TopicArn: stack.topic, Protocol: "https", Endpoint: "https://127.0.0.1/chat" }),
  );
  expect(await listSteps()).toEqual([paused]);
});

test("a table whose deletion protection is off is a task", async () => {
  const { stack, answers, listSteps } = await deploy(stackWithEmail);
  const describeTable = (DeletionProtectionEnabled) => () => [
    200,
    JSON.stringify({ Table: { DeletionProtectionEnabled } }),
  ];
  answers["dynamodb:DescribeTable"] = describeTable(false);
  expect(await listSteps()).toEqual([
    expect.stringContaining(`--table-name ${stack.table} --deletion-protection-enabled`),
  ]);
  answers["dynamodb:DescribeTable"] = describeTable(true);
  expect(await listSteps()).toEqual([]);
});

test("the sample area of a new project is a task until it is made real or withdrawn", async () => {
  const project = createTestCompany({});
  await runGencho(["init", project.root]);
  const synthesize = () => synthesizeGenchoStack({ tariffs: project.tariffs, email: EMAIL });
  const withSample = synthesize();
  const { listSteps } = await deploy(withSample, project);
  expect(await listSteps()).toEqual([expect.stringMatching(/still marked as a sample.*this file is gone/s)]);
  const { get } = await openDeskOverHttp(project, {}, createStackStorageBackend("Gencho", "ap-northeast-1"));
  expect(await (await get("/")).text()).toMatch(/見本の区域が、そのまま.*会社の情報を入力する/s);
  await project.run("run --stack Gencho");
  expect(await listSteps()).toEqual([expect.stringContaining("gencho withdraw main --reason TEXT --stack Gencho")]);
  await project.run("withdraw main --reason 見本のため --stack Gencho");
  expect(await listSteps()).toEqual([]);

  const second = await deploy(withSample, project);
  await project.run("run --stack Gencho");
  project.setArea("main", readFileSync(join(project.tariffs, "areas/main.yaml"), "utf8").replace(/^sample:.*/m, ""));
  expect(await (await deploy(synthesize(), project, second.stack)).listSteps()).toEqual([]);
});

test("with the policy of 1.2.0 and none of the newer outputs, status works, and says what it could not check", async () => {
  const { Resources } = readJsonFile("test/cdk/released/1.2.0.json");
  const { template, ofType } = stackWithEmail;
  const outputs = Object.entries(template.Outputs).filter(([, { Description }]) => !/email|paused/.test(Description));
  await deploy({
    ...stackWithEmail,
    template: { ...template, Outputs: Object.fromEntries(outputs) },
    ofType: (type) => (type === "IAM::ManagedPolicy" ? [["Operator", Resources.GenchoOperator9FD46237]] : ofType(type)),
  });
  await company.run("run --stack Gencho");
  const { code, err, json } = await company.run("status --stack Gencho");
  expect([code, json.tasks]).toEqual([0, []]);
  for (const action of CHECKING_ACTIONS) expect(err).toMatch(new RegExp(`warning: gencho could not check.*${action}`));
  const { get } = await openDeskOverHttp(company, {}, createStackStorageBackend("Gencho", "ap-northeast-1"));
  expect(await (await get("/")).text()).toMatch(/メールの通知先は、確認できませんでした.*区域ごとの状況/s);
});
