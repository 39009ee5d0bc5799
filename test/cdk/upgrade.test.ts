import { Table } from "aws-cdk-lib/aws-dynamodb";
import { afterAll, beforeEach, describe, expect, test, vi } from "vitest";
import { environmentFor, localAws } from "../support/aws.ts";
import { changesBetween, DeployedStack, EMPTY } from "../support/cloudformation.ts";
import { synthesize } from "../support/deployment.ts";
import { readJson } from "../support/folders.ts";
import { retailer } from "../support/gencho.ts";

// released/ holds what commits 35373de, 13480ce and 793e6b9 synthesize with these settings, less the functions' code.

const LEDGER = "GenchoStorageLedgerA5B4A311";
const RUN = "GenchoRunOnDeployment6560887A";
const aws = await localAws();
const { tariffs } = retailer();

const released = (name) => readJson("test/cdk/released", `${name}.json`);
const todays = (hasTable, paused) =>
  synthesize((scope) => ({
    tariffs,
    email: "ryokin@example.jp",
    paused,
    table: hasTable ? Table.fromTableName(scope, "RestoredTable", "restored") : undefined,
  })).template;
const TODAY = {
  plain: todays(false, false),
  paused: todays(false, true),
  table: todays(true, false),
  "table and paused": todays(true, true),
};

const tableCalls = () => aws.calls.filter(({ service }) => service === "dynamodb").map(({ input }) => input);

beforeEach(() => {
  for (const [name, value] of Object.entries(environmentFor(aws.url))) vi.stubEnv(name, value);
  aws.calls.length = 0;
  aws.intercept = undefined;
});
afterAll(() => {
  vi.unstubAllEnvs();
  return aws.close();
});

describe.each([
  ...["1.0.0", "1.1.0", "1.2.0"].flatMap((version) => Object.keys(TODAY).map((settings) => [version, settings])),
  ...["1.0.0-table", "1.1.0-table", "1.2.0-table"].flatMap((version) => [
    [version, "table"],
    [version, "table and paused"],
  ]),
])("an upgrade from %s to %s", (version, settings) => {
  const [old, next] = [released(version), TODAY[settings]];

  test.each([
    ["completed", false],
    ["rolled back", true],
  ])("makes no call on the table when it is %s", async (_, rollsBack) => {
    const stack = await new DeployedStack().deploy(old);
    await stack.deploy(next, { rollsBack });
    expect([tableCalls(), stack.failed, stack.replaced]).toEqual([[], [], []]);
  });

  test("replaces nothing, and drops only the right to change the table, and a table that is retained", () => {
    const { replaced, dropped } = changesBetween(old, next);
    const deleted = dropped.filter((id) => !old.Resources[id].DeletionPolicy?.startsWith("Retain"));
    expect([replaced, changesBetween(next, old).replaced]).toEqual([[], []]);
    expect(deleted).toEqual(version === "1.1.0" ? ["GenchoStorageLiftProtectionCustomResourcePolicyDFF085C7"] : []);
  });
});

test.each([
  ["1.2.0", "plain"],
  ["1.2.0-table", "table"],
])("an upgrade from %s keeps every logical id, with its type", (version, settings) => {
  const listResources = ({ Resources }) => Object.keys(Resources).map((id) => `${id} ${Resources[id].Type}`);
  expect(listResources(TODAY[settings])).toEqual(expect.arrayContaining(listResources(released(version))));
});

test("after an upgrade, neither the runbook nor deleting the stack makes a call on the table", async () => {
  const stack = await new DeployedStack().deploy(released("1.1.0"));
  for (const next of [TODAY.plain, TODAY.paused, TODAY["table and paused"], TODAY.table, EMPTY]) {
    await stack.deploy(next);
  }
  await new DeployedStack().deploy(TODAY.plain, { rollsBack: true });
  expect([tableCalls(), stack.failed, stack.replaced]).toEqual([[], [], []]);
  expect(TODAY.plain.Resources[LEDGER]).toMatchObject({ DeletionPolicy: "Retain", UpdateReplacePolicy: "Retain" });
});

test.each([
  ["an upgrade to it is rolled back", "1.0.0", released("1.1.0"), true],
  ["it is given a restored table", "1.1.0", released("1.1.0-table"), false],
  ["its resource is merely dropped", "1.1.0", released("1.0.0"), false],
])("these checks find that 1.1.0 lifts the protection when %s", async (_, version, next, rollsBack) => {
  const stack = await new DeployedStack().deploy(released(version));
  await stack.deploy(next, { rollsBack });
  expect(tableCalls()).toEqual([{ TableName: LEDGER, DeletionProtectionEnabled: false }]);
});

test("these checks find a table that would be replaced", () => {
  const renamed = structuredClone(TODAY.plain);
  renamed.Resources[LEDGER].Properties.TableName = "another";
  expect(changesBetween(released("1.1.0"), renamed).replaced).toEqual([LEDGER]);
});

test.each([
  [403, "AccessDeniedException"],
  [409, "ResourceConflictException"],
  [500, "ServiceException"],
])("a run that cannot be started (%i) fails a deployment of 1.1.0, and none of today's", async (status, name) => {
  aws.intercept = () => [status, "{}", { "x-amzn-errortype": name }];
  const stack = await new DeployedStack().deploy(TODAY.paused);
  await stack.deploy(TODAY.plain);
  expect([aws.calls.length > 1, stack.failed]).toEqual([true, []]);
  expect((await new DeployedStack().deploy(released("1.1.0"))).failed).toEqual([RUN]);
});

test("the run's permission does not wait for the rest of the stack, and stays through a pause", () => {
  const policy = "GenchoRunOnDeploymentCustomResourcePolicyABE76EF5";
  expect(TODAY.plain.Resources[RUN].DependsOn).toContain(policy);
  expect(TODAY.plain.Resources[policy].DependsOn).toBeUndefined();
  expect(TODAY.paused.Resources[policy]).toEqual(TODAY.plain.Resources[policy]);
});
