import { Table } from "aws-cdk-lib/aws-dynamodb";
import { afterAll, beforeEach, describe, expect, test, vi } from "vitest";
import { EXAMPLE_PEOPLE } from "../local-stack/local-stack.ts";
import { buildMockAwsEnvironment, startMockAws } from "../support/aws.ts";
import { EMPTY_TEMPLATE, findReplacedAndDroppedResources, MockCloudFormationStack } from "../support/cloudformation.ts";
import { synthesizeGenchoStack } from "../support/deployment.ts";
import { readJsonFile } from "../support/folders.ts";
import { createTestCompany } from "../support/gencho.ts";

// Tests upgrades from the released stacks. released/ holds the templates that commits 35373de, 13480ce and 793e6b9
// and version 1.3.0 synthesize with the settings below, without the functions' code.

const LEDGER_LOGICAL_ID = "GenchoStorageLedgerA5B4A311";
const RUN_ON_DEPLOYMENT_LOGICAL_ID = "GenchoRunOnDeployment6560887A";
const aws = await startMockAws();
const { tariffs } = createTestCompany();

const readReleasedTemplate = (name) => readJsonFile("test/cdk/released", `${name}.json`);
const synthesizeCurrentTemplate = (hasTable, paused, people) =>
  synthesizeGenchoStack((scope) => ({
    tariffs,
    email: "ryokin@example.jp",
    paused,
    people,
    table: hasTable ? Table.fromTableName(scope, "RestoredTable", "restored") : undefined,
  })).template;
const CURRENT_TEMPLATES = {
  plain: synthesizeCurrentTemplate(false, false),
  paused: synthesizeCurrentTemplate(false, true),
  table: synthesizeCurrentTemplate(true, false),
  "table and paused": synthesizeCurrentTemplate(true, true),
};

const TEMPLATE_WITH_PEOPLE = synthesizeCurrentTemplate(false, false, EXAMPLE_PEOPLE);

const listDynamoDbCalls = () => aws.calls.filter(({ service }) => service === "dynamodb").map(({ input }) => input);

beforeEach(() => {
  for (const [name, value] of Object.entries(buildMockAwsEnvironment(aws.url))) vi.stubEnv(name, value);
  aws.calls.length = 0;
  aws.intercept = undefined;
});
afterAll(() => {
  vi.unstubAllEnvs();
  return aws.close();
});

describe.each([
  ...["1.0.0", "1.1.0", "1.2.0", "1.3.0"].flatMap((version) =>
    Object.keys(CURRENT_TEMPLATES).map((settings) => [version, settings]),
  ),
  ...["1.0.0-table", "1.1.0-table", "1.2.0-table", "1.3.0-table"].flatMap((version) => [
    [version, "table"],
    [version, "table and paused"],
  ]),
])("an upgrade from %s to %s", (version, settings) => {
  const [old, next] = [readReleasedTemplate(version), CURRENT_TEMPLATES[settings]];

  test.each([
    ["completed", false],
    ["rolled back", true],
  ])("makes no call on the table when it is %s", async (_, rollsBack) => {
    const stack = await new MockCloudFormationStack().deploy(old);
    await stack.deploy(next, { rollsBack });
    expect([listDynamoDbCalls(), stack.failed, stack.replaced]).toEqual([[], [], []]);
  });

  test("replaces nothing, and drops only the permission to change the table, and a table that is retained", () => {
    const { replaced, dropped } = findReplacedAndDroppedResources(old, next);
    const deleted = dropped.filter((id) => !old.Resources[id].DeletionPolicy?.startsWith("Retain"));
    expect([replaced, findReplacedAndDroppedResources(next, old).replaced]).toEqual([[], []]);
    expect(deleted).toEqual(version === "1.1.0" ? ["GenchoStorageLiftProtectionCustomResourcePolicyDFF085C7"] : []);
  });
});

test.each([
  ["1.2.0", CURRENT_TEMPLATES.plain],
  ["1.2.0-table", CURRENT_TEMPLATES.table],
  ["1.3.0", CURRENT_TEMPLATES.plain],
  ["1.3.0-table", CURRENT_TEMPLATES.table],
  ["1.3.0-people", TEMPLATE_WITH_PEOPLE],
])("an upgrade from %s keeps every logical id, with its type, and replaces nothing", (version, template) => {
  expect(findReplacedAndDroppedResources(readReleasedTemplate(version), template).replaced).toEqual([]);
  const listResources = ({ Resources }) => Object.keys(Resources).map((id) => `${id} ${Resources[id].Type}`);
  expect(listResources(template)).toEqual(expect.arrayContaining(listResources(readReleasedTemplate(version))));
});

test("after an upgrade, neither the runbook nor deleting the stack makes a call on the table", async () => {
  const stack = await new MockCloudFormationStack().deploy(readReleasedTemplate("1.1.0"));
  for (const next of [
    CURRENT_TEMPLATES.plain,
    CURRENT_TEMPLATES.paused,
    CURRENT_TEMPLATES["table and paused"],
    CURRENT_TEMPLATES.table,
    EMPTY_TEMPLATE,
  ]) {
    await stack.deploy(next);
  }
  await new MockCloudFormationStack().deploy(CURRENT_TEMPLATES.plain, { rollsBack: true });
  expect([listDynamoDbCalls(), stack.failed, stack.replaced]).toEqual([[], [], []]);
  expect(CURRENT_TEMPLATES.plain.Resources[LEDGER_LOGICAL_ID]).toMatchObject({
    DeletionPolicy: "Retain",
    UpdateReplacePolicy: "Retain",
  });
});

test.each([
  ["an upgrade to it is rolled back", "1.0.0", readReleasedTemplate("1.1.0"), true],
  ["it is given a restored table", "1.1.0", readReleasedTemplate("1.1.0-table"), false],
  ["its resource is merely dropped", "1.1.0", readReleasedTemplate("1.0.0"), false],
])(
  "these checks detect that 1.1.0 turns off the table's deletion protection when %s",
  async (_, version, next, rollsBack) => {
    const stack = await new MockCloudFormationStack().deploy(readReleasedTemplate(version));
    await stack.deploy(next, { rollsBack });
    expect(listDynamoDbCalls()).toEqual([{ TableName: LEDGER_LOGICAL_ID, DeletionProtectionEnabled: false }]);
  },
);

test("these checks find a table that would be replaced", () => {
  const renamed = structuredClone(CURRENT_TEMPLATES.plain);
  renamed.Resources[LEDGER_LOGICAL_ID].Properties.TableName = "another";
  expect(findReplacedAndDroppedResources(readReleasedTemplate("1.1.0"), renamed).replaced).toEqual([LEDGER_LOGICAL_ID]);
});

test.each([
  [403, "AccessDeniedException"],
  [409, "ResourceConflictException"],
  [500, "ServiceException"],
])(
  "a run that cannot be started (HTTP %i) fails a deployment of 1.1.0, but not of the current version",
  async (status, name) => {
    aws.intercept = () => [status, "{}", { "x-amzn-errortype": name }];
    const stack = await new MockCloudFormationStack().deploy(CURRENT_TEMPLATES.paused);
    await stack.deploy(CURRENT_TEMPLATES.plain);
    expect([aws.calls.length > 1, stack.failed]).toEqual([true, []]);
    expect((await new MockCloudFormationStack().deploy(readReleasedTemplate("1.1.0"))).failed).toEqual([
      RUN_ON_DEPLOYMENT_LOGICAL_ID,
    ]);
  },
);

test("the permission to start the run depends on no other resource, and stays while the stack is paused", () => {
  const policy = "GenchoRunOnDeploymentCustomResourcePolicyABE76EF5";
  expect(CURRENT_TEMPLATES.plain.Resources[RUN_ON_DEPLOYMENT_LOGICAL_ID].DependsOn).toContain(policy);
  expect(CURRENT_TEMPLATES.plain.Resources[policy].DependsOn).toBeUndefined();
  expect(CURRENT_TEMPLATES.paused.Resources[policy]).toEqual(CURRENT_TEMPLATES.plain.Resources[policy]);
});
